"""The names of a covariate's levels, as R's ``factor`` gives them."""

import numpy as np

from optimalcutpoints_py.core.r_format import format_number

GLOBAL = "Global"


def level_name(value: object) -> str:
    """Name a level as R does: 2.0 is "2" and True is "TRUE"."""
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, float | np.floating):
        return format_number(float(value), digits=15)
    return str(value)
