import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

from optimalcutpoints_py import (
    DataWarning,
    InputError,
    load_dataset,
    logrank_cutpoint,
    survival_cutpoints,
)

PBC = load_dataset("pbc")
DEATH = PBC["status"] == 2


def both(event=DEATH, time=PBC["time"], horizon=1825, **tags):
    fit = survival_cutpoints(PBC["bili"], time, event, "Youden", horizon=horizon, **tags)
    split = logrank_cutpoint(PBC["bili"], time, event, n_resamples=0, **tags)
    return fit.to_frame()["AUC"][0], split.statistic


@pytest.mark.parametrize(
    ("event", "tags"),
    [
        (DEATH.astype(int), {}),
        (DEATH.astype("Float64"), {}),
        (DEATH + 1, {"tag_event": 2}),
        (DEATH.map({True: "dead", False: "alive"}), {"tag_event": "dead"}),
        (PBC["status"], {"tag_event": 2, "tag_censored": [0, 1]}),
        (~DEATH, {"tag_event": False}),
    ],
)
def test_codings_of_the_event(event, tags):
    assert both(event, **tags) == both()


def test_several_values_make_a_composite_event():
    assert both(PBC["status"], tag_event=[1, 2]) == both(PBC["status"] > 0)


@pytest.mark.parametrize(
    ("event", "tags", "message"),
    [
        (DEATH + 1, {}, "values 1, 2. Say which is the event"),
        (DEATH.map({True: "1", False: "0"}), {}, "values '0', '1'"),
        (PBC["status"], {"tag_competing": 1}, "tag_event="),
        (PBC["status"], {"tag_event": 2}, "also has 0, 1.*tag_competing"),
        (PBC["status"], {"tag_event": 2, "tag_censored": 0}, "also has 1"),
        (PBC["status"], {"tag_event": 2, "tag_competing": 2}, "also another tag"),
        (PBC["status"], {"tag_event": 3}, "whose values are 2, 0, 1"),
        (DEATH * 0, {}, "no events"),
    ],
)
def test_an_unclear_event_is_refused(event, tags, message):
    with pytest.raises(InputError, match=message):
        both(event, **tags)


@pytest.mark.parametrize(
    ("time", "horizon"),
    [
        (pd.to_timedelta(PBC["time"], unit="D"), pd.Timedelta(days=1825)),
        (PBC["time"].to_numpy().astype("m8[h]"), np.timedelta64(1825, "h")),
        (pl.Series([datetime.timedelta(t) for t in PBC["time"]]), datetime.timedelta(1825)),
        ((PBC["time"] / 365).astype("float32"), 1825 / 365),
    ],
)
def test_times_in_any_unit(time, horizon):
    assert both(time=time, horizon=horizon) == both()


def test_a_duration_comes_back_as_one():
    time, horizon = pd.to_timedelta(PBC["time"], unit="D"), pd.Timedelta(days=1000, hours=7)
    fit = survival_cutpoints(PBC["bili"], time, DEATH, "Youden", horizon=horizon)
    assert fit.horizons == [horizon] == list(fit.to_frame()["horizon"])
    assert fit[fit.horizons[0]] is fit[horizon]


@pytest.mark.parametrize(
    ("time", "message"),
    [
        (PBC["time"] - 42, "negative in row 280: -1"),
        (PBC["time"].replace(400, np.inf), "infinite in row 0"),
        (pd.to_datetime(PBC["time"], unit="D"), "holds dates"),
        (pd.to_timedelta(PBC["time"], unit="D"), "in durations"),
        (DEATH, "time comes before the event"),
    ],
)
def test_bad_times(time, message):
    with pytest.raises(InputError, match=message):
        both(time=time)


def test_formulas():
    data = PBC.assign(death=DEATH)
    calls = [
        logrank_cutpoint("Surv(time, death) ~ bili", data=data, n_resamples=0),
        logrank_cutpoint("bili~Surv(time,death)", data=data, n_resamples=0),
        logrank_cutpoint("bili ~ death", "time", data=data, n_resamples=0),
    ]
    assert {call.statistic for call in calls} == {both()[1]}
    with pytest.raises(InputError, match="by keyword"):
        logrank_cutpoint("Surv(time, death) ~ bili", data)
    with pytest.raises(InputError, match="must have the form"):
        logrank_cutpoint("Surv(time) ~ bili", data=data)


def test_incomplete_rows_are_counted_and_a_level_without_events_is_named():
    with pytest.warns(DataWarning, match="134 of 418 rows .* 'chol'"):
        logrank_cutpoint(PBC["chol"], PBC["time"], DEATH, n_resamples=0)
    with pytest.raises(InputError, match="Level 'm' of 'sex' has no events"):
        survival_cutpoints(
            *(PBC["bili"], PBC["time"], DEATH & (PBC["sex"] == "f"), "Youden"),
            horizon=1825,
            categorical_cov=PBC["sex"],
        )


@pytest.mark.parametrize("kind", ["float32", "duration"])
def test_a_horizon_is_the_time_that_was_typed(kind):
    time = (PBC["time"] / 1000).round(1)
    expected = survival_cutpoints(PBC["bili"], time, DEATH, "Youden", horizon=0.7).to_frame()
    given, typed, shown = time.astype("float32"), 0.7, 0.7
    if kind == "duration":  # which pandas makes a nanosecond too short
        given, typed = pd.to_timedelta(time, unit="D"), pd.Timedelta(days=0.7)
        shown = pd.Timedelta(minutes=1008)
    fit = survival_cutpoints(PBC["bili"], given, DEATH, "Youden", horizon=typed)
    pd.testing.assert_frame_equal(fit.to_frame().iloc[:, 1:], expected.iloc[:, 1:])
    assert fit.horizons == [shown]
    assert fit[shown] is fit[typed]


@pytest.mark.filterwarnings("ignore:Left out")
def test_rows_that_are_left_out_do_not_change_what_a_value_means():
    time = PBC["time"].mask(PBC["status"] == 1)
    assert both(PBC["status"], time, tag_event=2, tag_competing=1) == both(DEATH, time)
    with pytest.raises(InputError, match="also has 0, 1"):
        both(PBC["status"], PBC["time"].mask(PBC["status"] == 0), tag_event=2)
    with pytest.raises(InputError, match="no events in the rows"):
        both(DEATH, PBC["time"].mask(DEATH))
