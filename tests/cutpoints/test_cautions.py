"""What a fit says when its numbers could mislead."""

import re

import pytest
from pytest import approx

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    RCompatibilityWarning,
    accuracy_at,
    load_dataset,
    optimal_cutpoints,
)

ELAS = load_dataset("elas")
RARE = range(1, 21), [int(value in (12, 16)) for value in range(1, 21)], 0
pytestmark = pytest.mark.filterwarnings(
    "error",
    "ignore::optimalcutpoints_py.RCompatibilityWarning",
    "ignore:DeLong's interval of the AUC",  # the samples here are tiny
)


@pytest.mark.parametrize("method", ["MaxEfficiency", "MCT", "CB", "MaxSkill", "MaxExpectedUtility"])
def test_no_rule_beats_nobody(method):
    with pytest.warns(ApproximationWarning, match=r"nobody positive .*0\.900 against 0\.850"):
        fit = optimal_cutpoints(*RARE, method)
    assert fit.to_frame().cutoff.tolist() == [20]


def test_a_rule_that_beats_nobody_at_its_costs_gets_no_warning():
    fit = optimal_cutpoints(*RARE, ["MCT", "Youden"], control={"CFN": 9})
    assert fit.to_frame().cutoff.tolist() == [12, 12]


@pytest.mark.parametrize(
    "weights", [None, [0.1, 0.7, 0.3, 1.1, 0.2, 0.9], [0.1, 0.1, 2.5, 0.5, 2.8, 1.6]]
)
def test_perfect_separation_warns_that_the_limits_mean_nothing(weights):
    with pytest.warns(ApproximationWarning, match="AUC has no width.*separates.*mean nothing"):
        optimal_cutpoints([1, 2, 3, 10, 11, 12], [0, 0, 0, 1, 1, 1], 0, "Youden", weights=weights)


def test_a_ratios_interval_of_no_width_warns():
    control = {"ci_DLR": "NotTransformed"}
    with pytest.warns(ApproximationWarning, match=r"DLR_Negative at \d+ has no width"):
        optimal_cutpoints("elas ~ status", 0, "MaxSe", ELAS, control=control, ci_fit=True)


@pytest.mark.parametrize(("cutoff", "printed"), [(7e-06, "0.0000"), (2.241625267, "2.2416253")])
def test_the_stated_rule_classifies_the_sample_as_the_cutoff_does(cutoff, printed):
    values = [cutoff * factor for factor in (0.5, 1 - 1e-8, 3, 1, 2, 4)]
    fit = optimal_cutpoints(values, [0, 0, 0, 1, 1, 1], 0, "Youden")
    assert printed in str(fit) + str(fit.summary())
    for text in (str(fit), str(fit.summary())):
        assert values[1] < float(text.rpartition("positive if X >= ")[2]) <= cutoff


def test_corrected_limits_of_predictive_values_allow_for_pop_prev():
    options = {"pop_prev": 0.1, "ci_fit": True}
    fit = optimal_cutpoints(
        "elas ~ status", 0, "Youden", ELAS, control={"corrected": True}, **options
    )
    ours = fit["Youden"]["Global"].optimal_cutoff
    assert ours.PPV.iloc[0].tolist() == approx([0.186, 0.129, 0.261], abs=5e-4)
    assert ours.NPV.equals(accuracy_at(37, "elas", "status", 0, ELAS, pop_prev=0.1)["Global"].NPV)
    control = {"corrected": True, "ci_PV": "Wald"}
    with pytest.warns(ApproximationWarning, match='"Transformed" is used instead'):
        overruled = optimal_cutpoints(
            "elas ~ status", 0, "Youden", ELAS, control=control, **options
        )
    assert overruled.to_frame().equals(fit.to_frame())


def test_following_r_names_every_level():
    data = ELAS.assign(site=[f"site {row % 4}" for row in range(len(ELAS))])
    with pytest.warns(RCompatibilityWarning) as caught:
        optimal_cutpoints("elas ~ status", 0, "MinPvalue", data, categorical_cov="site")
    (warning,) = (each for each in caught if each.category is RCompatibilityWarning)
    assert all(f"'site {number}'" in str(warning.message) for number in range(4))
    assert len(str(warning.message)) < 400


