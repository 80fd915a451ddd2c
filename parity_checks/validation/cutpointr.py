"""Bootstraps that both libraries can run, and cutpointr's output for them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from optimalcutpoints_py import load_dataset, optimal_cutpoints
from parity_checks.r_session import run_r

# Our method, and cutpointr's optimiser and metric for it.
METHODS = {
    "Youden": ("maximize_metric", "youden"),
    "ROC01": ("minimize_metric", "roc01"),
    "SpEqualSe": ("minimize_metric", "abs_d_sens_spec"),
    "MaxKappa": ("maximize_metric", "cohens_kappa"),
    "MaxProdSpSe": ("maximize_metric", "prod_sens_spec"),
}
COLUMNS = {
    "cutoff": "optimal_cutpoint",
    "Se_in_bag": "sensitivity_b",
    "Sp_in_bag": "specificity_b",
    "Se_out_of_bag": "sensitivity_oob",
    "Sp_out_of_bag": "specificity_oob",
}


@dataclass(frozen=True)
class Case:
    marker: Any
    diseased: Any
    method: str
    direction: str = "<"

    def fit(self) -> Any:
        status = np.asarray(self.diseased, dtype=int)
        return optimal_cutpoints(self.marker, status, 0, self.method, direction=self.direction)

    def cutpointr(self, n_resamples: int, *, with_draws: bool = False) -> dict[str, Any]:
        """Return each resample's results, with ties going to the most sensitive cutoff."""
        code = """
            set.seed(1)
            optimiser <- getExportedValue("cutpointr", how[1])
            measure <- getExportedValue("cutpointr", how[2])
            boot <- cutpointr::cutpointr(
                data.frame(x, y), x, y, pos_class = 1, neg_class = 0, silent = TRUE,
                direction = if (rising) ">=" else "<=", break_ties = if (rising) min else max,
                method = optimiser, metric = measure, tol_metric = 1e-10,
                boot_runs = B, boot_stratify = TRUE)$boot[[1]]
            times <- function(curve) {
                drawn <- diff(c(0, curve$tp + curve$fp))[match(x, curve$x.sorted)]
                ifelse(is.na(drawn), 0, drawn)
            }
            c(lapply(boot[columns], as.numeric),
              list(draws = if (keep) t(sapply(boot$roc_curve_b, times))))
        """
        output = run_r(
            code,
            x=np.asarray(self.marker),
            y=np.asarray(self.diseased, dtype=int),
            rising=self.direction == "<",
            how=METHODS[self.method],
            B=n_resamples,
            columns=list(COLUMNS.values()),
            keep=with_draws,
        )
        return {ours: output[theirs] for ours, theirs in COLUMNS.items()} | {
            "draws": output["draws"]
        }


def bundled_cases() -> dict[str, Case]:
    elas, pima, pancreas = map(load_dataset, ("elas", "pima", "pancreas"))
    return {
        "elas, Youden": Case(elas["elas"], elas["status"], "Youden"),
        "elas, SpEqualSe": Case(elas["elas"], elas["status"], "SpEqualSe"),
        "pima, MaxKappa": Case(pima["glu"], pima["type"] == "Yes", "MaxKappa"),
        "pancreas, ROC01": Case(-pancreas["ca125"], pancreas["status"], "ROC01", ">"),
    }


def distinct_case(method: str, direction: str) -> Case:
    """Return a sample without ties, whose resamples can be read from cutpointr's ROC curves."""
    diseased = np.arange(60) >= 36
    marker = np.arange(60) * 7 % 36 + 14.5 * diseased
    return Case(marker if direction == "<" else -marker, diseased, method, direction)
