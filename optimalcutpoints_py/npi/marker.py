"""One continuous marker, with or without limits of detection."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from optimalcutpoints_py.core.arguments import Direction, check_direction, suggests_arguments
from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.errors import DataWarning, warn
from optimalcutpoints_py.core.phrases import group_sizes
from optimalcutpoints_py.core.precision import rounded
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.core.types import BoolArray, IntArray
from optimalcutpoints_py.inputs.columns import Column
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.groups import MARKER_NAME, groups_or_columns, split_marker
from optimalcutpoints_py.inputs.samples import read_groups
from optimalcutpoints_py.inputs.status import healthy_rows
from optimalcutpoints_py.npi.areas import areas
from optimalcutpoints_py.npi.bounds import MOST_SHOWN
from optimalcutpoints_py.npi.censoring import Limits, sides_of_limits, split_group
from optimalcutpoints_py.npi.curves import score_roc
from optimalcutpoints_py.npi.limits import read_limit_pair
from optimalcutpoints_py.npi.roc_result import RocResult, roc_fields, warn_if_reversed


@dataclass(frozen=True, eq=False, repr=False)
class MarkerBounds(RocResult):
    """The result of `auc`.

    Attributes
    ----------
    lower, upper : float
        Bounds on the AUC.
    empirical : float
        The Mann-Whitney AUC of the values within the limits, with ties as one half. It is NaN if a
        group has no such value, and under limits it may lie outside the bounds.
    cutoffs : ndarray
        Every cutoff with the largest lower Youden index, which also has the largest upper one.
    youden, roc, counts : DataFrame
    limits : tuple of float
    direction, marker_name : str
    """

    limits: tuple[float, float]
    direction: Direction
    _counts: IntArray
    marker_name: str = "marker"

    @property
    def counts(self) -> pd.DataFrame:
        """How many values of each group lie below, within and above the limits."""
        sides = ["below", "detected", "above"]
        return pd.DataFrame(self._counts, ["healthy", "diseased"], sides, copy=True)

    def summary(self) -> Summary:
        """Report the sample sizes, the AUC and the Youden cutpoint."""
        (low, high), (healthy, diseased) = self.limits, self._counts.sum(axis=1)
        side = "above" if self.direction == "<" else "below"
        blocks: list[str | pd.DataFrame] = [
            f"{group_sizes(healthy, diseased)}. A test is positive at or {side} the cutoff.",
            *self._measure_blocks(),
        ]
        writer = RuleWriter(self.marker_name, self.direction, self._all_cutoffs)
        blocks.append(f"Rule: {'; or '.join(map(writer.rule, self.cutoffs[:MOST_SHOWN]))}.")
        if ((self.cutoffs < low) | (self.cutoffs > high)).any():
            blocks.append(
                f"One cutoff lies just {side} the limit: only values beyond are positive."
            )
        if np.isfinite(self.limits).any():
            blocks += [f"Limits of detection: {low:g} and {high:g}.", self.counts]
        if self._is_censored():
            blocks.append("The empirical values use the detected alone; the bounds count everyone.")
        return report("NPI bounds for the next healthy and the next diseased subject", *blocks)

    def _is_censored(self) -> bool:
        return bool(self._counts[:, ::2].any())


@formula_skips_status
def _split(
    marker: object, status: object = None, tag_healthy: object = None, data: object = None
) -> list[Column]:
    def classes(marker_column: Column, status_column: Column) -> list[BoolArray]:
        is_healthy = healthy_rows(status_column, tag_healthy, marker_column)
        return [is_healthy, ~is_healthy]

    return split_marker(marker, status, data, ["healthy", "diseased"], classes)


@groups_or_columns(_split)
@suggests_arguments
def auc(
    healthy: ArrayLike,
    diseased: ArrayLike,
    limits: tuple[float | None, float | None] | None = None,
    *,
    direction: str = "<",
) -> MarkerBounds:
    """Bound the ROC curve, the AUC and the Youden index of one continuous marker.

    The AUC here is the probability that the next diseased subject has a higher value than the next
    healthy one. A tie counts 0 in the lower bound and 1 in the upper.

    Parameters
    ----------
    healthy, diseased : array_like
        The marker's values in each group. Record a value beyond a limit as any number beyond it,
        ``-inf`` and ``inf`` included: only the side matters. A value on a limit is detected.
        Missing values are left out with a warning.
    limits : (lower, upper), optional
        The limits of detection, with None on a side that has none.
    direction : {"<", ">"}
        With "<" or "higher" a test is positive at or above the cutoff, with ">" or "lower" at or
        below it.
    status, tag_healthy, data
        In place of the two samples, give ``(marker, status, tag_healthy, data)`` or
        ``("marker ~ status", tag_healthy, data)``, as in `optimal_cutpoints`, and the rest by
        keyword.

    Returns
    -------
    MarkerBounds

    References
    ----------
    Coolen-Maturi, T. Predictive inference for best linear combination of biomarkers subject to
    limits of detection, sections 2 and 3.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset, npi
    >>> fit = npi.auc("ca199", "status", 0, load_dataset("pancreas"), limits=(11, 5000))
    >>> round(fit.lower, 4), round(fit.upper, 4)
    (0.8068, 0.9024)
    """
    low, high = read_limit_pair(limits)
    side = check_direction(direction)
    sign = 1 if side == "<" else -1
    read = read_groups({"healthy": healthy, "diseased": diseased})
    samples = [sign * group.values for group in read]
    low, high = rounded(np.array([low, high]), read[0].precision).tolist()
    oriented = Limits(*np.sort([[sign * low], [sign * high]], axis=0))
    sides = [sides_of_limits(values[None, :], oriented) for values in samples]
    groups = [split_group(x[None, :], s, oriented) for x, s in zip(samples, sides, strict=True)]
    counts = np.array([[np.count_nonzero(s == sign * at) for at in (-1, 0, 1)] for s in sides])

    roc = score_roc(groups[0], groups[1], np.ones(1))
    event = f"the next diseased value is {'above' if sign > 0 else 'below'} the next healthy one"
    result = MarkerBounds(
        **roc_fields(areas(groups[0], groups[1], np.ones((1, 1))), roc, sign * roc.cutoffs, event),
        limits=(low, high),
        direction=side,
        _counts=counts,
        marker_name=getattr(healthy, "attrs", {}).get(MARKER_NAME, "marker"),
    )
    if result.lower == 0 and result.upper == 1:
        warn(
            "The marker tells no subjects apart: all values are equal or beyond the same limit. "
            "Check the column and the limits.",
            DataWarning,
        )
    warn_if_reversed(result, f'pass direction="{">" if sign > 0 else "<"}"')
    return result
