import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from optimalcutpoints_py import (
    ApproximationWarning,
    DataWarning,
    InputError,
    accuracy_at,
    control_cutpoints,
    load_dataset,
    optimal_cutpoints,
)

ELAS = load_dataset("elas")
GROUP = st.lists(st.integers(0, 6), min_size=1, max_size=8)


def at(cutoff, **options):
    return accuracy_at(cutoff, "elas", "status", 0, ELAS, **options)


def limits(row, measure):
    return [row[f"{measure}_ll"], row[f"{measure}_ul"]]


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")
@given(GROUP, GROUP, st.lists(st.integers(-2, 14), min_size=1, max_size=4), st.sampled_from("<>"))
def test_counts_are_those_of_applying_the_cutoff(healthy, diseased, halves, direction):
    cutoffs, sign = np.divide(halves, 2), 1 if direction == "<" else -1
    status = [0] * len(healthy) + [1] * len(diseased)
    frame = accuracy_at(cutoffs, healthy + diseased, status, 0, direction=direction).to_frame()
    assert frame["cutoff"].tolist() == cutoffs.tolist()
    for group, positive, negative in ((healthy, "FP", "TN"), (diseased, "TP", "FN")):
        due = [sum(sign * x >= sign * cutoff for x in group) for cutoff in cutoffs]
        assert frame[positive].tolist() == due
        assert set(frame[positive] + frame[negative]) == {len(group)}


@pytest.mark.parametrize(("ours", "theirs"), [("Exact", "exact"), ("AgrestiCoull", "wilson")])
@pytest.mark.parametrize("cutoff", [10, 37, 41.5, 100])  # the two ends leave a cell empty
def test_proportions_have_scipys_intervals(cutoff, ours, theirs):
    (row,) = at(cutoff, control={"ci_SeSp": ours, "ci_PV": ours}).to_frame().to_dict("records")
    cells = {"Se": ("TP", "FN"), "Sp": ("TN", "FP"), "PPV": ("TP", "FP"), "NPV": ("TN", "FN")}
    for measure, (hits, misses) in cells.items():
        test = stats.binomtest(row[hits], row[hits] + row[misses])
        assert row[measure] == pytest.approx(test.statistic)
        assert limits(row, measure) == pytest.approx(test.proportion_ci(0.95, theirs), abs=1e-10)


def test_likelihood_ratios_have_the_interval_of_a_relative_risk():
    (row,) = at(37, conf_level=0.9).to_frame().to_dict("records")
    for measure, top, bottom in (("DLR_Positive", "TP", "FP"), ("DLR_Negative", "FN", "TN")):
        risk = stats.contingency.relative_risk(row[top], 96, row[bottom], 45)
        assert limits(row, measure) == pytest.approx(risk.confidence_interval(0.9))


@pytest.mark.filterwarnings("error")
def test_a_given_prevalence_takes_the_logit_interval():
    result = at(37, pop_prev=0.05)
    (row,) = result.to_frame().to_dict("records")
    Se, Sp = 66 / 96, 30 / 45
    margin = stats.norm.ppf(0.975) * np.sqrt((1 - Se) / (96 * Se) + Sp / (45 * (1 - Sp)))
    centre = np.log(0.05 * Se / (0.95 * (1 - Sp)))
    assert row["PPV"] == pytest.approx(special.expit(centre))
    assert limits(row, "PPV") == pytest.approx(special.expit([centre - margin, centre + margin]))
    assert str(result).count("Transformed") == 4
    with pytest.warns(ApproximationWarning, match="prevalence of the population"):
        at(37, pop_prev=0.05, control={"ci_PV": "AgrestiCoull"})


def test_it_agrees_with_a_corrected_fit_at_its_cutoffs():
    options = {"categorical_cov": "gender", "control": control_cutpoints(corrected=True)}
    fit = optimal_cutpoints("elas", "status", 0, "Youden", ELAS, ci_fit=True, **options).to_frame()
    for cutoffs in ({"Male": 38, "Female": [46]}, fit.set_index("level")["cutoff"]):
        frame = at(cutoffs, categorical_cov="gender").to_frame().drop(columns=["TP", "TN"])
        pd.testing.assert_frame_equal(frame, fit[frame.columns])


def test_a_cutoff_in_the_wrong_unit_warns():
    with pytest.warns(DataWarning, match="runs from 5 to 163, so at 370.0"):
        assert np.isnan(at([37, 370])["Global"].PPV.loc[1]).all()


def test_summary_figure_and_pickle():
    data = ELAS.rename(columns={"elas": r"<i>$\x$"})
    data.loc[0, "status"] = np.nan
    with pytest.warns(DataWarning, match="Left out 1"):
        result = accuracy_at(np.arange(30, 45), r"<i>$\x$", "status", 0, data)
    text = str(result)
    assert r"Positive if <i>$\x$ >= 30." in text
    assert "3 more cutoff(s)" in text
    assert "missing value: 1." in text
    assert "<i>" not in result._repr_html_()
    assert str(pickle.loads(pickle.dumps(result))) == text
    ax = result.plot()
    ax.figure.draw_without_rendering()
    assert list(ax.lines[-1].get_ydata()) == list(result["Global"].Se["Value"])


def test_the_callers_cutoffs_are_copied():
    cutoffs = np.array([30.0, 40.0])
    result = at(cutoffs)
    cutoffs[0] = 0
    assert result["Global"].cutoff.tolist() == [30, 40]


@pytest.mark.parametrize("cutoff", ["elas", "37", None, np.nan, [1, None], True, [[1, 2]], []])
def test_bad_cutoffs(cutoff):
    with pytest.raises(InputError, match="cutoff"):
        at(cutoff)


def test_cutoffs_by_level_must_name_every_level():
    for cutoffs in ({"Male": 38}, pd.Series({"Male": 38, "female": 46})):
        with pytest.raises(InputError, match="the data have 'Female', 'Male'"):
            at(cutoffs, categorical_cov="gender")


def test_a_single_precision_value_at_the_cutoff_is_positive():
    table = accuracy_at(5.1, np.float32([4, 5, 5.1, 6]), [0, 0, 1, 1], 0).to_frame()
    assert table[["cutoff", "Se"]].to_numpy().tolist() == [[5.1, 1]]


def test_a_level_without_a_prevalence_of_its_own_keeps_the_doubt_about_the_samples():
    def frame(**options):
        elas = load_dataset("elas")
        return accuracy_at(40, "elas ~ status", 0, elas, categorical_cov="gender", **options)

    mixed = frame(pop_prev=[0.1, None])
    assert mixed["Male"].PPV.equals(frame()["Male"].PPV)
    assert mixed["Female"].PPV.equals(frame(pop_prev=0.1)["Female"].PPV)


def test_an_option_that_given_cutoffs_do_not_use_warns():
    with pytest.warns(DataWarning, match="CFN had no effect on given cutoffs"):
        accuracy_at(40, "elas ~ status", 0, load_dataset("elas"), control={"CFN": 2})
