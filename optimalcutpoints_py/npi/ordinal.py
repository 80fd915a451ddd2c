"""Ordinal data: events for one group, and the accuracy of an ordinal test."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import check_choice, suggests_arguments
from optimalcutpoints_py.core.display import Summary, report
from optimalcutpoints_py.core.errors import DataWarning, listing, warn
from optimalcutpoints_py.core.figures import GREY
from optimalcutpoints_py.core.types import BoolArray, IntArray
from optimalcutpoints_py.inputs.columns import find_column
from optimalcutpoints_py.npi.areas import ordinal_areas
from optimalcutpoints_py.npi.bounds import BOUNDS, Bounds
from optimalcutpoints_py.npi.categories import OrdinalTable, chosen_among, read_ordinal
from optimalcutpoints_py.npi.curves import ordinal_roc, steps_over, steps_under
from optimalcutpoints_py.npi.ordinal_probabilities import event_bounds
from optimalcutpoints_py.npi.roc_result import RocResult, roc_fields, warn_if_reversed

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EMPIRICAL_STEPS = {"empirical_lower": steps_under, "empirical_upper": steps_over}


@dataclass(frozen=True, eq=False, repr=False)
class OrdinalBounds(RocResult):
    """The result of `ordinal_auc`.

    Attributes
    ----------
    lower, upper : float
        The lower probability that the next diseased subject is rated higher than the next healthy
        one, and the upper probability that the rating is at least as high.
    empirical, empirical_lower, empirical_upper : float
        The AUC in the data, with ties counted as one half, as 0 and as 1.
    cutoffs : ndarray
        Every category, but the first, with the largest lower and upper Youden index.
    youden, roc, counts : DataFrame
    """

    empirical_lower: float
    empirical_upper: float
    _counts: IntArray

    @property
    def counts(self) -> pd.DataFrame:
        """The number of healthy and of diseased subjects in each category."""
        return pd.DataFrame(self._counts, ["healthy", "diseased"], self._all_cutoffs, copy=True)

    def curve(self, which: str) -> pd.DataFrame:
        """Return the corners (FPF, TPF) of an ROC curve.

        It is "lower", "empirical_lower", "empirical", "empirical_upper" or "upper", each of which
        lies under the next.
        """
        if check_choice("curve", which, [*BOUNDS, *_EMPIRICAL_STEPS]) in BOUNDS:
            return super().curve(which)
        fpf, tpf = _EMPIRICAL_STEPS[which](*super().curve("empirical").to_numpy().T)
        return pd.DataFrame({"FPF": fpf, "TPF": tpf})

    def summary(self) -> Summary:
        """Report the counts, the AUC and the Youden cutpoint."""
        return report(
            "NPI bounds for an ordinal test, which is positive from the cutoff category on",
            self.counts,
            *self._measure_blocks(),
            f"With ties as 0 and as 1, the empirical AUC is {self.empirical_lower:.4f} and "
            f"{self.empirical_upper:.4f}.",
        )

    def _draw_more(self, ax: Axes) -> None:
        for which, label in zip(_EMPIRICAL_STEPS, ["Empirical, ties 0 and 1", ""], strict=True):
            steps = self.curve(which)
            ax.plot(steps.FPF, steps.TPF, color=GREY, linewidth=0.9, linestyle="--", label=label)


@suggests_arguments
def ordinal_auc(
    healthy: object, diseased: object, *, given: str, categories: Sequence[Any] | None = None
) -> OrdinalBounds:
    """Bound the ROC curve, the AUC and the Youden index of a test with ordered categories.

    Parameters
    ----------
    healthy, diseased : array_like
        Each group's counts per category, or its subjects' ratings.
    given : {"counts", "ratings"}
        Which of the two they are. Missing ratings are left out with a warning.
    categories : sequence, optional
        The whole scale, from the least to the most suspicious of disease. The default is the labels
        of the counts or 1, 2, ...; for ratings, the categories of an ordered Categorical or the
        numbers that occur.

    Returns
    -------
    OrdinalBounds

    References
    ----------
    Elkhafifi, F. F. (2012). Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests. PhD thesis, Durham University, chapter 4.

    Examples
    --------
    >>> from optimalcutpoints_py import npi
    >>> fit = npi.ordinal_auc([11, 2, 3, 1, 3], [12, 6, 3, 1, 18], given="counts")
    >>> round(fit.lower, 4), round(fit.upper, 4), fit.cutoffs.tolist()
    (0.4959, 0.8084, [5])
    """
    table = read_ordinal({"healthy": healthy, "diseased": diseased}, given, categories)
    areas, (ties_as_0, ties_as_1) = ordinal_areas(*table.counts)
    labels = pd.Index(table.categories, tupleize_cols=False).to_numpy()
    event = "the next diseased rating is above the next healthy one"
    result = OrdinalBounds(
        **roc_fields(areas, ordinal_roc(*table.counts), labels, event),
        empirical_lower=ties_as_0,
        empirical_upper=ties_as_1,
        _counts=table.counts,
    )
    warn_if_reversed(result, "put the categories in the reverse order")
    return result


@suggests_arguments
def ordinal_event(
    sample: object, event: object, *, given: str, categories: Sequence[Any] | None = None
) -> Bounds:
    """Bound the probability that the next observation falls in some of the ordered categories.

    Parameters
    ----------
    sample : array_like
        The counts per category, or the ratings.
    event : category or collection of categories
        They need not adjoin.
    given, categories
        As in `ordinal_auc`. Include the categories that nobody is in: they change the bounds.

    Returns
    -------
    Bounds

    References
    ----------
    Elkhafifi, F. F. (2012). Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests. PhD thesis, Durham University, section 2.4.

    Examples
    --------
    >>> from optimalcutpoints_py import npi
    >>> bounds = npi.ordinal_event([2, 3, 0, 5, 2, 1, 4], [2, 4, 6], given="counts")
    >>> round(18 * bounds.lower), round(18 * bounds.upper)
    (6, 11)
    """
    table = read_ordinal({"sample": sample}, given, categories)
    in_event = chosen_among("category", event, table.categories)
    if given == "ratings" and categories is None and not _has_scale(sample):
        _warn_of_skipped_ratings(table, in_event)
    names = listing(c for c, is_in in zip(table.categories, in_event, strict=True) if is_in)
    return Bounds(*event_bounds(table.counts[0], in_event), f"the next rating is in {{{names}}}")


def _has_scale(sample: object) -> bool:
    if isinstance(sample, Mapping):
        return False
    return bool(getattr(find_column("sample", sample, None).dtype, "ordered", False))


def _warn_of_skipped_ratings(table: OrdinalTable, in_event: BoolArray) -> None:
    """Warn where an unobserved whole rating, if it is on the scale, would change the bounds."""
    ratings = np.array(table.categories, dtype=np.float64)
    splits_event = (np.diff(ratings) > 1) & in_event[:-1] & in_event[1:]
    if splits_event.any() and (ratings == ratings.round()).all():
        below, above = (ends[splits_event][0] for ends in (ratings[:-1], ratings[1:]))
        warn(
            f"Nobody is rated between {below:g} and {above:g}, so the two are taken as neighbours. "
            "A category between them would lower the lower bound: list the scale in categories.",
            DataWarning,
        )
