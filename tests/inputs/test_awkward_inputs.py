"""Ordinary inputs that are easily read wrongly: hidden NaNs, orders of levels and precisions."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import optimalcutpoints_py as oc
from optimalcutpoints_py import DataWarning, InputError, combine, npi, three_class
from optimalcutpoints_py.inputs.subjects import read_subjects

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
A, B = [1, 2, 3, 4, 6, 8, 5, 7, 9, 10, 11, 12], [3, 1, 2, 5, 4, 9, 6, 4, 8, 7, 12, 10]
STATUS = [0] * 6 + [1] * 6
TABLE = pd.DataFrame({"a": A, "b": B, "s": STATUS})
PRECISIONS = [("float32", "float64"), ("float64", "float32"), ("float64", "float16")]


@pytest.mark.parametrize("dtype", ["Float64", "double[pyarrow]"])
@pytest.mark.parametrize(("markers", "z"), [(["a", "r"], -1.1677), (["r", "a"], 1.1677)])
def test_zero_over_zero_is_missing(dtype, markers, z):
    ratio = pd.Series([0, 0, 1, 2, 3, 5, 4, 6, 7, 8, 9, 10], dtype=dtype)
    table = TABLE.assign(r=ratio / pd.Series([0, 0] + [1] * 10, dtype=dtype))
    with pytest.warns(DataWarning, match="Left out 2 of 12 rows with a missing value in 'r'"):
        assert oc.compare_auc(markers, "s", 0, table).statistic == pytest.approx(z, abs=5e-5)


@pytest.mark.parametrize(
    "levels",
    [
        pl.Series(["young", "old"], dtype=pl.Enum(["young", "old"])),
        pa.array(pd.Categorical(["young", "old"], ["young", "old"])),
        pa.array([Decimal(2), Decimal(10)]),
        pa.array([datetime.timedelta(2), datetime.timedelta(10)]),
        np.array([pd.Interval(2, 10), pd.Interval(10, 20)]),
    ],
)
def test_prevalences_go_to_the_levels_in_their_own_order(levels):
    rows = np.repeat([1, 0], 12)
    level = levels[rows] if isinstance(levels, pl.Series) else levels.take(rows)
    for pop_prev in ([0.05, 0.6], pa.array([0.05, 0.6])):
        fit = oc.optimal_cutpoints(A * 2, STATUS * 2, 0, "MCT", None, "<", level, pop_prev)
        assert fit.to_frame()["cutoff"].tolist() == [9, 5]
        assert fit.levels[0].startswith(("young", "2", "(2,"))


def test_labels_in_single_precision_are_known_as_written():
    status, level = np.float32([0.1] * 6 + [0.3] * 6), np.float32([0.7, 0.9] * 6)
    for tag in (0.1, status[0]):
        fit = oc.optimal_cutpoints(A, status, tag, "Youden", categorical_cov=level)
        assert fit.levels == ["0.7", "0.9"]


@pytest.mark.parametrize(
    ("markers", "data"),
    [
        (["a", "b"], pa.table(TABLE).to_reader()),
        (["a", "b"], TABLE.to_dict("records")),
        (pa.array(["a", "b"]), TABLE),
        (pl.DataFrame({"a": A, "b": B}), None),
        ([TABLE.a, TABLE.b], None),
        (["a", pl.Series("b", B)], TABLE),
    ],
)
def test_several_markers_keep_their_names(markers, data):
    found = oc.compare_auc(markers, STATUS, 0, data).to_frame()
    pd.testing.assert_frame_equal(found, oc.compare_auc(["a", "b"], "s", 0, TABLE).to_frame())


def test_markers_that_are_no_row_per_subject_are_refused():
    with pytest.raises(InputError, match="Give a row per subject"):
        oc.compare_auc([A, B], STATUS, 0)
    for rows in ([[1, 2], [1]], [[1, 2], 3]):
        with pytest.raises(InputError, match="differ in length"):
            oc.compare_auc(rows, [0, 1], 0)
        with pytest.raises(InputError, match="differ in length"):
            read_subjects(["a", "b"], rows)


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
def test_options_in_another_librarys_table_go_by_name(table):
    limits = table({"b": [2.0, None], "a": [None, 11.0]})
    fit = npi.max_auc(["a", "b"], "s", 0, TABLE, search=table({"b": [1], "a": [0]}), limits=limits)
    limits = {"a": (None, 11), "b": (2, None)}
    due = npi.max_auc(["a", "b"], "s", 0, TABLE, search=[0, 1], limits=limits)
    assert fit.to_frame().equals(due.to_frame())


@pytest.mark.parametrize("wrap", [pa.array, pl.Series, list, pd.Categorical])
def test_a_cutoff_is_compared_in_the_markers_precision(wrap):
    marker = wrap(np.float32([0.1, 0.2, 0.3, 0.7, 0.7, 0.9]))
    assert oc.accuracy_at(0.7, marker, [0, 0, 0, 1, 1, 1], 0).to_frame()["Se"].tolist() == [1]


@pytest.mark.parametrize(("fitted", "applied"), PRECISIONS)
@pytest.mark.parametrize("seed", range(4))
def test_another_precision_classifies_the_sample_alike(fitted, applied, seed):
    random = np.random.default_rng(seed)
    stage = np.arange(45) % 3
    markers = (random.normal(5, 1, (45, 2)) + stage[:, None]).round(1)
    then, now, status = markers.astype(fitted), markers.astype(applied), stage > 0
    calls = [
        (oc.optimal_cutpoints(then[:, 0], status, False, "Youden"), 0, {"tie": "specific"}),
        (oc.gam_cutpoints(then[:, 0], status, False, k=5), 0, {"tie": "specific"}),
        (three_class.youden(then[:, 0], stage, order=[0, 1, 2]), 0, {"pair": 0}),
        (combine.max_auc(then, status, False, method="Su-Liu"), slice(None), {}),
    ]
    for fit, used, options in calls:
        assert fit.predict(now[:, used], **options).equals(fit.predict(then[:, used], **options))


def test_a_value_on_a_limit_of_detection_is_detected_in_any_precision():
    markers, status = np.array([[0.7, 0.8, 0.75, 1.1], [0.9, 0.7, 1.1, 1.0]]).T, [0, 0, 1, 1]
    single, limits = markers.astype("float32"), (0.7, 1.1)
    assert npi.auc(single[:, 0], status, 0, limits=limits).counts["detected"].sum() == 4
    for fitted in (markers, single):
        fit = npi.max_auc(fitted, status, 0, limits=[limits] * 2, step=0.5)
        for scores in map(fit.score, (markers, single)):
            assert scores["low"].equals(scores["high"])


def test_an_ordered_category_has_three_classes_too():
    grades = pd.Categorical(
        ["neg", "neg", "trace", "trace", "large"], ["neg", "trace", "large"], True
    )
    best = three_class.youden(grades, [0, 0, 1, 1, 2], order=[0, 1, 2])
    assert best.predict(["large", "neg"]).tolist() == ["2", "0"]
    assert "1 = neg, 2 = trace, 3 = large" in str(best)
    with pytest.raises(InputError, match="same ordered categories"):
        three_class.vus(grades, [1, 2], [3, 4])


def test_scores_of_series_in_a_dict_keep_their_row_labels():
    fit = combine.max_auc(["a", "b"], "s", 0, TABLE)
    scores = fit.score({"a": TABLE.a[::-1], "b": TABLE.b[::-1]})
    assert scores.sort_index().equals(fit.score(TABLE))