@pytest.mark.parametrize(
    ("method", "control", "message"),
    [
        ("Youden", {"CFN": 3}, "CFN had no effect on Youden.*generalized_Youden=True"),
        ("MinValueSp", {"valueSe": 0.9}, "valueSe had no effect on MinValueSp"),
        ("Youden", {"ci_SeSp": "Wald"}, "ci_SeSp had no effect without ci_fit=True"),
        (lambda c: c.Se + c.Sp, {"CFP": 2}, "CFP had no effect on Custom"),
    ],
)
def test_an_option_that_changes_nothing_warns(method, control, message):
    with pytest.warns(DataWarning, match=message):
        optimal_cutpoints("elas ~ status", 0, method, ELAS, control=control)


@pytest.mark.parametrize(
    ("methods", "control"),
    [
        (["Youden"], {"CFN": 3, "generalized_Youden": True}),
        (["Youden", "MCT"], {"CFN": 3}),
        (["MinPvalue"], {"adjusted_pvalue": "PALT5", "corrected": True}),
    ],
)
def test_an_option_in_use_does_not_warn(methods, control):
    assert optimal_cutpoints("elas ~ status", 0, methods, ELAS, control=control).methods == methods


def test_the_warning_about_r_has_digits_enough_to_show_the_difference():
    counts = [8 * 10**8, 2 * 10**8, 10**8, 3 * 10**8]
    with pytest.warns(RCompatibilityWarning) as caught:
        optimal_cutpoints([1, 2, 1, 2], [0, 0, 1, 1], 0, "Youden", counts=counts, ci_fit=True)
    pairs = re.findall(r"is (\(.*?\)), not (\(.*?\))", str(caught[0].message))
    assert pairs and all(ours != textbook for ours, textbook in pairs)


def test_the_warning_about_r_quotes_what_corrected_gives_with_pop_prev():
    with (
        pytest.warns(ApproximationWarning, match="need not even contain"),
        pytest.warns(RCompatibilityWarning, match=r"PPV .*? not \(0\.1292, 0\.2614\)"),
    ):
        optimal_cutpoints("elas ~ status", 0, "Youden", ELAS, pop_prev=0.1, ci_fit=True)


def test_a_level_without_pop_prev_keeps_the_limits_of_a_proportion():
    def frame(pop_prev):
        options = {"categorical_cov": "gender", "control": {"corrected": True}, "ci_fit": True}
        fit = optimal_cutpoints("elas ~ status", 0, "Youden", ELAS, pop_prev=pop_prev, **options)
        return fit.to_frame()

    mixed = frame([0.1, None])
    assert mixed.iloc[0].equals(frame(0.1).iloc[0])
    assert mixed.iloc[1].equals(frame(None).iloc[1])


def test_an_interval_of_no_width_is_named_in_every_level():
    data = {"x": [1, 2, 4, 3, 5, 6] * 2, "s": [0, 0, 0, 1, 1, 1] * 2, "site": list("aaaaaabbbbbb")}
    options = {"categorical_cov": "site", "control": {"ci_DLR": "NotTransformed"}, "ci_fit": True}
    with pytest.warns(ApproximationWarning, match="at 3 in level 'a', .* at 3 in level 'b' has no"):
        optimal_cutpoints("x ~ s", 0, "MaxSe", data, **options)


def test_the_accuracies_of_nobody_and_of_the_rule_are_told_apart():
    counts = [10_000] * 11 + [1] * 9
    with pytest.warns(ApproximationWarning, match=r"0\.999982 against 0\.999973"):
        optimal_cutpoints(*RARE, "MCT", counts=counts)


def test_a_pvalue_that_underflows_is_not_shown_as_zero():
    counts = [9000, 1000, 1000, 9000]
    fit = optimal_cutpoints([1, 2, 1, 2], [0, 0, 1, 1], 0, "MinPvalue", counts=counts)
    assert "p < 1e-300" in str(fit)
    assert "&lt; 1e-300" in fit._repr_html_()
