"""What resamples cannot show: they end where the data do, and the population goes on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optimalcutpoints_py.core.counts import Counts
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.models.model import Pairs
from optimalcutpoints_py.models.optimum import Search

_GOLDEN = 0.6180339887498949  # its multiples spread evenly between 0 and 1


@dataclass(frozen=True, eq=False)
class Tails:
    """Resamples, and a column with the optimal cutoff of each on the working scale."""

    pairs: Pairs
    cutoffs: FloatArray

    @cached_property
    def above(self) -> BoolArray:
        """Marks the cutoffs above every healthy subject."""
        last: float = self.pairs.model.groups[0].law.errors[-1]
        return self.pairs.standardised(0, self.cutoffs) > last

    @cached_property
    def below(self) -> BoolArray:
        """Marks the cutoffs below every diseased subject."""
        first: float = self.pairs.model.groups[1].law.errors[0]
        return self.pairs.standardised(1, self.cutoffs) < first

    def with_unseen_errors(self) -> Counts:
        """Return the counts, with the errors that may lie past a group's last value.

        The population's share there, times the group's size, is about exponential with mean 1.
        """
        counts = self.pairs.counts(self.cutoffs, in_units=True)
        unseen = -np.log((self.pairs.draws + 1) * _GOLDEN % 1)
        FP = np.maximum(counts.FP, np.minimum(unseen * self.above, counts.n_healthy))
        TP = np.minimum(counts.TP, (counts.n_diseased - unseen * self.below).clip(0))
        return replace(counts, TP=TP, FP=FP)

    def unbounded(self, search: Search) -> Indices:
        """Return 1 where an optimum may lie any way up the healthy's tail; -1, down the diseased's.

        One past a group's last value stays bounded if the other group holds it in place.
        """
        criterion, counts = search.criterion, self.pairs.counts(self.cutoffs)
        if criterion.constrains:
            up = self.above & bool({"Sp", "PPV", "DLR_Positive"} & set(criterion.constrains))
            down = self.below & bool({"Se", "NPV", "DLR_Negative"} & set(criterion.constrains))
        elif criterion.against_nobody:  # would one more error undo all the gain?
            nobody, everybody = search.rank(self.pairs.guesses(0, 1)).keys[0].T[:, :, None]
            up = self.above & (search.rank(replace(counts, FP=counts.FP + 1)).keys[0] < nobody)
            down = self.below & (search.rank(replace(counts, TP=counts.TP - 1)).keys[0] < everybody)
        else:
            up, down = self.above & (counts.Se < 0.5), self.below & (counts.Sp < 0.5)
        sides: Indices = (up.astype(np.intp) - down)[:, 0]
        return sides
