"""Nonparametric predictive inference (NPI): lower and upper probabilities for the next patient."""

from optimalcutpoints_py.npi.bounds import Bounds
from optimalcutpoints_py.npi.combination import max_auc
from optimalcutpoints_py.npi.combination_result import CombinationBounds
from optimalcutpoints_py.npi.comparison import GroupComparison, compare_groups
from optimalcutpoints_py.npi.marker import MarkerBounds, auc
from optimalcutpoints_py.npi.ordinal import OrdinalBounds, ordinal_auc, ordinal_event
from optimalcutpoints_py.npi.three_groups import VusBounds, vus

__all__ = [
    "Bounds",
    "CombinationBounds",
    "GroupComparison",
    "MarkerBounds",
    "OrdinalBounds",
    "VusBounds",
    "auc",
    "compare_groups",
    "max_auc",
    "ordinal_auc",
    "ordinal_event",
    "vus",
]
