"""R's random stream, draw for draw. Needs only base R."""

import numpy as np
import pytest

from gsympoint_py.draws import RSeed, pivot_draws
from gsympoint_py.r_random.resampler import Resampler
from gsympoint_py.r_random.variates import Variates
from parity_checks.r_session import run_r

pytestmark = pytest.mark.live_r("base")

SEEDS = [0, 3, -7, 2**31 - 1, -(2**31) + 1]
# Both gamma algorithms, and each side of the shapes at which GD changes its hat.
DEGREES = [1, 2, 3, 4, 5, 7, 8, 19, 26, 27, 95, 5000, 10**6]


def in_r(seed, code, kind="Rejection", **variables):
    seeded = f"""(function() {{
        on.exit(RNGkind(sample.kind = "Rejection"))
        suppressWarnings(set.seed(seed, "Mersenne-Twister", "Inversion", kind))
        {code}
    }})()"""
    return run_r(seeded, seed=seed, kind=kind, **variables)


def assert_same_draws(draw, theirs):
    # A single draw out of step would put every later one far off.
    np.testing.assert_allclose([draw() for _ in theirs], theirs, rtol=1e-12, atol=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_uniforms_are_identical(seed):
    draw = Variates(seed).uniform
    assert [draw() for _ in range(10_000)] == in_r(seed, "runif(10000)")


@pytest.mark.parametrize("seed", SEEDS)
def test_normals_and_exponentials(seed):
    assert_same_draws(Variates(seed).normal, in_r(seed, "rnorm(5000)"))
    assert_same_draws(Variates(seed).exponential, in_r(seed, "rexp(5000)"))


@pytest.mark.parametrize("df", DEGREES)
def test_chi_squared_and_t(df):
    assert_same_draws(Variates(df).chi_squared(df), in_r(df, "rchisq(20000, df)", df=df))
    assert_same_draws(Variates(-df).student_t(df), in_r(-df, "rt(5000, df)", df=df))


@pytest.mark.parametrize("degrees", [(1, 2), (50, 20), (4, 4)])
def test_pivots_interleave_as_in_r(degrees):
    code = "replicate(2000, c(rt(1, d[1]), rt(1, d[2]), rchisq(1, d[1]), rchisq(1, d[2])))"
    ours = np.vstack(pivot_draws(RSeed(3), degrees, 2000))
    np.testing.assert_allclose(ours, in_r(3, code, d=degrees), rtol=1e-12)


@pytest.mark.parametrize("kind", ["Rejection", "Rounding"])
@pytest.mark.parametrize(
    ("sizes", "batches"),
    [
        ((1, 2), [40, 1, 9]),
        ((45, 96), [1, 30, 7]),
        ((64, 65), [20, 20]),
        ((3, 257), [1] * 30),
        ((32768, 32769), [1, 1]),  # from 32,769 on, an index takes two uniforms
        ((65537, 5), [2]),
    ],
)
def test_indices_and_noise_of_the_bootstrap(kind, sizes, batches):
    code = """unlist(lapply(rep(sizes, resamples), function(n)
        c(sample(n, n, replace = TRUE) - 1, rnorm(n))))"""
    theirs = in_r(11, code, kind, sizes=sizes, resamples=sum(batches))
    resampler = Resampler(11, kind)
    ours = [np.hstack([np.hstack(g) for g in resampler.draw(sizes, count)]) for count in batches]
    np.testing.assert_allclose(np.vstack(ours).ravel(), theirs, rtol=1e-12, atol=0)
