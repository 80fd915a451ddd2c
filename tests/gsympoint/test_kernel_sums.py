"""The fast kernel sums against the direct sum."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from gsympoint_py.el import kernel
from gsympoint_py.el.kernel import KernelCdf
from gsympoint_py.el.local_series import RADIUS, LocalSeries
from optimalcutpoints_py.core.kernel_expansion import CELL_WIDTH, error_bound, expanded_cdf

SHAPES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "outliers": lambda rng, shape: rng.standard_cauchy(shape) ** 3,
    "tied": lambda rng, shape: rng.integers(4, size=shape).astype(float),
    "far clusters": lambda rng, shape: rng.normal(size=shape) + 1e3 * rng.integers(2, size=shape),
}


def direct(samples, bandwidths, rows, points):
    return norm.cdf(points[:, None], samples[rows], bandwidths[rows, None]).mean(axis=1)


def queries(shape, rng, n, constant):
    samples = np.sort(SHAPES[shape](rng, (3, n)), axis=1)
    bandwidths = constant * np.maximum(samples.std(axis=1), 1)
    near = samples + bandwidths[:, None] * rng.normal(scale=4, size=samples.shape)
    points = np.sort(np.hstack([samples, near, np.full((3, 2), [-1e30, 1e30])]), axis=1)
    return samples, bandwidths, np.repeat(np.arange(3), points.shape[1]), points.ravel()


def test_the_bound_is_the_documented_one():
    assert error_bound() < 1e-9


@given(st.sampled_from(list(SHAPES)), st.integers(0, 999), st.integers(1, 150), st.floats(-4, 2))
def test_expansion_and_windows_are_within_the_bound(shape, seed, n, log_constant):
    samples, bandwidths, rows, points = asked = queries(
        shape, np.random.default_rng(seed), n, 10**log_constant
    )
    exact = direct(*asked)
    assert np.abs(expanded_cdf(*asked) - exact).max() <= error_bound()
    assert np.abs(KernelCdf(samples, bandwidths).cdf(rows, points) - exact).max() <= error_bound()


def test_the_bound_holds_for_a_lone_kernel_anywhere_in_its_cell():
    # Errors cannot cancel between observations here. The first value only fixes the grid.
    offsets = np.linspace(0, CELL_WIDTH, 41)
    samples = np.column_stack([np.full(41, -50 * CELL_WIDTH), offsets])
    points = np.tile(np.linspace(-12, 12, 1201), 41)
    asked = samples, np.ones(41), np.repeat(np.arange(41), 1201), points
    assert 2 * np.abs(expanded_cdf(*asked) - direct(*asked)).max() <= error_bound()


def test_ten_thousand_values_are_within_the_bound():
    samples = np.sort(np.random.default_rng(1).lognormal(size=(1, 10_000)))
    bandwidths, rows = 0.25 * samples.std(axis=1) / 10_000 ** (1 / 3), np.zeros(10_000, dtype=int)
    fast = expanded_cdf(samples, bandwidths, rows, samples[0])[::50]
    assert np.abs(fast - direct(samples, bandwidths, rows[::50], samples[0, ::50])).max() < 1e-10


@pytest.mark.parametrize("shape", SHAPES)
def test_density_and_its_slope(shape):
    samples, bandwidths, rows, points = queries(shape, np.random.default_rng(2), 40, 0.1)
    cdf, density, slope = KernelCdf(samples, bandwidths).cdf_and_derivatives(rows, points)
    h = bandwidths[rows]
    z = (points[:, None] - samples[rows]) / h[:, None]
    np.testing.assert_allclose(cdf, norm.cdf(z).mean(axis=1), rtol=0, atol=1e-14)
    np.testing.assert_allclose(density * h, norm.pdf(z).mean(axis=1), rtol=0, atol=1e-14)
    np.testing.assert_allclose(slope * h**2, (-z * norm.pdf(z)).mean(axis=1), rtol=0, atol=1e-14)


@given(st.sampled_from(list(SHAPES)), st.integers(0, 999), st.integers(1, 60), st.floats(-4, 2))
def test_a_local_series_is_the_sum_on_both_sides_of_its_radius(shape, seed, n, log_constant):
    rng = np.random.default_rng(seed)
    samples, bandwidths, rows, centres = queries(shape, rng, n, 10**log_constant)
    series = LocalSeries(KernelCdf(samples, bandwidths), rows, centres)
    asked = rng.permutation(len(rows))
    for steps in (0, RADIUS * 0.999, -RADIUS * 0.999, rng.normal(scale=3, size=len(rows))):
        points = centres[asked] + steps * bandwidths[rows[asked]]
        exact = direct(samples, bandwidths, rows[asked], points)
        np.testing.assert_allclose(series.cdf(asked, points), exact, rtol=0, atol=5e-15)


def test_the_tabulated_normal_distribution_function():
    z = np.linspace(-40, 40, 400_003)
    assert np.abs(kernel.normal_cdf_and_height(z)[0] - norm.cdf(z)).max() < 4e-15


@pytest.mark.parametrize("shape", ["normal", "outliers", "tied"])
def test_kernel_evaluations_of_el_grow_linearly(shape, monkeypatch):
    from gsympoint_py import GsymControl
    from gsympoint_py.el.bootstrap import el_estimate

    evaluated, evaluate = [], kernel.normal_cdf_and_height
    monkeypatch.setattr(
        kernel, "normal_cdf_and_height", lambda z: evaluated.append(z.size) or evaluate(z)
    )
    rng = np.random.default_rng(3)
    healthy, diseased = SHAPES[shape](rng, (2, 5000))
    el_estimate(healthy, diseased + 1, 0.5, GsymControl(B=3), rng, confidence_level=0.5)
    # The direct method takes 20,000 evaluations for each value.
    assert 0 < sum(evaluated) / (4 * 10_000) < 100
