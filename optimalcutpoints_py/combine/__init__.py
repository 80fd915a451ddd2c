"""The best linear combination of several markers, for two classes or three."""

from optimalcutpoints_py.combine.auc import AucCombination, max_auc
from optimalcutpoints_py.combine.tpr import TprCombination, max_tpr
from optimalcutpoints_py.combine.vus import VusCombination, max_vus

__all__ = ["AucCombination", "TprCombination", "VusCombination", "max_auc", "max_tpr", "max_vus"]
