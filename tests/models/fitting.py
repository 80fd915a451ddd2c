"""Samples and calls that the tests of fitted models share."""

import numpy as np
from scipy import special, stats

from optimalcutpoints_py import (
    model_cutpoints,
)

MODELS = ["binormal", "box-cox", "kernel"]
LIMITS = {"ci_fit": True, "n_resamples": 199, "rng": 1}


def normal(mean, sd, n=60):
    """Normal scores with exactly this mean and standard deviation."""
    return mean + sd * stats.zscore(special.ndtri((np.arange(n) + 0.5) / n), ddof=1)


def fit(healthy, diseased, methods="Youden", model="binormal", **options):
    status = np.repeat([0, 1], [len(healthy), len(diseased)])
    return model_cutpoints(np.r_[healthy, diseased], status, 0, methods, model=model, **options)


def row(*arguments, **options):
    (found,) = fit(*arguments, **options).to_frame().itertuples()
    return found
