"""Table 4.1 of the thesis: the true points of the six simulation models."""

from collections.abc import Iterator

import numpy as np

from gsympoint_py.simulation import true_values
from gsympoint_py.simulation.models import AUCS, FREE_PARAMETERS, Model, thesis_pair
from parity_checks.published.table import ILLEGIBLE, Cell, Table

RHOS = (0.1, 0.25, 0.5, 1, 2, 4, 10)
# For each rho the cutoff, specificity and sensitivity. Our copy has lost those marked "?".
PRINTED = {
    ("a", 0.7): "6.136 .11 .91, 6.343 .30 .83, 6.487 .48 .74, 6.615 .65 .65, "
    "6.732 .78 .56, 6.837 .87 .48, 6.962 .94 .38",
    ("a", 0.8): "6.278 .23 .92, 6.452 .44 .86, 6.573 .60 .80, 6.684 .73 .73, "
    "6.786 .83 .66, 6.879 .90 .59, 6.993 .95 .50",
    ("a", 0.9): "6.454 .44 .94, 6.592 .62 .91, 6.689 .74 .87, 6.782 .83 .83, "
    "6.866 .89 .78, 6.947 .93 .73, 7.046 .97 .66",
    ("b", 0.7): "0.017 .11 .91, 0.020 .30 .82, 0.023 .48 .74, 0.026 .65 .65, "
    "0.029 .78 .56, 0.032 .87 .48, 0.036 .94 .38",
    ("b", 0.8): "0.019 .23 .92, 0.022 .44 .86, 0.025 .60 .80, 0.027 .73 .73, "
    "0.030 .83 .66, 0.033 .90 .59, 0.037 .95 .50",
    ("b", 0.9): "0.022 .44 .94, 0.025 .62 .91, ? .74 .87, ? .83 .83, ? .89 .78, ? .93 .73, ? ? ?",
    ("c", 0.7): "8.436 .11 .91, 10.383 .30 .82, 11.997 .48 .74, 13.664 .65 .65, "
    "13.353 .78 .56, 17.055 .87 .48, 19.318 .94 .38",
    ("c", 0.8): "9.760 .23 .92, 11.617 .44 .86, 13.109 .60 .80, 14.645 .73 .73, "
    "16.213 .83 .66, 17.805 .90 .59, 19.945 .95 .50",
    ("c", 0.9): "11.633 .44 .94, 13.359 .62 .91, 14.723 .74 .87, 16.127 .83 .83, "
    "17.567 .89 .78, 19.040 .93 .73, 21.035 .97 .66",
    ("d", 0.7): "1.635 .20 .92, 2.505 .36 .84, 3.364 .50 .75, 4.388 .64 .64, "
    "5.554 .76 .53, 6.832 .85 .42, 8.646 .93 .29",
    ("d", 0.8): "2.153 .29 .93, 3.149 .47 .87, 4.070 .60 .80, 5.117 .73 .73, "
    "6.269 .82 .64, 7.505 .89 .55, 9.236 .94 .45",
    ("d", 0.9): "3.072 .45 .95, 4.221 .62 .91, 5.212 .73 .87, 6.289 .82 .82, "
    "7.437 .89 .77, 8.641 .93 .72, ? ? ?",
    ("e", 0.7): "10.288 .31 .93, 10.834 .41 .85, 11.378 .48 .74, 12.123 .59 .59, "
    "12.924 .73 .47, 13.538 .85 .41, 14.137 .94 .36",
    ("e", 0.8): "11.114 .45 .94, 11.633 .52 .88, 12.105 .58 .79, 12.639 .68 .68, "
    "13.178 .78 .57, 13.666 .87 .49, 14.210 .94 .43",
    ("e", 0.9): "12.079 .58 .96, 12.515 .65 .91, 12.864 .72 .86, 13.220 .79 .79, "
    "13.575 .86 .72, 13.921 .91 .64, 14.353 .96 .56",
    ("f", 0.7): "0.175 .33 .93, 0.268 .46 .86, 0.361 .56 .78, 0.472 .66 .66, "
    "0.595 .75 .49, 0.713 .83 .31, 0.832 .91 .13",
    ("f", 0.8): "0.258 .44 .94, 0.360 .56 .89, 0.462 .65 .82, 0.577 .73 .73, "
    "0.681 .81 .61, 0.766 .87 .46, 0.851 .93 .27",
    ("f", 0.9): "0.455 .64 .96, 0.535 .70 .93, 0.609 .76 .88, 0.692 .81 .81, "
    "0.768 .87 .74, 0.827 .91 .64, ? ? ?",
}
_FEW_DIGITS = "The thesis prints two decimals of the free parameter, and computed with more."
# The pinned values are from R's uniroot, plnorm and pgamma, with the printed parameter.
_ROUNDED_TWICE = ("The gamma distribution function at the printed 5.117 is 0.7245.", "0.724716")
_EXPLAINED = {
    "d, AUC 0.8, rho 1: p": _ROUNDED_TWICE,
    "d, AUC 0.8, rho 1: q": _ROUNDED_TWICE,
    "c, AUC 0.7, rho 2: c": (
        "13.353 is below the cutoff for rho = 1; the column's own parameter gives 15.353.",
        "15.370872",
    ),
}


