"""Optimal cutpoints for diagnostic tests, with the API and numbers of R's OptimalCutpoints."""

from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    ConvergenceWarning,
    CutpointWarning,
    DataWarning,
    InputError,
    NoCutoffWarning,
    RCompatibilityWarning,
)
from optimalcutpoints_py.core.version import VERSION
from optimalcutpoints_py.datasets import load_dataset

__version__ = VERSION
__all__ = [
    "ApproximationWarning",
    "ConvergenceWarning",
    "CutpointWarning",
    "DataWarning",
    "InputError",
    "NoCutoffWarning",
    "RCompatibilityWarning",
    "load_dataset",
]
