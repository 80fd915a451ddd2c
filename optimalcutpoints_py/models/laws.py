"""The distribution of a group's errors: its marker less the fitted mean, over the fitted spread."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import ndtr

from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.kernel_expansion import expanded_cdf
from optimalcutpoints_py.core.roots import Indices
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.models.bandwidth import robust_spread

# Beyond this many standard deviations, too few digits are left in 1 - Sp for a predictive value.
_TAIL = 5.0
# A kernel's distribution function is kept as a polynomial on each cell of two bandwidths.
_CELL, _CELLS_IN_REACH, _TERMS = 2.0, 4, 14
_NODES_PER_BANDWIDTH, _MOST_NODES, _EVEN_GRAINS = 2, 512, 80


@dataclass(frozen=True, eq=False)
class Law(Frozen):
    """A distribution fitted to some errors, or one for each of several draws."""

    errors: FloatArray  # ascending

    #: Shares that differ by less than this differ by rounding.
    precision = 1e-14

    @property
    def grain(self) -> float:
        """The distance over which the density changes."""
        return 1.0

    @property
    def support(self) -> tuple[float, float]:
        """The range outside which next to nothing lies."""
        return self.errors[0], self.errors[-1]

    @property
    def extent(self) -> tuple[float, float]:
        """The range of the data, within the support."""
        return max(self.errors[0], self.support[0]), min(self.errors[-1], self.support[1])

    @cached_property
    def bulk(self) -> tuple[float, float]:
        """The centre and the width of most errors."""
        return float(np.median(self.errors)), 2 * robust_spread(self.errors)

    @cached_property
    def _is_short(self) -> bool:
        """Whether evenly spaced points can follow the density over its whole support."""
        return self.support[1] - self.support[0] < _EVEN_GRAINS * self.grain

    def stretched(self, z: FloatArray) -> FloatArray:
        """Map errors to an axis that gives room to the bulk, and little to a long tail."""
        return z if self._is_short else np.arcsinh((z - self.bulk[0]) / self.bulk[1])

    def points(self, low: FloatArray, high: FloatArray, fractions: FloatArray) -> FloatArray:
        """Return the errors at some fractions of the way between two, on the stretched axis."""
        low, high = self.stretched(low), self.stretched(high)
        points = low + (high - low) * fractions
        return points if self._is_short else self.bulk[0] + self.bulk[1] * np.sinh(points)

    def n_points(self, ends: tuple[float, float], per_grain: float) -> int:
        """Return how many `points` put so many in each grain of the bulk."""
        grains = np.ptp(self.stretched(np.array(ends))) / self.grain
        grains *= 1 if self._is_short else self.bulk[1]
        return min(math.ceil(per_grain * grains) + 1, _MOST_NODES)

    def survival(self, z: FloatArray, draws: Indices) -> FloatArray:
        """Return the share above each z, where row i of z belongs to the draw ``draws[i, 0]``."""
        raise NotImplementedError

    def density(self, z: FloatArray) -> FloatArray:
        """Return the density of a single distribution."""
        raise NotImplementedError

    def atoms(self, draws: Indices) -> tuple[FloatArray, FloatArray]:
        """Return points and weights whose sums stand for integrals over the distribution."""
        raise NotImplementedError


class Normal(Law):
    """The standard normal distribution."""

    @property
    def support(self) -> tuple[float, float]:
        return -_TAIL, _TAIL

    def n_points(self, ends: tuple[float, float], per_grain: float) -> int:
        return math.ceil(12 * per_grain)

    def survival(self, z: FloatArray, draws: Indices) -> FloatArray:
        shares: FloatArray = ndtr(-z)
        return shares

    def density(self, z: FloatArray) -> FloatArray:
        return np.exp(-z * z / 2) / math.sqrt(2 * math.pi)


class Empirical(Law):
    """The errors themselves. One that equals z, to rounding, counts a half."""

    def survival(self, z: FloatArray, draws: Indices) -> FloatArray:
        below = self.errors.searchsorted(z - 1e-11) + self.errors.searchsorted(z + 1e-11)
        return 1 - below / (2.0 * self.errors.size)

    def atoms(self, draws: Indices) -> tuple[FloatArray, FloatArray]:
        return self.errors, np.full(self.errors.size, 1 / self.errors.size)


@dataclass(frozen=True, eq=False)
class Kernel(Law):
    """A Gaussian kernel around each error. After one pass, a value costs the same for any n."""

    bandwidth: float

    precision = 1e-9

    @property
    def grain(self) -> float:
        return self.bandwidth

    @property
    def support(self) -> tuple[float, float]:
        return self.errors[0] - _TAIL * self.bandwidth, self.errors[-1] + _TAIL * self.bandwidth

    def _in_cells(self, z: FloatArray) -> FloatArray:
        cells: FloatArray = (z - self.errors[0]) / (_CELL * self.bandwidth)
        return cells

    @cached_property
    def _cells(self) -> FloatArray:
        """The cells that some kernel reaches."""
        occupied = np.unique(np.floor(self._in_cells(self.errors)))
        return np.unique(occupied[:, None] + np.arange(-_CELLS_IN_REACH, _CELLS_IN_REACH + 1))

    def _within_cells(self, fractions: FloatArray) -> FloatArray:
        cells = (self._cells[:, None] + fractions).ravel()
        points: FloatArray = self.errors[0] + _CELL * self.bandwidth * cells
        return points

    @cached_property
    def _cdf(self) -> Any:
        from scipy.interpolate import PPoly

        nodes = (np.polynomial.chebyshev.chebpts1(_TERMS) + 1) / 2
        points = self._within_cells(nodes)
        rows = np.zeros(points.size, dtype=np.intp)
        shares = expanded_cdf(self.errors[None], np.array([self.bandwidth]), rows, points)
        coefficients = np.linalg.solve(np.vander(nodes), shares.reshape(-1, _TERMS).T)
        # The first cell, and the last of each run, are out of reach: a constant spans the gap.
        flat = np.append(np.diff(self._cells) > 1, True)
        flat[0] = True
        below = self._in_cells(self.errors).searchsorted(self._cells[flat])
        coefficients[:, flat] = 0
        coefficients[-1, flat] = below / self.errors.size
        return PPoly(coefficients, np.append(self._cells, self._cells[-1] + 1))

    def survival(self, z: FloatArray, draws: Indices) -> FloatArray:
        cells = self._in_cells(z).clip(self._cells[0], self._cells[-1])
        shares: FloatArray = 1 - self._cdf(cells).clip(0, 1)
        return shares

    def density(self, z: FloatArray) -> FloatArray:
        heights: FloatArray = self._cdf(self._in_cells(z), nu=1).clip(0) / (_CELL * self.bandwidth)
        return heights

    def atoms(self, draws: Indices) -> tuple[FloatArray, FloatArray]:
        # On Gaussians, the trapezoid rule in steps of half a bandwidth is exact to rounding.
        points = self._within_cells(np.arange(4) / 4)
        weights = self.density(points)
        return points, weights / weights.sum()


@dataclass(frozen=True, eq=False)
class Lattice(Law):
    """Nodes on which the kernel estimates of many resamples of the errors are tabulated.

    They are densest in the bulk of the errors, or around ``focus``: a centre and a width.
    """

    bandwidth: float
    focus: tuple[float, float] | None = field(default=None, kw_only=True)

    @cached_property
    def bulk(self) -> tuple[float, float]:
        return self.focus or Law(self.errors).bulk

    @property
    def grain(self) -> float:
        return self.bandwidth

    @property
    def support(self) -> tuple[float, float]:
        # A resample is fitted anew, which moves its extremes.
        margin = 3 * self.bandwidth + 0.15 * (self.errors[-1] - self.errors[0])
        return self.errors[0] - margin, self.errors[-1] + margin

    @cached_property
    def nodes(self) -> FloatArray:
        fractions = np.linspace(0, 1, self.n_points(self.support, _NODES_PER_BANDWIDTH))
        low, high = np.array(self.support)
        return self.points(low, high, fractions)

    @cached_property
    def _above(self) -> FloatArray:
        shares: FloatArray = ndtr((self.nodes[:, None] - self.nodes) / self.bandwidth)
        return shares

    @cached_property
    def _ends(self) -> FloatArray:
        return self.stretched(self.nodes[[0, -1]])

    def position(self, z: FloatArray) -> FloatArray:
        """Return where errors lie among the nodes, from 0 to the number of the last."""
        last, (low, high) = self.nodes.size - 1, self._ends
        positions: FloatArray = (self.stretched(z) - low) * (last / (high - low))
        return positions.clip(0, last)

    def tabulate(self, samples: FloatArray) -> FloatArray:
        """Return each row's share above each node."""
        (rows, n), size = samples.shape, self.nodes.size
        nearest = np.rint(self.position(samples)).astype(np.intp) + size * np.arange(rows)[:, None]
        shares = np.bincount(nearest.ravel(), minlength=rows * size).reshape(rows, size) / n
        table: FloatArray = np.minimum(shares @ self._above, 1)
        table[:, 0], table[:, -1] = 1, 0
        return table


@dataclass(frozen=True, eq=False)
class Tabulated(Lattice):
    """The kernel estimates of resamples: draw i has the shares ``table[i]`` above the nodes."""

    table: FloatArray

    def survival(self, z: FloatArray, draws: Indices) -> FloatArray:
        size, positions = self.nodes.size, self.position(z)
        node = np.minimum(positions.astype(np.intp), size - 2)
        cell = node + size * draws
        left = self.table.take(cell)
        shares: FloatArray = left + (positions - node) * (self.table.take(cell + 1) - left)
        return shares

    def atoms(self, draws: Indices) -> tuple[FloatArray, FloatArray]:
        return (self.nodes[1:] + self.nodes[:-1]) / 2, -np.diff(self.table[draws[:, 0]])
