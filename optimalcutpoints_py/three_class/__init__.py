"""One marker and three ordered classes: the ROC surface, its volume and two cutpoints."""

from optimalcutpoints_py.three_class.classes import split
from optimalcutpoints_py.three_class.cutpoints import YoudenResult, youden
from optimalcutpoints_py.three_class.surface import RocSurface, roc_surface
from optimalcutpoints_py.three_class.volume import VusResult, vus

__all__ = ["RocSurface", "VusResult", "YoudenResult", "roc_surface", "split", "vus", "youden"]
