"""Three groups, against the triples of intervals listed one by one."""

import pickle
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import DataWarning, InputError, npi

INF = np.inf
sample = st.lists(st.integers(0, 9), min_size=1, max_size=6)
pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")


def gaps(values):
    return list(pairwise([-INF, *sorted(values), INF]))


def centres(n):
    return (np.arange(n) + 0.5) / n


@given(sample, sample, sample)
def test_volumes_equal_theorem_5_1_and_the_mean_height_of_the_surfaces(x, y, z):
    fit = npi.vus(x, y, z)
    triples = list(product(gaps(x), gaps(y), gaps(z)))
    lower = np.mean([a[1] < b[0] and b[1] < c[0] for a, b, c in triples])
    upper = np.mean([a[0] <= b[1] and a[0] <= c[1] and b[0] <= c[1] for a, b, c in triples])
    assert (fit.lower, fit.upper) == pytest.approx((lower, upper))
    assert fit.lower <= fit.empirical <= fit.upper
    surface = fit.surface(centres(len(x) + 1)[:, None], centres(len(z) + 1))
    assert (surface.lower.mean(), surface.upper.mean()) == pytest.approx((lower, upper))


@given(sample, sample, sample)
def test_surfaces_enclose_the_empirical_one_on_and_between_the_steps(x, y, z):
    rates = np.linspace(0, 1, 61)
    surface = npi.vus(x, y, z).surface(rates[:, None], rates)
    assert (surface.lower <= surface.empirical + 1e-12).all()
    assert (surface.empirical <= surface.upper + 1e-12).all()


@given(sample, sample, sample)
def test_cutpoints_equal_a_search_of_every_pair(x, y, z):
    def indices(c1, c2):
        a, b, c = sum(v <= c1 for v in x), sum(c1 < v <= c2 for v in y), sum(v > c2 for v in z)
        nx, ny, nz = len(x), len(y), len(z)
        return (
            Fraction(a, nx + 1) + Fraction(max(b - 1, 0), ny + 1) + Fraction(c, nz + 1),
            a / nx + b / ny + c / nz,
            (a + 1) / (nx + 1) + (b + 1) / (ny + 1) + (c + 1) / (nz + 1),
        )

    table = {
        p: indices(*p) for p in combinations_with_replacement([-INF, *sorted({*x, *y, *z})], 2)
    }
    highest = max(row[0] for row in table.values())
    best = {pair: row for pair, row in table.items() if row[0] == highest}
    fit = npi.vus(x, y, z)
    assert list(map(tuple, fit.cutoffs)) == list(best)
    np.testing.assert_allclose(fit.youden, np.array(list(best.values()), dtype=float))
    assert (np.diff(fit.youden) >= -1e-12).all()


@given(sample, sample, sample)
def test_direction_mirrors_the_marker(x, y, z):
    rising = npi.vus(x, y, z).to_frame()
    falling = npi.vus(*(-np.array(s) for s in (x, y, z)), direction=">").to_frame()
    falling[["c1", "c2"]] *= -1
    assert falling.equals(rising)


def test_large_separated_samples_are_counted_exactly():
    n = 100_000
    fit = npi.vus(*np.arange(3.0 * n).reshape(3, n))
    assert (fit.lower, fit.upper) == (n * (n - 1) * n / (n + 1) ** 3, 1)
    assert fit.cutoffs.tolist() == [[n - 1, 2 * n - 1]]


def test_result_pickles_prints_and_plots():
    fit = npi.vus([1, 2, 4], [3, 5, 7], [6, 8, INF])
    assert str(pickle.loads(pickle.dumps(fit))) == str(fit)
    assert "<table" in fit._repr_html_()
    assert [ax.get_title().split(",")[0] for ax in fit.plot()] == ["Lower", "Empirical", "Upper"]
    assert fit.plot(which="upper").get_title() == f"Upper, VUS {fit.upper:.3f}"


def test_bad_input():
    with pytest.raises(InputError, match="y has no values"):
        npi.vus([1], [], [2])
    with pytest.raises(InputError, match="p1 is a rate"):
        npi.vus([1], [2], [3]).surface(1.5, 0.5)


def test_cutpoints_that_give_up_the_middle_group_are_pointed_out():
    with pytest.warns(DataWarning, match="nobody from 'y' between them"):
        assert npi.vus([1, 2, 3], [0, 9], [4, 5, 6]).cutoffs.tolist() == [[3, 3]]
