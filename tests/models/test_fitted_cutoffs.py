"""model_cutpoints without covariates, against closed forms, brute force and invariances."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    InputError,
    NoCutoffWarning,
    load_dataset,
    model_cutpoints,
)
from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import CRITERIA
from tests.models.fitting import LIMITS, MODELS, fit, normal, row

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
METHODS = [name for name, criterion in CRITERIA.items() if criterion.suits("model")]


def kernel_above(values, bandwidth, cutoffs):
    return special.ndtr((values - np.asarray(cutoffs)[..., None]) / bandwidth).mean(axis=-1)


def test_binormal_closed_forms():
    methods = ["Youden", "SpEqualSe", "ValueSp", "MinValueSe"]
    found = fit(normal(10, 1), normal(13, 2), methods)
    crossing = optimize.brentq(lambda c: stats.norm.pdf(c, 10) - stats.norm.pdf(c, 13, 2), 10, 13)
    z = special.ndtri(0.85)
    table = found.to_frame()
    assert_allclose(table["cutoff"], [crossing, 11, 10 + z, 13 - 2 * z], rtol=1e-10)
    assert_allclose(table["Se"], stats.norm.sf(table["cutoff"], 13, 2), rtol=1e-10)
    assert_allclose(table["Sp"], stats.norm.cdf(table["cutoff"], 10, 1), rtol=1e-10)
    assert_allclose(found.auc, special.ndtr(3 / np.sqrt(5)), rtol=1e-12)
    assert set(table["optimum"]) == {"interior"}
    assert found.notes == ()


@pytest.mark.parametrize(
    ("method", "control", "ratio"),
    [
        ("CB", {"costs_ratio": 0.5}, 0.5),
        ("MCT", {"CFP": 1, "CFN": 3}, 1 / 3),
        ("Youden", {"generalized_Youden": True, "CFP": 1, "CFN": 2}, 0.5),
        ("MaxEfficiency", {}, 1),
    ],
)
@pytest.mark.parametrize("pop_prev", [None, 0.2])
def test_costs_and_prevalence_shift_the_cutoff_by_the_log_of_the_slope(
    method, control, ratio, pop_prev
):
    found = row(normal(0, 1, 90), normal(2, 1, 60), method, control=control, pop_prev=pop_prev)
    p = pop_prev or 0.4
    assert_allclose(found.cutoff, 1 + np.log(ratio * (1 - p) / p) / 2, rtol=1e-9)
    assert_allclose(found.PPV, p * found.Se / (p * found.Se + (1 - p) * (1 - found.Sp)))


def test_the_binormal_auc_of_the_thesis():
    found = model_cutpoints("X", "group", 0, "Youden", load_dataset("melanoma"), model="binormal")
    assert_allclose(found.auc, 0.8999662072, rtol=1e-9)


def test_box_cox_is_the_binormal_model_at_the_likeliest_power(skewed):
    found = fit(*skewed, model="box-cox")
    best = optimize.minimize_scalar(lambda p: -sum(stats.boxcox_llf(p, own) for own in skewed))
    assert_allclose(found.power, best.x, atol=1e-6)
    plain = row(*(special.boxcox(own, found.power) for own in skewed))
    expected = special.inv_boxcox(plain.cutoff, found.power), plain.Se, plain.AUC
    assert_allclose(found.to_frame().loc[0, ["cutoff", "Se", "AUC"]].tolist(), expected, rtol=1e-9)


def test_kernel_results_equal_the_direct_sums(skewed):
    found = fit(*skewed, model="kernel")
    (healthy, diseased), (h0, h1), table = skewed, found.bandwidths, found.to_frame()

    def excess(c):
        return stats.norm.pdf(c, healthy, h0).mean() - stats.norm.pdf(c, diseased, h1).mean()

    assert_allclose(table["cutoff"], optimize.brentq(excess, 1, 3), rtol=1e-6)
    assert_allclose(table["Se"], kernel_above(diseased, h1, table["cutoff"]), atol=1e-9)
    assert_allclose(found.auc, kernel_above(diseased, np.hypot(h0, h1), healthy).mean(), atol=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_no_point_of_a_fine_grid_beats_any_criterion(skewed, model):
    found = fit(*skewed, METHODS, model, pop_prev=0.3)
    table = found.to_frame().drop_duplicates("method").set_index("method")
    grid = np.geomspace(np.concatenate(skewed).min(), np.concatenate(skewed).max(), 4000)
    cutoffs = np.r_[grid, table["cutoff"]]

    def above(group):
        if model == "kernel":
            return kernel_above(skewed[group], found.bandwidths[group], cutoffs)
        power = found.power or 1
        own = special.boxcox(skewed[group], power)
        return stats.norm.sf(special.boxcox(cutoffs, power), own.mean(), own.std(ddof=1))

    counts = Counts(cutoffs, 50 * above(1), 70 * above(0), 70, 50, 0.3, "<", "model")
    assert_allclose(table["Se"], counts.Se[grid.size :], atol=1e-8)
    for number, method in enumerate(table.index):
        ranking = CRITERIA[method].formula(counts, CutpointsControl())
        allowed = True if ranking.allowed is None else ranking.allowed
        best = np.nanmax(np.where(allowed, ranking.keys[0], -np.inf)[: grid.size])
        if table.loc[method, "optimum"] == "none":
            assert best == -np.inf, method
        else:
            assert ranking.keys[0][grid.size + number] >= best - 1e-7, method
            for measure in CRITERIA[method].constrains if method.startswith("MinValue") else ():
                assert table.loc[method, measure] >= 0.85 - 1e-9, method


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("unit", [1e-9, 1e12])
def test_the_unit_changes_nothing_but_the_cutoff(skewed, model, unit):
    plain, scaled = (
        fit(*(u * own for own in skewed), ["Youden", "MinValueSp"], model, **LIMITS).to_frame()
        for u in (1, unit)
    )
    scaled[["cutoff", "cutoff_ll", "cutoff_ul"]] /= unit
    pd.testing.assert_frame_equal(plain, scaled, rtol=1e-5)


@pytest.mark.parametrize("model", MODELS)
def test_the_other_direction_mirrors_the_marker(skewed, model):
    mirror = np.reciprocal if model == "box-cox" else np.negative
    methods = ["Youden", "MinValueSp", "MaxKappa"]
    rising = fit(*skewed, methods, model).to_frame()
    falling = fit(*map(mirror, skewed), methods, model, direction=">", **LIMITS)
    table = falling.to_frame()
    assert (table["cutoff_ll"] < table["cutoff"]).all()
    assert (table["cutoff"] < table["cutoff_ul"]).all()
    assert "<=" in falling.rules["Youden"][0]
    table["cutoff"] = mirror(table["cutoff"])
    pd.testing.assert_frame_equal(rising, table[rising.columns], rtol=1e-6)


def test_a_users_function_sees_cutoffs_in_the_markers_unit(skewed):
    found = row(*skewed, lambda c: -((c.cutoffs - 2.5) ** 2), "box-cox", **LIMITS)
    assert_allclose([found.cutoff, found.cutoff_ll, found.cutoff_ul], 2.5, rtol=1e-3)


def test_several_optima_are_all_reported():
    healthy = np.r_[normal(0, 0.5), normal(4, 0.5)]
    with pytest.warns(ApproximationWarning, match=r"several optimal cutoffs \(1, 5\)"):
        found = fit(healthy, healthy + 2, model="kernel", bandwidth=0.3)
    assert_allclose(found.to_frame()["cutoff"], [1, 5], rtol=1e-6)
    assert list(found.to_frame()["optimum"]) == ["several", "several"]
    with pytest.warns(NoCutoffWarning):
        assert found.predict([0, 3, 6]).tolist() == [False, pd.NA, True]
    assert found.predict([3], tie="sensitive").tolist() == [True]
    assert found.predict([3], tie="specific").tolist() == [False]


def test_costs_that_change_nothing_are_warned_of():
    with pytest.warns(DataWarning, match="CFN had no effect on Youden"):
        fit(normal(0, 1), normal(2, 1), control={"CFN": 2})


@pytest.mark.parametrize("direction", ["<", ">"])
def test_each_cutoff_of_an_empirical_curve_gives_its_own_point(skewed, direction):
    healthy, diseased = (own.round(1) for own in skewed)
    curve = fit(healthy, diseased, model="box-cox", errors="empirical", direction=direction).roc()
    is_positive = np.less_equal if direction == "<" else np.greater_equal
    assert_allclose(curve["Se"], is_positive.outer(curve["cutoff"].values, diseased).mean(axis=1))
    assert_allclose(
        1 - curve["Sp"], is_positive.outer(curve["cutoff"].values, healthy).mean(axis=1)
    )


def test_separated_kernels_give_the_middle_of_the_gap():
    found = row(normal(0, 1), normal(100, 1), model="kernel")
    assert found.optimum == "flat"
    assert_allclose([found.cutoff, found.Se, found.Sp], [50, 1, 1], rtol=1e-3)


def test_constraints_that_cannot_hold_or_only_just():
    groups = normal(0, 1), normal(2, 1)
    with pytest.warns(NoCutoffWarning, match="MinValueSpSe has no cutoff"):
        assert row(*groups, "MinValueSpSe").optimum == "none"
    floor = special.ndtr(1) - 1e-7
    narrow = row(*groups, "MinValueSpSe", control={"valueSe": floor, "valueSp": floor})
    assert_allclose(narrow.cutoff, 1, atol=1e-6)
    with pytest.warns(ApproximationWarning, match="misses its target"):
        assert row(*groups, "ValuePPV", control={"valuePPV": 0.1}).optimum == "edge"


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("direction", ["<", ">"])
def test_the_curve_has_the_auc_and_passes_through_the_optimum(skewed, model, direction):
    found = fit(*(skewed if direction == "<" else skewed[::-1]), model=model, direction=direction)
    curve, best = found.roc(), found.to_frame().iloc[0]
    false, true = 1 - curve["Sp"].to_numpy(), curve["Se"].to_numpy()
    assert (false[0], true[0], false[-1], true[-1]) == (0, 0, 1, 1)
    assert_allclose(np.diff(false) @ (true[1:] + true[:-1]) / 2, found.auc, atol=1e-3)
    nearest = curve.iloc[(curve["cutoff"] - best["cutoff"]).abs().argmin()]
    assert_allclose(nearest[["Se", "Sp"]].tolist(), best[["Se", "Sp"]].tolist(), atol=0.01)


def test_a_model_that_does_not_fit_is_warned_of(skewed):
    with pytest.warns(ApproximationWarning, match='does not fit.*try model="box-cox"'):
        found = fit(*skewed)
    assert_allclose(found.checks["pvalue"], [stats.shapiro(g).pvalue for g in skewed], rtol=1e-4)
    assert "does not fit" in str(found)
    assert fit(*skewed, model="box-cox").checks["passed"].all()
    with pytest.warns(ApproximationWarning, match="limit of detection"):
        fit(normal(0, 1, 200).clip(0), normal(2, 1), model="kernel")
    with pytest.warns(DataWarning, match='direction=">"'):
        fit(*skewed[::-1], model="box-cox")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"methods": "MaxSe"}, "MaxSe has no meaning under fitted"),
        ({"methods": "MinPvalue"}, "MinPvalue has no meaning"),
        ({"model": "boxcox"}, "box-cox"),
        ({"model": "box-cox"}, "needs a positive marker"),
        ({"healthy": np.ones(9)}, "constant in the healthy"),
        ({"diseased": [1, 2, 3, 4]}, "there are 4 diseased"),
        ({"diseased": np.r_[normal(2, 1), 1e15]}, "codes of missing values"),
        ({"diseased": np.r_[normal(2, 1), np.inf]}, "finite"),
        ({"bandwidth": 1}, 'bandwidth is for model="kernel"'),
        ({"model": "kernel", "bandwidth": [1, 2, 3]}, "one number, or two"),
        ({"model": "kernel", "bandwidth": 1e-12}, "out of all proportion"),
        ({"model": "kernel", "errors": "normal"}, "no normal errors"),
        ({"spline": True}, "needs covariates="),
        ({"pop_prev": 1}, "pop_prev"),
        ({"ci_fit": True, "n_resamples": 10**6}, "at most 100,000"),
    ],
)
def test_refusals_name_the_cause(change, message):
    with pytest.raises(InputError, match=message):
        fit(**{"healthy": normal(0, 1), "diseased": normal(2, 1)} | change)


@pytest.mark.parametrize("model", MODELS)
def test_a_stored_fit_predicts_prints_and_plots(skewed, model):
    found = fit(*skewed, ["Youden", lambda c: c.Se + 2 * c.Sp], model, **LIMITS)
    stored = pickle.loads(pickle.dumps(found))
    pd.testing.assert_frame_equal(stored.to_frame(), found.to_frame())
    assert str(stored) == str(found)
    cutoff = found.to_frame()["cutoff"][0]
    new = [np.nextafter(cutoff, 0), cutoff, np.nan]
    assert stored.predict(new, method="Youden").tolist() == [False, True, pd.NA]
    densities, roc = stored.plot()
    healthy, diseased, line, _ = densities.lines
    assert line.get_xdata()[0] == cutoff
    heights = [np.interp(cutoff, *curve.get_data()) for curve in (healthy, diseased)]
    assert_allclose(*heights, rtol=0.01)  # Youden's cutoff is where the densities cross
    assert f"fitted, AUC {found.auc:.3f}" in roc.get_legend_handles_labels()[1]
    with pytest.raises(InputError, match="needs a fit with covariates"):
        stored.at({"age": 3})
