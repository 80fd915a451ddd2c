"""The criteria of López-Ratón (2015), chapter 3. Importing a module registers its criteria."""

from optimalcutpoints_py.cutpoints.criteria import (  # noqa: F401
    association,
    costs,
    location,
    predictive,
    sensitivity,
)
from optimalcutpoints_py.cutpoints.criteria.registry import CRITERIA, Criterion
from optimalcutpoints_py.cutpoints.criteria.user import resolve_methods

__all__ = ["CRITERIA", "Criterion", "resolve_methods"]
