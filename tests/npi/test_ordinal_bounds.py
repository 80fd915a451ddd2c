"""Ordinal data, against the gaps of the latent line listed one by one."""

import pickle
from itertools import combinations, pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optimalcutpoints_py import DataWarning, InputError, npi

GALLIUM = [11, 2, 3, 1, 3], [12, 6, 3, 1, 18]
TRIAL = {"a": [9, 6, 4, 1, 1], "b": [8, 4, 4, 2, 1], "c": [1, 1, 5, 6, 7], "d": [1, 1, 5, 8, 6]}
quiet = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")


def tables(groups, most_categories, most):
    def table(width):
        row = st.lists(st.integers(0, most), min_size=width, max_size=width).filter(any)
        return st.lists(row, min_size=groups[0], max_size=groups[1])

    return st.integers(2, most_categories).flatmap(table)


def ratings(counts):
    return np.repeat(np.arange(1, len(counts) + 1), counts).tolist()


def gaps(counts):
    """The categories that each of the n + 1 equally likely gaps may fall in."""
    return [range(a, b + 1) for a, b in pairwise([1, *ratings(counts), len(counts)])]


def enumerated(table, holds):
    """The share of combinations of gaps in which the event must hold, and in which it may."""
    outcomes = [[holds(v) for v in product(*chosen)] for chosen in product(*map(gaps, table))]
    empirical = np.mean([holds(v) for v in product(*map(ratings, table))])
    return np.mean(list(map(all, outcomes))), empirical, np.mean(list(map(any, outcomes)))


def triple(bounds):
    assert bounds.lower - 1e-12 <= bounds.empirical <= bounds.upper + 1e-12
    return pytest.approx((bounds.lower, bounds.empirical, bounds.upper))


@given(tables((1, 1), 7, 2), st.data())
def test_event_equals_enumeration(table, data):
    event = data.draw(st.sets(st.integers(1, len(table[0])), min_size=1))
    bounds = npi.ordinal_event(table[0], event, given="counts")
    assert enumerated(table, lambda v: v[0] in event) == triple(bounds)


@quiet
@given(tables((2, 2), 5, 3))
def test_areas_equal_enumeration_and_lie_in_order(table):
    fit = npi.ordinal_auc(*table, given="counts")
    strict, weak = (
        enumerated(table, lambda v: v[0] < v[1]),
        enumerated(table, lambda v: v[0] <= v[1]),
    )
    names = ["lower", "empirical_lower", "empirical", "empirical_upper", "upper"]
    areas = [getattr(fit, name) for name in names]
    assert areas == pytest.approx([*strict[:2], (strict[1] + weak[1]) / 2, *weak[1:]])
    assert areas == sorted(areas)
    for name, expected in zip(names, areas, strict=True):
        x, y = fit.curve(name).to_numpy().T
        assert np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2) == pytest.approx(expected)


@quiet
@given(tables((2, 2), 5, 3))
def test_fractions_equal_enumeration(table):
    fit = npi.ordinal_auc(*table, given="counts")
    for cutoff, row in fit.roc.iterrows():
        fpf, tpf = (enumerated([counts], lambda v, k=cutoff: v[0] >= k) for counts in table)
        assert row.tolist() == pytest.approx([*fpf, *tpf, *np.subtract(tpf, fpf[::-1])])
    index = fit.roc.J_lower.iloc[1:]
    assert fit.cutoffs.tolist() == index.index[np.isclose(index, index.max())].tolist()


@pytest.mark.parametrize("strict", [True, False])
@pytest.mark.parametrize("contains", ["best", "all_best"])
@pytest.mark.parametrize("best", ["min", "max"])
@settings(max_examples=10)
@given(table=tables((2, 4), 3, 1))
def test_every_subset_equals_enumeration(table, best, contains, strict):
    comparison = npi.compare_groups(
        table, given="counts", best=best, contains=contains, strict=strict
    )
    sign, deciding = 1 if best == "min" else -1, min if contains == "best" else max
    listed = comparison.to_frame("all")
    assert len(listed) == 2 ** len(table) - 2
    for row in listed.itertuples():

        def holds(values, subset=row.subset):
            inside = deciding(sign * v for j, v in enumerate(values, 1) if j in subset)
            outside = min(sign * v for j, v in enumerate(values, 1) if j not in subset)
            return inside < outside if strict else inside <= outside

        expected = enumerated(table, holds)
        assert expected == triple(row)
        assert expected == triple(comparison.probability(row.subset))


