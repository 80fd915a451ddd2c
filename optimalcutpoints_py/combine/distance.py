"""Normal-theory combinations, which need only each class's means and covariances."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from optimalcutpoints_py.core.types import FloatArray


def _within(classes: Sequence[FloatArray]) -> FloatArray:
    """Return the sum of the classes' covariance matrices."""
    return np.asarray(np.sum([np.atleast_2d(np.cov(rows.T)) for rows in classes], axis=0))


def _between(classes: Sequence[FloatArray], weighted: bool) -> FloatArray:
    """Return the scatter of the class means about their mean, weighted by class size or not."""
    means = np.array([rows.mean(axis=0) for rows in classes])
    sizes = [len(rows) for rows in classes]
    deviations = means - np.average(means, axis=0, weights=sizes if weighted else None)
    return np.asarray(deviations.T @ deviations)


def scaled_distance(classes: Sequence[FloatArray], *, weighted: bool) -> FloatArray:
    """Maximise between-class over within-class variation (Kang et al., equation 8), up to sign."""
    from scipy.linalg import eigh

    # The answer does not depend on the units, but the conditioning of the matrices does.
    spread = np.vstack(classes).std(axis=0)
    classes = [rows / spread for rows in classes]
    return np.asarray(eigh(_between(classes, weighted), _within(classes))[1][:, -1] / spread)


def penalised_distance(classes: Sequence[FloatArray], *, weighted: bool) -> FloatArray:
    """Maximise between-class less within-class variation (Kang et al., equation 7), up to sign."""
    return np.asarray(np.linalg.eigh(_between(classes, weighted) - _within(classes))[1][:, -1])


def su_liu(classes: Sequence[FloatArray]) -> FloatArray:
    """Return the combination with the largest AUC for two normal classes (Su and Liu, 1993)."""
    healthy, diseased = classes
    direction = scaled_distance(classes, weighted=False)
    rises = (diseased.mean(axis=0) - healthy.mean(axis=0)) @ direction >= 0
    return direction if rises else -direction
