import copy
import functools
import inspect
import re
from pathlib import Path

import pytest

from optimalcutpoints_py import control_cutpoints, optimal_cutpoints
from optimalcutpoints_py.cutpoints.control import CHOICES
from parity_checks.cutpoints.cases import KINDS, R_METHODS, all_cases
from parity_checks.cutpoints.differences import DIFFERENCES, in_r
from parity_checks.cutpoints.outputs import differ_by_noise, disagreements, python_output, r_output
from parity_checks.r_session import run_r
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
live = pytest.mark.live_r("OptimalCutpoints")
SOURCES = pytest.mark.parametrize("source", ["recorded", pytest.param("live", marks=live)])
HERE = Path(__file__).parent


@functools.lru_cache(maxsize=1)  # a case's two checks run one after the other
def ours(name):
    return python_output(all_cases()[name])


@SOURCES
@pytest.mark.parametrize("name", all_cases())
def test_every_component_and_both_texts_agree_with_r(name, source):
    theirs = r_output(all_cases()[name]) if source == "live" else load_recording("cutpoints")[name]
    assert disagreements(ours(name), theirs) == []


@SOURCES
@pytest.mark.parametrize("name", DIFFERENCES)
def test_deliberate_difference_holds_on_both_sides(name, source):
    DIFFERENCES[name].check(in_r(name) if source == "live" else load_recording("differences")[name])


def test_docs_list_the_same_differences():
    page = (HERE.parent.parent / "docs" / "differences-from-r.md").read_text(encoding="utf-8")
    assert re.findall(r"^\| `([a-z]+(?:-[a-z]+)+)` \|", page, re.MULTILINE) == list(DIFFERENCES)


def test_the_reference_mends_only_named_differences():
    mended = set(re.findall(r"\[([a-z]+(?:-[a-z]+)+)\]", (HERE / "reference.R").read_text()))
    assert mended
    assert mended <= set(DIFFERENCES)


@live
def test_arguments_have_the_names_order_and_defaults_of_r():
    for function, r_name in [
        (optimal_cutpoints, "optimal.cutpoints.default"),
        (control_cutpoints, "control.cutpoints"),
    ]:
        defaults = run_r(
            """
            given <- formals(getFromNamespace(name, "OptimalCutpoints"))
            given <- given[names(given) != "..."]
            lapply(given, function(x) if (is.symbol(x)) NULL else eval(x, asNamespace(
              "OptimalCutpoints"))[1])
            """,
            name=r_name,
        )
        positional = [
            parameter
            for parameter in inspect.signature(function).parameters.values()
            if parameter.kind != parameter.KEYWORD_ONLY
        ]
        assert [p.name for p in positional] == [name.replace(".", "_") for name in defaults]
        for parameter, default in zip(positional, defaults.values(), strict=True):
            if isinstance(default, list):
                assert parameter.default == default[0]


def test_the_cases_cross_every_option():
    assert len(R_METHODS) == 34
    seeded = [case for name, case in all_cases().items() if name.startswith("seed")]
    for option in ("ci_SeSp", "ci_PV", "ci_DLR"):
        seen = {
            (
                case.name.partition("-")[2],
                case.arguments["direction"],
                "pop_prev" in case.arguments,
                "categorical_cov" in case.arguments,
                case.control[option],
            )
            for case in seeded
        }
        assert len(seen) == len(KINDS) * 2 * 2 * 2 * len(CHOICES[option])


@pytest.mark.parametrize(
    ("part", "factor"), [("Global Youden cutoff", 1 + 1e-15), ("Global Youden measures", 1 + 1e-8)]
)
def test_the_comparison_notices_a_small_change(part, factor):
    theirs = copy.deepcopy(load_recording("cutpoints")["elas-<-Exact"])
    theirs["numbers"][part][0] *= factor
    assert len(disagreements(ours("elas-<-Exact"), theirs)) == 1


def test_noise_excuses_nothing_else():
    assert differ_by_noise("Se 3.1e-17 6.666667e-01", "Se 0.0000000 0.6666667")
    assert not differ_by_noise("Se 3.1e-17 6.666767e-01", "Se 0.0000000 0.6666667")
    assert not differ_by_noise("Se 3.1e-17", "Sp 0.0000000")
    assert not differ_by_noise("Se 6.666667e-01", "Se 0.6666667")