def test_pairwise_ignores_the_other_groups():
    table = [[2, 1, 0], [1, 0, 2], [0, 2, 1]]
    rows = list(npi.compare_groups(table, given="counts", best="max").pairwise().itertuples())
    assert len(rows) == 6
    for row in rows:
        pair = [table[row.group - 1], table[row.other - 1]]
        assert enumerated(pair, lambda v: v[0] > v[1]) == triple(row)


@pytest.mark.parametrize(("wanted", "bound"), [(0.2, "lower"), (0.3, "upper"), (0.8, "lower")])
def test_smallest_subset_is_the_first_size_that_reaches_the_probability(wanted, bound):
    comparison = npi.compare_groups(TRIAL, given="counts")
    every = [s for size in (1, 2, 3) for s in combinations(TRIAL, size)]
    chance = {s: getattr(comparison.probability(s), bound) for s in every}
    reaching = [s for s in every if chance[s] >= wanted]
    expected = sorted((s for s in reaching if len(s) == len(reaching[0])), key=chance.get)[::-1]
    assert comparison.smallest_subset(wanted, bound=bound)["subset"].tolist() == expected


def test_a_probability_out_of_reach_gives_an_empty_table_and_a_warning():
    with pytest.warns(DataWarning, match="the highest is 0.8"):
        assert npi.compare_groups(TRIAL, given="counts").smallest_subset(0.99).empty


def test_many_large_groups_neither_overflow_nor_hang():
    comparison = npi.compare_groups([[10**8, 10**8]] * 40, given="counts", strict=False)
    assert comparison.probability(1).lower == pytest.approx(0.5)
    with pytest.raises(InputError, match="more than 1,100,000 subsets"):
        comparison.to_frame("all")


def test_counts_and_ratings_in_every_form_agree():
    expected = npi.ordinal_auc(*GALLIUM, given="counts").roc.to_numpy()
    scale = ["none", "faint", "some", "clear", "strong"]
    numbers = [pd.Series(ratings(counts)) for counts in GALLIUM]
    words = [column.map(dict(enumerate(scale, 1))) for column in numbers]
    ordered = [pd.Categorical(column, scale, ordered=True) for column in words]
    fits = [
        npi.ordinal_auc(*numbers, given="ratings"),
        npi.ordinal_auc(*words, given="ratings", categories=scale),
        npi.ordinal_auc(*ordered, given="ratings"),
        npi.ordinal_auc(*(w.value_counts() for w in words), given="counts", categories=scale),
        npi.ordinal_auc(*(dict(zip(scale, c, strict=True)) for c in GALLIUM), given="counts"),
        npi.ordinal_auc(*map(pd.Series, GALLIUM), given="counts", categories=scale),
    ]
    for fit in fits:
        np.testing.assert_array_equal(fit.roc, expected)
    assert [fit.cutoffs.item() for fit in fits] == [5] + ["strong"] * 5


def test_labels_from_zero_are_kept_and_empty_categories_count():
    assert npi.ordinal_event(pd.Series([5, 0, 0]), 0, given="counts").empirical == 1
    assert npi.ordinal_event([2, 2, 3], 2, given="ratings").lower == 2 / 4
    assert npi.ordinal_event([2, 2, 3], 2, given="ratings", categories=[1, 2, 3]).lower == 1 / 4


def test_groups_in_every_form_agree():
    expected = str(npi.compare_groups(TRIAL, given="counts"))
    frame = pd.DataFrame(TRIAL, index=range(1, 6)).T
    assert str(npi.compare_groups(frame, given="counts")) == expected
    raw = {name: ratings(counts) for name, counts in TRIAL.items()}
    assert str(npi.compare_groups(raw, given="ratings")) == expected


def test_a_reversed_scale_and_missing_ratings_warn():
    with pytest.warns(DataWarning, match="reverse order"):
        npi.ordinal_auc(*GALLIUM[::-1], given="counts")
    with pytest.warns(DataWarning, match="Left out 1 of 3"):
        assert npi.ordinal_event([1, None, 2], 1, given="ratings").empirical == 0.5


