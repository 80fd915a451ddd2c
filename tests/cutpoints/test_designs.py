"""Frequency tables, sampling weights and ordered markers."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from optimalcutpoints_py import InputError, load_dataset, optimal_cutpoints
from optimalcutpoints_py.cutpoints.control import CHOICES
from optimalcutpoints_py.cutpoints.criteria import CRITERIA

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
ELAS = load_dataset("elas")
TABLE = pd.DataFrame(
    {"x": [1, 2, 3, 4, 5] * 2, "d": [0] * 5 + [1] * 5, "n": [20, 10, 6, 3, 1, 2, 3, 5, 10, 20]}
)
WEIGHABLE = [name for name, criterion in CRITERIA.items() if criterion.suits("weighted")]


def test_a_frequency_table():
    row = optimal_cutpoints("x ~ d", 0, "Youden", TABLE, counts="n").to_frame().iloc[0]
    assert row[["cutoff", "Se", "Sp", "AUC"]].tolist() == [4, 0.75, 0.9, 0.890625]


@pytest.mark.parametrize(("direction", "corrected"), [("higher", False), ("lower", True)])
def test_counts_give_exactly_the_result_of_repeating_the_rows(direction, corrected):
    table = ELAS.assign(n=np.random.default_rng(1).integers(4, size=len(ELAS)))
    options = {"direction": direction, "control": {"corrected": corrected}, "ci_fit": True}
    ours, repeated = (
        optimal_cutpoints("elas ~ status", 0, list(CRITERIA), data, counts=counts, **options)
        for data, counts in ((table, "n"), (table.loc[table.index.repeat(table.n)], None))
    )
    pd.testing.assert_frame_equal(ours.to_frame(), repeated.to_frame(), check_exact=True)
    assert str(ours).split("\n")[3:] == str(repeated).split("\n")[3:]


@pytest.mark.parametrize("scale", [12_500_000, 10**13])
def test_billions_of_subjects_overflow_no_criterion(scale):
    small, large = (
        optimal_cutpoints("x ~ d", 0, list(CRITERIA), TABLE, counts=TABLE.n * times).to_frame()
        for times in (1000, scale)
    )
    assert large.cutoff.tolist() == approx(small.cutoff.tolist(), rel=1e-4)
    assert large.FP.tolist() == (small.FP // 1000 * scale).tolist()
    widths = [(frame.AUC_ul - frame.AUC_ll)[0] for frame in (small, large)]
    assert widths[0] / widths[1] == approx(np.sqrt(scale / 1000), rel=1e-3)


@pytest.mark.parametrize("method", CHOICES["ci_PV"])
def test_every_interval_of_a_billion_subjects_is_the_normal_one(method):
    control = {"ci_PV": method, "corrected": True}
    control["ci_DLR" if method in CHOICES["ci_DLR"] else "ci_SeSp"] = method
    counts = TABLE.n * 12_500_000
    fit = optimal_cutpoints(
        "x ~ d", 0, "Youden", TABLE, control=control, ci_fit=True, counts=counts
    )
    row = fit.to_frame().iloc[0]
    assert row.Se_ul - row.Se_ll == approx(3.92 * np.sqrt(0.75 * 0.25 / 5e8), rel=1e-3)
    spread = np.sqrt((0.25 / 0.75 + 0.9 / 0.1) / 5e8)
    assert row.DLR_Positive_ul - row.DLR_Positive_ll == approx(3.92 * 7.5 * spread, rel=1e-3)
    assert row.PPV - 1e-4 < row.PPV_ll < row.PPV < row.PPV_ul < row.PPV + 1e-4


def test_weights_agree_with_weightedroc():
    pima = load_dataset("pima")
    fit = optimal_cutpoints("glu ~ type", "No", "Youden", pima, weights=pima.npreg + 1)
    row = fit.to_frame().iloc[0]
    # From WeightedROC 2020.1.31.
    expected = [128, 0.7719360049, 0.6551040634, 0.2266857963]
    assert [row.cutoff, row.AUC, row.Se, 1 - row.Sp] == approx(expected, abs=1e-10)
    assert "weighted by npreg" in str(fit)


def weighted(weights, **control):
    control |= {"corrected": True, "valueSe": 0.75, "valueSp": 0.8, "rangeSp": (0.6, 0.8)}
    fit = optimal_cutpoints(
        "elas ~ status", 0, WEIGHABLE, ELAS, control=control, ci_fit=True, weights=weights
    )
    frame = fit.to_frame().drop(columns=["FP", "FN"])
    frame.loc[frame.method == "Minimax", "optimal_criterion"] = np.nan  # a sum of weights too
    return frame


@pytest.mark.parametrize("unit", [1e-13, 0.1])
def test_equal_weights_change_nothing(unit):
    pd.testing.assert_frame_equal(weighted(np.full(len(ELAS), unit)), weighted(None), rtol=1e-8)


def test_the_unit_of_weights_does_not_matter():
    weights = np.random.default_rng(1).lognormal(size=len(ELAS))
    pd.testing.assert_frame_equal(weighted(weights * 1e-12), weighted(weights * 1e9), rtol=1e-8)


def test_weights_are_not_taken_for_counts():
    def width(**design):
        row = optimal_cutpoints("x ~ d", 0, "Youden", TABLE, ci_fit=True, **design).to_frame()
        return (row.Se_ul - row.Se_ll)[0]

    assert width(weights="n") > 2 * width(counts="n")
    with pytest.raises(InputError, match="MinPvalue has no meaning with sampling weights"):
        optimal_cutpoints("x ~ d", 0, "MinPvalue", TABLE, weights="n")


@pytest.mark.parametrize(("bad", "fault"), [(-1, "negative"), (np.nan, "missing"), (1.5, "whole")])
def test_bad_counts_are_refused(bad, fault):
    with pytest.raises(InputError, match=fault):
        optimal_cutpoints("x ~ d", 0, "Youden", TABLE, counts=[bad, *TABLE.n[1:]])


def test_an_ordered_markers_cutoffs_show_by_name():
    grades = ["neg", "trace", "small", "large"]
    marker = pd.Categorical.from_codes([0, 0, 0, 1, 2, 1, 2, 2, 3, 3], grades, ordered=True)
    data = {"protein": marker, "d": [0] * 5 + [1] * 5}
    fit = pickle.loads(pickle.dumps(optimal_cutpoints("protein ~ d", 0, "Youden", data)))
    one = fit["Youden"]["Global"]
    assert one.measures_acc.AUC["AUC"] == 0.9
    assert fit.to_frame().cutoff.tolist() == one.optimal_cutoff.labels == ["trace", "small"]
    assert one.rules == ["positive if protein >= trace", "positive if protein >= small"]
    assert "1  trace\n2  small" in str(fit)
    assert ["cutoff", "small"] in [line.split() for line in str(fit.summary()).split("\n")]
    assert fit.predict(["neg", "small"]).tolist() == [False, True]
    assert [tick.get_text() for tick in fit.plot(which="sesp").get_xticklabels()] == grades
