"""Formulas, directions, workers and progress bars mean the same in every analysis."""

import io

import joblib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import optimalcutpoints_py as oc
from gsympoint_py import gsym_point
from optimalcutpoints_py import DataWarning, InputError, combine, npi, three_class
from optimalcutpoints_py.core import parallel, progress

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
STAGE, ORDER = np.arange(36) % 3, [0, 1, 2]
MARKERS = np.random.default_rng(1).normal(10, 1, (2, 36)) + STAGE
DATA = pd.DataFrame({"x": MARKERS[0], "w": MARKERS[1], "stage": STAGE, "ill": STAGE > 0})
TWO, THREE = ("ill", False), ("stage", ORDER)
# The status with its classes, and a call in which `columns` is two names or one formula.
CALLS = {
    "optimal_cutpoints": (TWO, lambda *c, **k: oc.optimal_cutpoints(*c, "Youden", DATA, **k)),
    "gam_cutpoints": (TWO, lambda *c, **k: oc.gam_cutpoints(*c, "Youden", DATA, k=4, **k)),
    "accuracy_at": (TWO, lambda *c, **k: oc.accuracy_at(11, *c, DATA, **k)),
    "partial_auc": (
        TWO,
        lambda *c, **k: oc.partial_auc(*c, DATA, specificity=(0.5, 1), n_resamples=39, rng=1, **k),
    ),
    "grey_zone": (TWO, lambda *c, **k: oc.grey_zone(*c, DATA, n_resamples=39, rng=1, **k)),
    "compare_auc": (TWO, lambda *c, **k: oc.compare_auc(*c, DATA, null_auc=0.5, **k)),
    "cutpoint_table": (TWO, lambda *c, **k: oc.cutpoint_table(*c, DATA, **k)),
    "gsym_point": (TWO, lambda *c, **k: gsym_point("GPQ", DATA, *c, seed=True, **k)),
    "model_cutpoints": (TWO, lambda *c, **k: oc.model_cutpoints(*c, "Youden", DATA, **k)),
    "npi.auc": (TWO, lambda *c, **k: npi.auc(*c, DATA, **k)),
    "npi.vus": (THREE, lambda *c, **k: npi.vus(*c, DATA, **k)),
    "vus": (THREE, lambda *c, **k: three_class.vus(*c, DATA, **k)),
    "roc_surface": (THREE, lambda *c, **k: three_class.roc_surface(*c, DATA, **k)),
    "youden": (THREE, lambda *c, **k: three_class.youden(*c, DATA, **k)),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_formula_stands_for_the_marker_and_the_status(name):
    (status, classes), call = CALLS[name]
    assert call(f"x ~ {status}", classes).to_frame().equals(call("x", status, classes).to_frame())
    with pytest.raises(InputError, match=f"sides look swapped.* 'x ~ {status}'"):
        call(f"{status} ~ x", classes)


@pytest.mark.parametrize("name", CALLS)
def test_a_word_says_where_disease_lies(name):
    (status, classes), call = CALLS[name]
    for word, sign in (("higher", "<"), ("lower", ">")):
        found, due = (call("x", status, classes, direction=side) for side in (word, sign))
        assert found.to_frame().equals(due.to_frame())


def test_columns_give_what_their_samples_give():
    samples = [DATA.x[STAGE == stage].to_numpy() for stage in ORDER]
    wide = dict(zip("abc", samples, strict=True))
    for function in (three_class.vus, three_class.youden, npi.vus):
        for found in (
            function("x", "stage", ORDER, DATA),
            function("x ~ stage", order=ORDER, data=DATA),
            function(DATA.x, DATA.stage, order=ORDER),
            function(DATA.x, np.take([*"pqr"], STAGE), [*"pqr"]),
            function("a", "b", "c", data=wide),
        ):
            assert found.to_frame().equals(function(*samples).to_frame())
    due = npi.auc(samples[0], np.concatenate(samples[1:]), (9, 12)).to_frame()
    assert npi.auc(DATA.x, DATA.ill, False, limits=(9, 12)).to_frame().equals(due)
    assert npi.auc(healthy="a", diseased="c", data=wide).lower == npi.auc(*samples[::2]).lower
    assert "positive if x >= " in str(npi.auc("x ~ ill", False, DATA))


def test_columns_are_not_taken_for_samples_without_a_word():
    with pytest.warns(DataWarning, match="pass the third as order="):
        three_class.vus(DATA.x, DATA.stage, ORDER)
    with pytest.raises(InputError, match="tag_healthy=None does not occur"):
        npi.auc("x", "ill", data=DATA)
    with pytest.raises(InputError, match="name one class's column"):
        three_class.vus(x="x", y="stage", z=ORDER, data=DATA)


STUDY = ("x", *TWO)
LISTS = {
    "cutoff": lambda held: oc.accuracy_at(held([10.5, 11.0]), *STUDY, DATA),
    "methods": lambda held: oc.optimal_cutpoints(*STUDY, held(["Youden", "MCT"]), DATA),
    "markers": lambda held: oc.compare_auc(held(["x", "w"]), *TWO, DATA),
    "covariates": lambda held: oc.model_cutpoints(
        *STUDY, "Youden", DATA, model="binormal", covariates=held(["w"])
    ),
    "limits": lambda held: npi.auc(*STUDY, DATA, limits=held([9.0, 12.0])),
    "order": lambda held: three_class.vus("x", "stage", held(ORDER), DATA),
}


@pytest.mark.parametrize("name", LISTS)
def test_an_option_that_is_a_list_may_be_any_librarys_array(name):
    due = LISTS[name](list).to_frame()
    for held in (np.array, pd.Series, pl.Series, pa.array):
        pd.testing.assert_frame_equal(LISTS[name](held).to_frame(), due)


def test_a_column_in_the_index_is_pointed_out():
    with pytest.raises(InputError, match="reset_index"):
        oc.optimal_cutpoints(*STUDY, "Youden", DATA.set_index("ill"))


PARALLEL = {
    "gam": lambda **k: oc.gam_cutpoints("x ~ ill", False, data=DATA, k=4).bootstrap_auc(
        51, rng=1, **k
    ),
    "combine": lambda **k: combine.max_auc(["x", "w"], *TWO, DATA, cv=3, rng=1, **k).cv_auc,
    "npi": lambda **k: npi.max_auc(["x", "w"], *TWO, DATA, step=0.05, **k).alternatives,
}


@pytest.mark.parametrize("name", PARALLEL)
def test_joblibs_configuration_chooses_the_workers(name, monkeypatch):
    monkeypatch.setattr("optimalcutpoints_py.npi.search._BATCH_SCORES", 360)
    due, asked, real = PARALLEL[name](n_jobs=1), [], joblib.Parallel
    monkeypatch.setattr(joblib, "Parallel", lambda n, **k: asked.append(n) or real(n, **k))
    with joblib.parallel_config("threading", n_jobs=2):
        np.testing.assert_array_equal(PARALLEL[name](), due)
    assert asked == [2]


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("backend", ["multiprocessing", "threading", "sequential"])
def test_results_come_in_order_under_any_back_end(backend):
    with joblib.parallel_config(backend):
        found = list(parallel.in_order(pow, [(n, 2) for n in range(19)], 2))
    assert found == [n * n for n in range(19)]


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize(
    ("kind", "forced", "shown"),
    [
        (Terminal, False, True),
        (Notebook, False, True),
        (io.StringIO, False, False),
        (io.StringIO, True, True),
    ],
)
def test_a_bar_shows_where_someone_watches(kind, forced, shown, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_SHOWING", 0)
    monkeypatch.setattr("sys.stderr", stream := kind())
    with progress.bars_in_logs(forced), progress.progress_bar("Refitting", 2, True) as advance:
        advance(1)
    assert ("Refitting" in stream.getvalue()) == shown
