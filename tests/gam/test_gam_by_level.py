"""With a covariate, each level has the result of its own rows alone."""

import numpy as np
import pandas as pd
import pytest

from optimalcutpoints_py import DataWarning, InputError, gam_cutpoints
from optimalcutpoints_py.gam.scenarios import SCENARIOS

RANDOM = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {
        "x": np.concatenate(
            [*SCENARIOS["c"].draw(90, 60, RANDOM), *SCENARIOS["a"].draw(50, 50, RANDOM)]
        ),
        "s": np.repeat([0, 1, 0, 1], [90, 60, 50, 50]),
        "age": pd.Categorical(np.repeat(["young", "old"], [150, 100]), ["young", "old"]),
    }
).sample(frac=1, random_state=1)
METHODS, PREVALENCES = ["Youden", "MCT"], {"young": 0.2, "old": 0.5}


@pytest.fixture(scope="module")
def fit():
    return gam_cutpoints("x ~ s", 0, METHODS, TABLE, categorical_cov="age", pop_prev=[0.2, 0.5])


@pytest.mark.parametrize("level", PREVALENCES)
def test_a_level_equals_the_fit_of_its_rows(fit, level):
    own = TABLE.age == level
    rows = TABLE[own]
    alone = gam_cutpoints("x", "s", 0, METHODS, rows, pop_prev=PREVALENCES[level])
    for table in ("to_frame", "intervals"):
        found = getattr(fit, table)().query("level == @level").drop(columns="level")
        pd.testing.assert_frame_equal(found.reset_index(drop=True), getattr(alone, table)())
    assert fit.auc.loc[level].tolist() == alone.auc.tolist()
    assert (fit.edf[level], fit.ubre[level]) == (alone.edf, alone.ubre)
    assert fit.by_level[level].data.index.equals(rows.index)
    assert fit["MCT"][level].optimal_criterion == alone["MCT"]["Global"].optimal_criterion
    np.testing.assert_array_equal(fit.risk(TABLE.x, level=TABLE.age)[own], alone.risk(rows.x))
    assert fit.risk_band([0.5], level=level).equals(alone.risk_band([0.5]))
    assert fit.odds_ratio([0.5], 1, level=level).equals(alone.odds_ratio([0.5], 1))
    due = alone.predict(rows.x, tie="specific")
    pd.testing.assert_frame_equal(fit.predict(TABLE.x, level=TABLE.age, tie="specific")[own], due)
    assert fit.predict(rows.x, tie="specific")["MCT", level].equals(due["MCT"])
    assert f"age: {level}\n\n{str(alone).partition(chr(10) * 2)[2]}" in str(fit)


def test_levels_keep_their_order_and_a_missing_one_gives_no_prediction(fit):
    rules = fit.to_frame()[["method", "level"]].drop_duplicates().to_numpy().tolist()
    assert rules == [[method, level] for method in METHODS for level in PREVALENCES]
    found = fit.predict([3.5, 3.5], method="Youden", level=["young", None], tie="specific")
    assert found.tolist() == [True, pd.NA]
    with pytest.raises(InputError, match="give level=, one of 'young', 'old'"):
        fit.risk([1])


def test_figures_and_the_bootstrap_cover_each_level(fit):
    titles = [panel.get_title() for panel in fit.plot()[:, 0]]
    assert titles == ["age: young\nMarker by status", "age: old\nMarker by status"]
    assert len(fit.plot_odds_ratio(0.5, level="old")) == 1
    aucs = fit.bootstrap_auc(39, rng=1)["AUC"]
    assert aucs["old", "risk"] == pytest.approx(fit.auc.loc["old", "risk"])


def test_messages_name_the_level():
    rare = TABLE.assign(age=np.where(TABLE.groupby("s").cumcount() < 3, "rare", "usual"))
    with pytest.raises(InputError, match="there are 6 in level 'rare'"):
        gam_cutpoints("x", "s", 0, "Youden", rare, categorical_cov="age")
    tailed = TABLE.assign(x=TABLE.x.mask(TABLE.index == 249, 500))
    with pytest.warns(DataWarning, match="90% of the marker in level 'old'"):
        gam_cutpoints("x", "s", 0, "Youden", tailed, categorical_cov="age")
