"""Section 4.4's study of the GPQ and EL estimators."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from gsympoint_py.control import GsymControl, check_control
from gsympoint_py.el.bootstrap import el_estimates, limit_ranks
from gsympoint_py.estimate import Estimate
from gsympoint_py.gpq import gpq_estimates
from gsympoint_py.normality import assess_normality
from gsympoint_py.simulation.cells import Outcome, check_sizes, digest, stream
from gsympoint_py.simulation.distributions import draw
from gsympoint_py.simulation.models import (
    PARAMETERS,
    Model,
    ModelArgument,
    Numbers,
    check_models,
    check_rhos,
)
from gsympoint_py.simulation.result import Simulation, collect
from gsympoint_py.simulation.runner import run_cells
from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_choices,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.box_cox import BoxCox, fit_box_cox
from optimalcutpoints_py.core.errors import InputError
from optimalcutpoints_py.core.resampling import Seed, check_resamples
from optimalcutpoints_py.core.types import FloatArray

_NOT_POSITIVE = (
    "GPQ ran without the Box-Cox transformation, which needs positive values. "
    "Pass box_cox='never' to treat all trials alike."
)
_UNBOUNDED = (
    "The upper limit of the cutoff is infinite, beyond the range of the Box-Cox transformation. "
    "Such intervals count in the coverage but not in the width."
)


@dataclass(frozen=True)
class EstimatorCell:
    """One method's point estimates and intervals, on samples from one model."""

    model: Model
    n0: int
    n1: int
    rho: float
    method: str
    control: GsymControl
    confidence_level: float
    box_cox: str
    truth: dict[str, float]

    @property
    def labels(self) -> dict[str, object]:
        sizes = {"n0": self.n0, "n1": self.n1}
        model = {"model": self.model.name, "auc": self.model.auc}
        return {**model, **sizes, "rho": self.rho, "method": self.method}

    @property
    def settings(self) -> dict[str, object]:
        return asdict(self.control) | {
            "distributions": self.model.fingerprint,
            "confidence_level": self.confidence_level,
            "box_cox": self.box_cox if self.method == "GPQ" else None,
        }

    def sample(self, seed: int, number: int) -> tuple[FloatArray, FloatArray]:
        """Draw a trial's groups. As in the thesis, all methods and values of rho share them."""
        rng = stream(seed, "sample", self.model.name, self.model.auc, self.n0, self.n1, number)
        return draw(self.model.healthy, self.n0, rng), draw(self.model.diseased, self.n1, rng)

    @property
    def family(self) -> str:
        return digest(self.labels | {"rho": None}, self.settings)

    def trial(self, seed: int, number: int) -> Outcome:
        (outcome,) = self.trials_of([self], seed, number)
        if isinstance(outcome, InputError):
            raise outcome
        return outcome

    def trials_of(
        self, cells: Sequence["EstimatorCell"], seed: int, number: int
    ) -> list[Outcome | InputError]:
        """Run one trial of cells that differ from this one only in rho."""
        groups = self.sample(seed, number)
        method, transform, note = self._plan(*groups)
        source = stream(seed, method, self.model.name, self.model.auc, self.n0, self.n1, number)
        arguments = *groups, [c.rho for c in cells], self.control, source, self.confidence_level
        found = el_estimates(*arguments) if method == "EL" else gpq_estimates(*arguments, transform)
        return [_outcome(estimate, note) for estimate in found]

    def _plan(self, healthy: FloatArray, diseased: FloatArray) -> tuple[str, BoxCox | None, str]:
        """Return the method to run on this sample, its transformation, and a note."""
        if self.method == "EL" or (self.method == "GPQ" and self.box_cox == "never"):
            return self.method, None, ""
        if self.method == "GPQ" and self.box_cox == "always":
            if min(healthy.min(), diseased.min()) <= 0:
                return "GPQ", None, _NOT_POSITIVE
            return "GPQ", fit_box_cox(healthy, diseased), ""
        normality = assess_normality(healthy, diseased)
        if self.method == "auto" and not normality.holds:
            return "EL", None, ""
        if normality.rejected and normality.box_cox is None:
            raise InputError(
                "The sample is not normal, and not positive as the Box-Cox transformation needs, "
                "so gsym_point would refuse it."
            )
        return "GPQ", normality.box_cox, ""


