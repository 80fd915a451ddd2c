"""Tables 1.1 to 1.3 of the thesis: the data sets described."""

from collections.abc import Iterator
from functools import partial

from optimalcutpoints_py import load_dataset
from parity_checks.published.table import Cell, Table

_STATISTICS = ("count", "mean", "median", "var", "std", "min", "max")
_PRINTED = {
    ("1.1", "melanoma", "X", "group"): {
        "diseased": "21 0.557 0.406 2.321 1.523 -2.763 3.032",
        "healthy": "51 -2.426 -2.293 3.099 1.760 -5.881 1.751",
        "total": "72 -1.556 -1.696 4.701 2.168 -5.881 3.032",
    },
    ("1.2", "prostate", "marker", "status"): {
        "diseased": "20 77.500 74 515.105 22.696 48 136",
        "healthy": "33 64.515 55 744.133 27.279 40 187",
        "total": "53 69.42 65 686.517 26.201 40 187",
    },
    ("1.3", "elas", "elas", "status"): {
        "diseased": "96 49.729 43 752.621 27.434 13 163",
        "healthy": "45 29.522 31 213.704 14.619 5 56",
        "total": "141 43.28 39 667.230 25.831 5 163",
    },
}


def _cells(name: str, marker: str, status: str, rows: dict[str, str]) -> Iterator[Cell]:
    data = load_dataset(name)
    groups = {
        "diseased": data[data[status] == 1],
        "healthy": data[data[status] == 0],
        "total": data,
    }
    for group, printed in rows.items():
        for statistic, text in zip(_STATISTICS, printed.split(), strict=True):
            yield Cell(f"{group} {statistic}", text, float(groups[group][marker].agg(statistic)))


TABLES = [
    Table(f"thesis-{number}", f"The {name} data", partial(_cells, name, marker, status, rows))
    for (number, name, marker, status), rows in _PRINTED.items()
]
