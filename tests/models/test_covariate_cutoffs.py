"""model_cutpoints with covariates. Its regressions are checked against R in parity_checks."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    InputError,
    load_dataset,
    model_cutpoints,
)
from optimalcutpoints_py.models.design import Term
from optimalcutpoints_py.models.effects import accuracy_test
from optimalcutpoints_py.models.estimation import Problem, working_scale

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
PIMA = load_dataset("pima").assign(build=lambda d: np.where(d["bmi"] > 30, "obese", "lean"))
AGES = {"age": [25, 40, 55]}
NEW = pd.DataFrame(AGES | {"build": ["obese", "lean", "obese"]}, index=["c", "a", "b"])
LIMITS = {"ci_fit": True, "n_resamples": 199, "rng": 1}
RICH = {"covariates": ["age", "build"], "spread": True, "spline": True}


def fit(data=PIMA, methods="Youden", model="binormal", covariates="age", **options):
    options |= {"model": model, "covariates": covariates}
    return model_cutpoints("glu", "type", "No", methods, data, **options)


def simulated(mean, sd=lambda age: 1, gain=lambda age: 2, n=3000):
    rng = np.random.default_rng(0)
    age, ill = rng.random(n), np.arange(n) % 2
    glu = mean(age) + sd(age) * (ill * gain(age) + rng.standard_normal(n))
    return pd.DataFrame({"glu": glu, "age": age, "type": np.where(ill, "Yes", "No")})


def line(group):
    """Return least squares' means at AGES, and its residuals."""
    own = PIMA[PIMA["type"] == group]
    fitted = np.polynomial.Polynomial.fit(own["age"], own["glu"], 1)
    return fitted(np.array(AGES["age"])), (own["glu"] - fitted(own["age"])).to_numpy()


def test_normal_errors_give_the_crossing_of_two_normals():
    table = fit().at(AGES)
    (m0, s0), (m1, s1) = ((m, e.std(ddof=2)) for m, e in map(line, ["No", "Yes"]))
    assert_allclose(*(stats.norm.pdf(table["cutoff"], *own) for own in [(m0, s0), (m1, s1)]))
    assert_allclose(table["cutoff"], [127.8393652, 133.8645552, 139.9406431], rtol=1e-9)
    assert_allclose(table["Sp"], stats.norm.cdf(table["cutoff"], m0, s0))
    assert_allclose(table["AUC"], special.ndtr((m1 - m0) / np.hypot(s0, s1)))


def test_empirical_errors_count_all_pairs():
    found = fit(errors="empirical")
    (m0, e0), (m1, e1) = line("No"), line("Yes")
    # Two subjects aged 25 with the same glucose tie at that age, and count a half.
    signs = [np.sign((e1[:, None] + shift - e0).round(9)).mean() for shift in m1 - m0]
    assert_allclose(2 * found.at(AGES)["AUC"] - 1, signs)
    for curve, area in [
        (found.roc({"age": 25}), found.at({"age": 25})["AUC"].item()),
        (found.adjusted_roc(), found.adjusted_auc),
    ]:
        false, true = 1 - curve["Sp"].to_numpy(), curve["Se"].to_numpy()
        assert_allclose(np.diff(false) @ (true[1:] + true[:-1]) / 2, area)


def test_a_factor_on_mean_and_spread_is_a_fit_for_each_level():
    table = fit(covariates="build", spread=True).at({"build": ["lean", "obese"]})
    apart = pd.concat([fit(own, covariates=None).to_frame() for _, own in PIMA.groupby("build")])
    assert_allclose(table[["cutoff", "Se", "AUC"]], apart[["cutoff", "Se", "AUC"]], rtol=1e-8)


def test_pivots_give_the_t_limits_of_a_fitted_mean():
    found = fit(methods="ValueSp", control={"valueSp": 0.5}, **LIMITS | {"n_resamples": 10_000})
    age, (means, errors) = PIMA["age"][PIMA["type"] == "No"], line("No")
    leverage = (1 + (55 - age.mean()) ** 2 / age.var(ddof=0)) / age.size
    half = stats.t.ppf(0.975, age.size - 2) * errors.std(ddof=2) * np.sqrt(leverage)
    row = found.at({"age": 55}).iloc[0]
    assert_allclose([means[2] - row["cutoff_ll"], row["cutoff_ul"] - means[2]], half, rtol=0.04)


