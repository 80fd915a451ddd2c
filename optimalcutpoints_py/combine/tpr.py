"""The combination with the largest true positive rate at a given false positive rate."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from optimalcutpoints_py.combine.fitting import combined
from optimalcutpoints_py.combine.result import TwoClassCombination
from optimalcutpoints_py.combine.rule import Fitted, Note
from optimalcutpoints_py.combine.tpr_methods import TprMethod
from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_flag,
    check_integer,
    check_number,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.errors import ApproximationWarning
from optimalcutpoints_py.core.resampling import Seed, generator
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from optimalcutpoints_py.inputs.samples import read_panel

METHODS = ("sTPR", "GLM", "rGLM")


@dataclass(frozen=True, eq=False, repr=False)
class TprCombination(TwoClassCombination):
    """The result of `max_tpr`. A score above the threshold is positive.

    Attributes
    ----------
    coefficients : Series
        In the markers' own units, scaled to unit length.
    threshold : float
        The re-estimated threshold: the 1 - ``fpr`` quantile of the healthy subjects' scores.
    direct_threshold : float or None
        The threshold of the smoothed problem. This and the next three are None but for sTPR.
    smoothed_tpr, smoothed_fpr : float or None
        The objective at the optimum, and the relaxed bound that it meets.
    bandwidth : float or None
        In the units of the score.
    fpr : float
        The false positive rate that was asked for.
    training_tpr, training_fpr, auc : float
        Accuracy in the training data, which is optimistic; the rates are at ``threshold``.
    cv_tpr, cv_fpr : float or None
        The mean rates in the held-out folds, each at its own fit's threshold; None without ``cv``.
    method, markers, class_scores, converged, notes
    """

    fpr: float
    direct_threshold: float | None = None
    smoothed_tpr: float | None = None
    smoothed_fpr: float | None = None
    bandwidth: float | None = None

    def _is_positive(self, scores: FloatArray) -> BoolArray:
        return scores > self.threshold

    @property
    def cv_tpr(self) -> float | None:
        """The mean true positive rate in the held-out folds."""
        return self._cross_validated(0)

    @property
    def cv_fpr(self) -> float | None:
        """The mean false positive rate in the held-out folds."""
        return self._cross_validated(1)

    def summary(self) -> Summary:
        """Report the coefficients, the accuracy and the thresholds."""
        remarks = [f"Re-estimated threshold: positive if score > {self._written('>')}."]
        if self.direct_threshold is not None:
            remarks.append(
                f"Direct threshold: {self.direct_threshold:.7g} (smoothed training TPR "
                f"{self.smoothed_tpr:.4f} and FPR {self.smoothed_fpr:.4f}, bandwidth "
                f"{self.bandwidth:.4g})."
            )
        rates = {"TPR": self.training_tpr, "FPR": self.training_fpr}
        return self._report(f"the TPR at an FPR of {self.fpr:g}", rates, *remarks)


@suggests_arguments
def max_tpr(
    markers: object,
    status: object,
    tag_healthy: object,
    data: object = None,
    fpr: float = 0.1,
    *,
    method: str = "sTPR",
    relaxation: float | None = None,
    bandwidth_exponent: float = 0.5,
    n_starts: int = 1,
    nearest: bool = False,
    max_iterations: int = 500,
    corrected: bool = False,
    cv: int | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> TprCombination:
    """Combine several markers for the largest sensitivity at a given false positive rate.

    Each indicator in the two rates is replaced by a normal distribution function, and the smoothed
    true positive rate is maximised under a bound on the smoothed false positive rate, starting
    from Bianco and Yohai's robust logistic regression. The markers are scaled to equal variance
    for the search, so their units do not matter. The maximum found is a local one.

    Parameters
    ----------
    markers, status, tag_healthy, data
        As in `max_auc`.
    fpr : float
        The acceptable false positive rate, 1 - specificity.
    method : {"sTPR", "GLM", "rGLM"}
        The smoothed rate, or for comparison ordinary or robust logistic regression.
    relaxation : float, optional
        Added to ``fpr`` in the smoothed bound. The default is 1 / (2 n0), for n0 healthy subjects.
    bandwidth_exponent : float
        The bandwidth is the standard deviation of the starting score times n to minus this power.
    n_starts : int
        Keep the best of this many searches; all but the first start at random near the first.
    nearest : bool
        Stop at the local maximum nearest to the start, which reproduces the paper's simulations.
        By default the search takes longer steps, and often reaches a higher one.
    max_iterations : int
        The limit for each search.
    corrected : bool
        Carry the robust regression on to its minimum, past the point where R's robustbase stops.
    cv, rng, n_jobs
        As in `max_auc`. The folds validate the threshold too, and ``rng`` also seeds the starts.

    Returns
    -------
    TprCombination

    References
    ----------
    Meisner, Carone, Pepe and Kerr (2017), Combining biomarkers by maximizing the true positive
    rate for a fixed false positive rate, UW Biostatistics Working Paper 420.

    Examples
    --------
    >>> from optimalcutpoints_py import combine, load_dataset
    >>> fit = combine.max_tpr(["glu", "bmi", "age"], "type", "No", load_dataset("pima"), fpr=0.1)
    >>> round(fit.training_tpr, 2), round(fit.training_fpr, 2)
    (0.55, 0.1)
    """
    if relaxation is not None:
        relaxation = check_number("relaxation", relaxation, 0, 1, closed=True)
    random = generator(rng)
    chosen = TprMethod(
        name=check_choice("method", method, METHODS),
        fpr=check_probability("fpr", fpr),
        relaxation=relaxation,
        bandwidth_exponent=check_number("bandwidth_exponent", bandwidth_exponent, 0, 1),
        corrected=check_flag("corrected", corrected),
        n_starts=check_integer("n_starts", n_starts, 1, 10_000),
        nearest=check_flag("nearest", nearest),
        max_iterations=check_integer("max_iterations", max_iterations, 1, 100_000),
        seed=int(random.integers(2**63)),
    )
    panel = read_panel(markers, status, tag_healthy, data)
    healthy = panel.groups[0]

    def describe(fitted: Fitted) -> tuple[dict[str, Any], list[Note]]:
        fields = {"threshold": chosen.threshold(fitted.rule, healthy), "fpr": chosen.fpr}
        return {**fields, **fitted.details}, _size_notes(len(healthy), chosen.fpr)

    return combined(TprCombination, chosen, panel, describe, cv=cv, rng=random, n_jobs=n_jobs)


def _size_notes(n_healthy: int, fpr: float) -> list[Note]:
    if n_healthy * fpr >= 1 - 1e-9:
        return []
    message = (
        f"{n_healthy:,} healthy subjects cannot show a false positive rate as low as {fpr:g}: "
        f"expect about {1 / (n_healthy + 1):.2g} or more in new subjects. "
        "Raise fpr or add healthy subjects."
    )
    return [Note(message, ApproximationWarning)]
