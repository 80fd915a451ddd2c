"""Cutpoints from fitted distributions, which may depend on covariates."""

from optimalcutpoints_py.models.fit import model_cutpoints
from optimalcutpoints_py.models.result import ModelFit

__all__ = ["ModelFit", "model_cutpoints"]
