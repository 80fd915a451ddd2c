"""Record pROC's tests and areas, and cutpointr's resamples."""

from parity_checks.recordings import save_recording
from parity_checks.validation import cutpointr, proc

N_SEEDED, N_UNPAIRED = 120, 40
SHARED_RESAMPLES, OWN_RESAMPLES = 50, 2000


def record_unpaired() -> None:
    cases = map(proc.two_cohorts, range(N_UNPAIRED))
    output = [{"cohorts": case, **proc.unpaired_output(case)} for case in cases]
    save_recording("proc_unpaired", output, "pROC")


def record() -> None:
    record_unpaired()
    bundled = proc.bundled_pairs()
    # The samples are stored too, since NumPy does not promise the same draws for ever.
    seeded = [proc.seeded_pair(seed) for seed in range(N_SEEDED)]
    output = {
        "bundled": {name: proc.exact_output(pair) for name, pair in bundled.items()},
        "seeded": [{"pair": pair, **proc.exact_output(pair)} for pair in seeded],
        "shared draws": [
            proc.bootstrap_output(bundled["pancreas"], band, SHARED_RESAMPLES, with_draws=True)
            for band in proc.BANDS
        ],
        "own draws": proc.bootstrap_output(
            bundled["pancreas"], proc.BANDS[0], 10_000, with_draws=False
        ),
    }
    save_recording("proc", output, "pROC")
    output = {
        "shared draws": {
            f"{method} {side}": cutpointr.distinct_case(method, side).cutpointr(
                SHARED_RESAMPLES, with_draws=True
            )
            for method in cutpointr.METHODS
            for side in "<>"
        },
        "own draws": {
            name: case.cutpointr(OWN_RESAMPLES) for name, case in cutpointr.bundled_cases().items()
        },
    }
    save_recording("cutpointr", output, "cutpointr")
