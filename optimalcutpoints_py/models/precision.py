"""How precise a group's coefficients are, allowing for a spread that was itself estimated.

Large-sample covariances are too small here: with a spline on the spread and 50 subjects a group,
they make a test at 5% reject a quarter of the time.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.regression import Regression, Solution

# The logarithm of a variance on v degrees of freedom varies 1 + 1 / v times as much as its
# information says. Simulation asks twice that excess of a regression, whose weights move too.
_EXCESS = 2.0


@dataclass(frozen=True, eq=False)
class Precision:
    """A fit's design over each subject's relative spread, and the inverse of its Gram matrix."""

    regression: Regression
    weighted: FloatArray
    inverse: FloatArray

    @classmethod
    def of(cls, regression: Regression, fits: Solution) -> "Precision":
        """Take the middle one of several fits."""
        row = len(fits.mean) // 2
        relative = regression.relative_spread(fits.spread[[row]])
        return cls(regression, regression.mean / relative.T, fits.inverse[row])

    @cached_property
    def leverage(self) -> FloatArray:
        """How far each subject pulls the mean."""
        return _diagonal(self.weighted, self.inverse)

    @cached_property
    def spread_leverage(self) -> FloatArray:
        """One over the degrees of freedom behind each subject's variance."""
        return 2 * _diagonal(self.regression.spread, self.spread_inverse)

    @cached_property
    def spread_inverse(self) -> FloatArray:
        """The inverse of the restricted likelihood's information on the log spread."""
        X, Z = self.weighted, self.regression.spread
        shares = np.array([self.inverse @ (X.T * column) @ X for column in Z.T])
        half = (Z.T * (1 - 2 * self.leverage)) @ Z + np.einsum("aij,bji->ab", shares, shares)
        inverse: FloatArray = np.linalg.inv(2 * half + np.diag(self.regression.spread_penalty))
        return inverse

    @cached_property
    def spread_covariance(self) -> FloatArray:
        """The covariance of the log spread's coefficients under normal errors."""
        Z, inverse = self.regression.spread, self.spread_inverse
        if not self.regression.varies:
            return inverse
        excess = 2 * (Z.T * (1 - self.leverage) * self.spread_leverage) @ Z
        covariance: FloatArray = inverse + _EXCESS * inverse @ excess @ inverse
        return covariance

    @property
    def spent(self) -> float:
        """The degrees of freedom that the spread's slopes take."""
        penalty = self.regression.spread_penalty
        return float(penalty.size - 1 - np.diag(self.spread_inverse) @ penalty)

    def of_mean(self, spread_covariance: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return what estimated weights add to ``inverse``, and the errors that they put in it.

        They add to the variance, and hide as much again (Kenward and Roger, 1997). Each error is
        the change when one independent part of the spread moves by its standard error.
        """
        X, inverse = self.weighted, self.inverse
        added, errors = np.zeros_like(inverse), []
        for move in 2 * (self.regression.spread @ root(spread_covariance)).T:
            moved = move[:, None] * X @ inverse
            errors.append(inverse @ (X.T @ moved))
            left = moved - X @ errors[-1]
            added += 2 * left.T @ left
        return added, np.array(errors)


def _diagonal(design: FloatArray, middle: FloatArray) -> FloatArray:
    diagonal: FloatArray = np.einsum("ni,ni->n", design @ middle, design)
    return diagonal


def root(covariance: FloatArray) -> FloatArray:
    """Return a square root that a penalty's tiny variances do not break."""
    scales = np.sqrt(np.einsum("...ii->...i", covariance))[..., None]
    values, vectors = np.linalg.eigh(covariance / scales / scales.swapaxes(-1, -2))
    halves = scales * vectors * np.sqrt(values.clip(0))[..., None, :]
    found: FloatArray = halves @ vectors.swapaxes(-1, -2)
    return found
