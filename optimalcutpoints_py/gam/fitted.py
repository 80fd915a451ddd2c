"""What was fitted to one sample: all that the report and the plots read."""

from dataclasses import dataclass

import pandas as pd

from optimalcutpoints_py.core.by_method import StudyFit
from optimalcutpoints_py.core.frozen import Frozen, Named
from optimalcutpoints_py.core.levels import GLOBAL
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.gam.curve import RiskCurve


@dataclass(frozen=True, eq=False, repr=False)
class FittedRisk(Frozen, StudyFit[Optimum]):
    """A risk curve, with each method's optimum on the risk and on the marker."""

    results: Named[Named[Optimum]]
    marker_results: Named[Optimum]
    curve: RiskCurve
    study: Study
    gamma: float
    conf_level: float

    @property
    def auc(self) -> "pd.Series[float]":
        method = self.methods[0]
        scales = {"marker": self.marker_results[method], "risk": self[method][GLOBAL]}
        aucs = {name: optimum.measures_acc.auc_interval[0] for name, optimum in scales.items()}
        return pd.Series(aucs, name="AUC")

    @property
    def edf(self) -> float:
        return self.curve.edf

    @property
    def ubre(self) -> float:
        return self.curve.ubre
