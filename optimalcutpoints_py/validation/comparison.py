"""`compare_auc` and `partial_auc`: markers judged by the area under the ROC curve."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_choice,
    check_direction,
    check_probability,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    InputError,
    listing,
    quoted,
    warn,
)
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.resampling import (
    Seed,
    check_resamples,
    generator,
)
from optimalcutpoints_py.core.samples import Panel, Study
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.samples import read_panel, read_study
from optimalcutpoints_py.validation import areas, contrasts
from optimalcutpoints_py.validation.area_estimates import AreaEstimates, AreaOptions, estimate_areas
from optimalcutpoints_py.validation.area_tests import compare_areas, side_by_side
from optimalcutpoints_py.validation.comparison_result import AucComparison, PartialAuc
from optimalcutpoints_py.validation.schemes import effective_sizes

_SMALL_GROUP = 15


@formula_skips_status
@suggests_arguments
def compare_auc(
    markers: Any,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    direction: str | Sequence[str] | Mapping[str, str] = "<",
    alternative: str = "two.sided",
    conf_level: float = 0.95,
    specificity: tuple[float, float] | None = None,
    sensitivity: tuple[float, float] | None = None,
    n_resamples: int = 2000,
    rng: Seed = None,
    categorical_cov: Any = None,
    null_auc: float | None = None,
    counts: Any = None,
    weights: Any = None,
) -> AucComparison:
    """Compare the AUCs of markers, or one marker's AUC between levels or with a given value.

    Whole areas get DeLong's test, and partial areas a stratified bootstrap test. Comparisons of
    two areas, paired or not, are those of ``roc.test`` in R's pROC, except that partial areas
    which rest on few subjects get a larger standard error or Student's t, to hold the level.

    Parameters
    ----------
    markers : list of str, DataFrame or array
        Two or more markers: columns of ``data``, or a column each. With ``categorical_cov`` or
        ``null_auc``, one marker or a formula.
    status, tag_healthy, data
        As in `optimal_cutpoints`. A row that lacks any marker is left out, with a warning.
    direction : {"<", ">", "higher", "lower"}, or a list or dict with one for each marker
        ``"<"`` or ``"higher"`` if high values point to disease. It is never guessed.
    alternative : {"two.sided", "greater", "less"}
        For two markers, how the first area compares with the second. SciPy's ``"two-sided"``
        works too.
    conf_level : float
        The level of the limits, which are always two-sided.
    specificity, sensitivity : (float, float), optional
        Compare the partial areas over this range of one of them.
    n_resamples : int
        The number of resamples for partial areas.
    rng : int or numpy.random.Generator, optional
        The seed for partial areas.
    categorical_cov : optional
        Compare the marker between this column's levels, which have different subjects.
    null_auc : float, optional
        Test the marker's AUC against this value. At 0.5 this is Brunner and Munzel's test; at
        any other value the same test on the logit scale.
    counts, weights : optional
        As in `optimal_cutpoints`.

    Returns
    -------
    AucComparison
        With ``statistic``, ``pvalue``, ``areas``, and the pairs' differences in ``to_frame()``.

    References
    ----------
    DeLong, E. R., DeLong, D. M. and Clarke-Pearson, D. L. (1988). Comparing the areas under two
    or more correlated receiver operating characteristic curves. Biometrics 44, 837-845.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> test = compare_auc(["ca199", "ca125"], "status", 0, load_dataset("pancreas"))
    >>> round(test.statistic, 4), round(test.pvalue, 6)
    (2.7221, 0.006488)
    """
    if isinstance(alternative, str):
        alternative = alternative.replace("-", ".")
    alternative = check_choice("alternative", alternative, contrasts.ALTERNATIVES)
    options = _options(areas.read_band(specificity, sensitivity), conf_level, n_resamples, rng)
    if categorical_cov is None and null_auc is None:
        if isinstance(markers, str):
            raise _needs_two(markers)
        panel = read_panel(
            markers, status, tag_healthy, data, finite=False, counts=counts, weights=weights
        )
        return _paired(panel, direction, options, alternative)
    if categorical_cov is not None and null_auc is not None:
        raise InputError("Give categorical_cov to compare levels or null_auc to test one area.")
    marker = _only_marker(markers)
    study = read_study(
        marker,
        status,
        tag_healthy,
        data,
        categorical_cov,
        marker_argument="markers",
        counts=counts,
        weights=weights,
    )
    sides = _directions(direction, [study.marker_name])
    if null_auc is None:
        return _unpaired(study, sides, options, alternative)
    if options.band is not None:
        raise InputError("null_auc tests the whole area. For a partial one, use partial_auc.")
    null = check_probability("null_auc", null_auc)
    found = estimate_areas(_panel_of(study, GLOBAL), sides, options)
    statistic, df, pvalue = contrasts.one_area_test(found.curves[0], null, alternative)
    test = found.table.reset_index().assign(
        null_auc=null, statistic=statistic, df=df, pvalue=pvalue
    )
    return AucComparison(
        **_fields(found, sides, options, study.n_dropped),
        statistic=statistic,
        pvalue=pvalue,
        df=df,
        alternative=alternative,
        _pairs=test,
        null_auc=null,
    )


def _needs_two(markers: object) -> InputError:
    return InputError(
        f"compare_auc needs a list of two or more markers, but got only {quoted(markers)}. For "
        "one marker, give categorical_cov to compare levels, or null_auc=0.5 to test its area."
    )


def _only_marker(markers: object) -> object:
    """Take the name out of a list of one name."""
    if not (isinstance(markers, list | tuple) and all(isinstance(m, str) for m in markers)):
        return markers
    if len(markers) != 1:
        raise InputError(
            f"categorical_cov and null_auc take one marker, not [{listing(markers)}]. Call "
            "compare_auc for each."
        )
    return markers[0]


def _paired(
    panel: Panel, direction: object, options: AreaOptions, alternative: str
) -> AucComparison:
    if len(panel.names) < 2:
        raise _needs_two(panel.names[0])
    sides = _directions(direction, panel.names)
    found = estimate_areas(panel, sides, options)
    return AucComparison(
        **_fields(found, sides, options, panel.n_dropped),
        **compare_areas(found, options, alternative, paired=True),
    )


def _unpaired(
    study: Study, sides: list[Direction], options: AreaOptions, alternative: str
) -> AucComparison:
    levels = list(study.samples)
    if len(levels) < 2:
        raise InputError(
            f"{study.covariate_name!r} has only the level {listing(levels)}; two are needed."
        )
    parts = [
        estimate_areas(_panel_of(study, level), sides, options, study.describe(level))
        for level in levels
    ]
    found = side_by_side(parts, levels)
    sizes = np.array([effective_sizes(curve) for curve in found.curves])
    if sizes.min() < _SMALL_GROUP:
        warn(
            f"A level has a group of only {sizes.min():.0f} subject(s), so the p-value tends to "
            "be too small.",
            ApproximationWarning,
        )
    return AucComparison(
        **_fields(found, sides, options, study.n_dropped),
        **compare_areas(found, options, alternative, paired=False),
        _between=(study.marker_name, str(study.covariate_name)),
    )


@formula_skips_status
@suggests_arguments
def partial_auc(
    X: Any,
    status: Any = None,
    tag_healthy: Any = None,
    data: Any = None,
    *,
    specificity: tuple[float, float] | None = None,
    sensitivity: tuple[float, float] | None = None,
    direction: str = "<",
    conf_level: float = 0.95,
    n_resamples: int = 2000,
    rng: Seed = None,
    counts: Any = None,
    weights: Any = None,
) -> PartialAuc:
    """Give the area under part of one marker's ROC curve, as ``auc`` in R's pROC does.

    Parameters
    ----------
    X, status, tag_healthy, data, direction, conf_level, counts, weights
        As in `optimal_cutpoints`.
    specificity, sensitivity : (float, float)
        The range of one of them, such as ``specificity=(0.9, 1)``.
    n_resamples : int
        The number of stratified resamples behind the interval. It includes pROC's percentile
        limits, and allows for values beyond the sample's extremes. If few subjects bear on the
        range, so does the standard error, with a warning.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    PartialAuc
        With ``estimate``, ``interval`` and ``standardized``.

    References
    ----------
    McClish, D. K. (1989). Analyzing a portion of the ROC curve. Medical Decision Making 9,
    190-195.

    Examples
    --------
    >>> from optimalcutpoints_py import load_dataset
    >>> area = partial_auc("ca199", "status", 0, load_dataset("pancreas"), specificity=(0.8, 1))
    >>> round(area.estimate, 4)
    0.1427
    """
    study = read_study(X, status, tag_healthy, data, counts=counts, weights=weights)
    band = areas.read_band(specificity, sensitivity)
    if band is None:
        raise InputError("Give the range, such as specificity=(0.8, 1) or sensitivity=(0.9, 1).")
    options = _options(band, conf_level, n_resamples, rng)
    sides = _directions(direction, [study.marker_name])
    found = estimate_areas(_panel_of(study, GLOBAL), sides, options)
    return PartialAuc(**_fields(found, sides, options, study.n_dropped))


def _options(
    band: areas.Band | None, conf_level: object, n_resamples: int, rng: Seed
) -> AreaOptions:
    level = check_probability("conf_level", conf_level)
    resamples = None if band is None else check_resamples(n_resamples, level)
    return AreaOptions(band, level, resamples, generator(rng))


def _panel_of(study: Study, level: str) -> Panel:
    sample = study.samples[level]
    groups = sample.healthy[:, None], sample.diseased[:, None]
    return Panel((study.marker_name,), groups, study.n_dropped, sample.weights, study.design)


def _fields(
    found: AreaEstimates, sides: Sequence[Direction], options: AreaOptions, n_dropped: int
) -> dict[str, Any]:
    """Return the fields that every result of areas has."""
    names = found.table.index
    return {
        "areas": found.table,
        "covariance": pd.DataFrame(found.deviations.T @ found.deviations, names, names),
        "conf_level": options.conf_level,
        "n_resamples": options.n_resamples,
        "n_dropped": n_dropped,
        "_curves": found.curves,
        "_band": options.band,
        "_sides": tuple(sides),
    }


def _directions(direction: object, names: Sequence[str]) -> list[Direction]:
    if isinstance(direction, pd.Series) and set(map(str, direction.index)) & set(names):
        direction = direction.to_dict()
    if isinstance(direction, Mapping):
        named = {str(name): side for name, side in direction.items()}
        if set(named) != set(names):
            raise InputError(
                f"direction names {listing(named)}, but the markers are {listing(names)}."
            )
        direction = [named[name] for name in names]
    sides = [check_direction(side) for side in one_or_more("direction", direction)]
    if len(sides) not in (1, len(names)):
        raise InputError(f"Give one direction, or one for each of {listing(names)}.")
    return sides * (len(names) // len(sides))
