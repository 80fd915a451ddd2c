import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from gsympoint_py import InputError, control_gsym_point, simulate, simulate_gam, true_values
from gsympoint_py.simulation import plot_gam_model, plot_model


@pytest.fixture(scope="module")
def study():
    control = control_gsym_point(B=39, I=40)
    sizes = {"n0": [40, 20], "n1": [20, 20]}
    return simulate("a", 0.7, **sizes, rho=[2, 0.5, 1], trials=8, control=control, rng=1)


def curves(panel):
    return {line.get_label(): line.get_xydata().T for line in panel.lines}


def test_a_study_is_drawn_against_what_varies_most(study):
    axes = study.plot("Specificity")
    assert axes.shape == (2, 3)
    assert axes[1, 0].get_title("left") == "model a, auc 0.7, n0 20, n1 20"
    rows = study.to_frame().query("parameter == 'Specificity' and n0 == 20 and method == 'EL'")
    rows = rows.sort_values("rho")
    for panel, measure in zip(axes[1], ("coverage", "width", "MSE"), strict=True):
        np.testing.assert_array_equal(curves(panel)["EL"], rows[["rho", measure]].T)
    band = axes[1, 1].collections[1].get_paths()[0].vertices
    assert band[:, 1].max() == pytest.approx((rows.width + 1.95996 * rows.width_se).max(), 1e-5)


def test_sizes_are_in_order_and_coverage_has_wilsons_band(study):
    given = Figure().subplots()
    assert study.plot(against="n", rho=2, measures="coverage", ax=given)[0, 0] is given
    assert [tick.get_text() for tick in given.get_xticklabels()] == ["20\n20", "40\n20"]
    row = study.to_frame().query("rho == 2 and n0 == 20 and method == 'GPQ'").iloc[0]
    limits = stats.binomtest(round(8 * row.coverage), 8).proportion_ci(method="wilson")
    band = given.collections[0].get_paths()[0].vertices
    assert np.unique(band[band[:, 0] == 0, 1]) == pytest.approx(limits)


def test_a_study_without_intervals_shows_error_by_scale():
    study = simulate_gam("a", trials=3, rng=1)
    error, bias = study.plot()[0]
    assert {"risk", "marker"} <= set(curves(error))
    assert bias.get_ylabel() == "bias (cutoff)"
    for mistake in ({"rho": 1}, {"against": "rho"}, {"measures": "coverage"}):
        with pytest.raises(InputError, match=r"rho|coverage"):
            study.plot(**mistake)


def test_a_cell_that_was_not_run_is_named(study):
    with pytest.raises(InputError, match=r"rho=3. Choose from \[2.0, 0.5, 1.0\]"):
        study.plot(rho=[1, 3])


def test_a_model_shows_its_densities_curve_and_points():
    pair = stats.gamma(2, scale=2), stats.gamma(2, scale=8.23)
    densities, roc = map(curves, plot_model(pair, rho=4)[0])
    for name, group in zip(("healthy", "diseased"), pair, strict=True):
        x, y = densities[name]
        np.testing.assert_allclose(y, group.pdf(x), atol=2e-4)
    x, y = roc["ROC (AUC 0.9)"]
    np.testing.assert_allclose(y[x > 1e-9], pair[1].sf(pair[0].isf(x[x > 1e-9])), atol=1e-6)
    true = true_values(pair, rho=4).iloc[0]
    assert roc["rho 4: cutoff 8.643"].ravel().tolist() == [1 - true.Specificity, true.Sensitivity]
    assert plot_model(["a", "f"], 0.9).shape == (2, 2)


def test_a_pair_of_samples():
    assert "ROC (AUC 0.833)" in curves(plot_model(([3, 1, 2], np.array([4, 2.5])))[0, 1])
    for bad in ([1, np.nan], [1, 1], ["x", "y"], []):
        with pytest.raises(InputError, match="sample"):
            plot_model((bad, [1, 2]))


def test_the_risk_of_a_non_monotone_marker_has_the_higher_curve():
    roc = curves(plot_gam_model("c")[0, 2])
    areas = {}
    for label, (x, y) in roc.items():
        if "AUC" in label:
            areas[label.split()[0]] = area = np.diff(x) @ (y[1:] + y[:-1]) / 2
            assert area == pytest.approx(float(label[-6:-1]), abs=1e-3)
    assert areas["risk"] > areas["marker"] + 0.3