@pytest.mark.parametrize("errors", ["normal", "empirical"])
def test_splines_follow_a_curved_mean_and_spread(errors):
    def mean(age):
        return 2 * np.sin(6 * age)

    def sd(age):
        return np.exp(-4 * (age - 0.5) ** 2)

    data, ages = simulated(mean, sd), np.linspace(0.1, 0.9, 5)
    with pytest.warns(ApproximationWarning, match="try spline=True.*try spread=True"):
        fit(data, errors=errors)
    found = fit(data, errors=errors, spline=True, spread=True)
    assert found.checks["passed"].all()
    assert_allclose(found.at(ages)["cutoff"], mean(ages) + sd(ages), atol=0.12)
    assert_allclose(found.adjusted_auc, special.ndtr(np.sqrt(2)), atol=0.01)


def test_limits_hold_a_curve_that_the_penalty_smoothed_away():
    def mean(age):
        return 0.7 * np.sin(2 * np.pi * age)

    age = np.tile(np.linspace(0, 1, 50).repeat(2), 2)
    ill, noise = np.arange(200) // 100, np.tile([-1.0, 1.0], 100)
    data = pd.DataFrame({"age": age, "type": np.where(ill, "Yes", "No")})
    data["glu"] = 0.6 * mean(age) + 2 * ill + 1.5 * noise
    many = LIMITS | {"n_resamples": 3999}  # 199 would move a limit by as much as the tolerance
    found = fit(data, "ValueSp", spline=True, control={"valueSp": 0.5}, **many)
    table = found.at([0.0, 0.25, 0.75, 1.0])
    # With no noise to speak of in the fit, the limits centre on the curve and not on the line.
    middles = (table["cutoff_ll"] + table["cutoff_ul"]) / 2
    assert_allclose(middles, 0.6 * mean(table["age"]), atol=0.15)


@pytest.mark.parametrize("spread", [False, True])
def test_a_spline_fits_a_group_that_spans_little_of_the_range(spread):
    data = simulated(lambda age: 0, n=160)
    data["age"] *= np.where(data["type"] == "No", 0.05, 1)
    found = fit(data, spline=True, spread=spread, **LIMITS)
    row = found.at([0.02]).iloc[0]
    assert row["cutoff_ll"] < 1 < row["cutoff_ul"]
    assert found.accuracy_test["pvalue"].item() > 0.05


@pytest.mark.parametrize("apart", [0, 0.5])
def test_the_test_keeps_its_level_with_a_curved_spread_in_small_groups(apart):
    rng, pvalues = np.random.default_rng(0), []
    for _ in range(100):
        ages = rng.random((2, 45, 1)) + np.reshape([0, apart], (2, 1, 1))
        values = tuple(rng.standard_normal((2, 45)) + np.array([[0], [1.5]]))
        term = Term("age", ages.min(), ages.max(), in_spread=True).as_spline()
        problem = Problem.unpenalised(values, tuple(ages), [term], working_scale(values, 1, False))
        pvalues.append(accuracy_test(problem, normal_errors=True)["pvalue"].item())
    assert np.isnan(pvalues).sum() <= 5
    assert np.less(pvalues, 0.05).sum() <= 10


def test_a_large_sample_does_not_take_a_shared_curve_for_a_change_of_accuracy():
    ages = np.linspace(0, 0.65, 25_000).repeat(2)[:, None] + np.reshape([0, 0.35], (2, 1, 1))
    values = np.sin(2 * np.pi * ages[..., 0]) + np.tile([-1, 1], 25_000) + np.array([[0], [1.5]])
    scale, term = working_scale(tuple(values), 1, False), Term("age", 0, 1).as_spline()
    problem = Problem.unpenalised(tuple(values), tuple(ages), [term], scale)
    assert accuracy_test(problem, normal_errors=True)["pvalue"].item() > 0.5


def test_the_test_is_withheld_where_a_curved_spread_collapses_on_one_subject():
    data = simulated(lambda age: 0, n=120)
    data.loc[0, "age"] = 30
    with pytest.warns(ApproximationWarning, match="accuracy_test is missing"):
        found = fit(data, spline=True, spread=True)
    assert found.accuracy_test.isna().all(axis=None)
    assert np.isfinite(fit(data, spline=True).accuracy_test["pvalue"].item())


