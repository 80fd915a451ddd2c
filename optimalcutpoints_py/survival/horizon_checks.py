"""Whether a cohort can be seen at a horizon: the refusals and the warnings."""

import numpy as np

from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    DataWarning,
    InputError,
    quoted,
    warn,
)
from optimalcutpoints_py.survival.cohort import CENSORED, EVENT
from optimalcutpoints_py.survival.follow_up import FollowUp
from optimalcutpoints_py.survival.horizon import Horizon

FEWEST = 10  # events, and subjects at risk, below which the limits cover too little


def checked_horizon(follow_up: FollowUp, level: str, time: float, controls: str) -> Horizon:
    """Return a level's cohort at a horizon that has both cases and event-free subjects."""
    cohort, place = follow_up.cohorts[level], follow_up.study.describe(level)
    horizon, shown = Horizon(cohort, time, controls), follow_up.show_time
    if not horizon.n_at_risk:
        raise InputError(
            f"Nobody{place} is followed beyond the horizon {shown(time)}: the longest "
            f"{quoted(follow_up.time_name)} is {shown(cohort.time[-1])}. Choose an earlier "
            "horizon, in the same unit."
        )
    if not horizon.groups[1].size:
        first = cohort.time[(cohort.outcome == EVENT).argmax()]
        raise InputError(
            f"Nobody{place} has the event by the horizon {shown(time)}: the first is at "
            f"{shown(first)}. Choose a later horizon, in the same unit."
        )
    return horizon


def warn_about_horizon(horizon: Horizon, place: str) -> None:
    """Point out estimates that rest on few subjects."""
    n_events, n_at_risk = horizon.groups[1].size, horizon.n_at_risk
    if n_at_risk < FEWEST:
        warn(
            f"Only {n_at_risk} subject(s) are still at risk{place}, so the specificity, the AUC "
            "and their limits are unreliable. Choose an earlier horizon.",
            ApproximationWarning,
        )
    if n_events < FEWEST:
        warn(
            f"Only {n_events} event(s) have happened{place}, so the sensitivity, the AUC and "
            "their limits are unreliable. Choose a later horizon.",
            ApproximationWarning,
        )
    cohort, by_then = horizon.cohort, slice(horizon.first_beyond)
    just_short = (cohort.time[by_then] == horizon.time) & (cohort.outcome[by_then] == CENSORED)
    if (n_just_short := int(np.count_nonzero(just_short))) > max(n_at_risk / 10, FEWEST):
        warn(
            f"{n_just_short:,} subjects are censored exactly{place}, and only the {n_at_risk:,} "
            "followed beyond it are controls. To use them all, cut every longer follow-up to the "
            "horizon and mark it as censored.",
            DataWarning,
        )
