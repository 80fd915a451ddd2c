"""Seeded calls against GsymPoint: all from its recorded output, and a few live.

``python -m parity_checks.gsympoint --live`` runs all of them live.
"""

import copy
import dataclasses
import functools
import math
import re

import numpy as np
import pytest

from parity_checks.gsympoint.cases import CASES, WHOLE_NUMBER_CASES, Case
from parity_checks.gsympoint.comparison import CUTOFF_TOLERANCE, compare
from parity_checks.gsympoint.r_calls import run_in_r, solnp_repeats_r
from parity_checks.r_session import run_r
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")

BY_NAME = {case.name: case for case in (*CASES, *WHOLE_NUMBER_CASES)}
LIVE = [
    Case("melanoma", ("GPQ", "EL"), 2, 1, 0.9, 41, control={"B": 29, "I": 300}),
    Case("prostate", ("EL", "GPQ"), 1, 3, 0.8, 42, control={"B": 19, "sample_kind": "Rounding"}),
    Case("elastase", ("auto",), 1, 1, 0.99, 43, by_level=True),
    Case("bimodal", ("auto",), 4, 1, 0.5, 44, sizes=((40, 30),), control={"B": 19}),
]


@functools.cache
def recorded(name):
    return compare(BY_NAME[name], load_recording("gsympoint")[name])


def problems(comparisons):
    return [problem for comparison in comparisons for problem in comparison.problems()]


@pytest.mark.parametrize("name", BY_NAME)
def test_recorded(name):
    assert problems(recorded(name)) == []


def test_the_cases_cover_each_method_on_each_kind_of_marker():
    results = [comparison.ours for case in CASES for comparison in recorded(case.name)]
    assert len({case.name for case in CASES}) >= 60
    assert {(result.method, result.normality_transformed) for result in results} == {
        (method, verdict) for method in ("GPQ", "EL") for verdict in (None, "yes", "no")
    }
    assert any(result.n_redrawn for result in results)
    assert any(result.direction == ">" for result in results)


def test_rs_optimiser_seldom_ends_elsewhere():
    comparisons = [comparison for case in CASES for comparison in recorded(case.name)]
    strays = sum(len(comparison.strays) for comparison in comparisons)
    assert strays < 0.01 * sum(comparison.optimisations for comparison in comparisons)
    errors = np.array([c.cutoff_errors for c in comparisons if c.ours.method == "EL"])
    assert np.mean(errors > CUTOFF_TOLERANCE) < 0.05


def test_on_whole_numbers_both_cutoffs_classify_alike_and_ours_fits_better():
    strays = [s for case in WHOLE_NUMBER_CASES for s in recorded(case.name)[0].strays]
    estimates = [stray for stray in strays if stray.position == 0]
    assert estimates
    for stray in estimates:
        assert math.ceil(stray.ours) == math.ceil(stray.theirs)
        assert stray.ratio(stray.ours) < stray.ratio(stray.theirs)


@pytest.mark.parametrize(
    ("path", "shift", "message"),
    [
        (("results", "EL", "Global", "optimal.result", 0, 1), 0.01, "its limits are off"),
        (("results", "EL", "Global", "optimal.result", 2, 2), 2e-5, "sensitivity or specificity"),
        (("results", "EL", "Global", "lambda", 0), 2e-4, "lambda is"),
        (("cutoffs", 7), 0.1, "resample 8 gives"),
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


@pytest.mark.live_r("Rsolnp")
def test_rs_optimiser_on_our_objective_gives_rs_cutoff():
    strays = recorded("melanoma-EL-CFN1-CFP1-0.9-seed2024")[0].strays
    assert {stray.ground(stray.theirs) for stray in strays} == {"minimum", "flat"}
    assert all(map(solnp_repeats_r, strays))
    assert not solnp_repeats_r(dataclasses.replace(strays[0], theirs=strays[0].ours))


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
    # R's Box-Cox power is good to about seven digits, so the decimals after the fourth may differ.
    ours, theirs = (re.sub(r"(?<=\.\d{4})\d{3}\b", "###", text) for text in (ours, theirs))
    assert len(tables_in(theirs)) >= 14
    assert tables_in(ours) == tables_in(theirs)
