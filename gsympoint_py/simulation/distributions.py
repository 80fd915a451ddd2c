"""What a simulation needs of a distribution, and the two kinds that SciPy 1.11 lacks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from optimalcutpoints_py.core.errors import InputError, quoted
from optimalcutpoints_py.core.types import FloatArray

_PROBE_SIZE = 4000
# A sample this large lies further from its own distribution function once in 1e13 times.
_LARGEST_DISTANCE = 0.0625


def draw(distribution: Any, size: int, rng: np.random.Generator) -> FloatArray:
    """Sample from a frozen SciPy distribution, or from one of SciPy 1.15's random variables."""
    if hasattr(distribution, "rvs"):
        return np.asarray(distribution.rvs(size=size, random_state=rng), dtype=np.float64)
    return np.asarray(distribution.sample(size, rng=rng), dtype=np.float64)


def probe(distribution: Any) -> FloatArray:
    """Return a sorted sample that is the same every time, to locate and identify a distribution."""
    return np.sort(draw(distribution, _PROBE_SIZE, np.random.default_rng(0)))


def check_distribution(distribution: Any, group: str) -> None:
    """Refuse what is not one continuous distribution whose draws follow its own ``cdf``."""
    subject = f"The {group} distribution"
    example = "such as scipy.stats.gamma(2, scale=3)"
    can_draw = hasattr(distribution, "rvs") or hasattr(distribution, "sample")
    if not (can_draw and hasattr(distribution, "cdf")):
        raise InputError(
            f"{subject} needs cdf(x) and rvs(size=, random_state=), {example}; "
            f"got {quoted(distribution)}."
        )
    try:
        values = probe(distribution)
        shares = np.asarray(distribution.cdf(values), dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{subject} could not be used ({error}). Give one with all its parameters, {example}."
        ) from error
    if values.shape != (_PROBE_SIZE,) or not np.isfinite(values).all():
        raise InputError(f"{subject} must draw one finite number for each subject.")
    if not np.array_equal(values, probe(distribution)):
        raise InputError(
            f"{subject} does not draw from the generator that it is given, so no seed could "
            "repeat the study. Use its random_state argument for every draw."
        )
    if np.unique(values).size < 0.99 * _PROBE_SIZE:
        raise InputError(
            f"{subject} draws tied values. The Generalized Symmetry point needs a continuous "
            f"marker, {example}."
        )
    expected = (np.arange(_PROBE_SIZE) + 0.5) / _PROBE_SIZE
    if shares.shape != values.shape or not np.abs(shares - expected).max() < _LARGEST_DISTANCE:
        raise InputError(
            f"{subject} draws values that do not follow its own cdf, so the true point would be "
            "wrong. Check that both use the same parameters, and that cdf takes an array."
        )


@dataclass(frozen=True)
class Mixture:
    """Two distributions, of which the first is drawn from with probability ``weight``."""

    weight: float
    first: Any
    second: Any

    def rvs(self, size: int, random_state: np.random.Generator) -> FloatArray:
        first, second = (draw(part, size, random_state) for part in (self.first, self.second))
        return np.where(random_state.random(size) < self.weight, first, second)

    def cdf(self, values: FloatArray | float) -> Any:
        return self.weight * self.first.cdf(values) + (1 - self.weight) * self.second.cdf(values)


@dataclass(frozen=True)
class InverseCubedNormal:
    """The Y for which Y ** (-1/3) is normal. The normal's mass below 0, under 2e-8, is ignored."""

    mean: float
    sd: float

    def rvs(self, size: int, random_state: np.random.Generator) -> FloatArray:
        return np.abs(random_state.normal(self.mean, self.sd, size)) ** -3.0

    def cdf(self, values: FloatArray | float) -> Any:
        with np.errstate(divide="ignore"):
            return ndtr((self.mean - np.maximum(values, 0.0) ** (-1 / 3)) / self.sd)
