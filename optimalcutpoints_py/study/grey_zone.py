"""`grey_zone`: one cutoff to rule out, one to rule in, and the doubt between them."""

from typing import Any

import numpy as np

from optimalcutpoints_py.core.arguments import (
    check_direction,
    check_integer,
    check_number,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.auc import auc_interval
from optimalcutpoints_py.core.counts import Counts, counts_at
from optimalcutpoints_py.core.errors import ApproximationWarning, InputError, NoCutoffWarning, warn
from optimalcutpoints_py.core.intervals import warn_of_no_width
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.resampling import (
    MAX_RESAMPLES,
    Seed,
    check_jobs,
    check_resamples,
    generator,
)
from optimalcutpoints_py.core.rules import marker_scale
from optimalcutpoints_py.cutpoints.cautions import warn_about_marker
from optimalcutpoints_py.cutpoints.control import control_cutpoints
from optimalcutpoints_py.cutpoints.measures import MeasuresAcc
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.study.grey_zone_cutoffs import (
    Requirement,
    Requirements,
    cutoff_limits,
    share_limits,
)
from optimalcutpoints_py.study.grey_zone_result import GreyZone
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.plan import units_of
from optimalcutpoints_py.validation.refit import Refit

_FLOOR = 0.9


@formula_skips_status
@suggests_arguments
def grey_zone(
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    Se: float = _FLOOR,
    Sp: float = _FLOOR,
    DLR_Negative: float | None = None,
    DLR_Positive: float | None = None,
    direction: str = "<",
    pop_prev: float | None = None,
    counts: Any = None,
    weights: Any = None,
    conf_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> GreyZone:
    """Find a cutoff that rules disease out, one that rules it in, and the zone between them.

    Parameters
    ----------
    X, status, tag_healthy, data, direction, counts, weights
        As in `optimal_cutpoints`.
    Se : float
        The least sensitivity of the rule-out cutoff, which is that of the method MinValueSe.
    Sp : float
        The least specificity of the rule-in cutoff, which is that of MinValueSp.
    DLR_Negative : float, optional
        In place of ``Se``, the largest likelihood ratio of a negative result, such as 0.1.
    DLR_Positive : float, optional
        In place of ``Sp``, the least likelihood ratio of a positive result, such as 10.
    pop_prev : float, optional
        The prevalence behind each zone's share and risk. The default is the sample's.
    conf_level : float
        The level of the limits.
    n_resamples : int
        The number of bootstrap resamples; 0 gives no limits.
    rng, n_jobs
        As in `bootstrap_cutpoints`.

    Returns
    -------
    GreyZone
        With ``lower``, ``upper``, ``has_zone``, a row per zone in ``to_frame()``, and ``predict``.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies:
    new contributions and software development. PhD thesis, section 7.1.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> grey_zone("glu", "type", "No", load_dataset("pima"), rng=1).rules["grey"]
    '102 <= glu < 144'
    """
    study = read_study(X, status, tag_healthy, data, counts=counts, weights=weights)
    requirements = (
        _requirement("Se", Se, "DLR_Negative", DLR_Negative, (0, 1)),
        _requirement("Sp", Sp, "DLR_Positive", DLR_Positive, (1, np.inf)),
    )
    side, conf_level = check_direction(direction), check_probability("conf_level", conf_level)
    prevalence = None if pop_prev is None else check_probability("pop_prev", pop_prev)
    if n_resamples := check_integer("n_resamples", n_resamples, 0, MAX_RESAMPLES):
        check_resamples(n_resamples, conf_level)
    workers, seed = check_jobs(n_jobs), new_seed(generator(rng))

    counted, control = study.count(GLOBAL, side, prevalence), control_cutpoints(corrected=True)
    area = auc_interval(counted, conf_level)
    if area[0] < 1:  # perfect separation shows as cutoffs that cross; no AUC is reported
        warn_about_marker(MeasuresAcc(counted, control, None, area), "")
    at = _at_cutoffs(counted, requirements)
    of_cutoffs, of_shares = np.full((2, 2), np.nan), np.full((2, 3), np.nan)
    if n_resamples:
        scheme, units = units_of(study.samples[GLOBAL], counted)
        refit = Refit(counted, units, [one.criterion for one in requirements], control, "sensitive")
        records = Draws(scheme, n_resamples, seed).map(refit, workers)
        of_cutoffs = cutoff_limits(counted, requirements, records["cutoff"], conf_level)
        of_shares = share_limits(counted, at, of_cutoffs, records, conf_level)
        _warn_about_limits(requirements, at, of_cutoffs)
    return GreyZone(
        conf_level,
        n_resamples,
        study.n_dropped,
        requirements,
        counted,
        at,
        of_cutoffs,
        of_shares,
        marker_scale(study),
    )


def _requirement(
    share: str, floor: float, ratio: str, bound: float | None, allowed: tuple[float, float]
) -> Requirement:
    floor = check_number(share, floor, 0, 1, closed=True)
    if bound is None:
        return Requirement(share, floor)
    if floor != _FLOOR:
        raise InputError(f"{share} and {ratio} set the same cutoff; give one of them.")
    return Requirement(ratio, check_number(ratio, bound, *allowed))


def _at_cutoffs(counts: Counts, requirements: Requirements) -> Counts:
    cutoffs = np.array([one.cutoff(counts) for one in requirements])
    for requirement, cutoff, way in zip(requirements, cutoffs, ("out", "in"), strict=True):
        if np.isnan(cutoff):
            warn(
                f"No cutoff has {requirement}, so nobody is ruled {way}. Ask for less.",
                NoCutoffWarning,
            )
    return counts_at(counts, cutoffs)


def _warn_about_limits(requirements: Requirements, at: Counts, limits: Any) -> None:
    unsure = ~np.isfinite(limits).all(axis=0) & ~np.isnan(at.cutoffs)
    if unsure.any():
        names = " or ".join(str(one) for one, own in zip(requirements, unsure, strict=True) if own)
        warn(
            f"These data are too few to be sure that any cutoff has {names} in the population, "
            "so its interval is open on one side. Ask for less, or study more subjects.",
            ApproximationWarning,
        )
    warn_of_no_width(
        {"the rule-out cutoff": tuple(limits[:, 0]), "the rule-in cutoff": tuple(limits[:, 1])},
        "the marker has few values",
    )
