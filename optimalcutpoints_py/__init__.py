"""Optimal cutpoints for diagnostic tests, with the API and numbers of R's OptimalCutpoints.

Start with `optimal_cutpoints` for one marker, or `cutpoint_table` for a paper's table of several:

>>> from optimalcutpoints_py import load_dataset, optimal_cutpoints
>>> fit = optimal_cutpoints("glu", "type", "No", "Youden", load_dataset("pima"))
>>> fit["Youden"]["Global"].rules
['positive if glu >= 128']

read_table                              a spreadsheet, or a file of R, SPSS or Stata
bootstrap_cutpoints, accuracy_at        how far to trust a cutoff; a given one; another cohort
compare_auc, partial_auc                is one marker better than another?
grey_zone, sample_size                  cutoffs to rule out and to rule in; planning a study
model_cutpoints                         fitted distributions; cutoffs that move with age
survival_cutpoints, logrank_cutpoint    a censored time to an event
gam_cutpoints                           a marker that is bad when high and when low
three_class, combine, npi               ordered classes; combined markers; limits of detection

Each has its own ``help``. The Generalized Symmetry point is in `gsympoint_py`.
"""

# First, so that Ctrl-C during the slow imports below ends a command without a traceback.
from optimalcutpoints_py.commands import interrupts as _interrupts  # noqa: F401

# isort: split
from optimalcutpoints_py import combine, npi, three_class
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
from optimalcutpoints_py.cutpoints.control import control_cutpoints
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.datasets import load_dataset
from optimalcutpoints_py.files.reader import read_table
from optimalcutpoints_py.gam import gam_cutpoints, plot_exploratory
from optimalcutpoints_py.models import ModelFit, model_cutpoints
from optimalcutpoints_py.study.grey_zone import grey_zone
from optimalcutpoints_py.study.sample_size import sample_size
from optimalcutpoints_py.study.table import cutpoint_table
from optimalcutpoints_py.survival.fit import survival_cutpoints
from optimalcutpoints_py.survival.logrank_fit import logrank_cutpoint
from optimalcutpoints_py.validation import (
    accuracy_at,
    bootstrap_cutpoints,
    compare_auc,
    partial_auc,
)

__version__ = VERSION
__all__ = [
    "ApproximationWarning",
    "ConvergenceWarning",
    "CutpointWarning",
    "CutpointsFit",
    "DataWarning",
    "InputError",
    "ModelFit",
    "NoCutoffWarning",
    "RCompatibilityWarning",
    "accuracy_at",
    "bootstrap_cutpoints",
    "combine",
    "compare_auc",
    "control_cutpoints",
    "cutpoint_table",
    "gam_cutpoints",
    "grey_zone",
    "load_dataset",
    "logrank_cutpoint",
    "model_cutpoints",
    "npi",
    "optimal_cutpoints",
    "partial_auc",
    "plot_exploratory",
    "read_table",
    "sample_size",
    "survival_cutpoints",
    "three_class",
]
