"""Seeded calls against GsymPoint: all from its recorded output, and a few live.

``python -m parity_checks.gsympoint --live`` runs all of them live.
"""

import copy
import functools
import math
import re

import pytest

from parity_checks.gsympoint.cases import CASES, COARSE, SWEEP_CASES, WHOLE_NUMBER_CASES, Case
from parity_checks.gsympoint.comparison import compare
from parity_checks.gsympoint.r_calls import run_in_r
from parity_checks.r_session import run_r
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")

BY_NAME = {case.name: case for case in (*CASES, *WHOLE_NUMBER_CASES)}
LIVE = [
    Case("melanoma", ("GPQ", "EL"), 2, 1, 0.9, 41, control={"B": 29, "I": 300}),
    Case("prostate", ("EL", "GPQ"), 1, 3, 0.8, 42, control={"B": 19, "sample_kind": "Rounding"}),
    Case("elastase", ("auto",), 1, 1, 0.99, 43, by_level=True),
    Case("counts", ("EL", "GPQ"), 2, 1, 0.9, 45, sizes=((30, 25),), control={"B": 29, "I": 300}),
    Case("bimodal", ("auto",), 4, 1, 0.5, 44, sizes=((40, 30),), control={"B": 19}),
]


@functools.cache
def recorded(name):
    return compare(BY_NAME[name], load_recording("gsympoint")[name])


def problems(comparisons):
    return [problem for comparison in comparisons for problem in comparison.problems()]


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * bool(n % 6)) for n, name in enumerate(BY_NAME)],
)
def test_recorded(name):
    assert problems(recorded(name)) == []


@pytest.mark.slow
def test_the_cases_cover_each_method_on_each_kind_of_marker():
    results = [comparison.ours for case in CASES for comparison in recorded(case.name)]
    assert len({case.name for case in CASES}) >= 60
    assert {(result.method, result.normality_transformed) for result in results} == {
        (method, verdict) for method in ("GPQ", "EL") for verdict in (None, "yes", "no")
    }
    assert any(result.n_redrawn for result in results)
    assert any(result.direction == ">" for result in results)


@pytest.mark.slow
def test_one_call_differs_and_a_flat_stretch_explains_it():
    differing = [c for name in BY_NAME for c in recorded(name) if not c.agrees]
    assert all(c.label.startswith("normal-2+30") and c.strays for c in differing)


@pytest.mark.parametrize("family", sorted({case.data for case in SWEEP_CASES}))
@pytest.mark.slow
def test_the_sweep_agrees_in_every_number(family):
    for case in SWEEP_CASES:
        output = load_recording("gsympoint_sweep")[case.name]
        if case.data == family and "error" not in output:
            (comparison,) = compare(case, output, every_search=False)
            assert comparison.agrees and comparison.problems() == [], case.name


def test_the_sweep_is_large_and_coarse_and_r_fails_only_on_box_cox_of_negative_values():
    outputs = load_recording("gsympoint_sweep")
    finished = [case for case in SWEEP_CASES if "error" not in outputs[case.name]]
    assert len(finished) >= 300
    assert 3 * sum(case.data in COARSE for case in finished) >= len(finished)
    for case in (case for case in SWEEP_CASES if case not in finished):
        result = case.fit()["EL"]["Global"]
        assert case.table()["x"].min() < 0
        assert min(result.pvalue_healthy, result.pvalue_diseased) < 0.05


@pytest.mark.slow
def test_on_whole_numbers_the_exact_minimum_often_differs_but_classifies_alike():
    moved = 0
    for case in WHOLE_NUMBER_CASES:
        theirs = recorded(case.name)[0].theirs["optimal.result"][0][0]
        exact = case.fit(corrected=True)["EL"]["Global"].optimal_result.table[0, 0]
        moved += abs(exact - theirs) > 1e-3
        assert math.ceil(exact) == math.ceil(theirs)
    assert moved >= 10


@pytest.mark.parametrize(
    ("path", "shift", "message"),
    [
        (("results", "EL", "Global", "optimal.result", 0, 1), 1e-4, "its limits are off"),
        (("results", "EL", "Global", "optimal.result", 2, 2), 2e-6, "sensitivity or specificity"),
        (("results", "EL", "Global", "lambda", 0), 2e-6, "lambda is"),
        (("cutoffs", 7), 0.01, "search 8 ends"),
    ],
)
def test_a_difference_is_noticed(path, shift, message):
    name = "prostate-EL-CFN4-CFP1-0.9-seed2024"
    output = copy.deepcopy(load_recording("gsympoint")[name])
    functools.reduce(lambda part, key: part[key], path[:-1], output)[path[-1]] += shift
    (problem,) = problems(compare(BY_NAME[name], output))
    assert message in problem


@pytest.mark.live_r("GsymPoint")
@pytest.mark.parametrize("case", LIVE, ids=lambda case: case.name)
def test_live(case):
    assert problems(compare(case, run_in_r(case))) == []


def tables_in(text):
    """Keep the lines that hold results or head them; the call and the advice are our own."""
    start = (
        r"Optimal|OPTIMAL|Area|Box-Cox (l|transformed m)|Original|METHOD|cutoff|S\w+ity |\*|\w+$"
    )
    lines = [line.rstrip() for line in text.splitlines()]
    return [line for line in lines if re.match(rf"{start}| +(Group|Estimate|GPQ|[-\d.]+$)", line)]


@pytest.mark.live_r("GsymPoint")
@pytest.mark.parametrize(("data", "by_level"), [("melanoma", False), ("elastase", True)])
def test_print_and_summary_are_laid_out_as_in_r(data, by_level):
    case = Case(data, ("GPQ",), confidence_level=0.9, by_level=by_level, control={"I": 100})
    code = """capture.output({
        fit <- GsymPoint::gsym.point("GPQ", table, "x", "status", 0, if (by_level) "level",
            control = GsymPoint::control.gsym.point(I = 100), confidence.level = 0.9, seed = TRUE)
        print(fit)
        print(summary(fit))
    })"""
    fit = case.fit()
    ours = f"{fit}\n{fit.summary()}"
    theirs = "\n".join(run_r(code, table=case.table(), by_level=by_level))
    assert len(tables_in(theirs)) >= 14
    assert tables_in(ours) == tables_in(theirs)
