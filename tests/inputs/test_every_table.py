"""Every analysis, on every container and dtype, gives the result of plain arrays.

Each column that an analysis uses lacks values in turn. To cover a new analysis, add a line.
"""

import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import gsympoint_py as gsym
import optimalcutpoints_py as oc
from optimalcutpoints_py import combine, npi, three_class
from tests.inputs.backings import BACKINGS, Backing, declared

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
STAGES = ["none", "early", "late"]
# Name: the columns used, and the call. `t.x` is a column's name, or its values if `t.data` is None.

ANALYSES = {
    "optimal_cutpoints": (
        "x status age",
        lambda t: oc.optimal_cutpoints(*t.study, "MCT", t.data, "<", t.age, [0.05, 0.6]),
    ),
    "counts": ("x status", lambda t: oc.optimal_cutpoints(*t.study, "Youden", t.data, counts=t.n)),
    "weights": ("x", lambda t: oc.optimal_cutpoints(*t.study, "Youden", t.data, weights=t.n)),
    "cutpoint_table": (
        "status age",
        lambda t: oc.cutpoint_table(
            *t.panel, t.data, methods="MCT", categorical_cov=t.age, pop_prev=[0.05, 0.6]
        ),
    ),
    "bootstrap_cutpoints": (
        "x",
        lambda t: oc.bootstrap_cutpoints(
            oc.optimal_cutpoints(*t.study, "Youden", t.data), 39, rng=1
        ),
    ),
    "compare_auc of levels": (
        "age",
        lambda t: oc.compare_auc(*t.study, t.data, categorical_cov=t.age),
    ),
    "accuracy_at": ("x status", lambda t: oc.accuracy_at(60, *t.study, t.data)),
    "compare_auc": ("x w status", lambda t: oc.compare_auc(*t.panel, t.data)),
    "grey_zone": ("x status", lambda t: oc.grey_zone(*t.study, t.data, n_resamples=39, rng=1)),
    "partial_auc": (
        "x status",
        lambda t: oc.partial_auc(*t.study, t.data, specificity=(0.5, 1), n_resamples=39, rng=1),
    ),
    "gam_cutpoints": (
        "x status age",
        lambda t: oc.gam_cutpoints(*t.study, "Youden", t.data, categorical_cov=t.age, k=4),
    ),
    "logrank_cutpoint": (
        "x time event",
        lambda t: oc.logrank_cutpoint(t.x, t.time, t.event, t.data, n_resamples=39, rng=1),
    ),
    "survival_cutpoints": (
        "x time event",
        lambda t: oc.survival_cutpoints(t.x, t.time, t.event, "Youden", t.data, horizon=40),
    ),
    "model_cutpoints": (
        "x age status",
        lambda t: oc.model_cutpoints(
            *t.study, "Youden", t.data, model="binormal", covariates=t.age
        ),
    ),
    "gsym_point": (
        "x status",
        lambda t: gsym.gsym_point("GPQ", t.data, *t.study, control={"I": 100}, seed=True),
    ),
    "three_class.vus": (
        "x stage",
        lambda t: three_class.vus(t.x, t.stage, order=STAGES, data=t.data),
    ),
    "three_class.roc_surface": (
        "x stage",
        lambda t: three_class.roc_surface(t.x, t.stage, STAGES, t.data).to_frame(5),
    ),
    "three_class.youden": ("x stage", lambda t: three_class.youden(t.x, t.stage, STAGES, t.data)),
    "combine.max_auc": ("x w status", lambda t: combine.max_auc(*t.panel, t.data, "Su-Liu")),
    "combine.max_tpr": ("x w status", lambda t: combine.max_tpr(*t.panel, t.data, method="GLM")),
    "combine.max_vus": (
        "x w stage",
        lambda t: combine.max_vus(t.markers, t.stage, STAGES, t.data, "SSD1"),
    ),
    "npi.auc": ("x status", lambda t: npi.auc(*t.study, t.data, limits=(30, 90))),
    "npi.vus": ("x stage", lambda t: npi.vus(t.x, t.stage, STAGES, t.data)),
    "npi.max_auc": ("x w status", lambda t: npi.max_auc(*t.panel, t.data, step=0.25)),
}


def subjects(random, size=48):
    """Whole numbers, which every dtype holds exactly."""
    stage, old = np.arange(size) % 3, np.arange(size) % 2
    return {
        "x": (random.integers(20, 80, size) + 14 * stage).tolist(),
        "w": (random.integers(1, 40, size) + 6 * stage).tolist(),
        "n": random.integers(1, 5, size).tolist(),
        "time": (random.integers(1, 60, size) + 12 * (2 - stage)).tolist(),
        "event": random.binomial(1, 0.8, size).tolist(),
        "coded": (stage > 0).astype(int).tolist(),
        "worded": np.where(stage > 0, "yes", "no").tolist(),
        "stage": np.take(STAGES, stage).tolist(),
        "age": np.where(old, "old", "young").tolist(),
    }


