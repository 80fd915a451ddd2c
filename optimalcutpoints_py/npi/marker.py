"""One continuous marker, with or without limits of detection."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from optimalcutpoints_py.core.arguments import check_direction, suggests_arguments
from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.errors import DataWarning, InputError, warn
from optimalcutpoints_py.core.types import IntArray
from optimalcutpoints_py.inputs.samples import read_values
from optimalcutpoints_py.npi.areas import areas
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
    direction : str
    """

    limits: tuple[float, float]
    direction: str
    _counts: IntArray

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
            f"{healthy:,} healthy and {diseased:,} diseased. A test is positive at or {side} "
            "the cutoff.",
            *self._measure_blocks(),
        ]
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
        With "<" a test is positive at or above the cutoff, with ">" at or below it.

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
    >>> healthy, diseased = (x for _, x in load_dataset("pancreas").groupby("status")["ca199"])
    >>> fit = npi.auc(healthy, diseased, limits=(11, 5000))
    >>> round(fit.lower, 4), round(fit.upper, 4)
    (0.8068, 0.9024)
    """
    if isinstance(healthy, str) or isinstance(diseased, str):
        raise InputError(
            "healthy and diseased must hold each group's values, not column names: for example "
            'data.loc[data["status"] == 0, "marker"] for the healthy.'
        )
    low, high = read_limit_pair(limits)
    sign = 1 if check_direction(direction) == "<" else -1
    samples = [sign * read_values("healthy", healthy), sign * read_values("diseased", diseased)]
    oriented = Limits(*np.sort([[sign * low], [sign * high]], axis=0))
    sides = [sides_of_limits(values[None, :], oriented) for values in samples]
    groups = [split_group(x[None, :], s, oriented) for x, s in zip(samples, sides, strict=True)]
    counts = np.array([[np.count_nonzero(s == sign * side) for side in (-1, 0, 1)] for s in sides])

    roc = score_roc(groups[0], groups[1], np.ones(1))
    event = f"the next diseased value is {'above' if sign > 0 else 'below'} the next healthy one"
    result = MarkerBounds(
        **roc_fields(areas(groups[0], groups[1], np.ones((1, 1))), roc, sign * roc.cutoffs, event),
        limits=(low, high),
        direction=direction,
        _counts=counts,
    )
    if result.lower == 0 and result.upper == 1:
        warn(
            "The marker tells no subjects apart: all values are equal or beyond the same limit. "
            "Check the column and the limits.",
            DataWarning,
        )
    warn_if_reversed(result, f'pass direction="{">" if sign > 0 else "<"}"')
    return result
