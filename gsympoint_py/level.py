"""The analysis of one level: what its data allow, what to warn of, and the estimate."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, dataclass

import numpy as np

from gsympoint_py.control import GsymControl
from gsympoint_py.draws import Progress, Randomness
from gsympoint_py.el.bootstrap import (
    check_estimable,
    el_estimate,
    el_point,
    limit_ranks,
    resampling_noise,
)
from gsympoint_py.estimate import Estimate, Interval, on_working_scale, oriented
from gsympoint_py.findings import MEASURES, OptimalResult
from gsympoint_py.gpq import gpq_estimate
from gsympoint_py.normality import LARGEST_TESTED, SMALLEST_TESTED, assess_normality
from gsympoint_py.predictive import predictive_table, sample_prevalence
from gsympoint_py.r_cutoffs import cutoffs_as_r
from gsympoint_py.result import GsymResult
from optimalcutpoints_py.core.arguments import Direction
from optimalcutpoints_py.core.auc import empirical_auc
from optimalcutpoints_py.core.errors import (
    ApproximationWarning,
    CutpointWarning,
    DataWarning,
    InputError,
    RCompatibilityWarning,
    warn,
)
from optimalcutpoints_py.core.intervals import warn_of_no_width
from optimalcutpoints_py.core.rules import rule_writer
from optimalcutpoints_py.core.samples import Study

_HEAVY_TIE_SHARE, _HEAVY_TIE_COUNT = 0.2, 5
_MANY_REDRAWN_SHARE = 0.2
# A narrower percentile interval often misses the estimate by chance.
_WIDE_INTERVAL = 0.9
# Two cutoffs differ visibly beyond this share of the marker's spread.
_VISIBLE = 1e-3
_OPPOSITE: dict[Direction, Direction] = {"<": ">", ">": "<"}


@dataclass(frozen=True)
class Request:
    """The checked arguments that all levels share."""

    rho: float
    control: GsymControl
    confidence_level: float
    direction: Direction


class Level:
    """One level of a study. With a covariate, its name heads its messages."""

    def __init__(self, study: Study, name: str, request: Request, pop_prev: float | None) -> None:
        self._groups = study.samples[name].healthy, study.samples[name].diseased
        self._study, self._name, self._request, self._pop_prev = study, name, request, pop_prev
        with self._naming_the_level():
            self._check_groups()
        self._normality = assess_normality(*self._groups, as_r=not request.control.corrected)
        self._auc = empirical_auc(*(oriented(group, request.direction) for group in self._groups))
        self._warn_of_data()

    def prepare(self, method: str) -> str:
        """Resolve ``"auto"``, check that the method can run, and return its name."""
        if method == "auto":
            method = "GPQ" if self._normality.holds else "EL"
        if method == "EL":
            limit_ranks(self._request.control.B, self._request.confidence_level)
        with self._naming_the_level():
            if method == "EL":
                check_estimable(*self._groups, self._request.rho)
            elif self._normality.rejected and self._normality.box_cox is None:
                raise InputError(
                    "The marker is not normal in both groups, and the Box-Cox transformation "
                    "that GPQ would then use needs positive values; the smallest is "
                    f"{min(group.min() for group in self._groups):.10g}. Use methods='EL', or "
                    "shift the marker above zero."
                )
        return method

    def estimate(self, method: str, source: Randomness, advance: Progress | None) -> GsymResult:
        """Run a method that `prepare` returned."""
        with self._naming_the_level():
            run = self._gpq if method == "GPQ" else self._el
            estimate, direction = run(source, advance)
        self._warn_of_no_width(method, estimate)
        predictive = predictive_table(
            estimate.specificity, estimate.sensitivity, self._prevalence()
        )
        normality, box_cox = self._normality, self._normality.box_cox
        verdict = "yes" if normality.holds_transformed else "no"
        return GsymResult(
            optimal_result=OptimalResult(np.array(astuple(estimate)[:3]), predictive),
            AUC=self._auc,
            rho=self._request.rho,
            lambda_=None if box_cox is None else box_cox.power,
            normality_transformed=None if box_cox is None else verdict,
            pvalue_healthy=normality.pvalues[0],
            pvalue_diseased=normality.pvalues[1],
            pvalue_healthy_transformed=normality.transformed_pvalues[0],
            pvalue_diseased_transformed=normality.transformed_pvalues[1],
            method=method,
            direction=direction,
            confidence_level=self._request.confidence_level,
            n_redrawn=estimate.redrawn,
            rule=rule_writer(self._study, direction, self._name).rule(estimate.cutoff.value),
            pop_prev=self._pop_prev,
        )

    def _prevalence(self) -> Interval:
        if self._pop_prev is not None:
            return Interval(self._pop_prev, self._pop_prev, self._pop_prev)
        healthy, diseased = self._groups
        return sample_prevalence(len(healthy), len(diseased), self._request.confidence_level)

    def _warn_of_no_width(self, method: str, estimate: Estimate) -> None:
        intervals = estimate.cutoff, estimate.specificity, estimate.sensitivity
        place = self._study.describe(self._name)
        warn_of_no_width(
            {
                f"{method}'s {name.lower()}{place}": (limits.lower, limits.upper)
                for name, limits in zip(MEASURES, intervals, strict=True)
            },
            "the groups are too far apart, the costs too unequal or the replicates too few",
        )

    def _el(self, source: Randomness, advance: Progress | None) -> tuple[Estimate, Direction]:
        request = self._request
        as_r = not request.control.corrected
        estimate = el_estimate(
            *self._groups,
            request.rho,
            request.control,
            source,
            confidence_level=request.confidence_level,
            direction=request.direction,
            advance=advance,
            search=cutoffs_as_r(*self._groups, request.direction) if as_r else None,
        )
        if as_r:
            self._warn_of_rs_cutoff(estimate.cutoff.value)
        drawn = estimate.redrawn + request.control.B
        if estimate.redrawn > _MANY_REDRAWN_SHARE * drawn:
            self._warn(
                f"EL had to replace {estimate.redrawn:,} of {drawn:,} resamples, whose groups did "
                "not overlap or whose ROC curve missed the line. The limits leave those out, so "
                "they are biased."
            )
        self._warn_of_smoothing(estimate)
        return estimate, request.direction

    def _warn_of_rs_cutoff(self, cutoff: float) -> None:
        request = self._request
        healthy, diseased = (oriented(group, request.direction) for group in self._groups)
        exact, _ = el_point(healthy, diseased, request.rho, request.control)
        exact = exact if request.direction == "<" else -exact
        scale, groups = on_working_scale(*self._groups)
        pooled = np.concatenate(groups)
        spread = min(pooled.std(), np.ptp(np.quantile(pooled, [0.25, 0.75])) or math.inf)
        if np.ptp(scale.apply(np.array([cutoff, exact]))) > _VISIBLE * spread:
            digits = next(d for d in range(6, 18) if f"{cutoff:.{d}g}" != f"{exact:.{d}g}") + 1
            self._warn(
                f"The EL cutoff {cutoff:.{digits}g} is where R's search ends, which depends on "
                "the marker's unit and rounding. The likelihood ratio's minimum beside the best "
                f"observation is at {exact:.{digits}g}; control_gsym_point(corrected=True) gives "
                "that.",
                RCompatibilityWarning,
            )

    def _warn_of_smoothing(self, estimate: Estimate) -> None:
        """EL's bandwidths follow the standard deviation, which one far value can set."""
        control = self._request.control
        scale, groups = on_working_scale(*self._groups)
        noise = max(resampling_noise(group, control) for group in groups)
        lower, upper = np.quantile(np.concatenate(groups), [0.25, 0.75])
        if noise > upper - lower > 0:
            self._warn(
                f"EL smooths by {np.ldexp(noise, scale.exponent):.3g}, more than the marker's "
                "interquartile range, which blurs the groups into each other. Check for "
                "outliers, or take logarithms of a skewed marker."
            )
        elif self._request.confidence_level >= _WIDE_INTERVAL and any(
            not limits.lower <= limits.value <= limits.upper
            for limits in (estimate.cutoff, estimate.specificity)
        ):
            self._warn(
                "An EL estimate lies outside its own interval: the noise added to the resamples "
                "shifts them, as it does with ties, skew or groups that hardly overlap. Take "
                "logarithms of a skewed marker, or lower control_gsym_point(c_sampling=)."
            )

    def _gpq(self, source: Randomness, advance: Progress | None) -> tuple[Estimate, Direction]:
        request, box_cox, direction = self._request, self._normality.box_cox, self._gpq_direction()
        estimate = gpq_estimate(
            *self._groups,
            request.rho,
            request.control,
            source,
            confidence_level=request.confidence_level,
            box_cox=box_cox,
            direction=direction,
            advance=advance,
        )
        if self._normality.rejected and not self._normality.holds:
            self._warn(
                "GPQ assumes normality, which the Shapiro-Wilk test does not confirm even after "
                "a Box-Cox transformation. The results may be unreliable; use methods='EL'."
            )
        elif not self._normality.holds:
            self._warn(
                "GPQ assumes normality, which was not tested: the Shapiro-Wilk test takes "
                f"{SMALLEST_TESTED} to {LARGEST_TESTED:,} subjects a group. Check it another "
                "way, or use methods='EL'."
            )
        if round(request.control.I * (1 - request.confidence_level) / 2, 9) < 1:
            self._warn(
                f"I={request.control.I} replicates do not reach the tails of a "
                f"{100 * request.confidence_level:.10g}% interval, so it is too short. Raise I."
            )
        if box_cox is not None and estimate.cutoff.value in (0, math.inf):
            self._warn(
                "The GPQ cutoff itself lies beyond the range of the Box-Cox transformation, and "
                f"is reported as {estimate.cutoff.value:g}: it classifies everyone alike, so the "
                "accuracy reported is not attained. Bring the costs closer together, or use EL."
            )
        elif box_cox is not None and (ends := sorted({0.0, math.inf} & set(estimate.cutoff))):
            self._warn(
                "The GPQ interval of the cutoff passes the range of the Box-Cox transformation, "
                f"and is reported as reaching {' and '.join(f'{end:g}' for end in ends)}: these "
                "data do not bound it there. EL gives finite limits."
            )
        return estimate, direction

    def _gpq_direction(self) -> Direction:
        """R reverses the rule when the transformed healthy values have the higher mean."""
        request, box_cox = self._request, self._normality.box_cox
        if box_cox is None or request.direction == ">" or request.control.corrected:
            return request.direction
        healthy_mean, diseased_mean = (box_cox.apply(group).mean() for group in self._groups)
        if healthy_mean <= diseased_mean:
            return request.direction
        self._warn(
            "After the Box-Cox transformation the healthy have the higher mean, so, as in R, the "
            "GPQ cutoff, specificity and sensitivity are those of the reversed rule: low values "
            "are positive. Pass direction='>' if that is meant, or "
            "control_gsym_point(corrected=True) to keep direction='<'.",
            RCompatibilityWarning,
        )
        return ">"

    def _check_groups(self) -> None:
        for name, group in zip(("healthy", "diseased"), self._groups, strict=True):
            if len(group) < 2:
                raise InputError(
                    f"There is only one {name} subject. Both methods need each group's standard "
                    "deviation, so at least two; optimal_cutpoints needs only one."
                )
            if group.min() == group.max():
                raise InputError(
                    f"The marker is constant among the {name}: all {len(group):,} values are "
                    f"{group[0]:.10g}. Both methods need spread in each group; for a discrete "
                    "marker use optimal_cutpoints."
                )

    def _warn_of_data(self) -> None:
        healthy, diseased = self._groups
        rho, direction = self._request.rho, self._request.direction
        if self._auc < 0.5:
            self._warn(
                f"The AUC is {self._auc:.3g}, below 0.5: the marker seems to run the other way. "
                f'If so, pass direction="{_OPPOSITE[direction]}".',
                DataWarning,
            )
        if min(len(healthy), len(diseased)) < SMALLEST_TESTED:
            self._warn(
                "A group has only two subjects: too few to test normality, or to trust the limits.",
                DataWarning,
            )
        values, counts = np.unique(np.concatenate(self._groups), return_counts=True)
        if counts.max() >= max(_HEAVY_TIE_COUNT, _HEAVY_TIE_SHARE * counts.sum()):
            self._warn(
                f"{counts.max():,} of {counts.sum():,} marker values are tied at "
                f"{values[counts.argmax()]:.10g}. Both methods take the marker as continuous, so "
                "no cutoff may attain the accuracy reported; check it with accuracy_at."
            )
        if rho * len(diseased) < 1 or len(healthy) < rho:
            self._warn(
                f"With rho = CFP / CFN = {rho:g} the point allows less than one false "
                f"{'negative' if rho < 1 else 'positive'} in this sample, so it is extrapolated "
                "beyond the data. Bring the costs closer together, or collect more subjects."
            )

    def _warn(self, message: str, category: type[CutpointWarning] = ApproximationWarning) -> None:
        warn(self._located(message), category)

    def _located(self, message: str) -> str:
        return f"Level {self._name!r}: {message}" if self._study.covariate_name else message

    @contextmanager
    def _naming_the_level(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.args = (self._located(str(error)),)
            raise
