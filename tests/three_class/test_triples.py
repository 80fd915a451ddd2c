"""The counting behind the VUS and the best pair of cutpoints, against enumeration."""

from itertools import product

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from optimalcutpoints_py.core.triples import (
    best_ordered_pairs,
    count_both_orders,
    count_ordered_triples,
    cumulative_counts,
    on_common_denominator,
    sum_of_products,
)

quick = settings(max_examples=60, derandomize=True, deadline=None)
sorted_sample = st.lists(st.integers(0, 5), min_size=1, max_size=7).map(
    lambda values: np.sort(np.array(values, dtype=float))
)


@quick
@given(sorted_sample, sorted_sample, sorted_sample)
def test_counts_match_enumeration(x, y, z):
    triples = list(product(x, y, z))
    counts = count_ordered_triples(x, y, z)
    assert counts.strict == sum(a < b < c for a, b, c in triples)
    assert counts.weak == sum(a <= b <= c for a, b, c in triples)
    assert counts.all_tied == sum(a == b == c for a, b, c in triples)
    assert counts.total == len(triples)
    assert count_both_orders(x, y, z) == (counts, count_ordered_triples(z, y, x))


@quick
@given(sorted_sample, sorted_sample, sorted_sample)
def test_cumulative_counts_match_enumeration(x, y, z):
    values, counts = cumulative_counts([x, y, z])
    assert list(values) == sorted({*x, *y, *z})
    for sample, count in zip((x, y, z), counts, strict=True):
        assert list(count) == [np.sum(sample <= value) for value in values]


@quick
@given(
    st.lists(st.tuples(st.integers(-2, 2), st.integers(-2, 2)), min_size=2, max_size=9),
    st.sampled_from([0, 1]),
    st.sampled_from([np.int64, object]),
)
def test_best_pairs_match_enumeration(gains, min_gap, dtype):
    first, second = np.array(gains, dtype=dtype).T
    n = len(first)
    totals = {(i, j): first[i] + second[j] for i in range(n) for j in range(i + min_gap, n)}
    expected = [pair for pair, total in totals.items() if total == max(totals.values())]
    best = best_ordered_pairs(first, second, min_gap=min_gap)
    assert best.gain == max(totals.values())
    assert list(zip(best.first, best.second, strict=True)) == expected
    assert best.n_tied == len(expected)


def test_a_quadratic_number_of_ties_is_counted_but_not_listed():
    flat = np.zeros(100_000, dtype=np.int64)
    best = best_ordered_pairs(flat, flat, most=3)
    assert best.n_tied == 100_000 * 100_001 // 2
    assert list(best.second) == [0, 1, 2]


def test_sums_and_rates_stay_exact_past_64_bits():
    counts = np.full(50, 10**9)
    assert sum_of_products(counts, counts) == 50 * 10**18
    sizes = [3_000_001, 3_000_002, 3_000_005]
    numerators, denominator = on_common_denominator([np.array([n]) for n in sizes], sizes)
    assert denominator > 2**63
    assert [numerator[0] for numerator in numerators] == [denominator] * 3
