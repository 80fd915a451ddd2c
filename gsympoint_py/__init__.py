"""The Generalized Symmetry point, with the API and the seeded numbers of R's GsymPoint.

Start with `gsym_point`, whose options come from `control_gsym_point`:

>>> from gsympoint_py import gsym_point, load_dataset
>>> fit = gsym_point("GPQ", load_dataset("melanoma"), "X", "group", 0, CFN=2, seed=True)
>>> fit["GPQ"]["Global"].optimal_result.cutoff
      Value        ll        ul
0 -1.213237 -1.792908 -0.628324

`simulate` and `simulate_gam` run the thesis's simulation studies, or your own. Other criteria are
in `optimalcutpoints_py`.
"""

from gsympoint_py.control import GsymControl, control_gsym_point
from gsympoint_py.fit import gsym_point
from gsympoint_py.result import GsymFit, GsymResult
from gsympoint_py.simulation import (
    Simulation,
    plot_gam_model,
    plot_model,
    simulate,
    simulate_gam,
    true_values,
)
from optimalcutpoints_py import (
    ApproximationWarning,
    CutpointWarning,
    DataWarning,
    InputError,
    RCompatibilityWarning,
    load_dataset,
    read_table,
)
from optimalcutpoints_py.core.version import VERSION

__version__ = VERSION
__all__ = [
    "ApproximationWarning",
    "CutpointWarning",
    "DataWarning",
    "GsymControl",
    "GsymFit",
    "GsymResult",
    "InputError",
    "RCompatibilityWarning",
    "Simulation",
    "control_gsym_point",
    "gsym_point",
    "load_dataset",
    "plot_gam_model",
    "plot_model",
    "read_table",
    "simulate",
    "simulate_gam",
    "true_values",
]
