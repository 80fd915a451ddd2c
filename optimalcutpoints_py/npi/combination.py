"""The best linear combination of markers that have limits of detection."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_number,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, warn
from optimalcutpoints_py.core.resampling import check_jobs
from optimalcutpoints_py.core.types import AnyArray, FloatArray
from optimalcutpoints_py.inputs.samples import read_panel
from optimalcutpoints_py.inputs.tables import as_pandas
from optimalcutpoints_py.npi.areas import Areas, areas
from optimalcutpoints_py.npi.bounds import BOUNDS
from optimalcutpoints_py.npi.censoring import (
    Group,
    Limits,
    sides_of_limits,
    split_group,
    typical_distances,
)
from optimalcutpoints_py.npi.combination_result import CombinationBounds
from optimalcutpoints_py.npi.curves import score_roc
from optimalcutpoints_py.npi.limits import at_precision, read_limits, warn_if_capped
from optimalcutpoints_py.npi.roc_result import roc_fields
from optimalcutpoints_py.npi.scaling import NORMALIZATIONS, check_scorable, fit_scaling
from optimalcutpoints_py.npi.search import (
    SEARCHES,
    areas_on_grid,
    default_divisions,
    grid,
    with_falling_anchors,
)

_SLOW_SEARCH = 2e9  # subjects times candidates: a minute or more


@suggests_arguments
def max_auc(
    markers: object,
    status: object,
    tag_healthy: object,
    data: object = None,
    *,
    limits: object = None,
    objective: str = "lower",
    log: bool = False,
    normalize: str = "standard",
    search: str | ArrayLike | Mapping[str, float] = "simplex",
    step: float | None = None,
    keep_detected: bool = False,
    n_jobs: int | None = None,
) -> CombinationBounds:
    """Find the weighted sum of markers with the largest lower, upper or empirical AUC.

    A subject with a marker beyond a limit has a range of scores instead of one, and counts as
    such. As in the paper this holds for a marker of weight 0 too, so compare the result with the
    markers alone, in ``alternatives``. The bounds take the weights as given: they do not allow for
    their having been chosen on the same data.

    Parameters
    ----------
    markers : list of str, DataFrame or 2-D array
        Two or more markers. Record a value beyond a limit as any number beyond it, ``-inf`` and
        ``inf`` included. Rows with a missing value are left out with a warning.
    status : str or array_like
    tag_healthy : object
        The value of `status` for the healthy.
    data : DataFrame or dict, optional
    limits : dict, DataFrame or list, optional
        The (lower, upper) limits of detection on the raw scale, by marker name or in order. None
        stands for no limit. A DataFrame names the markers on either axis, with a blank for None.
    objective : {"lower", "upper", "empirical"}
        The AUC to maximise. The empirical one uses only subjects with every marker detected.
    log : bool
        Take logarithms before normalising.
    normalize : {"standard", "range", "robust", "limits", "none"}
        Rescale each marker by its mean and standard deviation, its minimum and maximum, its median
        and interquartile range, or its two limits. The first three use all its finite values, those
        beyond the limits too.
    search : {"simplex", "pepe-thompson"} or array_like
        "simplex" tries weights of at least 0 that add up to 1, and so needs markers that rise with
        disease. "pepe-thompson" sets each weight in turn to 1 and tries the others from -1 to 1;
        a marker that falls with disease takes a turn at -1 too. Or give your own candidates, a
        row each; a single row, or a dict by marker name, evaluates that combination.
    step : float, optional
        The spacing of the grid, one over a whole number. The default is 0.001 for two markers on
        the simplex, and otherwise the finest from 0.01 to 0.5 that gives at most 200,000 points.
    keep_detected : bool
        The paper knows of a partly detected subject only which side of its limits each marker is
        on. True uses the detected values too, which narrows the bounds.
    n_jobs : int, optional
        Workers for the search, as in joblib; -1 is one per core.

    Returns
    -------
    CombinationBounds
        Of tied candidates, ``coefficients`` is the one that leans most on the first markers, or
        the first of your own.

    References
    ----------
    Coolen-Maturi, T. Predictive inference for best linear combination of biomarkers subject to
    limits of detection, sections 4 and 5.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset, npi
    >>> limits = {"ca199": (4.5, 5000), "ca125": (6, 100)}
    >>> pancreas = load_dataset("pancreas")
    >>> fit = npi.max_auc(["ca199", "ca125"], "status", 0, pancreas, limits=limits, log=True)
    >>> fit.coefficients.tolist(), round(fit.lower, 4), round(fit.upper, 4)
    ([0.705, 0.295], 0.7496, 0.9218)
    """
    objective = check_choice("objective", objective, BOUNDS)
    normalize = check_choice("normalize", normalize, NORMALIZATIONS)
    log, keep_detected = check_flag("log", log), check_flag("keep_detected", keep_detected)
    n_jobs = check_jobs(n_jobs)
    panel = read_panel(markers, status, tag_healthy, data, finite=False, ordinal=False)
    names = panel.names
    if len(names) < 2:
        raise InputError("A combination needs two or more markers; for one, use npi.auc.")
    raw_limits = at_precision(read_limits(limits, names), panel.precisions)
    candidates = _candidates(search, step, names)

    raw = np.ascontiguousarray(np.concatenate(panel.groups).T)
    sides = sides_of_limits(raw, raw_limits)
    check_scorable(raw, sides, names, log)
    warn_if_capped(raw, raw_limits, names)
    scaling = fit_scaling(raw, raw_limits, names, normalize, log)
    n_healthy = len(panel.groups[0])
    scaled = scaling.of_values(raw)
    distances = typical_distances(scaled, sides)
    healthy, diseased = _two_groups(
        scaled, sides, scaling.of_limits(raw_limits), n_healthy, keep_detected, distances
    )
    sizes = np.array([[group.size, group.detected.shape[1]] for group in (healthy, diseased)])
    if objective == "empirical" and not sizes[:, 1].all():
        raise InputError(
            "The empirical AUC needs a subject with every marker detected in each group. "
            'Check the limits, or use objective="lower" or "upper".'
        )
    alone = np.array([_alone(raw, sides, raw_limits, k, n_healthy) for k in range(len(names))])
    if isinstance(search, str) and search == "simplex":
        _warn_of_falling_markers(alone, names)
    elif isinstance(search, str):
        # The two bounds of a useless marker add up to 1 but for rounding.
        candidates = with_falling_anchors(candidates, alone[:, 0] + alone[:, 2] < 1 - 1e-12)
    if raw.shape[1] * len(candidates) > _SLOW_SEARCH:
        warn(
            f"Trying {len(candidates):,} combinations on {raw.shape[1]:,} subjects will take a "
            "while. A larger step, or n_jobs=-1, shortens it.",
            DataWarning,
        )

    found = np.array(areas_on_grid(healthy, diseased, candidates, n_jobs))
    optima = np.hstack([candidates, found.T])[found.argmax(axis=1)]
    optima[np.isnan(found[:, 0])] = np.nan
    achieved = found[BOUNDS.index(objective)]
    tied = np.flatnonzero(achieved == achieved.max())
    if not found[0].any() and (found[2] == 1).all():
        warn(
            "No combination tells any subjects apart: every lower AUC is 0 and every upper AUC 1. "
            "Check the limits; keep_detected=True may narrow the bounds.",
            DataWarning,
        )
    roc = score_roc(healthy, diseased, candidates[tied[0]])
    event = "the next diseased score is above the next healthy one"
    return CombinationBounds(
        **roc_fields(Areas(*found[:, tied[:1]]), roc, roc.cutoffs, event),
        markers=names,
        objective=objective,
        normalize=normalize,
        log=log,
        keep_detected=keep_detected,
        n_candidates=len(candidates),
        _tied=candidates[tied],
        _alternatives=np.vstack([optima, np.hstack([np.eye(len(names)), alone])]),
        _limits=np.array(raw_limits),
        _centre=scaling.centre,
        _spread=scaling.spread,
        _distances=distances,
        _sizes=sizes,
        _precisions=panel.precisions,
    )


def _two_groups(
    values: FloatArray,
    sides: AnyArray,
    limits: Limits,
    n_healthy: int,
    keep_detected: bool = False,
    distances: FloatArray | None = None,
) -> tuple[Group, Group]:
    healthy, diseased = (
        split_group(
            values[:, rows],
            sides[:, rows],
            limits,
            keep_detected=keep_detected,
            distances=distances,
        )
        for rows in (slice(n_healthy), slice(n_healthy, None))
    )
    return healthy, diseased


def _alone(
    values: FloatArray, sides: AnyArray, limits: Limits, marker: int, n_healthy: int
) -> FloatArray:
    """Return the three areas of one marker, whatever the others' limits."""
    one = slice(marker, marker + 1)
    own_limits = Limits(limits.low[one], limits.high[one])
    groups = _two_groups(values[one], sides[one], own_limits, n_healthy)
    return np.ravel(areas(*groups, np.ones((1, 1))))