def _cells() -> Iterator[Cell]:
    for (letter, auc), rows in PRINTED.items():
        free = FREE_PARAMETERS[letter][AUCS.index(auc)]
        yield Cell(f"{letter}: AUC", f"{auc:.2f}", Model.of("", *thesis_pair(letter, free)).auc)
        # The thesis computed with more digits of the free parameter than the two that it prints,
        # except in model f. So a value may also be off by what half a unit of it changes.
        nudged = Model.of("", *thesis_pair(letter, free if letter == "f" else free + 0.005), auc)
        model = Model.of("", *thesis_pair(letter, free), auc)
        table = true_values(letter, auc, RHOS).loc[:, "rho":"Sensitivity"]
        for row, (rho, *point) in zip(rows.split(", "), table.to_numpy(), strict=True):
            moves = np.abs(np.subtract(nudged.true_point(rho), model.true_point(rho)))
            for name, printed, ours, moved in zip("cpq", row.split(), point, moves, strict=True):
                label = f"{letter}, AUC {auc}, rho {rho:g}: {name}"
                if printed == ILLEGIBLE:
                    yield Cell(label, printed, ours)
                elif label in _EXPLAINED:
                    reason, pinned = _EXPLAINED[label]
                    yield Cell(label, printed, ours, reason=reason, pinned=pinned)
                else:
                    yield Cell(label, printed, ours, reason=_FEW_DIGITS, widened=moved)


# The captions of Figures 4.2 to 4.4, by rho: all are of model a with an AUC of 0.9.
_CAPTIONS = {
    1: "6.7816 0.1743 0.8257 0.1743 0.6246",
    4: "6.9471 0.0681 0.7277 0.2723 0.7251",
    0.25: "6.5933 0.3780 0.9055 0.3780 0.4847",
}
_SOLVED_ROUGHLY = (
    "The thesis's cutoff is not solved to its last digit: at rho = 1 it is exactly 6.78125. "
    "The density ratio at the printed cutoff gives the printed prevalence."
)
# From R's uniroot and dnorm.
_EXACT = {
    "rho 1: cutoff": "6.781250",
    "rho 1: least_favourable_prevalence": "0.625000",
    "rho 4: least_favourable_prevalence": "0.725159",
    "rho 0.25: cutoff": "6.593225",
}


def _minimax_cells() -> Iterator[Cell]:
    table = true_values("a", 0.9, list(_CAPTIONS)).set_index("rho").loc[:, "cutoff":]
    table["Specificity"] = 1 - table["Specificity"]
    table = table.rename(columns={"Specificity": "1 - Specificity"})
    for rho, line in _CAPTIONS.items():
        for name, printed in zip(table, line.split(), strict=True):
            label = f"rho {rho:g}: {name}"
            reason = _SOLVED_ROUGHLY if label in _EXACT else ""
            yield Cell(label, printed, table[name][rho], reason=reason, pinned=_EXACT.get(label))


TABLES = [
    Table("thesis-4.1", "True values of the six simulation models", _cells),
    Table("thesis-figures-4.2-4.4", "Minimax risk and least favourable prevalence", _minimax_cells),
]
