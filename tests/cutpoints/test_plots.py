"""What the panels draw, read back from their Axes."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from optimalcutpoints_py import InputError, load_dataset, optimal_cutpoints
from optimalcutpoints_py.core.counts import count_decisions
from optimalcutpoints_py.core.roc_band import roc_band
from optimalcutpoints_py.cutpoints.plot import PANELS

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
PIMA = load_dataset("pima")
DISEASED = (PIMA.type == "Yes").to_numpy()


def fit_of(marker="glu", methods="Youden", **options):
    return optimal_cutpoints(marker, "type", "No", methods, PIMA, **options)


def curves(ax):
    return [line for line in ax.lines if str(line.get_gid()).startswith("curve")]


def legend(ax):
    return [text.get_text().strip() for text in ax.get_legend().get_texts()]


def test_overlaid_fits_differ_in_colour_and_in_grey():
    ax = Figure().subplots()
    for marker in ("glu", "bmi", "age"):
        fit_of(marker).plot(which=1, ax=ax)
    assert len({line.get_color() for line in curves(ax)}) == 3
    assert len({line.get_linestyle() for line in curves(ax)}) == 3
    assert legend(ax)[0] == "glu: AUC 0.794 (0.753, 0.835)"
    assert [entry.split(":")[0] for entry in legend(ax)] == ["glu", "bmi", "age", "Youden"]
    assert (ax.get_title(), len(ax.texts)) == ("ROC curve", 3)


def test_r_and_matplotlib_arguments():
    titles = {"main": "A", "xlab": "B", "ylab": "C"}
    ax = fit_of().plot(which=1, color="red", label="Sugar", lty=3, lwd=2, pch=17, **titles)
    (line,) = curves(ax)
    assert (line.get_color(), line.get_linestyle(), line.get_linewidth()) == ("red", ":", 2.8)
    assert [line.get_marker() for line in ax.lines if line.get_gid() == "mark"] == ["^"]
    assert [ax.get_title(), ax.get_xlabel(), ax.get_ylabel()] == ["A", "B", "C"]
    assert legend(ax)[0].startswith("Sugar: AUC")


def test_coinciding_points_stay_visible():
    ax = fit_of(methods=["CB", "MCT", "MaxEfficiency"]).plot(which=1)
    marks = [line for line in ax.lines if line.get_gid() == "mark"]
    assert len({tuple(mark.get_xydata()[0]) for mark in marks}) == 1
    assert np.all(np.diff([mark.get_markersize() for mark in marks]) > 3)
    assert [mark.get_fillstyle() for mark in marks] == ["full", "none", "none"]


def test_precision_and_recall_and_both_rates_follow_their_definitions():
    pr, rates = fit_of().plot(which=["pr", "sesp"])
    cutoffs = np.unique(PIMA.glu)
    positive = PIMA.glu.to_numpy() >= cutoffs[:, None]
    Se, PPV = positive[:, DISEASED].mean(axis=1), positive @ (1.0 * DISEASED) / positive.sum(axis=1)
    assert curves(pr)[0].get_xydata()[:0:-1] == approx(np.c_[Se, PPV])
    assert curves(rates)[0].get_ydata() == approx(1 - positive[:, ~DISEASED].mean(axis=1))
    assert curves(rates)[1].get_xydata() == approx(np.c_[cutoffs, Se])


def test_net_benefit_and_relative_utility_are_those_of_the_best_cutoff():
    benefit, utility = (curves(ax)[0] for ax in fit_of().plot(which=PANELS[-2:]))
    positive = PIMA.glu.to_numpy() >= np.r_[np.unique(PIMA.glu), np.inf][:, None]
    for position in (20, 60, 150):
        t, drawn = benefit.get_xydata()[position]
        assert drawn == approx((positive @ np.where(DISEASED, 1, -t / (1 - t))).max() / len(PIMA))
        best = fit_of(methods="MaxRelativeUtility", control={"UTN": t, "UTP": 1 - t}).to_frame()
        assert utility.get_ydata()[position] == approx(best.optimal_criterion[0])


def test_the_band_says_that_it_is_pointwise():
    ax = fit_of(conf_level=0.9).plot(which=1, band=True)
    assert "90% pointwise band" in legend(ax)
    assert len(ax.collections) == 1


@pytest.mark.parametrize("direction", "<>")
def test_a_large_samples_band_has_the_asymptotic_width(direction):
    quantiles = np.linspace(0, 1, 20_000)
    counts = count_decisions(quantiles, quantiles[::4], direction)
    x, lower, upper, _ = roc_band(counts, 0.95, np.array([0.2, 0.5]))
    margin = 1.96 * np.sqrt(x * (1 - x) * (1 / 20_000 + 1 / 5000))
    assert np.r_[upper - x, x - lower] == approx(np.r_[margin, margin], rel=0.04)


@pytest.mark.parametrize("values", [[1, 1, 1, 1], [-np.inf, 2, 3, np.inf]])
def test_every_panel_copes_with_awkward_markers(values):
    fit = optimal_cutpoints(values, [0, 0, 1, 1], 0, ["MinPvalue", "ValueNPV"])
    assert len(fit.plot(which=PANELS, band=True)) == len(PANELS) + 1


def test_a_wrong_panel_or_range_is_named():
    with pytest.raises(InputError, match="Did you mean 'net_benefit'"):
        fit_of().plot(which="net benefit")
    with pytest.raises(InputError, match="xlim must be a pair"):
        fit_of().plot(xlim=1)


def test_many_overlaid_fits_keep_their_cutoffs_and_drop_the_coordinates():
    pima, ax = load_dataset("pima"), None
    for marker in ("glu", "bmi", "age"):
        ax = optimal_cutpoints(marker, "type", "No", "Youden", pima).plot(which="roc", ax=ax)
    assert [text.get_text() for text in ax.texts] == ["128", "29.7", "29"]


def test_a_label_lies_nearest_to_its_own_point():
    elas = load_dataset("elas")
    fit = optimal_cutpoints("elas ~ status", 0, "Youden", elas, categorical_cov="gender")
    ax = fit.plot(col="blue")[0]
    ax.figure.draw_without_rendering()
    points = ax.transData.transform([label.xy for label in ax.texts])
    for own, label in enumerate(ax.texts):
        box = label.get_bbox_patch().get_window_extent()
        assert np.hypot(*(points - points.clip(box.min, box.max)).T).argmin() == own
