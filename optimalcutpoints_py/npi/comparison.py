"""Comparing groups of ordinal data by their next observations, and selecting among them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_integer,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, warn
from optimalcutpoints_py.core.figures import SKY, literal, new_figure, one_panel
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.types import BoolArray, FloatArray, IntArray
from optimalcutpoints_py.inputs.tables import as_pandas
from optimalcutpoints_py.npi.bounds import BOUNDS, Bounds, rounded
from optimalcutpoints_py.npi.categories import chosen_among, read_ordinal
from optimalcutpoints_py.npi.ordinal_probabilities import subset_bounds

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_SUBSETS = 1_100_000  # in one call: every subset of 20 groups
MOST_PLOTTED = 100
_BATCH_CELLS = 100_000


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison(Frozen, Reportable):
    """The result of `compare_groups`: the probability of its event for any subset of the groups.

    Attributes
    ----------
    groups, categories : tuple
    counts : DataFrame
    best, contains : str
    strict : bool
    """

    groups: tuple[Any, ...]
    categories: tuple[Any, ...]
    best: str
    contains: str
    strict: bool
    _counts: IntArray

    @property
    def counts(self) -> pd.DataFrame:
        """The number of observations of each group in each category."""
        return pd.DataFrame(self._counts, list(self.groups), list(self.categories), copy=True)

    def probability(self, subset: object) -> Bounds:
        """Bound the probability of the event for one group, or for a list of groups."""
        members = chosen_among("group", subset, self.groups)
        if members.all():
            raise InputError("The subset holds every group; leave out one or more to compare with.")
        names = listing(itertools.compress(self.groups, members))
        if members.sum() > 1:
            names = f"{'each' if self.contains == 'all_best' else 'at least one'} of {names}"
        lower, empirical, upper = self._bounds(self._counts, members[None, :])[0].tolist()
        return Bounds(lower, empirical, upper, self._event(names))

    def to_frame(self, sizes: int | Sequence[int] | str = 1) -> pd.DataFrame:
        """Return a row for each subset of the given size or sizes; ``"all"`` lists every subset."""
        largest = len(self.groups) - 1
        if isinstance(sizes, str):
            check_choice("sizes", sizes, ["all"])
            sizes = range(1, largest + 1)
        checked = [check_integer("sizes", size, 1, largest) for size in one_or_more("size", sizes)]
        self._check_number_of_subsets(checked)
        return pd.concat([self._of_size(size) for size in checked], ignore_index=True)

    def smallest_subset(self, probability: float, *, bound: str = "lower") -> pd.DataFrame:
        """Find the fewest groups whose "lower" (or "upper") probability reaches ``probability``.

        The result has a row for every subset of that size that does, the most probable first. It
        is empty, with a warning, if none does short of taking all the groups.
        """
        wanted = check_probability("probability", probability)
        bound = check_choice("bound", bound, BOUNDS)
        highest = 0.0
        for size in range(1, len(self.groups)):
            self._check_number_of_subsets(range(1, size + 1))
            subsets = self._of_size(size)
            # The margin lets a probability of exactly the wanted value pass despite rounding.
            reaching = subsets[subsets[bound] >= wanted * (1 - 1e-12)]
            if len(reaching):
                break
            highest = max(highest, subsets[bound].max())
        else:
            warn(
                f"No subset's {bound} probability reaches {wanted:g}; the highest is "
                f"{highest:.4g}. Ask for less{', or allow ties with strict=False' * self.strict}.",
                DataWarning,
            )
        return reaching.sort_values(bound, ascending=False, kind="stable", ignore_index=True)

    def pairwise(self) -> pd.DataFrame:
        """Bound the probability that a group beats one other, for every ordered pair."""
        first = np.array([[True, False]])
        rows = [
            (self.groups[i], self.groups[j], *self._bounds(self._counts[[i, j]], first)[0])
            for i, j in itertools.permutations(range(len(self.groups)), 2)
        ]
        return pd.DataFrame(rows, columns=["group", "other", *BOUNDS])

    def summary(self) -> Summary:
        """Report the counts, and the probability for each group alone."""
        alone = self.to_frame()[list(BOUNDS)].set_axis(list(self.groups))
        return report(
            f"NPI comparison of {len(self.groups)} groups",
            self.counts,
            f"Probability that {self._event('a group')}:",
            rounded(alone),
        )

    def plot(self, ax: Axes | None = None, *, sizes: int | Sequence[int] | str = 1) -> Axes:
        """Draw a bar from the lower to the upper probability of each subset in `to_frame`."""
        table = self.to_frame(sizes)
        if len(table) > MOST_PLOTTED:
            raise InputError(f"{len(table):,} subsets are too many to draw; ask for fewer sizes.")
        rows = np.arange(len(table))
        labels = [literal(", ".join(map(str, subset))) for subset in table["subset"]]
        if ax is None:
            width, height = 5 + 0.08 * max(map(len, labels)), 1.2 + 0.25 * len(labels)
            ax = new_figure(width, height).subplots()
            ax.spines[["top", "right"]].set_visible(False)
        ax = one_panel(ax)
        ax.hlines(rows, table["lower"], table["upper"], SKY, linewidth=10, label="Lower to upper")
        ax.plot(table["empirical"], rows, ".", color="black", markersize=4, label="Empirical")
        ax.set_yticks(rows, labels)
        extreme = "lowest" if self.best == "min" else "highest"
        what = (
            f"all the {extreme} groups" if self.contains == "all_best" else f"the {extreme} group"
        )
        ax.set(
            xlabel=f"Probability of holding {what}{', ties allowed' * (not self.strict)}",
            xlim=(0, None),
            ylim=(len(table) - 0.5, -0.5),
        )
        ax.legend(frameon=False, fontsize="small", ncols=2, loc="lower left", bbox_to_anchor=(0, 1))
        return ax

    def _event(self, subject: str) -> str:
        side = "below" if self.best == "min" else "above"
        return (
            f"the next rating of {subject} is {'at or ' * (not self.strict)}{side} all the others"
        )

    def _bounds(self, counts: IntArray, members: BoolArray) -> FloatArray:
        best_first = counts if self.best == "min" else counts[:, ::-1]
        every_member = self.contains == "all_best"
        return subset_bounds(best_first, members, every_member=every_member, strict=self.strict)

    def _of_size(self, size: int) -> pd.DataFrame:
        positions = itertools.combinations(range(len(self.groups)), size)
        parts = []
        while batch := list(itertools.islice(positions, 1 + _BATCH_CELLS // len(self.categories))):
            members = np.zeros((len(batch), len(self.groups)), dtype=bool)
            np.put_along_axis(members, np.array(batch), True, axis=1)
            parts.append(self._bounds(self._counts, members))
        table = pd.DataFrame(np.concatenate(parts), columns=list(BOUNDS))
        table.insert(0, "subset", pd.Series(list(itertools.combinations(self.groups, size))))
        return table

    def _check_number_of_subsets(self, sizes: Sequence[int]) -> None:
        if sum(math.comb(len(self.groups), size) for size in sizes) > MOST_SUBSETS:
            raise InputError(
                f"This needs more than {MOST_SUBSETS:,} subsets of the {len(self.groups)} groups. "
                "Ask for smaller subsets, or check chosen ones with probability()."
            )


@suggests_arguments
def compare_groups(
    groups: object,
    *,
    given: str,
    categories: Sequence[Any] | None = None,
    best: str = "min",
    contains: str = "best",
    strict: bool = True,
) -> GroupComparison:
    """Compare independent groups of ordinal data by the next observation from each.

    Parameters
    ----------
    groups : dict, DataFrame or 2-D array
        The counts or ratings of each group, by name or a row each. Rows of an array are named
        1, 2, ...
    given, categories
        As in `ordinal_auc`.
    best : {"min", "max"}
        Whether the lowest or the highest next observation is the best.
    contains : {"best", "all_best"}
        The event for a subset: that one of its groups beats every group outside it, or that each
        of them does. For a single group the two are the same.
    strict : bool
        Whether beating needs a better category; if False, a tie is enough.

    Returns
    -------
    GroupComparison

    References
    ----------
    Elkhafifi, F. F. (2012). Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests. PhD thesis, Durham University, chapter 3.

    Examples
    --------
    >>> from optimalcutpoints_py import npi
    >>> doses = {"none": [9, 6, 4, 1, 1], "low": [8, 4, 4, 2, 1], "high": [1, 1, 5, 8, 6]}
    >>> comparison = npi.compare_groups(doses, given="counts", best="max")
    >>> comparison.smallest_subset(0.5)["subset"].tolist()
    [('high',)]
    """
    best = check_choice("best", best, ("min", "max"))
    contains = check_choice("contains", contains, ("best", "all_best"))
    samples = _samples_by_name(as_pandas(groups), given)
    table = read_ordinal(samples, given, categories)
    return GroupComparison(
        tuple(samples), table.categories, best, contains, check_flag("strict", strict), table.counts
    )


def _samples_by_name(groups: object, given: object) -> dict[Any, object]:
    samples: dict[Any, object]
    if isinstance(groups, pd.DataFrame):
        if given == "ratings":
            raise InputError(
                "A DataFrame must hold counts, a row per group. For ratings pass a dict, such as "
                'dict(list(data.groupby("group")["rating"])).'
            )
        if groups.index.has_duplicates:
            raise InputError("The rows of groups must have different labels; they name the groups.")
        samples = dict(groups.iterrows())
    elif isinstance(groups, Mapping):
        samples = dict(groups)
    else:
        is_rows = isinstance(groups, list | tuple) or getattr(groups, "ndim", None) == 2
        samples = dict(enumerate(groups, 1)) if is_rows else {}  # type: ignore[arg-type]
    if len(samples) < 2:
        raise InputError("groups must be a dict, a DataFrame or rows, with two or more groups.")
    return samples