@pytest.mark.parametrize(
    ("healthy", "options", "message"),
    [
        ([1, 2, 3], {}, "2 counts for 3 categories"),
        ([1.5, 2], {}, "whole numbers"),
        ([-1, 2], {}, "whole numbers"),
        ([np.nan, 2], {}, "whole numbers"),
        ([0, 0], {}, "healthy has 0 subjects"),
        ([1e30, 1], {}, "a group needs"),
        (pd.Series([2, 2, 1]).value_counts(), {}, "order of the scale"),
        (pd.Series(["b", "b", "a"]).value_counts(), {}, "order of the scale"),
        ("column", {}, "list of counts"),
        ([1, 2], {"given": "count"}, "Did you mean 'counts'"),
        ([1, 2], {"categories": ["a", "a"]}, "each category once"),
        ([1, 2], {"categories": {"a", "b"}}, "each category once"),
        (["low", "high"], {"given": "ratings"}, "order of the ratings"),
        ([1, 7], {"given": "ratings", "categories": [1, 2]}, "healthy has 7"),
        ([1, 1], {"given": "ratings"}, "two or more categories"),
    ],
)
def test_bad_ordinal_input(healthy, options, message):
    with pytest.raises(InputError, match=message):
        npi.ordinal_auc(healthy, [1, 1], **{"given": "counts"} | options)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.probability("e"), "Unknown group 'e'"),
        (lambda c: c.probability(pd.NA), "Unknown group"),
        (lambda c: c.probability(list("abcd")), "every group"),
        (lambda c: c.probability([]), "at least one"),
        (lambda c: c.to_frame(4), "from 1 to 3"),
        (lambda c: c.smallest_subset(1.5), "probability must be"),
        (lambda c: npi.compare_groups([[1, 2]], given="counts"), "two or more groups"),
        (lambda c: npi.compare_groups(c.counts, given="ratings"), "must hold counts"),
        (lambda c: npi.compare_groups(pd.crosstab([1, 2], ["lo", "hi"]), given="counts"), "order"),
    ],
)
def test_bad_comparisons(call, message):
    with pytest.raises(InputError, match=message):
        call(npi.compare_groups(TRIAL, given="counts"))


def test_results_pickle_print_and_plot():
    test, comparison = (
        npi.ordinal_auc(*GALLIUM, given="counts"),
        npi.compare_groups(TRIAL, given="counts"),
    )
    for result in (test, comparison, comparison.probability("a")):
        assert str(pickle.loads(pickle.dumps(result))) == str(result)
        assert "<table" in result._repr_html_()
    assert len(test.plot().lines) == 6  # five curves and the diagonal
    bars = comparison.plot(sizes=2).collections[0].get_segments()
    np.testing.assert_array_equal(
        np.array(bars)[:, :, 0], comparison.to_frame(2)[["lower", "upper"]]
    )


def test_a_small_probability_is_not_shown_as_zero():
    books = [[181, 14, 18, 43], [162, 0, 0, 0], [46, 0, 0, 0], [376, 0, 0, 0]]
    shown = str(npi.compare_groups(books, given="counts").probability(1))
    assert shown.split()[-3:] == ["0.0000", "0.0000", "2.88e-07"]


@pytest.mark.parametrize("sizes", [1, "all"])
def test_long_names_and_the_legend_fit_in_the_figure(sizes):
    groups = {f"treatment arm {name}": counts for name, counts in TRIAL.items()}
    ax = npi.compare_groups(groups, given="counts", strict=False).plot(sizes=sizes)
    ax.figure.draw_without_rendering()
    for part in (ax.get_legend(), ax.xaxis.label, *ax.get_yticklabels()):
        assert all(ax.figure.bbox.contains(*point) for point in part.get_window_extent().corners())


def test_a_skipped_rating_that_would_change_the_bounds_is_pointed_out(recwarn):
    sample, scale = [1, 2, 2, 4, 5], range(1, 6)
    whole_scale = npi.ordinal_event(sample, [2, 4], given="ratings", categories=scale)
    npi.ordinal_event(pd.Categorical(sample, ordered=True), [2, 4], given="ratings")
    unaffected = npi.ordinal_event(sample, [1, 2], given="ratings")
    assert str(unaffected) == str(
        npi.ordinal_event(sample, [1, 2], given="ratings", categories=scale)
    )
    assert not recwarn
    with pytest.warns(DataWarning, match="Nobody is rated between 2 and 4"):
        assert npi.ordinal_event(sample, [2, 4], given="ratings").lower > whole_scale.lower


def test_the_totals_of_a_table_are_not_taken_for_data():
    table = pd.DataFrame(TRIAL, list("vwxyz")).T
    with pytest.raises(InputError, match="category 'Total' holds the totals"):
        npi.compare_groups(table.assign(Total=table.sum(axis=1)), given="counts")
    with pytest.raises(InputError, match="group 'All' holds the totals"):
        npi.compare_groups(table.T.assign(All=table.sum()).T, given="counts")
    answers = {"none": 1, "some": 2, "all": 9}
    assert npi.ordinal_event(answers, "all", given="counts").empirical == 0.75