def held_in(backing, lists):
    def is_text(values):
        return any(isinstance(value, str) for value in values)

    columns = {k: (backing.labels if is_text(v) else backing.numbers)(v) for k, v in lists.items()}
    if backing.table is None:
        t = SimpleNamespace(**columns, data=None, markers={k: columns[k] for k in "xw"})
    else:
        t = SimpleNamespace(**{k: k for k in lists}, data=backing.table(columns), markers=[*"xw"])
    healthy = "no" if is_text(lists["status"]) else 0
    t.study, t.panel = (t.x, t.status, healthy), (t.markers, t.status, healthy)
    return t


def numbers_of(result):
    frame = result if isinstance(result, pd.DataFrame) else result.to_frame()
    return pd.concat([frame.select_dtypes("number"), frame.filter(["level"])], axis=1)


@pytest.mark.parametrize("name", ANALYSES)
def test_any_table_with_missing_values_gives_the_result_of_its_complete_rows(name):
    used, analyse = ANALYSES[name]
    random = np.random.default_rng(list(name.encode()))
    lists = subjects(random)
    gaps = set(random.choice(len(lists["x"]), 3, replace=False).tolist())
    due = {}
    for keeps_order in (False, True):
        plain = Backing(None, np.array, declared if keeps_order else np.array)
        complete = {k: [x for i, x in enumerate(v) if i not in gaps] for k, v in lists.items()}
        due[keeps_order] = numbers_of(
            analyse(held_in(plain, complete | {"status": complete["coded"]}))
        )
    assert due[False].notna().to_numpy().any()
    for kind, backing in BACKINGS.items():
        for column in used.split():
            given = {k: lists[k] for k in {*lists} - {"coded", "worded"}}
            given["status"] = lists[random.choice(["coded", "worded"])]
            given[column] = [None if i in gaps else x for i, x in enumerate(given[column])]
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", oc.DataWarning)
                found = numbers_of(analyse(held_in(backing, given)))
            case = f"{kind}, missing in {column}"
            if not found.equals(due[backing.keeps_order]):
                pd.testing.assert_frame_equal(
                    found, due[backing.keeps_order], check_exact=True, obj=case
                )
            left_out = [str(w.message) for w in caught if str(w.message).startswith("Left out")]
            assert len(left_out) == 1, case
            assert backing.table is None or f"'{column}'" in left_out[0], case


@pytest.fixture(scope="module")
def predictors():
    """Name: a call on new subjects, who are held as `t` above."""
    data = subjects(np.random.default_rng(0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", oc.CutpointWarning)
        fit = oc.optimal_cutpoints("x", "coded", 0, "Youden", data, "<", "age")
        curves = oc.gam_cutpoints("x", "coded", 0, "Youden", data, categorical_cov="age", k=4)
        pair = three_class.youden("x", "stage", STAGES, data)
        score = combine.max_auc(["x", "w"], "coded", 0, data, "Su-Liu")
        bounds = npi.max_auc(["x", "w"], "coded", 0, data, step=0.25)
    return {
        "cutpoints": lambda new, table: fit.predict(new.x, level=new.age, tie="specific"),
        "gam": lambda new, table: curves.risk(new.x, level=new.age),
        "three_class": lambda new, table: pair.predict(new.x, pair=0).cat.codes,
        "combine": lambda new, table: score.predict(table),
        "npi": lambda new, table: bounds.score(table),
    }


@pytest.mark.parametrize("kind", BACKINGS)
def test_new_subjects_in_any_table_get_the_predictions_of_plain_arrays(kind, predictors):
    lists = subjects(np.random.default_rng(1), 12)
    lists["status"] = lists["coded"]
    lists["x"][1] = lists["w"][2] = lists["age"][3] = None

    def predictions(backing):
        loose = held_in(backing._replace(table=None), lists)
        table = held_in(backing, lists).data if backing.table else loose.markers
        found = {name: pd.DataFrame(call(loose, table)) for name, call in predictors.items()}
        return {name: frame.to_numpy(float, na_value=np.nan) for name, frame in found.items()}

    due = predictions(Backing(None, lambda v: np.array(v, float), list))
    assert np.isnan(due["cutpoints"]).sum() == np.isnan(due["combine"]).sum() == 2
    np.testing.assert_equal(predictions(BACKINGS[kind]), due)


@pytest.mark.parametrize("kind", [kind for kind, backing in BACKINGS.items() if backing.table])
def test_the_classifier_takes_any_table(kind):
    pytest.importorskip("sklearn", minversion="1.6")
    from optimalcutpoints_py.classifier import CutpointClassifier

    backing, lists = BACKINGS[kind], subjects(np.random.default_rng(2))
    for status in ("coded", "worded"):
        lists["status"] = lists[status]
        marker = np.array(lists["x"])[:, None]
        due = CutpointClassifier().fit(marker, lists["status"]).predict(marker)
        table, labels = held_in(backing, lists).data, held_in(backing._replace(table=None), lists)
        model = CutpointClassifier(marker="x").fit(table, labels.status)
        assert model.predict(table).tolist() == due.tolist()
    lists["x"][5] = None
    with pytest.raises(oc.InputError, match="'x' is missing"):
        model.predict(held_in(backing, lists).data)
