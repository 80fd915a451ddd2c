"""The time-dependent AUC's limits, at one horizon and along many."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.counts import ratio
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.survival.cohort import EVENT, Cohort
from optimalcutpoints_py.survival.horizon import Horizon, standard_error
from optimalcutpoints_py.survival.horizon_checks import FEWEST

_GRID_POINTS = 30
_INTEGRATION_POINTS = 1 << 14


def auc_limits(
    auc: FloatArray, se: FloatArray, sizes: FloatArray, tail: float
) -> tuple[FloatArray, FloatArray]:
    """Return limits that each leave out ``tail``, symmetric on the logit scale.

    The standard error rests mostly on the smaller group, whose size gives Student's t.
    """
    multiplier = -special.stdtrit(np.maximum(sizes - 1, 1), tail)
    margin = np.where(se > 0, multiplier * ratio(se, auc * (1 - auc)), 0)
    centre = special.logit(auc.clip(0, 1))
    return special.expit(centre - margin), special.expit(centre + margin)


def smaller_group(horizon: Horizon) -> float:
    """Return Kish's effective size of the cases or of the controls, whichever is less."""
    weights = (horizon.own_inflation[rows] for rows in horizon.groups)
    return min(float(own.sum() ** 2 / (own @ own)) for own in weights)


def default_times(cohort: Cohort) -> FloatArray:
    """Return even steps over the times that have enough events and enough subjects at risk."""
    events = cohort.time[cohort.outcome == EVENT]
    if events.size < FEWEST or cohort.size <= FEWEST:
        return np.empty(0)
    first, last = events[FEWEST - 1], cohort.time[-FEWEST]
    if first >= last:
        return np.empty(0)
    return np.linspace(first, last, _GRID_POINTS, endpoint=False)


def auc_path(
    horizons: Sequence[Horizon], direction: Direction, conf_level: float
) -> dict[str, FloatArray]:
    """Return the AUC at each horizon, with pointwise limits and a band for all at once."""
    auc, se, sizes = np.empty((3, len(horizons)))
    influences = np.empty((len(horizons), horizons[0].cohort.size), np.float32)
    for row, given in enumerate(horizons):
        horizon = Horizon(given.cohort, given.time, given.controls)  # whose cache is let go
        auc[row], influence = horizon.auc_influence(horizon.count(direction))
        se[row], sizes[row] = standard_error(influence), smaller_group(horizon)
        influences[row] = influence
    tail = (1 - conf_level) / 2
    band_tail = min(tail, _simultaneous_tail(influences[se > 0], conf_level))
    limits = *auc_limits(auc, se, sizes, tail), *auc_limits(auc, se, sizes, band_tail)
    names = "AUC_ll", "AUC_ul", "band_ll", "band_ul"
    return {"AUC": auc, "AUC_se": se} | dict(zip(names, limits, strict=True))


def _simultaneous_tail(influences: AnyArray, conf_level: float) -> float:
    """Return the normal tail beyond which no estimate's error passes, with that confidence."""
    from scipy.stats import qmc

    if len(influences) < 2:
        return 1.0
    values, vectors = np.linalg.eigh(np.corrcoef(influences))
    # An integral, not a resampling, so its points are always the same.
    points = qmc.Sobol(len(values), seed=0).random(_INTEGRATION_POINTS).clip(1e-12, 1 - 1e-12)
    errors = special.ndtri(points) @ (vectors * np.sqrt(values.clip(0)))[:, ::-1].T
    return float(special.ndtr(-np.quantile(np.abs(errors).max(axis=1), conf_level)))