def _warn_of_falling_markers(alone: FloatArray, names: Sequence[str]) -> None:
    if falling := [name for name, (*_, upper) in zip(names, alone, strict=True) if upper < 0.5]:
        warn(
            f"The upper AUC of {listing(falling)} is below 0.5, and the simplex has no negative "
            'weights. Use search="pepe-thompson" for markers that fall with disease.',
            DataWarning,
        )


def _candidates(search: object, step: object, names: Sequence[str]) -> FloatArray:
    if not isinstance(search, str):
        if step is not None:
            raise InputError("step has no effect on your own candidates; leave it out.")
        return _own_candidates(search, names)
    search = check_choice("search", search, SEARCHES)
    if step is None:
        return grid(search, len(names), default_divisions(search, len(names)))
    divisions = 1 / check_number("step", step, 1e-9, 1, closed=True)
    if not np.isclose(divisions, round(divisions), rtol=1e-9):
        raise InputError(f"step must be one over a whole number, such as 0.01 or 0.05, not {step}.")
    return grid(search, len(names), round(divisions))


def _own_candidates(search: object, names: Sequence[str]) -> FloatArray:
    problem = InputError(
        f"search must be {listing(SEARCHES)} or rows of finite weights, not all 0, with one weight "
        f"for each of {listing(names)}."
    )
    search = as_pandas(search)
    if isinstance(search, pd.Series | Mapping):
        search = pd.Series(dict(search) if isinstance(search, Mapping) else search).to_frame().T
    if isinstance(search, pd.DataFrame) and not isinstance(search.columns, pd.RangeIndex):
        if sorted(map(str, search.columns)) != sorted(names):
            raise problem
        search = search.rename(columns=str)[list(names)]
    try:
        weights = np.array(search, dtype=np.float64, ndmin=2)
    except (TypeError, ValueError) as error:
        raise problem from error
    has_shape = weights.shape[1:] == (len(names),) and len(weights) > 0
    if not (has_shape and np.isfinite(weights).all() and weights.any(axis=1).all()):
        raise problem
    return weights
