"""The warnings of a bootstrap: what weakens its intervals, and why some are withheld."""

from collections.abc import Sequence

import numpy as np

from optimalcutpoints_py.core.errors import ApproximationWarning, NoCutoffWarning, listing, warn
from optimalcutpoints_py.cutpoints.control import CutpointsControl
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.validation.limits import Pair, follows_ratios, why_no_limits
from optimalcutpoints_py.validation.replicates import Replicates

_SMALL_GROUP = 30


def warn_about_methods(criteria: Sequence[Criterion], control: CutpointsControl) -> None:
    """Name the methods that get no interval at all."""
    by_reason: dict[str, list[str]] = {}
    for criterion in criteria:
        if reason := why_no_limits(criterion, control).get("cutoff"):
            by_reason.setdefault(reason, []).append(criterion.name)
    for reason, names in by_reason.items():
        warn(
            f"The cutoff of {listing(names)} {reason.removeprefix('the cutoff ')}, so no interval "
            "is valid and none is given. The out-of-bag accuracy is still a guide. For intervals, "
            "use Youden, or a floor such as MinValueSe.",
            ApproximationWarning,
        )


def warn_if_small(sizes: Pair, place: str) -> None:
    """Point out a group that is too small for the interval of the cutoff."""
    size, group = min(zip(sizes, ("healthy", "diseased"), strict=True))
    if round(size) < _SMALL_GROUP:
        count = f"only {size:.0f}" if size == round(size) else f"the precision of only {size:.1f}"
        warn(
            f"With {count} {group} subject(s){place}, resamples vary less than new samples "
            "would, so the interval of a cutoff is widened, but can still be too narrow.",
            ApproximationWarning,
        )


def warn_about_resamples(
    one: Replicates, criterion: Criterion, control: CutpointsControl, n_beyond: float, place: str
) -> None:
    """Point out resamples without a cutoff, and intervals that say less than they seem to."""
    subject = criterion.name + place
    if one.n_infeasible:
        warn(
            f"No cutoff qualifies for {subject} in {one.n_infeasible:,} of "
            f"{one.n_resamples:,} resamples. The intervals and averages describe only the "
            "others, which flatters them; consider relaxing the method's options.",
            NoCutoffWarning,
        )
    lower, upper = one.interval
    if np.isnan(lower):
        unforeseen = one.no_interval.keys() - why_no_limits(criterion, control).keys()
        if one.cutoff.size and "cutoff" in unforeseen:
            warn(
                f"No interval is valid for {subject}: {one.no_interval['cutoff']}.",
                ApproximationWarning,
            )
        return
    if follows_ratios(criterion):
        warn(
            f"The intervals of {subject} hold only if its optimum lies well inside the data. With "
            "a weak marker and a rare group it may not, and they then miss it.",
            ApproximationWarning,
        )
    no_width = ["the cutoff"] * (lower == upper)
    no_width += [f"the out-of-bag {name}" for name in one._steady_out_of_bag()]
    if no_width:
        warn(
            f"For {subject}, the interval of {' and of '.join(no_width)} has no width: nearly "
            "every resample gave one value, as when the marker has few values or separates the "
            "groups. That does not make it certain in other samples.",
            ApproximationWarning,
        )
    elif criterion.constrains and any(one._open):
        warn(
            f"For {subject}, the subjects are too few to show that any cutoff surely meets the "
            "bound, so the interval of the cutoff reaches the edge of the data. A less extreme "
            "bound needs fewer.",
            ApproximationWarning,
        )
    elif n_beyond <= 1 or np.isinf([lower, upper]).any():
        warn(
            f"For {subject}, the interval of the cutoff reaches the edge of the data, where "
            "nearly everyone has the same result. The optimum may lie beyond it.",
            ApproximationWarning,
        )
