import io

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.integrate import trapezoid
from scipy.stats import binomtest

from optimalcutpoints_py import InputError, load_dataset
from optimalcutpoints_py.gam import gam_cutpoints, plot_exploratory

DATA = load_dataset("infection")


@pytest.fixture(scope="module")
def fit():
    return gam_cutpoints("gluc", "inf", 0, "Youden", DATA)


def explore(**options):
    return plot_exploratory("gluc", "inf", 0, DATA, **options)


def lines(ax):
    return {line.get_label().strip(): line.get_xydata() for line in ax.lines}


def test_three_panels_show_the_fit(fit):
    densities, risk, roc = fit.plot()
    for name, status in (("Healthy", 0), ("Diseased", 1)):
        x, height = lines(densities)[name].T
        assert trapezoid(height, x) == pytest.approx(1, abs=1e-3)
        mean = DATA.gluc[DATA.inf == status].mean()
        assert trapezoid(x * height, x) == pytest.approx(mean, abs=0.2)
    x, drawn = risk.lines[0].get_data()
    np.testing.assert_allclose(drawn, fit.risk(x))
    bold = [segment[:, 0] for segment in risk.collections[-1].get_segments()]
    np.testing.assert_allclose(bold, fit.intervals()[["lower", "upper"]].clip(55, 291))
    for scale, auc in fit.auc.items():
        x, y = lines(roc)[f"{scale.capitalize()}, AUC {auc:.3f}"].T
        assert trapezoid(y, x) == pytest.approx(auc)
    (row,) = fit.to_frame().itertuples()
    np.testing.assert_allclose(lines(roc)["Youden"], [[1 - row.Sp, row.Se]])


def test_a_threshold_of_ones_own_is_drawn_on_the_axes_given(fit):
    axes = Figure().subplots(1, 3)
    assert list(fit.plot(ax=axes, threshold=0.3)) == list(axes)
    positive = pd.Series(fit.risk(DATA.gluc) >= 0.3).groupby(DATA.inf).mean()
    np.testing.assert_allclose(lines(axes[2])["Risk ≥ 0.3"], [positive])


def test_odds_ratio_plot_shows_the_curve_and_its_band(fit):
    ax = fit.plot_odds_ratio(95)
    x, drawn = ax.lines[0].get_data()
    expected = fit.odds_ratio(x, 95)
    np.testing.assert_allclose(drawn, expected["Value"])
    band = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert (band.min(), band.max()) == pytest.approx((expected.ll.min(), expected.ul.max()))
    assert ax.get_yscale() == "log"


def test_scatter_shows_each_groups_values():
    for status, dots in enumerate(explore(kind="scatter").collections):
        x, y = dots.get_offsets().T
        assert (set(x), set(y)) == (set(DATA.gluc[DATA.inf == status]), {status})


@pytest.mark.parametrize("bins", [10, 4, [0, 10, 80, 110, 300]])
def test_grouped_shares_are_pandas_with_wilsons_limits(bins):
    cut = pd.qcut if isinstance(bins, int) else pd.cut
    codes, edges = cut(DATA.gluc, bins, labels=False, retbins=True)
    groups = DATA.inf.groupby(codes).agg(["mean", "sum", "size"])
    ax = explore(kind="grouped", bins=bins, conf_level=0.9)
    middles = ((edges[1:] + edges[:-1]) / 2)[groups.index]
    np.testing.assert_allclose(ax.lines[0].get_data(), [middles, groups["mean"]])
    wilson = [binomtest(k, n).proportion_ci(0.9, "wilson") for _, _, k, n in groups.itertuples()]
    np.testing.assert_allclose([bar[:, 1] for bar in ax.collections[1].get_segments()], wilson)


def test_many_subjects_at_the_lowest_value_form_their_own_group():
    ax = plot_exploratory([0] * 6 + [1, 2], [0] * 5 + [1] * 3, 0, kind="grouped", bins=2)
    np.testing.assert_allclose(ax.lines[0].get_data(), [[0, 1], [1 / 6, 1]])


def test_smoothed_curve_is_a_local_line_with_tricube_weights():
    for x, drawn in explore(kind="smoothed", span=0.25).lines[0].get_xydata()[::10]:
        distance = np.abs(DATA.gluc - x)
        reach = np.sort(distance)[len(DATA) // 4 - 1]
        weights = (1 - np.minimum(distance / reach, 1) ** 3) ** 3
        assert drawn == pytest.approx(np.polyfit(DATA.gluc - x, DATA.inf, 1, w=weights**0.5)[1])


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_separated_groups_with_an_awkward_name_render_and_leave_the_style_alone():
    name, style = r"$\cost$", dict(matplotlib.rcParams.find_all("^(?!backend)"))
    data = pd.DataFrame({name: np.arange(20.0), "y": np.repeat([0, 1], 10)})
    axes = Figure().subplots(1, 7)
    fit = gam_cutpoints(name, "y", 0, data=data)
    fit.plot(ax=axes[:3])
    fit.plot_odds_ratio(10, ax=axes[3])
    plot_exploratory(name, "y", 0, data, ax=axes[4:])
    axes[0].figure.savefig(io.BytesIO(), format="svg")
    assert np.isfinite([ax.get_ylim() for ax in axes]).all()
    assert dict(matplotlib.rcParams.find_all("^(?!backend)")) == style


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "smooth"}, "Did you mean 'smoothed'"),
        ({"bins": 0}, "bins must"),
        ({"bins": [60, 300]}, "cover the marker's range, 55 to 291"),
        ({"bins": [0, 200, 100, 300]}, "must increase"),
        ({"span": 2}, "span must"),
        ({"ax": Figure().subplots()}, "3 panel"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        explore(**options)


def test_open_ended_groups_reach_as_far_as_the_data():
    drawn = (
        explore(kind="grouped", bins=[low, 80, 110, high]).lines[0].get_xydata()
        for low, high in ((-np.inf, np.inf), (55, 291))
    )
    np.testing.assert_array_equal(*drawn)
