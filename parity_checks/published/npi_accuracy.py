"""Chapters 2, 4 and 5 of Elkhafifi (2012): ordinal events, ordinal tests and three groups."""

from collections.abc import Iterator
from functools import partial

from optimalcutpoints_py import npi
from parity_checks.published.table import Cell, Table

EVENTS = "1 3 4 5 6 7 67 123 345 246 147 3467 4567 2356 12567"
DENOMINATORS = {"lower": 18, "upper": 18, "empirical": 17}
# The counts, then the numerators of the lower, the upper and the empirical probabilities.
EVENT_TABLES = {
    "2.2": (
        [2, 3, 0, 5, 2, 1, 4],
        "2 0 4 1 0 4 5 5 6 6 10 9 12 4 12",
        "3 1 6 3 2 5 6 6 8 11 14 12 13 8 14",
        "2 0 5 2 1 4 5 5 7 9 11 10 12 6 12",
    ),
    "2.4": (
        [2, 3, 1, 4, 2, 1, 4],
        "2 0 3 1 0 4 5 6 6 5 9 9 11 5 12",
        "3 2 5 3 2 5 6 7 8 10 13 12 12 9 14",
        "2 1 4 2 1 4 5 6 7 8 10 10 11 6 12",
    ),
}
EVENT_MISPRINTS = {
    ("2.4", "2,4,6 upper x 18"): ("Equation 2.9 gives 8 + 3 - 0.", "11.000000"),
    ("2.4", "2,3,5,6 empirical x 17"): ("The counts are 3 + 1 + 2 + 1.", "7.000000"),
}

GALLIUM = [11, 2, 3, 1, 3], [12, 6, 3, 1, 18]
CREATED = [20, 25, 30, 15, 11, 10, 8, 5], [11, 7, 10, 14, 13, 30, 35, 40]
ROC_TABLES = {
    "4.3": {
        "FPF_lower": "1.0000 0.4286 0.3333 0.1905 0.1429",
        "FPF_empirical": "1.0000 0.4500 0.3500 0.2000 0.1500",
        "FPF_upper": "1.0000 0.4762 0.3810 0.2381 0.1905",
        "TPF_lower": "1.0000 0.6829 0.5366 0.4634 0.4390",
        "TPF_empirical": "1.0000 0.7000 0.5500 0.4750 0.4500",
        "TPF_upper": "1.0000 0.7073 0.5610 0.4878 0.4634",
    },
    "4.4": {
        "J_lower": "0.0000 0.2067 0.1556 0.2253 0.2485",
        "J_empirical": "0.0000 0.2500 0.2000 0.2750 0.3000",
        "J_upper": "0.0000 0.2787 0.2277 0.2973 0.3205",
    },
    "4.6": {
        "FPF_lower": "1.0000 0.8320 0.6320 0.3920 0.2720 0.1840 0.1040 0.0400",
        "FPF_empirical": "1.0000 0.8387 0.6371 0.3951 0.2742 0.1855 0.1048 0.0403",
        "FPF_upper": "1.0000 0.8400 0.6400 0.4000 0.2800 0.1920 0.1120 0.0480",
        "TPF_lower": "1.0000 0.9255 0.8820 0.8199 0.7329 0.6522 0.4658 0.2484",
        "TPF_empirical": "1.0000 0.9312 0.8875 0.8250 0.7375 0.6562 0.4687 0.2500",
        "TPF_upper": "1.0000 0.9317 0.8882 0.8261 0.7391 0.6584 0.4721 0.2547",
    },
    "4.7": {
        "J_lower": "0.0000 0.0855 0.2420 0.4199 0.4529 0.4602 0.3538 0.2004",
        "J_empirical": "0.0000 0.0925 0.2504 0.4298 0.4633 0.4708 0.3639 0.2097",
        "J_upper": "0.0000 0.0997 0.2562 0.4341 0.4671 0.4744 0.3681 0.2147",
    },
}
# The last digit of these cells is one off the fraction that the thesis's formulas give.
FRACTIONS = {
    ("4.4", "J_upper k=3"): ("23/41 - 7/21", 23 / 41 - 7 / 21),
    ("4.4", "J_upper k=5"): ("19/41 - 3/21", 19 / 41 - 3 / 21),
    ("4.6", "FPF_empirical k=4"): ("49/124", 49 / 124),
    ("4.6", "TPF_upper k=7"): ("76/161", 76 / 161),
    ("4.7", "J_upper k=7"): ("76/161 - 13/125", 76 / 161 - 13 / 125),
}

