"""The copied table cells obey MSE = bias^2 (1 + 1 / SBias^2), so their powers of ten are right."""

import math

from parity_checks.published.simulation_printed import SECTION_4_4, SECTION_6_3


def printed_triples():
    for (table, *_), rows in (SECTION_4_4 | SECTION_6_3).items():
        for name, line in rows.items():
            *blocks, powers = ([float(x) for x in block.split()] for block in line.split("|"))
            for index, block in enumerate(blocks):
                scaled = zip(block[-3:], powers[-3:], strict=True)
                yield (table, name, index), [number * 10**power for number, power in scaled]


def test_only_a_known_misprint_breaks_the_identity():
    broken = [
        place
        for place, (MSE, bias, standardised) in printed_triples()
        if not math.isclose(MSE, bias**2 * (1 + standardised**-2), rel_tol=0.02)
    ]
    # At rho = 1, model a's tables print a tenth of GPQ's standardised bias of the accuracy.
    assert broken == [("4.3", "q", 0)]
