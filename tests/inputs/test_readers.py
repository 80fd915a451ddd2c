"""Counts and weights, ordered markers, covariates and times, as the analyses receive them."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from optimalcutpoints_py import DataWarning, InputError, gam_cutpoints, optimal_cutpoints
from optimalcutpoints_py.inputs.columns import as_times, find_column
from optimalcutpoints_py.inputs.covariates import read_new_covariates, read_with_covariates
from optimalcutpoints_py.inputs.levels import MOST_LEVELS
from optimalcutpoints_py.inputs.samples import read_panel, read_study

TABLE = {"x": [1, 2, 3, 1, 2, 3], "s": [0, 0, 0, 1, 1, 1], "n": [5, 3, 0, 1, 2, 7]}
GRADES = ["neg", "trace", "small", "large"]
URINE = ["neg", "neg", "neg", "trace", "small", "trace", "small", "small", "large", "large"]
STATUS = [0] * 5 + [1] * 5


@pytest.mark.parametrize(("argument", "design"), [("counts", "sample"), ("weights", "weighted")])
def test_weights_follow_their_rows_and_a_row_of_weight_zero_is_absent(argument, design):
    table = TABLE | {"x": [1, 2, "n.d.", 1, 2, 3], "s": [0, 0, 9, 1, 1, 1]}
    study = read_study("x ~ s", None, 0, table, **{argument: "n"})
    sample = study.samples["Global"]
    assert (study.design, study.weights_name, study.n_dropped) == (design, "n", 0)
    assert sample.healthy.tolist() == [1, 2]
    assert [each.tolist() for each in sample.weights] == [[5, 3], [1, 2, 7]]
    panel = read_panel(["x"], "s", 0, table, **{argument: TABLE["n"]})
    assert [each.tolist() for each in panel.weights] == [[5, 3], [1, 2, 7]]
    assert (panel.design, panel.weights_name) == (design, argument)


def test_each_level_keeps_its_own_counts_and_the_dropped_are_subjects():
    table = TABLE | {"n": [5, 3, 4, 1, 2, 7], "g": ["b", "a", None, "b", "a", "a"]}
    with pytest.warns(DataWarning, match="Left out 4 of 22 subjects with a missing value in 'g'"):
        study = read_study("x", "s", 0, table, "g", counts="n")
    assert study.n_dropped == 4
    assert [each.tolist() for each in study.samples["a"].weights] == [[3], [2, 7]]


@pytest.mark.parametrize(
    ("first", "message"),
    [
        (-1, "is negative in row 0"),
        (None, "is missing in row 0"),
        (np.inf, "is infinite in row 0"),
        (1.5, "is not a whole number in row 0"),
        (2.0**60, "sum to less than"),
        ("many", "must be numeric"),
    ],
)
def test_a_count_that_is_no_number_of_subjects_is_named(first, message):
    with pytest.raises(InputError, match=message):
        read_study("x", "s", 0, TABLE, counts=[first, 1, 1, 1, 1, 1])


def test_counts_and_weights_exclude_each_other_and_need_a_row():
    with pytest.raises(InputError, match="not both"):
        read_study("x", "s", 0, TABLE, counts="n", weights="n")
    with pytest.raises(InputError, match="is 0 in every row"):
        read_study("x", "s", 0, TABLE, weights=[0] * 6)


ORDERED = pd.Categorical(URINE, GRADES, ordered=True)


@pytest.mark.parametrize(
    "marker",
    [
        ORDERED,
        pl.Series(URINE, dtype=pl.Enum(GRADES)),
        pa.array(ORDERED),
        pa.chunked_array([pa.array(ORDERED[:4]), pa.array(ORDERED[4:])]),
        pd.Series(pd.arrays.ArrowExtensionArray(pa.array(ORDERED))),
    ],
)
def test_an_ordered_category_is_a_marker_and_predict_takes_its_labels(marker):
    fit = optimal_cutpoints(marker, STATUS, 0, "Youden")
    assert fit.study.marker_labels == tuple(GRADES)
    assert fit["Youden"]["Global"].optimal_cutoff.cutoff.tolist() == [2, 3]
    assert fit["Youden"]["Global"].measures_acc.AUC["AUC"] == pytest.approx(0.9)
    new = ["neg", None, "large", "trace"]
    assert fit.predict(new, tie="specific").tolist() == [False, pd.NA, True, False]
    assert fit.predict("small").tolist() == [True]
    assert fit.predict(marker, tie="sensitive").sum() == 7
    with pytest.raises(InputError, match="knows only the labels 'neg', 'trace'"):
        fit.predict([2])
    with pytest.raises(InputError, match=r"is an ordered category .* needs a marker on a real"):
        gam_cutpoints(marker, STATUS, 0, "Youden")


def test_text_without_a_declared_order_is_told_how_to_declare_it():
    for marker in (URINE, pd.Categorical(URINE), pl.Series(URINE, dtype=pl.Categorical)):
        with pytest.raises(InputError, match="declare their order"):
            read_study(marker, STATUS, 0)


def test_a_category_of_numbers_keeps_its_numbers():
    for levels in ([10, 20, 40], ["10", "20", "40"]):
        study = read_study(pd.Categorical(levels, levels, ordered=True), [0, 1, 1], 0)
        assert study.marker_labels is None
        assert study.samples["Global"].diseased.tolist() == [20, 40]
    with pytest.warns(DataWarning, match="not in their declared order"):
        read_study(pd.Categorical([1, 2, 3], [3, 2, 1], ordered=True), [0, 1, 1], 0)


def test_a_covariate_with_too_many_levels_is_refused():
    rows = np.arange(2 * MOST_LEVELS + 2)
    with pytest.raises(InputError, match="5,001 levels"):
        read_study(rows, rows % 2, 0, covariate=rows // 2)


def test_covariates_are_read_alike_for_the_fit_and_for_new_subjects():
    table = pl.DataFrame(
        TABLE | {"age": [50, 60, None, 40, 45, 70], "site": list("yxyxyy")},
        schema_overrides={"site": pl.Enum(["z", "y", "x"])},
    )
    with pytest.warns(DataWarning, match="missing value in 'age'"):
        read = read_with_covariates("x ~ s", None, 0, table, ["age", "site"])
    assert [(c.name, c.levels) for c in read.covariates] == [("age", None), ("site", ("y", "x"))]
    assert read.healthy.tolist() == [[50, 0], [60, 1]]
    assert read.study.samples["Global"].healthy.tolist() == [1, 2]
    assert read_new_covariates(read.covariates, {"site": "x", "age": 3}).tolist() == [[3, 1]]
    new = read_new_covariates(read.covariates, pd.DataFrame({"site": [None], "age": [3]}))
    np.testing.assert_array_equal(new, [[3, np.nan]])
    with pytest.raises(InputError, match="knows only the labels 'y', 'x'"):
        read_new_covariates(read.covariates, {"site": ["z"], "age": [3]})


@pytest.mark.parametrize("wrap", [list, np.array, pd.Series, pl.Series, pa.array])
def test_one_covariate_may_be_given_by_its_values(wrap):
    read = read_with_covariates("x", "s", 0, TABLE, wrap([1, 2, 3, 4, 5, 6]))
    assert read.diseased.tolist() == [[4], [5], [6]]
    assert read_new_covariates(read.covariates, wrap([7, 8])).tolist() == [[7], [8]]


@pytest.mark.parametrize("wrap", [list, pd.Series, pl.Series, pa.array])
def test_durations_are_read_in_days(wrap):
    times = wrap([datetime.timedelta(hours=36), None, datetime.timedelta(weeks=1)])
    np.testing.assert_array_equal(as_times(find_column("time", times, None)), [1.5, np.nan, 7])
