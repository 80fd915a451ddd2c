"""The areas of one sample's markers with their limits, and what weakens them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.auc import auc_and_variance, normal_quantile
from optimalcutpoints_py.core.counts import Counts, count_decisions, count_weighted
from optimalcutpoints_py.core.errors import ApproximationWarning, DataWarning, InputError, warn
from optimalcutpoints_py.core.intervals import warn_of_no_width
from optimalcutpoints_py.core.resampling import percentile_interval
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.validation import areas
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.schemes import effective_sizes, scheme_of

# With fewer subjects that set the range, or of the other group that are misjudged in it, the
# percentile limits of a partial area fell short in docs/evidence/validation.md.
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
        margin = normal_quantile(options.conf_level) * np.linalg.norm(deviations, axis=0)
        lower, upper = np.clip([estimates - margin, estimates + margin], 0, 1)
    else:
        scheme, units = scheme_of((healthy, diseased), weights, panel.design)
        draws = Draws(scheme, options.n_resamples, new_seed(options.rng))
        estimates = np.array([areas.partial_area(curve, band) for curve in curves])
        replicates = areas.resampled_partial_areas(*units, band, draws)
        deviations = areas.deviations(replicates)
        lower, upper = percentile_interval(replicates, options.conf_level)
        _warn_if_few_in_range(band, estimates, (n_healthy, n_diseased), place)
    subjects = (f"the {'AUC' if band is None else 'partial AUC'} of {name}" for name in names)
    warn_of_no_width(dict(zip(subjects, zip(lower, upper, strict=True), strict=True)))
    columns = {"AUC": estimates, "se": np.linalg.norm(deviations, axis=0), "ll": lower, "ul": upper}
    if band is not None:
        columns["standardized"] = band.standardized(estimates)
    table = pd.DataFrame(columns, pd.Index(panel.names, name="marker"))
    return AreaEstimates(table, deviations, curves)


def _warn_if_few_in_range(
    band: areas.Band, estimates: FloatArray, sizes: tuple[float, float], place: str
) -> None:
    step = 1 if band.focus == "specificity" else -1
    (own, other), (own_name, other_name) = sizes[::step], ("healthy", "diseased")[::step]
    setting = own * min(1 - band.low, band.high)
    missed = other * (1 - estimates.max() / (band.high - band.low))
    too_few = round(setting, 6) < _FEWEST_IN_RANGE
    if too_few or missed < _FEWEST_MISSED:
        count, name = (setting, own_name) if too_few else (missed, other_name)
        warn(
            f"The partial area over {band}{place} rests on only about {count:.0f} "
            f"{name} subject(s), so its interval is too narrow and tends to sit too high. Widen "
            "the range, or treat the limits and any p-value as rough.",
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