SEPARATED = (
    [1.28, 1.43, 1.52, 1.53, 1.55, 1.57, 1.6, 1.63, 1.66, 1.64],
    [1.65, 1.68, 1.71, 1.76, 1.78, 1.79, 1.80, 1.85, 1.86, 1.87],
    [1.83, 1.84, 1.88, 1.89, 1.90, 1.93, 1.96, 1.99, 2.06, 2.08],
)


def _events(key: str) -> Iterator[Cell]:
    counts, *rows = EVENT_TABLES[key]
    for (bound, total), row in zip(DENOMINATORS.items(), rows, strict=True):
        for event, printed in zip(EVENTS.split(), row.split(), strict=True):
            ours = getattr(npi.ordinal_event(counts, map(int, event), given="counts"), bound)
            label = f"{','.join(event)} {bound} x {total}"
            reason, pinned = EVENT_MISPRINTS.get((key, label), ("", None))
            yield Cell(label, f"{printed}.000000", total * ours, reason=reason, pinned=pinned)


def _roc(key: str, counts: tuple[list[int], list[int]]) -> Iterator[Cell]:
    roc = npi.ordinal_auc(*counts, given="counts").roc
    for column, row in ROC_TABLES[key].items():
        for (cutoff, ours), printed in zip(roc[column].items(), row.split(), strict=True):
            label = f"{column} k={cutoff}"
            if (key, label) in FRACTIONS:
                fraction, value = FRACTIONS[key, label]
                reason = f"The last digit is one off: the value is {fraction}."
                yield Cell(label, printed, ours, reason=reason, pinned=f"{value:.9f}")
            else:
                yield Cell(label, printed, ours)


def _areas() -> Iterator[Cell]:
    gallium = {"lower": "0.4959", "empirical_lower": "0.5338", "empirical": "0.6638"}
    gallium |= {"empirical_upper": "0.7938", "upper": "0.8084"}
    for example, counts, areas, cutoff in [
        ("4.1", GALLIUM, gallium, "5"),
        ("4.2", CREATED, {"lower": "0.7198", "upper": "0.8247"}, "6"),
    ]:
        fit = npi.ordinal_auc(*counts, given="counts")
        for name, printed in areas.items():
            yield Cell(f"Example {example}, {name} AUC", printed, getattr(fit, name))
        yield Cell(f"Example {example}, cutoff", cutoff, fit.cutoffs.item())


def _three_groups() -> Iterator[Cell]:
    fit = npi.vus(*SEPARATED)
    truncated = "The value, 830/1331, is cut off rather than rounded."
    yield Cell("lower VUS", "0.6235", fit.lower, reason=truncated, pinned=f"{830 / 1331:.9f}")
    yield Cell("empirical VUS", "0.93", fit.empirical)
    yield Cell("upper VUS", "0.9421", fit.upper)
    swapped = "Two digits are swapped: the printed index 2.7 belongs to 1.87; 1.78 gives 2.4."
    rows = fit.youden.to_dict("records")
    for first, (c1, c2), indices in zip(("1.64", "1.66"), fit.cutoffs, rows, strict=True):
        yield Cell(f"c1 = {first}", first, c1)
        yield Cell(f"c1 = {first}, c2", "1.78", c2, reason=swapped, pinned="1.87")
        for bound, printed in {"lower": "2.3636", "empirical": "2.7", "upper": "2.7273"}.items():
            yield Cell(f"c1 = {first}, {bound} Youden", printed, indices[bound])


TABLES = [
    Table("elkhafifi-2.2", "NPI for ordinal events, one category empty", partial(_events, "2.2")),
    Table("elkhafifi-2.4", "NPI for ordinal events", partial(_events, "2.4")),
    Table("elkhafifi-4.3", "NPI fractions, gallium imaging", partial(_roc, "4.3", GALLIUM)),
    Table("elkhafifi-4.4", "NPI Youden indices, gallium imaging", partial(_roc, "4.4", GALLIUM)),
    Table("elkhafifi-4.6", "NPI fractions, created data", partial(_roc, "4.6", CREATED)),
    Table("elkhafifi-4.7", "NPI Youden indices, created data", partial(_roc, "4.7", CREATED)),
    Table("elkhafifi-example-4.1-4.2", "NPI areas and cutoffs of ordinal tests", _areas),
    Table("elkhafifi-example-5.3", "NPI volumes and cutpoints for three groups", _three_groups),
]
