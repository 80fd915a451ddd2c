"""How far a cutoff and its accuracy can be trusted, and how markers compare."""

from optimalcutpoints_py.validation.accuracy import accuracy_at
from optimalcutpoints_py.validation.bootstrap import bootstrap_cutpoints
from optimalcutpoints_py.validation.comparison import compare_auc, partial_auc

__all__ = ["accuracy_at", "bootstrap_cutpoints", "compare_auc", "partial_auc"]
