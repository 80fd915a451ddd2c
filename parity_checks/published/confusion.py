"""Tables 2.2 and 2.4 to 2.7 of the thesis: a test at one cutoff, with the text's measures."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from optimalcutpoints_py import accuracy_at, load_dataset
from parity_checks.published.table import Cell, Table

_COUNTS = ("TP", "FP", "positive", "FN", "TN", "negative", "diseased", "healthy", "total")
_ELASTASE, _MELANOMA = ("elas", "elas", "status"), ("melanoma", "X", "group")
# The data, the cutoff, the table row by row, and the measures that the text beside it gives.
_PRINTED = {
    "2.4": (
        _ELASTASE,
        22,
        "92 28 120  4 17 21  96 45 141",
        "Se 0.96 Sp 0.38 PPV 0.77 NPV 0.81 DLR_Positive 1.54 DLR_Negative 0.11",
    ),
    "2.5": (_ELASTASE, 38, "65 15 80  31 30 61  96 45 141", "Se 0.68 Sp 0.67 PPV 0.81"),
    "2.6": (_MELANOMA, -2.763, "21 30 51  0 21 21  21 51 72", "Se 1.000 FPF 0.588"),
    "2.7": (_MELANOMA, 1.751, "5 1 6  16 50 66  21 51 72", "Se 0.238 FPF 0.020"),
}


def _measures(row: dict[str, Any], printed: str) -> Iterator[Cell]:
    ours, words = row | {"FPF": 1 - row["Sp"]}, printed.split()
    for name, text in zip(words[::2], words[1::2], strict=True):
        yield Cell(name, text, ours[name])


def _row(cutoff: float, marker: Any, status: Any) -> dict[str, Any]:
    [row] = accuracy_at(cutoff, marker, status, 0).to_frame().to_dict("records")
    return {str(name): value for name, value in row.items()}


def _rectal_examination() -> Iterator[Cell]:
    """Table 2.2 is itself the data, so only what the text derives from it can be checked."""
    counts = [634, 269, 487, 1251]
    row = _row(1, np.repeat([1, 1, 0, 0], counts), np.repeat([1, 0, 1, 0], counts))
    printed = "Se 0.566 Sp 0.823 PPV 0.7021 NPV 0.7198 DLR_Positive 3.20 DLR_Negative 0.53"
    return _measures(row, printed)


def _confusion(number: str) -> Iterator[Cell]:
    (name, marker, status), cutoff, counts, measures = _PRINTED[number]
    data = load_dataset(name)
    row = _row(cutoff, data[marker], data[status])
    diseased, healthy = (data[status] == 1).sum(), (data[status] == 0).sum()
    ours = np.array([[row["Se"] * diseased, row["FP"]], [row["FN"], row["Sp"] * healthy]])
    ours = np.column_stack([ours, ours.sum(axis=1)])
    for label, text, count in zip(
        _COUNTS, counts.split(), [*ours.flat, *ours.sum(axis=0)], strict=True
    ):
        yield Cell(label, text, count)
    yield from _measures(row, measures)


TABLES = [
    Table("thesis-2.2", "Rectal examination against prostate biopsy", _rectal_examination),
    *(
        Table(f"thesis-{number}", f"The {data[0]} data at {cutoff}", partial(_confusion, number))
        for number, (data, cutoff, *_) in _PRINTED.items()
    ),
]
