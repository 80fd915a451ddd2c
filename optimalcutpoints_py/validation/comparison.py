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
from optimalcutpoints_py.core.auc import auc_and_variance, normal_quantile
from optimalcutpoints_py.core.counts import Counts, count_decisions
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    DataWarning,
    InputError,
    listing,
    warn,
)
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.resampling import (
    Seed,
    check_resamples,
    generator,
    percentile_interval,
)
from optimalcutpoints_py.core.samples import Panel
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.samples import read_panel, read_study
from optimalcutpoints_py.validation import areas, contrasts
from optimalcutpoints_py.validation.comparison_result import AucComparison, PartialAuc
from optimalcutpoints_py.validation.draws import Draws, new_seed
from optimalcutpoints_py.validation.schemes import Subjects


@suggests_arguments
def compare_auc(
    markers: Any,
    status: Any,
    tag_healthy: Any,
    data: Any = None,
    *,
    direction: str | Sequence[str] | Mapping[str, str] = "<",
    alternative: str = "two.sided",
    conf_level: float = 0.95,
    specificity: tuple[float, float] | None = None,
    sensitivity: tuple[float, float] | None = None,
    n_resamples: int = 2000,
    rng: Seed = None,
) -> AucComparison:
    """Test whether markers measured on the same subjects have the same AUC.

    Whole areas get DeLong's test. Partial areas get a paired, stratified bootstrap test.
    Both are those of ``roc.test`` in R's pROC.

    Parameters
    ----------
    markers : list of str, DataFrame or array
        Two or more markers: columns of ``data``, or a column each.
    status, tag_healthy, data
        As in `optimal_cutpoints`. A row that lacks any marker is left out, with a warning.
    direction : {"<", ">"}, or a list or dict with one for each marker
        ``"<"`` if high values point to disease. It is never guessed.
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
    panel = read_panel(markers, status, tag_healthy, data, finite=False)
    if len(panel.names) < 2:
        raise InputError(
            f"compare_auc needs two or more markers, but got only {listing(panel.names)}. "
            "For one marker's area, use optimal_cutpoints or partial_auc."
        )
    if isinstance(alternative, str):
        alternative = alternative.replace("-", ".")
    alternative = check_choice("alternative", alternative, contrasts.ALTERNATIVES)
    if len(panel.names) > 2 and alternative != "two.sided":
        raise InputError(f"alternative={alternative!r} needs exactly two markers; pass one pair.")
    band = areas.read_band(specificity, sensitivity)
    shared, deviations = _estimate(panel, direction, band, conf_level, n_resamples, rng)
    estimates = shared["areas"]["AUC"].to_numpy()
    pairs = contrasts.pairwise_tests(
        panel.names, estimates, deviations, alternative, shared["conf_level"]
    )
    for first, second in pairs.loc[pairs["se"] == 0, ["first", "second"]].head(1).to_numpy():
        warn(
            f"The difference between {first!r} and {second!r} has a variance of zero, as when "
            "markers rank the subjects alike or separate the groups fully. Its p-value and "
            "limits say nothing about other samples.",
            ApproximationWarning,
        )
    df: int | None = None
    statistic, pvalue = float(pairs["statistic"][0]), float(pairs["pvalue"][0])
    if len(panel.names) > 2:
        statistic, df, pvalue = contrasts.joint_test(estimates, deviations)
    return AucComparison(
        **shared, statistic=statistic, pvalue=pvalue, df=df, alternative=alternative, _pairs=pairs
    )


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
) -> PartialAuc:
    """Give the area under part of one marker's ROC curve, as ``auc`` in R's pROC does.

    Parameters
    ----------
    X, status, tag_healthy, data, direction, conf_level
        As in `optimal_cutpoints`.
    specificity, sensitivity : (float, float)
        The range of one of them, such as ``specificity=(0.9, 1)``.
    n_resamples : int
        The number of stratified resamples behind the percentile interval.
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
    study = read_study(X, status, tag_healthy, data)
    band = areas.read_band(specificity, sensitivity)
    if band is None:
        raise InputError("Give the range, such as specificity=(0.8, 1) or sensitivity=(0.9, 1).")
    sample = study.samples[GLOBAL]
    groups = sample.healthy[:, None], sample.diseased[:, None]
    panel = Panel((study.marker_name,), groups, study.n_dropped)
    return PartialAuc(**_estimate(panel, direction, band, conf_level, n_resamples, rng)[0])


def _estimate(
    panel: Panel,
    direction: object,
    band: areas.Band | None,
    conf_level: float,
    n_resamples: int,
    rng: Seed,
) -> tuple[dict[str, Any], FloatArray]:
    """Return the fields that both results have, and the deviations behind the covariance."""
    conf_level = check_probability("conf_level", conf_level)
    sides = _directions(direction, panel.names)
    healthy, diseased = (group * [1 if s == "<" else -1 for s in sides] for group in panel.groups)
    if min(len(healthy), len(diseased)) < 2:
        raise InputError(
            f"The variance of an area needs at least 2 subjects in each group, but there are "
            f"{len(healthy):,} healthy and {len(diseased):,} diseased."
        )
    curves = tuple(map(count_decisions, healthy.T, diseased.T))
    for name, side, curve in zip(panel.names, sides, curves, strict=True):
        _warn_about_marker(name, side, curve)
    if band is None:
        estimates, deviations = areas.delong(healthy, diseased)
        margin = normal_quantile(conf_level) * np.linalg.norm(deviations, axis=0)
        lower, upper = np.clip([estimates - margin, estimates + margin], 0, 1)
    else:
        n_resamples = check_resamples(n_resamples, conf_level)
        draws = Draws(Subjects(len(healthy), len(diseased)), n_resamples, new_seed(generator(rng)))
        estimates, replicates = areas.bootstrap_partial_areas(healthy, diseased, band, draws)
        deviations = areas.deviations(replicates)
        lower, upper = percentile_interval(replicates, conf_level)
    names = pd.Index(panel.names, name="marker")
    columns = {"AUC": estimates, "se": np.linalg.norm(deviations, axis=0), "ll": lower, "ul": upper}
    if band is not None:
        columns["standardized"] = band.standardized(estimates)
    fields = {
        "areas": pd.DataFrame(columns, names),
        "covariance": pd.DataFrame(deviations.T @ deviations, names, names),
        "conf_level": conf_level,
        "n_resamples": None if band is None else n_resamples,
        "n_dropped": panel.n_dropped,
        "_curves": curves,
        "_band": band,
    }
    return fields, deviations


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


def _warn_about_marker(name: str, side: Direction, curve: Counts) -> None:
    if curve.cutoffs.size == 1:
        warn(f"{name!r} is constant. Check that this is the right column.", DataWarning)
    elif (auc := auc_and_variance(curve)[0]) < 0.5:
        warn(
            f"The AUC of {name!r} is {auc:.3g}, below 0.5. If the marker runs the other way, "
            f"give it the direction {'>' if side == '<' else '<'!r}; otherwise check tag_healthy.",
            DataWarning,
        )
