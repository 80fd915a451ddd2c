"""Bootstrap intervals for the AUC of the marker and of its risk, refitting the curve each time."""

import functools

import numpy as np

from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.auc import empirical_auc
from optimalcutpoints_py.core.errors import ApproximationWarning, warn
from optimalcutpoints_py.core.parallel import in_order
from optimalcutpoints_py.core.progress import progress_bar
from optimalcutpoints_py.core.resampling import percentile_interval, stratified_resamples
from optimalcutpoints_py.core.samples import Sample
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.curve import RiskCurve, fit_risk_curve

# Each block of resamples has its own seed, so the result does not depend on the workers.
_BLOCK = 50


def marker_auc(sample: Sample, direction: Direction) -> float:
    """Return the AUC of the marker as it stands."""
    auc = empirical_auc(sample.healthy, sample.diseased)
    return auc if direction == "<" else 1 - auc


def risk_auc(sample: Sample, curve: RiskCurve) -> float:
    """Return the AUC of the risk that a curve gives to a sample."""
    return empirical_auc(curve.log_odds(sample.healthy), curve.log_odds(sample.diseased))


def _replicates(
    sample: Sample, direction: Direction, k: int, gamma: float, count: int, seed: int
) -> FloatArray:
    """A row per resample: its marker's AUC; its curve's on it, on the sample and on the rest."""
    rows = []
    groups = (sample.healthy, sample.diseased)
    positions = tuple(np.arange(group.size) for group in groups)
    for picks in stratified_resamples(positions, count, np.random.default_rng(seed)):
        drawn = Sample(sample.healthy[picks[0]], sample.diseased[picks[1]])
        rest = Sample(np.delete(sample.healthy, picks[0]), np.delete(sample.diseased, picks[1]))
        has_rest = rest.healthy.size and rest.diseased.size
        if np.ptp(np.concatenate([drawn.healthy, drawn.diseased])) == 0:
            # One value was drawn throughout, so the curve is flat.
            rows.append((0.5, 0.5, 0.5, 0.5 if has_rest else np.nan))
            continue
        curve = fit_risk_curve(drawn.healthy, drawn.diseased, k=k, gamma=gamma)
        unseen = risk_auc(rest, curve) if has_rest else np.nan
        own, on_sample = risk_auc(drawn, curve), risk_auc(sample, curve)
        rows.append((marker_auc(drawn, direction), own, on_sample, unseen))
    return np.array(rows)


def _out_of_bag(aucs: FloatArray, conf_level: float) -> list[float]:
    usable = aucs[~np.isnan(aucs)]
    if usable.size < aucs.size:
        warn(
            f"{aucs.size - usable.size:,} of {aucs.size:,} resamples drew every subject of a "
            "group, so out_of_bag leaves them out. That group is too small to validate a curve.",
            ApproximationWarning,
        )
    return (
        [usable.mean(), *percentile_interval(usable, conf_level)] if usable.size else [np.nan] * 3
    )


def bootstrap_aucs(
    sample: Sample,
    curve: RiskCurve,
    *,
    direction: Direction,
    gamma: float,
    n_resamples: int,
    conf_level: float,
    rng: np.random.Generator,
    n_jobs: int,
    progress: bool,
) -> FloatArray:
    """Return the AUC and its limits for the marker, the risk, and twice without optimism.

    The first two have percentile limits. A refitted curve's optimism is its AUC on its own
    resample less its AUC on the sample; the third row takes the mean and the percentiles of
    that from the apparent AUC. The fourth scores each curve on the subjects that were not drawn.
    """
    counts = np.diff([*range(0, n_resamples, _BLOCK), n_resamples])
    seeds = rng.integers(2**63, size=counts.size)
    block = functools.partial(_replicates, sample, direction, curve.coefficients.size, gamma)
    tasks = list(zip(counts.tolist(), seeds.tolist(), strict=True))
    blocks = []
    with progress_bar("Refitting", n_resamples, progress) as advance:
        for rows in in_order(block, tasks, n_jobs):
            blocks.append(rows)
            advance(len(rows))
    marker, own, on_sample, unseen = np.concatenate(blocks).T
    apparent = risk_auc(sample, curve)
    corrected = np.clip(apparent - (own - on_sample), 0, 1)
    return np.array(
        [
            [marker_auc(sample, direction), *percentile_interval(marker, conf_level)],
            [apparent, *percentile_interval(own, conf_level)],
            [corrected.mean(), *percentile_interval(corrected, conf_level)],
            _out_of_bag(unseen, conf_level),
        ]
    )