def test_the_test_finds_a_change_of_accuracy_and_not_a_mere_shift():
    def pvalues(data):
        data["noise"] = np.arange(len(data)) % 7
        return fit(data, covariates=["age", "noise"]).accuracy_test["pvalue"]

    assert_allclose(pvalues(simulated(lambda age: 9 * age)), pvalues(simulated(lambda age: 0)))
    changed = pvalues(simulated(lambda age: age, gain=lambda age: 1 + age))
    assert (changed < 1e-6).to_dict() == {"age": True, "noise": False, "(all)": True}


@pytest.mark.parametrize("model", ["binormal", "box-cox", "kernel"])
def test_units_and_the_reference_level_change_nothing(model):
    def recoded(data):
        build = data["build"].replace("lean", "slim")
        return data.assign(age=1e9 + 365 * data["age"], build=build)

    plain, other = (
        fit(data, model=model, **RICH)
        for data in (PIMA, recoded(PIMA).assign(glu=PIMA["glu"] / 1e4))
    )
    columns = ["cutoff", "Se", "AUC"]
    assert_allclose(other.at(recoded(NEW))[columns] * [1e4, 1, 1], plain.at(NEW)[columns], 1e-5)
    assert_allclose(other.accuracy_test, plain.accuracy_test, rtol=1e-4)


@pytest.mark.parametrize("model", ["binormal", "box-cox", "kernel"])
def test_the_other_direction_mirrors_the_marker(model):
    mirror = np.reciprocal if model == "box-cox" else np.negative
    data = PIMA.assign(glu=mirror(1.0 * PIMA["glu"]))
    rising, falling = fit(model=model), fit(data, model=model, direction=">")
    assert_allclose(mirror(falling.at(AGES)["cutoff"]), rising.at(AGES)["cutoff"], rtol=1e-6)
    assert_allclose(falling.adjusted_auc, rising.adjusted_auc, rtol=1e-6)
    assert falling.predict(data[:40]).equals(rising.predict(PIMA[:40]))


def test_at_keeps_the_index_and_takes_a_prevalence_each():
    found = fit(methods=["Youden", "MaxEfficiency"], covariates=["age", "build"], **LIMITS)
    table = found.at(NEW.assign(risk=[0.5, 0.2, 0.5]), pop_prev="risk")
    assert list(table.index) == list("ccaabb")
    assert list(table["method"]) == 3 * ["Youden", "MaxEfficiency"]
    youden, efficiency = table["cutoff"].to_numpy().reshape(3, 2).T
    assert_allclose(efficiency[[0, 2]], youden[[0, 2]])
    assert efficiency[1] > youden[1]
    assert table["cutoff"].between(table["cutoff_ll"], table["cutoff_ul"], "neither").all()
    assert found.adjusted_auc_limits[0] < found.adjusted_auc < found.adjusted_auc_limits[1]
    assert "cutoff_ll" not in found.at(NEW, ci_fit=False)


def test_a_subjects_limits_do_not_depend_on_the_others():
    found, ages = fit(**LIMITS | {"n_resamples": 2000}), np.linspace(21, 70, 40)
    together, alone = found.at(ages).iloc[[-1]], found.at(ages[-1:])
    pd.testing.assert_frame_equal(together.reset_index(drop=True), alone, rtol=1e-3)


def test_predict_applies_each_subjects_own_cutoff():
    found = fit()
    new = pd.DataFrame({"glu": [135, 135, 135, np.nan], "age": [25, 55, np.nan, 25]}, list("wxyz"))
    with pytest.warns(DataWarning, match="1 row.* lack a covariate"):
        assert dict(found.predict(new)) == {"w": True, "x": False, "y": pd.NA, "z": pd.NA}
    expected = PIMA["glu"] >= found.at(PIMA)["cutoff"]
    assert found.predict(PIMA).tolist() == expected.tolist()
    with pytest.raises(InputError, match="give a table of 'glu'"):
        found.predict([135])


