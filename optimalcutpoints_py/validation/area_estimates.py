"""The areas of one sample's markers with their limits, and what weakens them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.auc import auc_and_variance, auc_interval, warn_if_skewed
from optimalcutpoints_py.core.counts import Counts, count_decisions, count_weighted, typical_weights
from optimalcutpoints_py.core.errors import ApproximationWarning, DataWarning, InputError, warn
from optimalcutpoints_py.core.intervals import warn_of_no_width
from optimalcutpoints_py.core.resampling import percentile_interval
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.validation import areas
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.schemes import effective_sizes, scheme_of

# With fewer subjects that set the range, or of the other group that are misjudged in it, the
# bootstrap's standard error of a partial area fell short in docs/evidence/validation.md.
_FEWEST_IN_RANGE, _FEWEST_MISSED = 10, 5


@dataclass(frozen=True)
class AreaOptions:
    """Which area to take, and how to get its limits. Whole areas need no resamples."""

    band: areas.Band | None
    conf_level: float
    n_resamples: int | None
    rng: np.random.Generator


@dataclass(frozen=True)
class AreaEstimates:
    """A row of ``table``, a column of ``deviations`` and a curve for each area."""

    table: pd.DataFrame
    deviations: FloatArray
    curves: tuple[Counts, ...]


def estimate_areas(
    panel: Panel, sides: Sequence[Direction], options: AreaOptions, place: str = ""
) -> AreaEstimates:
    """Estimate each marker's area on the same subjects."""
    healthy, diseased = (group * [1 if s == "<" else -1 for s in sides] for group in panel.groups)
    weights = None if panel.weights is None else (panel.weights[0], panel.weights[1])
    curves = tuple(
        count_decisions(*pair) if weights is None else count_weighted(pair, weights, panel.design)
        for pair in zip(healthy.T, diseased.T, strict=True)
    )
    n_healthy, n_diseased = effective_sizes(curves[0])
    if min(n_healthy, n_diseased) < 1 + 1e-9:
        raise InputError(
            f"The variance of an area needs at least 2 subjects in each group, but there are "
            f"{n_healthy:,.0f} healthy and {n_diseased:,.0f} diseased{place}."
        )
    names = [f"{name!r}{place}" for name in panel.names]
    for name, side, curve in zip(names, sides, curves, strict=True):
        _warn_about_marker(name, side, curve)
    band = options.band
    if band is None or options.n_resamples is None:
        estimates, deviations = areas.delong((healthy, diseased), weights, curves)
        intervals = [auc_interval(curve, options.conf_level) for curve in curves]
        for name, curve, interval in zip(names, curves, intervals, strict=True):
            warn_if_skewed(curve, interval, f" of {name}")
        lower, upper = np.clip(intervals, 0, 1).T[1:]
    else:
        scheme, units = scheme_of((healthy, diseased), weights, panel.design)
        draws = Draws(scheme, options.n_resamples, new_seed(options.rng))
        estimates = np.array([areas.partial_area(curve, band) for curve in curves])
        typical = typical_weights(curves[0])
        replicates, padded = areas.resampled_partial_areas(units, band, draws, typical)
        deviations = areas.deviations(replicates)
        # Percentile limits alone sit too high: a sample that lacks a group's extremes has a large
        # area and a small spread, and its resamples cannot show what it lacks.
        plain, wide = (percentile_interval(own, options.conf_level) for own in (replicates, padded))
        lower, upper = np.minimum(plain[0], wide[0]), np.maximum(plain[1], wide[1])
        scarce = [_few_in_range(band, area, (n_healthy, n_diseased)) for area in estimates]
        if (is_scarce := np.array([bool(few) for few in scarce])).any():
            first = int(is_scarce.argmax())
            _warn_of_few(names[first], band, scarce[first], plain[1, first] - plain[0, first])
            # Each marker has its own unseen extremes, so what they add does not cancel in a pair.
            error = padded.var(axis=0, ddof=1) + (padded - replicates).mean(axis=0) ** 2
            unseen = (error - replicates.var(axis=0, ddof=1)).clip(0) * is_scarce
            deviations = np.vstack([deviations, np.diag(np.sqrt(unseen))])
    subjects = (f"the {'AUC' if band is None else 'partial AUC'} of {name}" for name in names)
    warn_of_no_width(dict(zip(subjects, zip(lower, upper, strict=True), strict=True)))
    columns = {"AUC": estimates, "se": np.linalg.norm(deviations, axis=0), "ll": lower, "ul": upper}
    if band is not None:
        columns["standardized"] = band.standardized(estimates)
    table = pd.DataFrame(columns, pd.Index(panel.names, name="marker"))
    return AreaEstimates(table, deviations, curves)


def bearing_sizes(curve: Counts, band: areas.Band | None) -> tuple[float, float]:
    """Return the numbers of healthy and of diseased subjects behind an area's variance."""
    healthy, diseased = effective_sizes(curve)
    if band is None:
        return healthy, diseased
    # With fewer in the range, the variance is already widened for them.
    share = min(1 - band.low, band.high)
    if band.focus == "specificity":
        return max(healthy * share, _FEWEST_IN_RANGE), diseased
    return healthy, max(diseased * share, _FEWEST_IN_RANGE)


def _few_in_range(band: areas.Band, area: float, sizes: tuple[float, float]) -> str:
    """Name the subjects on whom a partial area rests, if they are too few for its variance."""
    step = 1 if band.focus == "specificity" else -1
    (own, other), (own_name, other_name) = sizes[::step], ("healthy", "diseased")[::step]
    setting = own * min(1 - band.low, band.high)
    if round(setting, 6) < _FEWEST_IN_RANGE:
        return f"about {setting:.1f} {own_name} subjects"
    share = area / (band.high - band.low)
    rarer = other * abs(min(share, 1 - share))
    return f"about {rarer:.1f} {other_name} subjects" if rarer < _FEWEST_MISSED else ""


def _warn_of_few(name: str, band: areas.Band, few: str, percentile_width: float) -> None:
    fault = "be too narrow"
    if percentile_width < 1e-13:
        fault = "have no width and mean nothing, as when a marker separates the groups"
    warn(
        f"The partial AUC of {name} over {band} rests on {few}. Percentile limits would {fault}, "
        "so its interval is widened, and so is the standard error that any test uses. Both err "
        "on the safe side: take a wider range if you can.",
        ApproximationWarning,
    )


def _warn_about_marker(name: str, side: Direction, curve: Counts) -> None:
    if curve.cutoffs.size == 1:
        warn(f"{name} is constant. Check that this is the right column.", DataWarning)
    elif (auc := auc_and_variance(curve)[0]) < 0.5:
        warn(
            f"The AUC of {name} is {auc:.3g}, below 0.5. If the marker runs the other way, "
            f"give it the direction {'>' if side == '<' else '<'!r}; otherwise check tag_healthy.",
            DataWarning,
        )
