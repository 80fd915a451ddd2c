"""Our results beside R's, down to the cutoff of each bootstrap resample."""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np

from gsympoint_py import GsymFit, GsymResult
from gsympoint_py.draws import RSeed
from gsympoint_py.el.bootstrap import Search, limit_ranks, replicates, smoothed_bootstrap
from gsympoint_py.estimate import on_working_scale, with_limits
from gsympoint_py.r_cutoffs import cutoffs_as_r
from optimalcutpoints_py.core.types import BoolArray, FloatArray
from parity_checks.gsympoint.cases import Case
from parity_checks.gsympoint.definitions import likelihood_ratio

#: For sensitivity and specificity, and for cutoffs in standard deviations of the marker.
TOLERANCE = 1e-6
#: A stretch is flat if the likelihood ratio varies by less than this along it.
FLAT = 1e-10
_NUDGES, _ROUNDING = 10, 2e-16  # searches with noise, and its size
# R's other components, with their tolerances.
_COMPONENTS = {
    "AUC": 1e-12,
    "rho": 0,
    "lambda": TOLERANCE,
    "normality.transformed": 0,
    "pvalue.healthy": 1e-10,
    "pvalue.diseased": 1e-10,
    "pvalue.healthy.transformed": TOLERANCE,
    "pvalue.diseased.transformed": TOLERANCE,
}


@dataclass(frozen=True)
class Stray:
    """A sample or resample in which R's search ended away from ours.

    Attributes
    ----------
    position : 0 for the sample itself.
    distance : in standard deviations of the marker.
    relief : the range of the likelihood ratio, by its definition, from one end to the other.
    by_rounding : whether ours ends at R's once the ratio is rounded differently.
    """

    position: int
    distance: float
    relief: float
    by_rounding: bool

    @property
    def is_explained(self) -> bool:
        return self.relief < FLAT or self.by_rounding

    def __str__(self) -> str:
        return (
            f"search {self.position} ends {self.distance:.2g} SD from R's, and the likelihood "
            f"ratio varies by {self.relief:.0e} between the two"
        )


@dataclass(frozen=True)
class Comparison:
    """One method at one level.

    Attributes
    ----------
    cutoff_errors : of the estimate and the limits, in standard deviations of the marker.
    errors_without_strays : the same, once R's cutoff replaces ours in each of `strays`.
    searches : how many of EL's searches were compared one by one.
    """

    label: str
    ours: GsymResult
    theirs: dict[str, Any]
    accuracy_error: float
    cutoff_errors: FloatArray
    errors_without_strays: FloatArray
    searches: int
    strays: list[Stray]

    @property
    def agrees(self) -> bool:
        """Whether all nine numbers are R's, with nothing to explain."""
        return self.accuracy_error <= TOLERANCE and bool(self.cutoff_errors.max() <= TOLERANCE)

    def problems(self) -> list[str]:
        """List every difference from R but those of searches whose end rounding decides."""
        found = list(self._differing_components())
        if not self.accuracy_error <= TOLERANCE:
            found.append(f"sensitivity or specificity is off by {self.accuracy_error:.2g}")
        if not self.errors_without_strays.max() <= TOLERANCE:
            found.append(f"the cutoff and its limits are off by {self.errors_without_strays} SD")
        found += [str(stray) for stray in self.strays if not stray.is_explained]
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


def compare(case: Case, output: dict[str, Any], *, every_search: bool = True) -> list[Comparison]:
    """Run a case, and set it beside what `run_in_r` returned for it.

    Without `every_search`, EL's resamples are compared only if a cutoff or a limit differs.
    """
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
            cutoffs, searches = table[0], 0
            strays: list[Stray] = []
            if ours.method == "EL":
                # R solves the sample after its resamples.
                found = np.roll(next(r_cutoffs), 1)
                if every_search or np.abs(cutoffs - r_table[0]).max() > TOLERANCE * sd:
                    strays, shift = _strays(case, fit, level, found, sd)
                    cutoffs, searches = cutoffs + shift, len(found)
            comparisons.append(
                Comparison(
                    f"{case.name}: {method}, {level}",
                    ours,
                    theirs,
                    float(np.abs(table - r_table)[1:].max()),
                    np.abs(table[0] - r_table[0]) / sd,
                    np.abs(cutoffs - r_table[0]) / sd,
                    searches,
                    strays,
                )
            )
    assert next(r_cutoffs, None) is None, "R ran EL at a level where we did not"
    return comparisons


def _strays(
    case: Case, fit: GsymFit, level: str, theirs: FloatArray, sd: float
) -> tuple[list[Stray], FloatArray]:
    """Return the strays, and how far the cutoff and its limits move if we take R's word on them."""
    sample, control, rho = fit.study.samples[level], fit.control, case.CFP / case.CFN
    scale, groups = on_working_scale(sample.healthy, sample.diseased)
    groups, seed = [np.sort(group) for group in groups], RSeed(case.value_seed)
    search = cutoffs_as_r(sample.healthy, sample.diseased, "<")
    ends, rates = replicates(groups[0], groups[1], rho, control, seed, search=search)
    usable = ~np.isnan(rates)
    resamples = smoothed_bootstrap(groups, control, seed)(len(rates) - 1)
    healthy, diseased = (np.vstack(rows)[usable] for rows in zip(groups, resamples, strict=True))
    ours, rates = scale.undo(ends[usable]), rates[usable]
    distances = np.abs(ours - theirs) / sd
    apart = ~(distances <= TOLERANCE)

    @cache
    def reached_with_noise() -> BoolArray:
        noisy = partial(_search_with_noise, search, np.random.default_rng(0))
        reached = np.zeros_like(apart)
        for _ in range(_NUDGES):
            found, _ = replicates(groups[0], groups[1], rho, control, seed, search=noisy)
            reached |= np.abs(scale.undo(found[usable]) - theirs) <= TOLERANCE * sd
        return reached

    strays = []
    for i in np.flatnonzero(apart).tolist():
        between = scale.apply(np.linspace(ours[i], theirs[i], 101))
        ratios = likelihood_ratio(between, healthy[i], diseased[i], rates[i], rho, control.c_ELq)
        relief = np.ptp(ratios)
        strays.append(Stray(i, distances[i], relief, relief >= FLAT and reached_with_noise()[i]))
    ranks = limit_ranks(control.B, case.confidence_level)
    mended = with_limits(np.where(apart, theirs, ours), ranks)
    return strays, np.subtract(mended, with_limits(ours, ranks))


def _search_with_noise(search: Search, rng: np.random.Generator, ratio: Any) -> FloatArray:
    """Search a ratio whose values are off by rounding, as on another processor."""

    def near(centres: FloatArray) -> Callable[[Any, FloatArray], FloatArray]:
        value = ratio.near(centres)
        return lambda rows, x: value(rows, x) + rng.uniform(-_ROUNDING, _ROUNDING, len(x))

    noisy = copy.copy(ratio)
    noisy.near = near
    return search(noisy)
