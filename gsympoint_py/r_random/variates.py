"""R's continuous variates, one at a time, since each uses a varying number of uniforms.

References
----------
Ahrens, J. H. and Dieter, U. (1972). Computer methods for sampling from the exponential and
normal distributions. Communications of the ACM 15, 873-882 (algorithm SA).

Ahrens, J. H. and Dieter, U. (1974). Computer methods for sampling from gamma, beta, Poisson and
binomial distributions. Computing 12, 223-246 (algorithm GS).

Ahrens, J. H. and Dieter, U. (1982). Generating gamma variates by a modified rejection
technique. Communications of the ACM 25, 47-54 (algorithm GD).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, chain, repeat
from statistics import NormalDist

from gsympoint_py.r_random.twister import INVERSION_STEPS, Twister, to_uniforms

Sampler = Callable[[], float]

_BLOCK = 4096
_normal_quantile = NormalDist().inv_cdf  # Wichura's AS 241, as in R

# SA: partial sums of ln(2)^k / k!, which rise to 1.
_LOG2_SERIES = (*accumulate(math.log(2) ** k / math.factorial(k) for k in range(1, 16)), 1.0)

# GD's polynomial coefficients, lowest power first: q0 in 1/shape, and q in v for small v.
_Q0_SERIES = (0.04166669, 0.02083148, 0.00801191, 0.00144121, -7.388e-5, 2.4511e-4, 2.424e-4)
_Q_SERIES = (0.3333333, -0.250003, 0.2000062, -0.1662921, 0.1423657, -0.1367177, 0.1233795)
_LOWEST_HAT_POINT = -0.71874483771719


class Variates:
    """Uniform, normal, exponential, chi-squared and t variates after ``set.seed(seed)``."""

    def __init__(self, seed: int) -> None:
        blocks = map(Twister(seed).words, repeat(_BLOCK))
        self.uniform: Sampler = chain.from_iterable(
            to_uniforms(block).tolist() for block in blocks
        ).__next__

    def normal(self) -> float:
        """Draw as ``rnorm(1)``."""
        step = int(INVERSION_STEPS * self.uniform())
        return _normal_quantile((step + self.uniform()) / INVERSION_STEPS)

    def exponential(self) -> float:
        """Draw as ``rexp(1)``, by algorithm SA."""
        whole, fraction = 0.0, 2 * self.uniform()
        while fraction <= 1:
            whole += _LOG2_SERIES[0]
            fraction *= 2
        fraction -= 1
        if fraction <= _LOG2_SERIES[0]:
            return whole + fraction
        terms = next(k for k, total in enumerate(_LOG2_SERIES, start=1) if fraction <= total)
        return whole + min(self.uniform() for _ in range(terms)) * _LOG2_SERIES[0]

    def chi_squared(self, df: float) -> Sampler:
        """Return a function that draws as ``rchisq(1, df)``."""
        gamma = _SmallShapeGamma(self, df / 2) if df < 2 else _LargeShapeGamma(self, df / 2)
        draw = gamma.draw
        return lambda: 2 * draw()

    def student_t(self, df: float) -> Sampler:
        """Return a function that draws as ``rt(1, df)``."""
        normal, chi_squared = self.normal, self.chi_squared(df)
        return lambda: normal() / math.sqrt(chi_squared() / df)


class _SmallShapeGamma:
    """Algorithm GS, for a shape below 1."""

    def __init__(self, source: Variates, shape: float) -> None:
        self._source, self._shape = source, shape

    def draw(self) -> float:
        shape = self._shape
        b = 1 + shape * math.exp(-1)
        while True:
            p = b * self._source.uniform()
            if p < 1:
                x = math.exp(math.log(p) / shape)
                threshold = x
            else:
                x = -math.log((b - p) / shape)
                threshold = (1 - shape) * math.log(x)
            if self._source.exponential() >= threshold:
                return x


class _LargeShapeGamma:
    """Algorithm GD, for a shape of 1 or more. Single letters are the paper's."""

    def __init__(self, source: Variates, shape: float) -> None:
        self._source = source
        self._s2 = shape - 0.5
        self._s = s = math.sqrt(self._s2)
        self._d = 5.656854 - 12 * s
        self._q0 = _power_series(_Q0_SERIES, 1 / shape)
        # Centre, scale and height of the double exponential hat.
        if shape <= 3.686:
            self._hat = (0.463 + s + 0.178 * self._s2, 1.235, 0.195 / s - 0.079 + 0.16 * s)
        elif shape <= 13.022:
            self._hat = (1.654 + 0.0076 * self._s2, 1.68 / s + 0.275, 0.062 / s + 0.024)
        else:
            self._hat = (1.77, 0.75, 0.1515 / s)

    def draw(self) -> float:
        t = self._source.normal()
        x = self._s + 0.5 * t
        if t >= 0:
            return x * x
        u = self._source.uniform()
        if self._d * u <= t * t * t or (x > 0 and math.log(1 - u) <= self._log_quotient(t)):
            return x * x
        x = self._s + 0.5 * self._draw_under_hat()
        return x * x

    def _log_quotient(self, t: float) -> float:
        """Log of the ratio of the transformed gamma density to the normal one."""
        v = t / (2 * self._s)
        if abs(v) <= 0.25:
            return self._q0 + 0.5 * t * t * _power_series(_Q_SERIES, v)
        return self._q0 - self._s * t + 0.25 * t * t + 2 * self._s2 * math.log(1 + v)

    def _draw_under_hat(self) -> float:
        b, sigma, c = self._hat
        while True:
            e = self._source.exponential()
            u = 2 * self._source.uniform() - 1
            t = b + math.copysign(sigma * e, u)
            if t < _LOWEST_HAT_POINT:
                continue
            q = self._log_quotient(t)
            if q > 0 and c * abs(u) <= math.expm1(q) * math.exp(e - 0.5 * t * t):
                return t


def _power_series(coefficients: Sequence[float], x: float) -> float:
    """Sum ``coefficients[k] * x ** (k + 1)``."""
    total = 0.0
    for coefficient in reversed(coefficients):
        total = (total + coefficient) * x
    return total
