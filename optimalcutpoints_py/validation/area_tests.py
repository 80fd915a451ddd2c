"""Which test suits some areas, given their design and the subjects behind them.

docs/evidence/validation.md has the levels behind every choice made here.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import ApproximationWarning, InputError, warn
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.validation import contrasts
from optimalcutpoints_py.validation.area_estimates import AreaEstimates, AreaOptions, bearing_sizes

# From so many subjects on, z serves for unpaired partial areas, as in pROC.
_ENOUGH_FOR_Z = 30


def side_by_side(parts: Sequence[AreaEstimates], levels: Sequence[str]) -> AreaEstimates:
    """Join the first area of each of some independent samples."""
    table = pd.concat([part.table[:1] for part in parts]).set_axis(pd.Index(levels, name="level"))
    curves = tuple(part.curves[0] for part in parts)
    return AreaEstimates(table, np.diag(table["se"].to_numpy()), curves)


def compare_areas(
    found: AreaEstimates, options: AreaOptions, alternative: str, *, paired: bool
) -> dict[str, Any]:
    """Return the result's fields that describe the test of all the areas, and of each pair."""
    names, estimates = list(found.table.index), found.table["AUC"].to_numpy()
    if len(names) > 2 and alternative != "two.sided":
        kind = found.table.index.name
        raise InputError(f"alternative={alternative!r} needs exactly two {kind}s; pass one pair.")
    sizes = np.array([bearing_sizes(curve, options.band) for curve in found.curves])
    for_t = _sizes_for_t(found, options, sizes, paired=paired)
    pairs = contrasts.pairwise_tests(
        names, estimates, found.deviations, alternative, options.conf_level, for_t, paired=paired
    )
    for first, second in pairs.loc[pairs["se"] == 0, ["first", "second"]].head(1).to_numpy():
        warn(
            f"The difference between {first!r} and {second!r} has a variance of zero, as when "
            "markers rank the subjects alike or separate the groups fully. Its p-value and "
            "limits say nothing about other samples.",
            ApproximationWarning,
        )
    fields = {"alternative": alternative, "_pairs": pairs}
    if len(names) == 2:
        return fields | {
            name: float(pairs[name][0]) if name in pairs else None
            for name in ("statistic", "pvalue", "df")
        }
    if paired:
        joint = contrasts.paired_joint_test(estimates, found.deviations, sizes[0])
    else:
        se = found.table["se"].to_numpy()
        joint = contrasts.unpaired_joint_test(estimates, se, sizes, is_whole=options.band is None)
    if math.isnan(joint.pvalue):
        warn(
            f"The subjects are too few to test {len(names)} areas at once, so that p-value is "
            "withheld. Compare fewer markers.",
            ApproximationWarning,
        )
    return fields | dict(zip(("statistic", "df", "_denominator_df", "pvalue"), joint, strict=True))


def _sizes_for_t(
    found: AreaEstimates, options: AreaOptions, sizes: FloatArray, *, paired: bool
) -> FloatArray | None:
    """Return the size of each area's sample for Student's t, or None where z holds its level."""
    if options.band is None:
        return None if paired else sizes.sum(axis=1)
    is_weighted = found.curves[0].design != "sample"
    fewest: FloatArray = sizes.min(axis=1)
    return fewest if is_weighted or (not paired and fewest.min() < _ENOUGH_FOR_Z) else None
