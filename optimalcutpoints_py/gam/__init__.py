"""Markers whose risk is not monotone: a smooth risk curve, and the intervals that it marks out."""

from optimalcutpoints_py.gam.by_level import GamFitByLevel
from optimalcutpoints_py.gam.exploratory import plot_exploratory
from optimalcutpoints_py.gam.fit import gam_cutpoints
from optimalcutpoints_py.gam.result import GamFit

__all__ = ["GamFit", "GamFitByLevel", "gam_cutpoints", "plot_exploratory"]
