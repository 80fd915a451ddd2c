"""Section 6.3's study: the Symmetry point of the fitted risk, beside that of the marker."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np

from gsympoint_py.control import GsymControl, check_control
from gsympoint_py.el.bootstrap import el_point
from gsympoint_py.simulation.cells import check_sizes, stream
from gsympoint_py.simulation.result import Simulation, collect
from gsympoint_py.simulation.runner import run_cells
from optimalcutpoints_py.core.arguments import check_choices, suggests_arguments
from optimalcutpoints_py.core.resampling import Seed
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.gam.curve import fit_risk_curve
from optimalcutpoints_py.gam.scenarios import SCENARIOS

_PREVALENCE = 0.5
# The spline has ten coefficients.
_SMALLEST_GROUP = 10
_NO_BOUNDARY = "The fitted risk does not cross the cutoff on one side, so a boundary is missing."


def main_negative_interval(positive: FloatArray, values: FloatArray) -> tuple[float, float]:
    """Return the ends of the gap between positive intervals that holds the most ``values``.

    A fitted curve can cross the cutoff more often than the true one. This rule picks the
    crossings without looking at the truth. An end that the curve does not reach is NaN.
    """
    gaps = np.r_[-math.inf, positive.ravel(), math.inf].reshape(-1, 2)
    held = ((gaps[:, :1] < values) & (values < gaps[:, 1:])).sum(axis=1)
    ends = gaps[held.argmax()]
    lower, upper = np.where(np.isfinite(ends), ends, np.nan).tolist()
    return lower, upper


@dataclass(frozen=True)
class ScenarioCell:
    """The Symmetry point on one scale, ``"risk"`` or ``"marker"``, in one scenario."""

    model: str
    n0: int
    n1: int
    scale: str
    control: GsymControl
    truth: dict[str, float]

    @property
    def labels(self) -> dict[str, object]:
        return {"model": self.model, "n0": self.n0, "n1": self.n1, "scale": self.scale}

    @property
    def settings(self) -> dict[str, object]:
        return asdict(self.control)

    def sample(self, seed: int, number: int) -> tuple[FloatArray, FloatArray]:
        """Draw a trial's groups, which both scales share."""
        rng = stream(seed, "scenario", self.model, self.n0, self.n1, number)
        return SCENARIOS[self.model].draw(self.n0, self.n1, rng)

    def trial(self, seed: int, number: int) -> tuple[FloatArray, str]:
        healthy, diseased = self.sample(seed, number)
        found = {}
        if self.scale == "marker":
            cutoff, accuracy = el_point(healthy, diseased, 1.0, self.control)
        else:
            curve = fit_risk_curve(healthy, diseased, prevalence=_PREVALENCE)
            risks = curve.risk(healthy), curve.risk(diseased)
            cutoff, accuracy = el_point(*risks, 1.0, self.control)
            ends = main_negative_interval(curve.intervals(cutoff), curve.values)
            found = {"lower_boundary": ends[0], "upper_boundary": ends[1]}
        found |= {"cutoff": cutoff, "Specificity": accuracy}
        values = np.full((len(self.truth), 3), np.nan)
        values[:, 0] = [found[parameter] for parameter in self.truth]
        return values, _NO_BOUNDARY if np.isnan(values[:, 0]).any() else ""


def _truth(model: str, scale: str) -> dict[str, float]:
    if scale == "marker":
        point = SCENARIOS[model].marker_point("Symmetry")
        return {"cutoff": point.cutoff, "Specificity": point.Sp}
    point = SCENARIOS[model].risk_point("Symmetry")
    names = ("lower_boundary", "upper_boundary")[-len(point.boundaries) :]
    boundaries = dict(zip(names, point.boundaries, strict=True))
    return {"cutoff": point.cutoff, **boundaries, "Specificity": point.Sp}


@suggests_arguments
def simulate_gam(
    model: str | Sequence[str],
    n0: int | Sequence[int] = 45,
    n1: int | Sequence[int] = 45,
    trials: int = 1000,
    *,
    control: GsymControl | Mapping[str, object] | None = None,
    rng: Seed = None,
    n_jobs: int | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Simulation:
    """Measure EL's Symmetry point on the fitted risk and on the marker, in chapter 6's scenarios.

    Each trial fits the risk as ``gam_cutpoints`` does, at a prevalence of one half.

    Parameters
    ----------
    model : {"a", "b", "c"} or a list of them
        The risk rises in ``"a"``. It falls and then rises in ``"b"``, where the diseased vary
        more, and in ``"c"``, where they lie on both sides of the healthy.
    n0, n1 : int or list of int, default 45
        The numbers of healthy and of diseased subjects. Two lists are taken in pairs.
    trials : int, default 1000
    control, rng, n_jobs, checkpoint, progress
        As in `simulate`. Of ``control``, only the bandwidths apply.

    Returns
    -------
    Simulation
        Mean, MSE, bias and standardised bias on each ``scale``, ``"risk"`` and ``"marker"``, of
        the ``cutoff`` and of the ``Specificity``, which equals the sensitivity. On the risk scale
        also of ``lower_boundary`` and ``upper_boundary``, the marker values between which the
        test is negative; ``"a"`` has only the upper one.

    References
    ----------
    López-Ratón, M. (2015). Optimal cutoff points for classification in diagnostic studies.
    PhD thesis, Universidade de Santiago de Compostela, section 6.3.

    Examples
    --------
    >>> table = simulate_gam("c", trials=20, rng=1).to_frame()
    >>> table.query("parameter == 'Specificity'")[["scale", "true", "mean"]].round(2)
        scale  true  mean
    3    risk  0.78  0.80
    5  marker  0.50  0.51
    """
    models = check_choices("model", model, SCENARIOS)
    sizes, control = check_sizes(n0, n1, _SMALLEST_GROUP), check_control(control)
    cells = [
        ScenarioCell(name, *size, scale, control, _truth(name, scale))
        for name in models
        for size in sizes
        for scale in ("risk", "marker")
    ]
    seed, outcomes = run_cells(
        cells, trials, rng=rng, n_jobs=n_jobs, checkpoint=checkpoint, progress=progress
    )
    return collect(cells, seed, outcomes, None)
