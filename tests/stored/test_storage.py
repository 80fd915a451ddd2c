"""A pickled result names no class of pandas' or pyarrow's, and comes back as it was."""

import datetime
import io
import pickle

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from optimalcutpoints_py import npi, optimal_cutpoints
from optimalcutpoints_py.core.storage import Packed, pack, unpack
from tests.stored.store import results

DAYS = pd.date_range("2020-03-28", periods=3)
COLUMNS = {
    "floats": pd.Series([0.1, np.nan, 3], dtype="float32"),
    "nullable": pd.Series([2**60 + 1, None, 3], dtype="Int64"),
    "flags": pd.Series([True, None, False], dtype="boolean"),
    "default text": pd.Series(["a", None, "a"]),
    "text": pd.Series(["a", None, "b"], dtype="string"),
    "Arrow": pd.Series([1, None, 3], dtype=pd.ArrowDtype(pa.int8())),
    "objects": pd.Series(["a", pd.NA, (1, pd.NaT)], dtype=object),
    "grades": pd.Series(pd.Categorical(["b", None, "a"], ["c", "b", "a"], ordered=True)),
    "bands": pd.Series(pd.cut([1, 5, 20], [0, 2, 10])),
    "dates": pd.Series(DAYS),
    "zoned": pd.Series(DAYS.tz_localize("Europe/Madrid")),
    "periods": pd.Series(DAYS.to_period("D")),
    "durations": pd.Series([datetime.timedelta(1), None, datetime.timedelta(2)]),
}


class NumPyOnly(pickle.Unpickler):
    def find_class(self, module, name):
        library = module.partition(".")[0]
        assert library in ("numpy", "builtins", "optimalcutpoints_py", "gsympoint_py"), module
        return super().find_class(module, name)


def reopened(value):
    return NumPyOnly(io.BytesIO(pickle.dumps(value))).load()


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_every_kind_of_result_needs_only_numpy(tmp_path):
    for result in results(tmp_path / "checkpoint"):
        again = reopened(result)
        pd.testing.assert_frame_equal(again.to_frame(), result.to_frame())
        assert again.summary().text == result.summary().text


@pytest.mark.parametrize("kind", COLUMNS)
def test_columns_and_row_labels_keep_their_values_and_types(kind):
    column = COLUMNS[kind]
    frame = pd.concat([column, column], axis=1, keys=["same", "same"]).set_axis(pd.Index(column))
    pd.testing.assert_frame_equal(unpack(reopened(pack(frame))), frame, check_freq=False)


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_labels_from_pandas_survive_in_a_fit():
    bands = pd.cut([1, 1, 5, 5], [0, 2, 10])
    table = pd.DataFrame({"x": [1, 2, 3, 4], "s": list("hdhd"), "age": bands})
    table.index = pd.MultiIndex.from_product([["p", "q"], DAYS[:2]], names=["id", "visit"])
    fit = optimal_cutpoints("x", "s", "h", "Youden", table, categorical_cov="age")
    pd.testing.assert_frame_equal(reopened(fit).data, table)
    rated = npi.ordinal_auc(bands[:3], bands[1:], given="ratings")
    assert reopened(rated).cutoffs.tolist() == [pd.Interval(2, 10)]


def test_a_type_that_cannot_be_rebuilt_keeps_its_values():
    stored = Packed("array", (np.array([1, -1, 0]), np.array([5, 7], object), "int8[absent]"))
    np.testing.assert_array_equal(unpack(stored), [7, np.nan, 5])
