"""The pair of cutpoints that maximises the three-class Youden index, or minimises the cost."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from optimalcutpoints_py.core.arguments import check_flag, check_probability, suggests_arguments
from optimalcutpoints_py.core.errors import ApproximationWarning, DataWarning, InputError, warn
from optimalcutpoints_py.core.resampling import Seed, check_jobs, check_resamples, generator
from optimalcutpoints_py.core.triples import best_ordered_pairs, cumulative_counts
from optimalcutpoints_py.core.types import AnyArray, FloatArray, IntArray
from optimalcutpoints_py.three_class.bootstrap import SMALLEST_CLASS, bootstrap_pairs
from optimalcutpoints_py.three_class.classes import (
    ThreeSamples,
    read_three,
    takes_columns,
    warn_if_uninformative,
)
from optimalcutpoints_py.three_class.costs import EQUAL_COSTS, correct, read_costs
from optimalcutpoints_py.three_class.pairs import YoudenResult
from optimalcutpoints_py.validation.draws import new_seed

# Stored results name YoudenResult by this module.
__all__ = ["YoudenResult", "youden"]


def _candidates(samples: ThreeSamples) -> tuple[FloatArray, list[IntArray]]:
    """Return the possible cutpoints, and each class's count at or below them."""
    candidates, counts = cumulative_counts(samples.values)
    if candidates[0] == -np.inf:
        return candidates, counts
    # A cutpoint may also lie below every value.
    return np.insert(candidates, 0, -np.inf), [np.insert(count, 0, 0) for count in counts]


def _index_both_ways(gains: Sequence[AnyArray], sizes: Sequence[int]) -> tuple[float, float]:
    """Return the best index in the given direction and in the other, from gains at equal costs."""
    first, second = gains
    forward = (np.maximum.accumulate(first) + second).max()
    backward = -(first + np.minimum.accumulate(second)).min()
    return 1 + int(forward) / math.lcm(*sizes), 1 + int(backward) / math.lcm(*sizes)


def _check_sizes(samples: ThreeSamples) -> None:
    for name, values in zip(samples.names, samples.values, strict=True):
        if len(values) < SMALLEST_CLASS:
            raise InputError(
                f"ci_fit needs at least {SMALLEST_CLASS} subjects in each class, and {name!r} has "
                f"{len(values)}. Leave it out to get the cutpoints alone."
            )


def _warn_of_doubts(found: YoudenResult) -> None:
    if found.n_tied > len(found.cutoffs):
        warn(
            f"{found.n_tied:,} pairs of cutpoints tie, and only the first {len(found.cutoffs):,} "
            "are listed. Check that the three samples are not the same.",
            DataWarning,
        )
    elif (found.rates == 0).any(axis=1).all():
        cause = (
            "at these costs and prevalences it does not pay to use that class"
            if found._costs
            else "the marker does not set three classes apart in this order"
        )
        name = found._samples.names[found.rates[0].argmin()]
        warn(f"The best cutpoints classify nobody in {name!r} correctly: {cause}.", DataWarning)
    chance = (found._costs or EQUAL_COSTS).index_without_marker
    if found._bootstrap and found._bootstrap.index[1, 0] <= chance:
        warn(
            f"The limits of the corrected index reach {chance:.3g}, which needs no marker. The "
            "data do not show that any cutpoints are useful, whatever their limits.",
            ApproximationWarning,
        )


@takes_columns
@suggests_arguments
def youden(
    x: object,
    y: object,
    z: object,
    *,
    direction: str = "<",
    costs: object = None,
    pop_prev: object = None,
    ci_fit: bool = False,
    conf_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> YoudenResult:
    """Find the two cutpoints that maximise the sum of the three rates of correct classification.

    A subject goes to the first class if the marker is at most c1, to the third if it is above c2,
    and otherwise to the second; direction ``">"`` mirrors this. Cutpoints are observed values.
    The search is exact, takes O(n log n), and includes the rules that leave a class empty
    (c1 = c2, or c1 infinite), with a warning when nothing else is as good.

    Parameters
    ----------
    x, y, z : array_like
        The marker in the healthy, the intermediate and the diseased class. Missing values are
        left out, with a warning. Or give the marker, status, order and data, as for `split`.
    direction : {"<", ">"}
        Whether the marker rises (x < y < z) or falls with the severity of disease.
    costs : array_like of shape (3,) or (3, 3), optional
        The cost of misclassifying a subject of each class, or of each decision (column) in each
        true class (row), with 0 on the diagonal. The pair then minimises the expected cost.
        A dict, Series or DataFrame is matched to the classes by name.
    pop_prev : array_like of shape (3,), optional
        Each class's share of the population. By default the classes count equally, whatever the
        sizes of the samples.
    ci_fit : bool
        Resample within each class, for limits on both cutpoints and the accuracy corrected for
        optimism. Each class needs 5 subjects.
    conf_level : float
    n_resamples : int
    rng : int or numpy.random.Generator, optional
        Seeds the resampling.
    n_jobs : int, optional
        The number of processes, as in joblib. The result does not depend on it.

    Returns
    -------
    YoudenResult

    References
    ----------
    Elkhafifi (2012), Nonparametric predictive inference for ordinal data and accuracy of
    diagnostic tests, PhD thesis, Durham University, equations 5.11 and 5.12.

    Examples
    --------
    >>> from optimalcutpoints_py import three_class
    >>> best = three_class.youden([1, 3], [2, 4], [5, 6])
    >>> best.index, best.cutoffs.tolist()
    (2.5, [[1.0, 4.0], [3.0, 4.0]])
    >>> three_class.youden([1, 3], [2, 4], [5, 6], costs=[1, 2, 2]).cutoffs.tolist()
    [[1.0, 4.0]]
    """
    conf_level = check_probability("conf_level", conf_level)
    count = check_resamples(n_resamples, conf_level) if check_flag("ci_fit", ci_fit) else 0
    random, jobs = generator(rng), check_jobs(n_jobs)
    samples = read_three(x, y, z, direction)
    weights = read_costs(costs, pop_prev, samples.names)
    is_plain = weights is EQUAL_COSTS
    if count:
        _check_sizes(samples)

    candidates, counts = _candidates(samples)
    sizes = [len(values) for values in samples.values]
    gains = weights.exact_gains(counts, sizes)
    warn_if_uninformative(
        samples,
        "Youden",
        lambda: _index_both_ways(
            gains if is_plain else EQUAL_COSTS.exact_gains(counts, sizes), sizes
        ),
    )
    best = best_ordered_pairs(*gains)
    pairs = np.column_stack([best.first, best.second])
    below = np.stack([own[pairs] for own in counts], axis=-1)
    bootstrap = None
    if count:
        bootstrap = bootstrap_pairs(
            candidates,
            counts,
            pairs,
            weights,
            sign=samples.sign,
            conf_level=conf_level,
            n_resamples=count,
            seed=new_seed(random),
            n_jobs=jobs,
        )
    found = YoudenResult(
        samples.sign * candidates[pairs],
        correct(below, sizes[2]) / sizes,
        weights.exact_index(below[0], sizes),
        best.n_tied,
        samples,
        None if is_plain else weights,
        bootstrap,
    )
    _warn_of_doubts(found)
    return found
