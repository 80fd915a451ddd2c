"""Our results beside R's, down to the cutoff of each bootstrap resample."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from gsympoint_py import GsymFit, GsymResult
from gsympoint_py.draws import RSeed
from gsympoint_py.el.bootstrap import limit_ranks, replicates, smoothed_bootstrap
from gsympoint_py.estimate import with_limits
from optimalcutpoints_py.core.types import FloatArray
from parity_checks.gsympoint.cases import Case
from parity_checks.gsympoint.definitions import likelihood_ratio

#: For sensitivity and specificity, and for cutoffs in standard deviations of the marker.
ACCURACY_TOLERANCE, CUTOFF_TOLERANCE = 1e-5, 1e-4
#: A step of `CUTOFF_TOLERANCE` on a flat stretch changes the likelihood ratio by less than this.
FLAT = 1e-6
# R's other components, with their tolerances. Its Box-Cox power also comes from its optimiser.
_COMPONENTS = {
    "AUC": 1e-12,
    "rho": 0,
    "lambda": 1e-4,
    "normality.transformed": 0,
    "pvalue.healthy": 1e-10,
    "pvalue.diseased": 1e-10,
    "pvalue.healthy.transformed": 1e-5,
    "pvalue.diseased.transformed": 1e-5,
}


@dataclass(frozen=True)
class Stray:
    """A sample or resample in which R's optimiser ended away from our cutoff."""

    position: int  # 0 is the sample itself
    healthy: FloatArray
    diseased: FloatArray
    rate: float
    rho: float
    c_ELq: float
    ours: float
    theirs: float
    step: float

    def ratio(self, *cutoffs: float) -> FloatArray:
        """Evaluate the likelihood ratio from its definition."""
        groups = self.healthy, self.diseased
        return likelihood_ratio(np.array(cutoffs), *groups, self.rate, self.rho, self.c_ELq)

    def ground(self, cutoff: float) -> str:
        """Tell whether a cutoff lies at a ``minimum``, on a ``flat`` stretch or on a ``slope``."""
        left, here, right = self.ratio(cutoff - self.step, cutoff, cutoff + self.step)
        descent = here - min(left, right)
        return "minimum" if descent <= 1e-13 else "flat" if descent < FLAT else "slope"


@dataclass(frozen=True)
class Comparison:
    """One method at one level.

    Attributes
    ----------
    cutoff_errors : of the estimate and the limits, in standard deviations of the marker.
    errors_without_strays : the same, once R's cutoff replaces ours in each of `strays`.
    """

    label: str
    ours: GsymResult
    theirs: dict[str, Any]
    accuracy_error: float
    cutoff_errors: FloatArray
    errors_without_strays: FloatArray
    optimisations: int
    strays: list[Stray]

    def problems(self) -> list[str]:
        """List every difference from R that its optimiser does not account for."""
        found = list(self._differing_components())
        if not self.accuracy_error <= ACCURACY_TOLERANCE:
            found.append(f"sensitivity or specificity is off by {self.accuracy_error:.2g}")
        if not self.errors_without_strays.max() <= CUTOFF_TOLERANCE:
            found.append(f"the cutoff and its limits are off by {self.errors_without_strays} SD")
        for stray in self.strays:
            if stray.ground(stray.ours) != "minimum" or stray.ground(stray.theirs) == "slope":
                found.append(f"resample {stray.position} gives {stray.ours}, and R {stray.theirs}")
        return [f"{self.label}: {problem}" for problem in found]

    def _differing_components(self) -> Iterator[str]:
        for name in sorted({*self.theirs, *_COMPONENTS} - {"optimal.result"}):
            ours, theirs = component(self.ours, name), self.theirs.get(name, [None])[0]
            if isinstance(ours, float) and isinstance(theirs, float):
                same = abs(ours - theirs) <= _COMPONENTS[name]
            else:  # R has NA, or nothing, where we have None
                same = ours == theirs or (ours is None and theirs != theirs)
            if not same:
                yield f"{name} is {ours}, and in R {theirs}"


def component(result: GsymResult, r_name: str) -> Any:
    """Return a component of our result by its name in R."""
    return getattr(result, "lambda_" if r_name == "lambda" else r_name.replace(".", "_"))


def compare(case: Case, output: dict[str, Any]) -> list[Comparison]:
    """Run a case, and set it beside what `run_in_r` returned for it."""
    fit = case.fit()
    r_cutoffs = iter(np.reshape(output["cutoffs"] or [], (-1, fit.control.B + 1)))
    r_levels = {method: list(levels) for method, levels in output["results"].items()}
    assert r_levels == dict.fromkeys(fit, fit.levels)
    comparisons = []
    for method in fit:
        for level, sample in fit.study.samples.items():
            ours, theirs = fit[method][level], output["results"][method][level]
            table, r_table = ours.optimal_result.table, np.array(theirs["optimal.result"])
            sd = np.concatenate([sample.healthy, sample.diseased]).std(ddof=1)
            cutoffs = table[0]
            strays: list[Stray] = []
            if ours.method == "EL":
                # R solves the sample after its resamples.
                found = np.roll(next(r_cutoffs), 1)
                cutoffs, strays = _with_strays(case, fit, level, found, CUTOFF_TOLERANCE * sd)
            comparisons.append(
                Comparison(
                    f"{case.name}: {method}, {level}",
                    ours,
                    theirs,
                    float(np.abs(table - r_table)[1:].max()),
                    np.abs(table[0] - r_table[0]) / sd,
                    np.abs(cutoffs - r_table[0]) / sd,
                    (fit.control.B + 1) * (ours.method == "EL"),
                    strays,
                )
            )
    assert next(r_cutoffs, None) is None, "R ran EL at a level where we did not"
    return comparisons


def _with_strays(
    case: Case, fit: GsymFit, level: str, theirs: FloatArray, tolerance: float
) -> tuple[FloatArray, list[Stray]]:
    """Return the cutoff and limits that follow from taking R's word on the strays, and those."""
    sample, control, rho = fit.study.samples[level], fit.control, case.CFP / case.CFN
    groups, seed = [np.sort(sample.healthy), np.sort(sample.diseased)], RSeed(case.value_seed)
    cutoffs, rates = replicates(groups[0], groups[1], rho, control, seed)
    usable = ~np.isnan(rates)
    resamples = smoothed_bootstrap(groups, control, seed)(len(rates) - 1)
    healthy, diseased = (np.vstack(rows)[usable] for rows in zip(groups, resamples, strict=True))
    cutoffs, rates = cutoffs[usable], rates[usable]
    apart = np.abs(cutoffs - theirs) > tolerance
    strays = [
        Stray(
            i,
            healthy[i],
            diseased[i],
            rates[i],
            rho,
            control.c_ELq,
            cutoffs[i],
            theirs[i],
            tolerance,
        )
        for i in np.flatnonzero(apart).tolist()
    ]
    ranks = limit_ranks(control.B, case.confidence_level)
    return np.array(with_limits(np.where(apart, theirs, cutoffs), ranks)), strays