def test_extrapolation_is_warned_of_and_marked():
    with pytest.warns(DataWarning, match=r"'age' outside the range of both groups \(21 to 70\)"):
        assert fit().at({"age": [20, 21, 70, 75]})["extrapolated"].tolist() == [1, 0, 0, 1]
    found = fit(covariates=["bmi", "skin"])
    with pytest.warns(DataWarning, match="a combination of 'bmi' and 'skin'"):
        assert found.at({"bmi": [32, 55], "skin": [30, 8]})["extrapolated"].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("extra", "options", "message"),
    [
        (2 * PIMA["age"] - PIMA["bmi"], {}, "collinear.*'extra' follows from 'age'.*'bmi'"),
        (1, {}, "'extra' is constant in the healthy"),
        (np.where(PIMA.index == 0, "rare", "usual"), {}, "level 'rare' of 'extra' has 1 healthy"),
        (PIMA["glu"] / 18, {}, "give the marker of the healthy exactly"),
        (PIMA["build"], {"spline": "extra"}, "spline needs a continuous.*'extra'"),
        (PIMA["bp"], {"spread": "agee"}, "agee"),
    ],
)
def test_covariates_are_refused_by_name(extra, options, message):
    with pytest.raises(InputError, match=message):
        fit(PIMA.assign(extra=extra), covariates=["age", "bmi", "extra"], **options)


@pytest.mark.parametrize("extra", [PIMA["glu"], np.log(PIMA["glu"])])
def test_box_cox_refuses_a_covariate_that_some_power_of_the_marker_equals(extra):
    with pytest.raises(InputError, match="exactly"):
        fit(PIMA.assign(extra=extra), model="box-cox", covariates="extra")


def test_a_subject_beyond_every_value_has_no_cutoff():
    table = fit(model="box-cox", **LIMITS).at([30, 1e4])
    assert list(table["optimum"]) == ["interior", "none"]
    assert table.loc[1, ["cutoff", "cutoff_ll", "cutoff_ul"]].isna().all()


def test_a_marker_far_from_zero_is_printed_with_the_digits_that_differ():
    found = fit(PIMA.assign(glu=PIMA["glu"] + 1e6))
    assert f"{found.to_frame()['cutoff'][0]:.1f}".removesuffix(".0") in str(found)
    assert "e+06" not in str(found)


def test_other_mistakes_are_named():
    with pytest.raises(InputError, match=r"Too few subjects: there are \d+ diseased.*'age'"):
        fit(PIMA[:25], covariates=["age", "bmi"])
    found = fit(covariates=["age", "build"])
    for new, options, message in [
        ({"age": 30, "build": "stout"}, {}, "stout"),
        ({"age": 30}, {}, "build"),
        (NEW, {"ci_fit": True}, "has no limits"),
        (NEW, {"pop_prev": [0.1, 0.2]}, "each of 3 rows"),
        (NEW, {"pop_prev": pd.Series([0.1, 0.2, 0.3], list("abc"))}, "different row labels"),
        (NEW, {"method": "ROC01"}, "ROC01"),
    ]:
        with pytest.raises(InputError, match=message):
            found.at(new, **options)


def test_a_stored_fit_gives_the_same_limits_and_leaves_the_data_alone():
    data = PIMA.copy()
    found = fit(
        data, ["Youden", lambda c: c.Se * c.Sp], "box-cox", errors="empirical", **RICH, **LIMITS
    )
    stored = pickle.loads(pickle.dumps(found))
    pd.testing.assert_frame_equal(stored.at(NEW, method="Youden"), found.at(NEW, method="Youden"))
    pd.testing.assert_frame_equal(data, PIMA)
    assert "Covariate-adjusted AUC" in str(stored)
    with pytest.raises(InputError, match="but not the function"):
        stored.at(NEW)


def test_the_plots_draw_what_at_gives():
    found = fit(covariates=["age", "build"], **LIMITS)
    cutoff, auc = found.plot(["cutoff", "auc"], given={"build": "lean"})
    ages = cutoff.lines[0].get_xdata()
    table = found.at({"age": ages, "build": ["lean"] * len(ages)})
    assert_allclose(cutoff.lines[0].get_ydata(), table["cutoff"])
    assert list(np.isnan(cutoff.lines[1].get_ydata())) == list(table["extrapolated"])
    assert_allclose(auc.collections[0].get_paths()[0].vertices[:, 1].max(), table["AUC_ul"].max())
    assert cutoff.get_title() == "Cutoff at build = lean"
    by_level, _, adjusted = found.plot(covariate="build")
    assert [label.get_text() for label in by_level.get_xticklabels()] == ["lean", "obese"]
    assert f"fitted, AUC {found.adjusted_auc:.3f}" in adjusted.get_legend_handles_labels()[1]
