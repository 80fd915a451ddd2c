"""The calls in the examples of OptimalCutpoints 1.1-5's help pages, with dots as underscores."""

import pytest
from matplotlib.colors import same_color

from optimalcutpoints_py import control_cutpoints, load_dataset, optimal_cutpoints

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.RCompatibilityWarning")
ELAS = load_dataset("elas")


def example(**changes):
    arguments = {
        "X": "elas",
        "status": "status",
        "tag_healthy": 0,
        "methods": "Youden",
        "data": ELAS,
        "pop_prev": None,
        "categorical_cov": "gender",
        "control": control_cutpoints(),
        "ci_fit": True,
        "conf_level": 0.95,
        "trace": False,
    }
    return optimal_cutpoints(**arguments | changes)


@pytest.mark.parametrize(
    ("changes", "cutoffs"),
    [
        ({}, [46, 38]),
        ({"ci_fit": False}, [46, 38]),
        ({"X": "elas ~ status", "status": None, "ci_fit": False}, [46, 38]),
        ({"methods": "SpEqualSe"}, [41, 36]),
        ({"control": control_cutpoints(ci_SeSp="AgrestiCoull")}, [46, 38]),
        ({"control": control_cutpoints(generalized_Youden=True)}, [46, 60, 21, 22]),
    ],
)
def test_fit_print_summary_and_plot(changes, cutoffs):
    fit = example(**changes)
    assert fit.to_frame().cutoff.tolist() == cutoffs
    assert f" {cutoffs[0]}.0000\n" in str(fit)
    assert str(fit.summary()).count("\nOptimal criterion") == len(cutoffs)
    assert [ax.get_ylabel() for ax in fit.plot()] == ["Sensitivity", "PPV"]


def test_the_options_of_plot():
    assert [ax.get_legend() for ax in example().plot(legend=False)] == [None, None]
    for ax in example().plot(col="blue"):
        curves = [line for line in ax.lines if line.get_label().startswith(" elas")]
        assert same_color([line.get_color() for line in curves], ["blue", "blue"])


def test_the_data():
    assert ELAS.describe(include="all").loc["count"].to_dict() == dict.fromkeys(ELAS, 141)


def test_components_print_their_values():
    men = example()["Youden"]["Male"]
    for text in (repr(men), repr(men.optimal_cutoff)):
        rows = [line.split()[:2] for line in text.split("\n")]
        assert ["cutoff", "38.0000000"] in rows
        assert ["Se", "0.6543210"] in rows
    assert "0.722 (0.612, 0.831)" in repr(men)
    assert "positive if elas >= 38" in repr(men)
