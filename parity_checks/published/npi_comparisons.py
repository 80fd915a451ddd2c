"""Chapter 3 of Elkhafifi (2012): comparisons of groups of ordinal data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

from optimalcutpoints_py import npi
from parity_checks.published.npi_printed import PRINTED
from parity_checks.published.table import Cell, Table

Counts = Sequence[Sequence[int]]

CARS = [[4, 3, 10], [4, 19, 9], [1, 8, 4], [5, 3, 6], [4, 3, 2], [6, 5, 3], [3, 10, 5]]
PAPER = [[181, 14, 18, 43], [140, 6, 1, 15], [44, 2, 0, 0], [369, 7, 0, 0]]
PRESERVATION = [[27, 1, 2, 0], [50, 6, 3, 34], [7, 0, 1, 30], [676, 22, 13, 0]]
HEART_DEATHS = [43, 27, 26, 15, 36, 49, 27, 57, 28, 31, 67, 32]
HEART_SURVIVORS = [138, 173, 131, 127, 181, 368, 226, 312, 186, 153, 673, 236]
HEART = list(zip(HEART_DEATHS, HEART_SURVIVORS, strict=True))
# The placebo row's last count, 32, follows from its total of 210 in Tables 3.18 and 3.22.
SAH = [[59, 25, 46, 48, 32], [48, 21, 44, 47, 30], [44, 14, 54, 64, 31], [43, 4, 49, 58, 41]]
CHANGED_SAH = [[89, 55, 46, 8, 12], [78, 41, 44, 17, 10], [5, 4, 54, 74, 70], [3, 4, 49, 78, 61]]
COMBINED_SAH = [[59, 151], [48, 142], [87, 315]]
SMALL_EDIT = (
    "Table 3.25 prints the third group as 1, 1, 5, 6, 7, with which 1 of these 56 cells agrees. We "
    "put 7 for the 6."
)
SMALL = [[9, 6, 4, 1, 1], [8, 4, 4, 2, 1], [1, 1, 5, 7, 7], [1, 1, 5, 8, 6]]
MENTAL_HEALTH = [
    [64, 94, 58, 46],
    [57, 94, 54, 40],
    [57, 105, 65, 60],
    [72, 141, 77, 94],
    [36, 97, 54, 78],
    [21, 71, 54, 71],
]


class Question(NamedTuple):
    title: str
    counts: Counts
    contains: str = "best"
    best: str = "min"
    edit: str = ""


QUESTIONS = {
    "3.2": Question("one group, reliability of cars", CARS),
    "3.4": Question("one group, books by strength of paper", PAPER),
    "3.6": Question("one group, books by preservation", PRESERVATION),
    "3.9": Question("one group, heart operations", HEART),
    "3.17": Question("all the best groups, SAH trial", SAH, "all_best"),
    "3.19": Question("all the best groups, changed SAH data", CHANGED_SAH, "all_best"),
    "3.20": Question("the best group, SAH trial", SAH),
    "3.21": Question("the best group, changed SAH data", CHANGED_SAH),
    "3.23": Question("all the best groups, combined SAH data", COMBINED_SAH, "all_best"),
    "3.24": Question("all the best groups, SAH trial without group 4", SAH[:3], "all_best"),
    "3.26": Question("all the best groups, small data", SMALL, "all_best", edit=SMALL_EDIT),
    "3.28": Question("the best group, mental health", MENTAL_HEALTH),
    "3.29": Question("the best group, mental health, continued", MENTAL_HEALTH),
    "3.30": Question("all the highest groups, changed SAH data", CHANGED_SAH, "all_best", "max"),
}

LAST_DIGIT = "The last digit is one off the thesis's own formula, summed term by term."
MISPRINT = "A misprint: the thesis's own formula, summed term by term, gives our value."
ONE_OFF = {
    "3.2": "3 strict upper; 4 strict lower; 4 weak upper",
    "3.4": "2 strict lower; 2 weak upper; 4 strict empirical",
    "3.6": "2 weak upper",
    "3.7": "1,3 strict empirical; 1,3 strict upper; 1,5 strict empirical; 2,1 strict upper; "
    "2,4 strict upper; 3,2 strict lower; 4,1 strict lower; 6,5 strict empirical; "
    "7,2 strict upper; 7,3 strict upper",
    "3.9": "5 strict upper; 6 weak lower",
    "3.10-3.15": "3.10 weak upper",
    "3.19": "3 strict upper",
    "3.23": "1,2 weak upper",
    "3.26": "1 strict lower; 2 strict lower; 1,2 strict lower; 3,4 strict upper",
    "3.28": "1,2,3 strict upper",
    "3.29": "2,3,4,5 strict upper; 2,3,5,6 weak lower",
    "3.30": "1,2,3 strict upper",
}
MISPRINTS = {
    "3.2": "2 strict lower",
    "3.7": "1,7 strict empirical; 2,4 strict empirical; 2,6 strict lower; 5,3 strict empirical",
    "3.17": "1 weak upper; 1,4 weak lower",
    "3.20": "1 weak upper",
    "3.28": "1 strict lower",
    "3.29": "3,4,6 strict lower",
}


def _term_by_term(question: Question, subset: Sequence[int], strict: bool, bound: str) -> float:
    """Sum over a category for each member, as Theorems 3.3 to 3.5 do. The library does not."""
    inside: list[list[float]] = []
    outside: list[list[float]] = []
    for group, counts in enumerate(question.counts, 1):
        masses = list(counts if question.best == "min" else reversed(counts))
        if bound != "empirical":
            masses[-1 if (group in subset) == (bound == "lower") else 0] += 1
        (inside if group in subset else outside).append([mass / sum(masses) for mass in masses])
    deciding = min if question.contains == "best" else max
    return sum(
        math.prod(chances[k] for chances, k in zip(inside, categories, strict=True))
        * math.prod(sum(chances[deciding(categories) + strict :]) for chances in outside)
        for categories in product(range(len(inside[0])), repeat=len(inside))
    )


def _cells(
    key: str,
    name: str,
    question: Question,
    subset: Sequence[int],
    strict: bool,
    printed: Sequence[str],
) -> Iterator[Cell]:
    ours = npi.compare_groups(
        question.counts,
        given="counts",
        best=question.best,
        contains=question.contains,
        strict=strict,
    ).probability(subset)
    bounds = ("lower", "empirical", "upper") if len(printed) == 3 else ("lower", "upper")
    for bound, number in zip(bounds, printed, strict=True):
        label = f"{name} {'strict' if strict else 'weak'} {bound}"
        cell = Cell(
            label, number, getattr(ours, bound), reason=question.edit, edited=bool(question.edit)
        )
        for reason, listed in ((LAST_DIGIT, ONE_OFF), (MISPRINT, MISPRINTS)):
            if label in listed.get(key, "").split("; "):
                pinned = f"{_term_by_term(question, subset, strict, bound):.9g}"
                cell = replace(cell, reason=f"{reason} {question.edit}".strip(), pinned=pinned)
        yield cell


def _rows(key: str) -> Iterator[tuple[str, list[int], list[str]]]:
    for row in PRINTED[key].split(";")[:-1]:
        name, *printed = row.split()
        yield name, [int(group) for group in name.split(",")], printed


def _subsets(key: str) -> Iterator[Cell]:
    for name, subset, printed in _rows(key):
        half = len(printed) // 2
        yield from _cells(key, name, QUESTIONS[key], subset, True, printed[:half])
        yield from _cells(key, name, QUESTIONS[key], subset, False, printed[half:])


def _pairs() -> Iterator[Cell]:
    for name, pair, printed in _rows("3.7"):
        question = Question("", [CARS[group - 1] for group in pair])
        yield from _cells("3.7", name, question, [1], True, printed)


def _special_cases() -> Iterator[Cell]:
    last_only, first_only = [0, 0, 0, 256], [[162, 0, 0, 0], [46, 0, 0, 0], [376, 0, 0, 0]]
    apart = [[181, 75, 0, 0], [0, 0, 141, 21], [0, 0, 44, 2], [0, 0, 7, 369]]
    touching = [[181, 75, 0, 0], [0, 146, 1, 15], [0, 46, 0, 0], [0, 376, 0, 0]]
    others = [PAPER[1], first_only[1], PAPER[3]]
    cases = [
        ("3.10", [last_only, *PAPER[1:]], True, ["0.0000", "7.44e-7"]),
        ("3.10", [last_only, *PAPER[1:]], False, ["0.0000", "0.003896"]),
        ("3.11", [PAPER[0], *others], True, ["0.0000", "4.58e-5"]),
        ("3.12", [PAPER[0], *first_only], True, ["0.0000", "2.88e-7"]),
        ("3.13", [[0, 195, 18, 43], *others], False, ["0.0000", "0.00394"]),
        ("3.14", apart, True, ["0.9664", "1.0000"]),
        ("3.15", touching, False, ["0.9874", "1.0000"]),
    ]
    for table, counts, strict, printed in cases:
        yield from _cells("3.10-3.15", table, Question("", counts), [1], strict, printed)


def _selections() -> Iterator[Cell]:
    cases = [
        ("3.9", CHANGED_SAH, "all_best", True, 0.5, "0.5755"),
        ("3.10", MENTAL_HEALTH, "best", False, 0.6, "0.6396"),
    ]
    for example, counts, contains, strict, wanted, lower in cases:
        comparison = npi.compare_groups(counts, given="counts", contains=contains, strict=strict)
        chosen = comparison.smallest_subset(wanted).iloc[0]
        for place, (printed, group) in enumerate(zip("12", chosen["subset"], strict=True), 1):
            yield Cell(f"Example {example}, member {place}", printed, group)
        yield Cell(f"Example {example}, lower", lower, chosen["lower"])


TABLES = [
    *(
        Table(f"elkhafifi-{key}", f"NPI selection: {question.title}", partial(_subsets, key))
        for key, question in QUESTIONS.items()
    ),
    Table("elkhafifi-3.7", "NPI comparison of pairs, reliability of cars", _pairs),
    Table("elkhafifi-3.10-3.15", "NPI selection: the special cases of Example 3.6", _special_cases),
    Table("elkhafifi-example-3.9-3.10", "NPI selection: the smallest subset", _selections),
]
