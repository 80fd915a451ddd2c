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
from optimalcutpoints_py.core.files.reader import read_table
from optimalcutpoints_py.core.version import VERSION
from optimalcutpoints_py.cutpoints.control import control_cutpoints
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.datasets import load_dataset
from optimalcutpoints_py.gam import gam_cutpoints, plot_exploratory

__version__ = VERSION
__all__ = [
    "ApproximationWarning",
    "ConvergenceWarning",
    "CutpointWarning",
    "DataWarning",
    "InputError",
    "NoCutoffWarning",
    "RCompatibilityWarning",
    "control_cutpoints",
    "gam_cutpoints",
    "load_dataset",
    "optimal_cutpoints",
    "plot_exploratory",
    "read_table",
]
