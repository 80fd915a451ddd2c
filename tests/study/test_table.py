"""A table gives what the analyses of one marker give, and no marker stops another."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from optimalcutpoints_py import (
    DataWarning,
    InputError,
    bootstrap_cutpoints,
    cutpoint_table,
    load_dataset,
    logrank_cutpoint,
    optimal_cutpoints,
    survival_cutpoints,
)

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
MARKERS = {"bili": "<", "albumin": ">", "chol": "<"}
GRADES = ["neg", "trace", "small", "large"]


@pytest.fixture
def pbc():
    data = load_dataset("pbc")
    rng = np.random.default_rng(0)
    dead = (data["status"] == 2).astype(float).mask(rng.random(len(data)) < 0.05)
    return data.assign(dead=dead, k=rng.integers(0, 4, len(data)), w=rng.lognormal(size=len(data)))


def same(table, marker, expected):
    rows = table.to_frame().query("marker == @marker").reset_index(drop=True)
    pd.testing.assert_frame_equal(rows[list(expected)], expected, check_dtype=False, rtol=1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"categorical_cov": "sex", "pop_prev": {"f": 0.1, "m": 0.3}},
        {"categorical_cov": "sex", "pop_prev": {"f": 0.1, "m": None}},
        {"counts": "k", "conf_level": 0.9},
        {"weights": "w", "categorical_cov": "sex"},
    ],
    ids=str,
)
def test_each_marker_gets_the_textbook_numbers_of_its_own_rows(pbc, options):
    methods = ["Youden", "MinValueSe", "MaxSp", lambda c: c.Se + 2 * c.Sp]
    table = cutpoint_table(
        list(MARKERS), "dead", 0, pbc, methods=methods, direction={"albumin": "lower"}, **options
    )
    assert list(dict.fromkeys(table.to_frame()["marker"])) == table.markers == list(MARKERS)
    for name, side in MARKERS.items():
        textbook = options | {"control": {"corrected": True}, "ci_fit": True}
        expected = optimal_cutpoints(name, "dead", 0, methods, pbc, side, **textbook).to_frame()
        same(table, name, expected)
        pd.testing.assert_frame_equal(table[name].to_frame(), expected)


def test_the_numbers_are_those_of_the_definitions(pbc):
    with pytest.warns(DataWarning, match="Values of 'chol' are missing"):
        row = cutpoint_table(["bili", "chol"], "dead", 0, pbc).to_frame().iloc[-1]
    used = pbc.dropna(subset=["chol", "dead"])
    healthy, diseased = (used.loc[used["dead"] == each, "chol"] for each in (0, 1))
    sizes = len(used), len(healthy), len(diseased), pbc["dead"].count() - len(used)
    assert tuple(row[["n", "n_healthy", "n_diseased", "n_missing"]]) == sizes
    best = max(used["chol"], key=lambda c: (diseased >= c).mean() + (healthy < c).mean())
    assert (row["cutoff"], row["rule"]) == (best, f"positive if chol >= {best:g}")
    exact = stats.binomtest(int((diseased >= best).sum()), len(diseased)).proportion_ci()
    assert (row["Se_ll"], row["Se_ul"]) == pytest.approx(exact)
    wins = stats.mannwhitneyu(diseased, healthy).statistic
    assert row["AUC"] == pytest.approx(wins / len(healthy) / len(diseased))


def test_counts_are_subjects(pbc):
    repeated = pbc.loc[pbc.index.repeat(pbc["k"])]
    counted = cutpoint_table(list(MARKERS), "dead", 0, pbc, counts="k").to_frame()
    pd.testing.assert_frame_equal(
        counted, cutpoint_table(list(MARKERS), "dead", 0, repeated).to_frame()
    )


def test_a_marker_that_cannot_be_analysed_says_why_and_stops_no_other(pbc):
    faulty = {
        "text": (np.where(pbc["bili"] < 0.5, "<0.5", pbc["bili"].astype(str)), "'<0.5'"),
        "flat": (1.0, "is constant"),
        "empty": (np.nan, "no value in any subject"),
        "of_cases": (pbc["bili"].where(pbc["dead"] == 1), "no value in any healthy subject"),
        "date": (pd.Timestamp("2020-01-01"), "give real numbers"),
    }
    data = pbc.assign(**{name: values for name, (values, _) in faulty.items()})
    with pytest.warns(DataWarning, match="flat: 'flat' is constant"):
        table = cutpoint_table([*faulty, "bili"], "dead", 0, data, n_resamples=39)
    frame = table.to_frame().set_index("marker")
    for name, (_, reason) in faulty.items():
        assert reason in frame.loc[name, "note"]
        assert frame.loc[name, ["cutoff", "AUC", "Se"]].isna().all()
        assert name in table
        with pytest.raises(InputError, match=reason):
            table[name]
    assert frame.loc["bili", "cutoff"] == table["bili"]["Youden"]["Global"].optimal_cutoff.cutoff
    assert list(table.formatted()["Note"].astype(bool)) == [True] * len(faulty) + [False]
    assert len(table.plot().get_legend().get_texts()) == 2  # bili and Youden
    nothing = cutpoint_table(["flat"], "dead", 0, data)
    assert "is constant" in str(nothing)
    assert list(nothing.to_frame()) == list(cutpoint_table(["bili"], "dead", 0, data).to_frame())


def test_a_marker_of_one_level_only_keeps_that_level(pbc):
    data = pbc.assign(psa=pbc["bili"].where(pbc["sex"] == "m"))
    table = cutpoint_table(["psa", "bili"], "dead", 0, data, categorical_cov="sex")
    frame = table.to_frame().set_index(["marker", "level"]).sort_index()
    assert frame.loc[("psa", "f"), "note"] == "'psa' has no value in any subject in level 'f'."
    assert frame.loc[("psa", "m"), "cutoff"] == frame.loc[("bili", "m"), "cutoff"]
    assert table["psa"].levels == ["m"]


def test_the_bootstrap_is_each_marker_s_own(pbc):
    options = {"n_resamples": 99, "rng": 3, "categorical_cov": "sex"}
    frame = cutpoint_table(["chol", "bili"], "dead", 0, pbc, **options).to_frame()
    fit = optimal_cutpoints("bili", "dead", 0, "Youden", pbc, categorical_cov="sex")
    expected = bootstrap_cutpoints(fit, 99, rng=3)["Youden"]["f"]
    row = frame.query("marker == 'bili' and level == 'f'").iloc[0]
    assert (row["cutoff_ll"], row["cutoff_ul"]) == expected.interval
    ours = row[["Se_out_of_bag", "Se_bootstrap_ll", "Se_bootstrap_ul"]]
    assert list(ours) == list(expected.measures.loc["Se", ["out_of_bag", "ll", "ul"]])
    assert row["note"] == ""
    assert frame.query("level == 'm'")["note"].str.contains("in level 'm'").all()


def test_cells_read_as_in_a_journal():
    data = pd.DataFrame(
        {
            "strip": pd.Categorical(np.take(GRADES, [0, 0, 0, 1, 2, 1, 2, 2, 3, 3]), GRADES, True),
            "low": np.float32([9.1, 8.1, 7.1, 6.1, 5.1, 4.1, 3.1, 2.1, 1.1, 0.1]),
            "ill": [0] * 5 + [1] * 5,
        }
    )
    table = cutpoint_table(["strip", "low"], "ill", 0, data, direction=["<", ">"])
    assert list(table.to_frame()["cutoff"][:2]) == ["trace", "small"]
    cells = table.formatted(measures=["Se", "DLR_Positive"])
    assert list(cells["Positive if"]) == ["≥ trace", "≥ small", "≤ 4.1"]
    assert list(cells.iloc[0, 3:7]) == [
        "0.90 (0.71 to 1.00)",
        "≥ trace",
        "1.00 (0.48 to 1.00)",
        "2.50 (0.85 to 7.31)",
    ]
    assert list(cells.iloc[2, [3, 6]]) == ["1.00", "∞"]  # limits of no width are not printed
    assert table["strip"]["Youden"]["Global"].optimal_cutoff.labels == ["trace", "small"]
    assert table["low"].predict([4.1]).tolist() == [True]


def test_a_table_is_apart_from_the_data_and_pickles(pbc):
    values = pbc[["bili", "albumin"]].to_numpy(copy=True)
    table = cutpoint_table(values, pbc["dead"], 0, methods=["Youden", "MinPvalue"])
    before = table["X1"].to_frame()
    values[:] = 0
    stored = pickle.loads(pickle.dumps(table))
    pd.testing.assert_frame_equal(stored["X1"].to_frame(), before)
    pd.testing.assert_frame_equal(stored.formatted(), table.formatted())
    assert list(table.formatted()["Adjusted p"][:2]) == ["–", "< 0.001"]


def test_horizons_are_those_of_survival_cutpoints(pbc):
    shared = {"horizon": [1825, 4300], "tag_competing": 1}
    table = cutpoint_table(
        list(MARKERS), "status", 0, pbc, time="time", direction=list(MARKERS.values()), **shared
    )
    for name, side in MARKERS.items():
        own = {"direction": side, "tag_event": 2, "ci_fit": True}
        fit = survival_cutpoints(name, "time", "status", "Youden", pbc, **own, **shared)
        same(table, name, fit.to_frame())
    notes = table.to_frame().query("marker == 'chol'")["note"]
    assert list(notes.str.contains("still at risk")) == [False, True]
    assert len(table.plot(horizon=1825).get_legend().get_texts()) == 4


def test_logrank_rows_are_those_of_logrank_cutpoint(pbc):
    shared = {"n_resamples": 99, "rng": 1}
    table = cutpoint_table(
        ["chol", "sex"], "status", [0, 1], pbc, time="time", methods="logrank", **shared
    )
    split = logrank_cutpoint("chol", "time", "status", pbc, tag_censored=[0, 1], **shared)
    same(table, "chol", split.to_frame())
    assert list(table.formatted()["Events"]) == ["114", "–"]
    assert table.plot().get_title() == "chol"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"markers": ["bili", "albumen"]}, "no column 'albumen'"),
        ({"markers": ["bili", "bili"]}, "different columns"),
        ({"tag_healthy": 5}, "does not occur"),
        ({"direction": ["<", ">", "<"]}, "3 values for 2"),
        ({"direction": {"alb": ">"}}, "direction names 'alb'"),
        ({"horizon": 100}, "horizon cannot be used with a table without time="),
        ({"methods": "logrank"}, "needs time="),
        ({"time": "time"}, "give the horizon="),
        ({"time": "time", "horizon": 9000}, "Nobody is followed"),
        ({"time": "time", "horizon": 900, "weights": "w"}, "weights cannot be used"),
        ({"methods": "MinPvalue", "weights": "w"}, "no meaning"),
        ({"methods": lambda c: 1}, "one number per cutoff"),
        ({"n_resamples": 5}, "too few"),
    ],
)
def test_a_mistake_in_the_call_is_an_error_and_no_row(pbc, options, message):
    call = {"markers": ["bili", "albumin"], "status": "dead", "tag_healthy": 0, "data": pbc}
    with pytest.raises(InputError, match=message):
        cutpoint_table(**call | options)


def test_many_markers_warn_briefly_and_need_a_choice_to_plot():
    status = np.arange(40) % 2
    values = np.random.default_rng(0).normal(-2 * status[:, None], size=(40, 70))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        table = cutpoint_table(values, status, 0)
    assert len(caught) < 8
    assert table.to_frame()["note"].str.contains("below 0.5").all()
    with pytest.raises(InputError, match="marker="):
        table.plot()


def test_curves_differ_in_colour_and_in_dash(pbc):
    ax = cutpoint_table(list(MARKERS), "dead", 0, pbc, direction=MARKERS).plot(band=True)
    curves = [line for line in ax.lines if "AUC" in line.get_label()]
    assert len({str(line.get_color()) for line in curves}) == 3
    assert len({str(line._unscaled_dash_pattern) for line in curves}) == 3


def test_a_list_of_markers_in_optimal_cutpoints_points_here(pbc):
    with pytest.raises(InputError, match="cutpoint_table"):
        optimal_cutpoints(["bili", "albumin"], "dead", 0, "Youden", pbc)


def test_a_marker_that_nobody_with_a_competing_event_has_is_analysed(pbc):
    data = pbc.assign(chol=pbc["chol"].mask(pbc["status"] == 1))
    data.loc[data.index[:3], ["time", "status"]] = np.nan, 9
    options = {"time": "time", "horizon": 1825, "tag_event": 2}
    table = cutpoint_table(["chol"], "status", [0, 9], data, tag_competing=1, **options)
    alone = data[3:].dropna(subset="chol")
    options |= {"methods": "Youden", "data": alone, "ci_fit": True}
    same(table, "chol", survival_cutpoints("chol", event="status", **options).to_frame())


def test_columns_named_by_numbers_keep_their_names(pbc):
    data = pbc[["bili", "dead", "sex", "w", "chol"]].set_axis([0, 1, 2, 3, "0"], axis=1)
    table = cutpoint_table([0], 1, 0, data, categorical_cov=2, weights=3)
    assert table.formatted().columns[1] == "2"
    assert "Healthy: 1 = 0" in table.footnotes[1]
    with pytest.raises(InputError, match="Several markers are written '0'"):
        cutpoint_table([0, "0"], 1, 0, data)


def test_a_note_stays_off_a_method_whose_name_ends_alike(pbc):
    options = {"methods": ["ValueNPV", "MinValueNPV"], "control": {"valueNPV": 0.999}}
    table = cutpoint_table(["bili"], "dead", 0, pbc, n_resamples=40, rng=0, **options)
    notes = table.to_frame().set_index("method")["note"]
    assert "MinValueNPV" in notes["MinValueNPV"]
    assert "MinValueNPV" not in notes["ValueNPV"]