def _outcome(found: Estimate | InputError, note: str) -> Outcome | InputError:
    if isinstance(found, InputError):
        return found
    if not np.isfinite(found.cutoff.value):
        return InputError("The cutoff lies beyond the range of the Box-Cox transformation.")
    values = np.array([found.cutoff, found.specificity, found.sensitivity])
    return values, note if np.isfinite(values).all() else _UNBOUNDED


@suggests_arguments
def simulate(
    model: ModelArgument,
    auc: Numbers | None = None,
    n0: int | Sequence[int] = 30,
    n1: int | Sequence[int] = 30,
    rho: Numbers = 1,
    methods: str | Sequence[str] = ("GPQ", "EL"),
    trials: int = 2000,
    *,
    control: GsymControl | Mapping[str, object] | None = None,
    confidence_level: float = 0.95,
    box_cox: str = "always",
    rng: Seed = None,
    n_jobs: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Simulation:
    """Measure how well the Generalized Symmetry point is estimated in a known population.

    Every combination of model, AUC, pair of sizes, rho and method is a cell of the study.

    Parameters
    ----------
    model : str, list of str, pair of distributions, or dict of named pairs
        The thesis's ``"a"`` (normal), ``"b"`` (normal after the power -1/3), ``"c"`` (lognormal),
        ``"d"`` (gamma), ``"e"`` (normal mixtures) or ``"f"`` (beta mixtures). Or your own
        ``(healthy, diseased)``: continuous SciPy distributions, or objects with ``cdf(x)`` and
        ``rvs(size=, random_state=)``. High values point to disease.
    auc : {0.7, 0.8, 0.9} or a list of them
        Needed for the thesis's models. Leave it out for your own.
    n0, n1 : int or list of int, default 30
        The numbers of healthy and of diseased subjects. Two lists are taken in pairs.
    rho : float or list of float, default 1
        The cost of a false positive over that of a false negative, ``CFP / CFN``.
    methods : {"GPQ", "EL", "auto"} or a list of them, default ("GPQ", "EL")
        ``"auto"`` chooses for each sample, as `gsym_point` does.
    trials : int, default 2000
        The number of samples in each cell.
    control : GsymControl or dict, optional
        From `control_gsym_point`. The defaults are the thesis's: B = 499 and I = 2500.
    confidence_level : float, default 0.95
    box_cox : {"always", "tested", "never"}, default "always"
        When ``"GPQ"`` transforms a sample. The thesis's study always does; `gsym_point` does so
        when the Shapiro-Wilk test rejects normality, which is ``"tested"``.
    rng : int, Generator or None
        One seed gives one result on any number of workers, whatever else is in the grid.
    n_jobs : int, optional
        The number of workers; -1 for all cores. By default ``joblib.parallel_config`` decides,
        and without it there is one.
    checkpoint : path, optional
        A directory for finished trials. The same call then goes on where it stopped.
    progress : bool, default True
        Show a progress bar once the study has run for a second.

    Returns
    -------
    Simulation
        Coverage, width, MSE, bias and standardised bias of the cutoff, the specificity and the
        sensitivity, each with its Monte Carlo standard error.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, section 4.4.

    Examples
    --------
    >>> study = simulate("a", 0.8, 30, 30, rho=1, methods="GPQ", trials=50, rng=1)
    >>> study.to_frame()[["parameter", "true", "coverage", "width"]].round(2)
         parameter  true  coverage  width
    0       cutoff  6.68      0.90   0.21
    1  Specificity  0.73      0.96   0.19
    2  Sensitivity  0.73      0.96   0.19
    """
    sizes, rhos = check_sizes(n0, n1, smallest=3), check_rhos(rho)
    names = check_choices("method", methods, ("GPQ", "EL", "auto"))
    control = check_control(control)
    level = check_probability("confidence_level", confidence_level)
    box_cox = check_choice("box_cox", box_cox, ("always", "tested", "never"))
    # Checked here, or each trial would count as refused.
    if names != ("GPQ",):
        limit_ranks(control.B, level)
    if names != ("EL",):
        check_resamples(control.I, level, "I")
    cells = []
    for one in check_models(model, auc):
        truths = {r: dict(zip(PARAMETERS, one.true_point(r), strict=True)) for r in rhos}
        cells += [
            EstimatorCell(one, *size, r, name, control, level, box_cox, truths[r])
            for size in sizes
            for r in rhos
            for name in names
        ]
    seed, outcomes = run_cells(
        cells, trials, rng=rng, n_jobs=n_jobs, checkpoint=checkpoint, progress=progress
    )
    return collect(cells, seed, outcomes, level)
