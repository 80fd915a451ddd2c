import pickle
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from optimalcutpoints_py import ApproximationWarning, DataWarning, InputError, three_class
from optimalcutpoints_py.core.triples import cumulative_counts
from optimalcutpoints_py.three_class import bootstrap, classes
from optimalcutpoints_py.three_class.costs import read_costs
from parity_checks.three_class.coverage import SETTINGS, measure

unwarned = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
sample = st.lists(st.integers(0, 6), min_size=1, max_size=7)
cost = st.sampled_from([Fraction(1), Fraction(2), Fraction(1, 3), Fraction(7, 10)])
FAIR = np.random.default_rng(1).normal([[0], [1.5], [3]], size=(3, 40))
FAR_ERRORS = [[0, 1, 3], [2, 0, 1], [6, 2, 0]]


def cheapest(samples, costs, shares, candidates):
    """Classify every subject by every pair, in fractions."""

    def expected(c1, c2):
        return sum(
            share * Fraction(sum(row[int(v > c1) + int(v > c2)] for v in values), len(values))
            for values, row, share in zip(samples, costs, shares, strict=True)
        )

    by_pair = {pair: expected(*pair) for pair in combinations_with_replacement(candidates, 2)}
    least = min(by_pair.values())
    return [list(pair) for pair, value in by_pair.items() if value == least], least


@unwarned
@given(sample, sample, sample, st.lists(cost, min_size=6, max_size=6))
def test_every_cheapest_pair_is_found(x, y, z, off):
    costs = [[0, *off[:2]], [off[2], 0, off[3]], [*off[4:], 0]]
    shares = [Fraction(6, 10), Fraction(3, 10), Fraction(1, 10)]
    best, least = cheapest((x, y, z), costs, shares, [-np.inf, *sorted({*x, *y, *z})])
    found = three_class.youden(x, y, z, costs=np.array(costs, float), pop_prev=[0.6, 0.3, 0.1])
    assert found.cutoffs.tolist() == best
    assert found.expected_cost == pytest.approx(float(least), abs=1e-12)


def test_costs_and_prevalences_weigh_the_rates():
    plain, equal = three_class.youden(*FAIR), three_class.youden(*FAIR, costs=[5, 5, 5])
    pd.testing.assert_frame_equal(equal.to_frame().iloc[:, :-1], plain.to_frame())
    assert plain.expected_cost is plain.cutoff_limits is plain.corrected_index is None
    # These floats are no simple fractions, so the gains outgrow 64 bits.
    weights = np.array([np.pi, np.e, 1]) / (np.pi + np.e + 1)
    for found in (three_class.youden(*FAIR, **{name: weights}) for name in ("costs", "pop_prev")):
        assert found.index == pytest.approx(3 * found.rates[0] @ weights)
        assert found.index >= 3 * (plain.rates @ weights).max()


def test_labelled_costs_are_matched_to_the_classes():
    names = ["none", "early", "late"]
    data = {"level": FAIR.ravel(), "stage": np.repeat(names, 40)}
    table = pd.DataFrame(FAR_ERRORS, names, names).iloc[::-1, [1, 0, 2]]
    shares = {"late": 0.1, "none": 0.6, "early": 0.3}
    found = three_class.youden("level", "stage", names, data, costs=table, pop_prev=shares)
    listed = three_class.youden(*FAIR, costs=FAR_ERRORS, pop_prev=[0.6, 0.3, 0.1])
    pd.testing.assert_frame_equal(found.to_frame(), listed.to_frame())
    assert "cost if called late" in str(found) and "none if level <= c1" in str(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": 2}, "three entries"),
        ({"costs": {1, 2, 3}}, "three entries"),
        ({"costs": [1, 0, 1]}, "above 0"),
        ({"costs": [1, np.nan, 1]}, "finite"),
        ({"costs": [[0, 1, 1], [1, 0], [1, 1, 0]]}, "Each row"),
        ({"costs": np.ones((3, 3))}, "diagonal"),
        ({"costs": [[0, 0, 1], [0, 0, 1], [1, 1, 0]]}, "free to confuse"),
        ({"costs": {"x": 1, "y": 1, "w": 1}}, "the classes are"),
        ({"pop_prev": [60, 30, 10]}, "below 1"),
        ({"pop_prev": [0.5, 0.3, 0.1]}, "add up to 1"),
        ({"ci_fit": True, "n_resamples": 10}, "too few"),
        ({"ci_fit": True}, "'z' has 4"),
    ],
)
def test_mistakes_are_named(options, message):
    with pytest.raises(InputError, match=message):
        three_class.youden(FAIR[0], FAIR[1], FAIR[2, :4], **options)


def test_a_reversed_marker_is_reported_without_counting_triples(monkeypatch):
    monkeypatch.delattr(classes, "count_both_orders")
    mirrored = three_class.youden(*-FAIR, direction=">").index
    for costs in (None, [1, 2, 3]):
        with pytest.warns(DataWarning) as caught:
            three_class.youden(*-FAIR, costs=costs)
        assert f"other way (Youden {mirrored:.3f} against 1." in str(caught[0].message)


def test_each_resample_gets_the_pair_of_its_own_subjects():
    samples = [np.sort(values[:n].round()) for values, n in zip(FAIR, (9, 6, 7), strict=True)]
    values, counts = cumulative_counts(samples)
    candidates, counts = np.r_[-np.inf, values], [np.r_[0, count] for count in counts]
    refit = bootstrap.Refit(counts, read_costs(FAR_ERRORS, None, "xyz"), np.array([1, 2]))
    batch = bootstrap._WithinClasses((9, 6, 7)).draw(40, np.random.default_rng(0))
    pooled = np.sort(np.concatenate(samples))
    for row, record in enumerate(refit(batch)):
        drawn = [own.repeat(times[row]) for own, times in zip(samples, batch.times, strict=True)]
        occurring = [-np.inf, *np.unique(np.concatenate(drawn))]
        best, _ = cheapest(drawn, FAR_ERRORS, [1] * 3, occurring)
        assert candidates[record["chosen"]].tolist() in (best[0], best[-1])
        out = [own[times[row] == 0] for own, times in zip(samples, batch.times, strict=True)]
        moves = zip(candidates[record["chosen"]], candidates[refit.pair], strict=True)
        changes = [[(v <= new).sum() - (v <= old).sum() for v in out] for new, old in moves]
        assert record["left_out_change"].tolist() == changes
        joined = np.split(pooled[batch.extra[:, row]], 3)
        best, _ = cheapest(
            list(map(np.append, drawn, joined)), FAR_ERRORS, [1] * 3, candidates.tolist()
        )
        assert [candidates[record[end]].tolist() for end in ("lowest", "highest")] == [
            best[0],
            best[-1],
        ]


def test_a_seed_gives_the_same_limits_in_any_unit_direction_and_number_of_jobs():
    from joblib import parallel_config

    found = three_class.youden(*FAIR, ci_fit=True, rng=3)
    with parallel_config("threading"):
        other = three_class.youden(*-np.exp(FAIR), direction=">", ci_fit=True, rng=3, n_jobs=2)
    np.testing.assert_allclose(np.log(-other.cutoff_limits[:, ::-1]), found.cutoff_limits)
    np.testing.assert_allclose(np.log(-other.replicates), found.replicates)
    assert other.corrected_index == found.corrected_index < found.index
    assert found.corrected_rates[0].sum() == pytest.approx(found.corrected_index)


def test_a_pair_that_every_resample_chooses_has_no_optimism_and_binomial_limits():
    counts = [900, 50, 50], [40, 920, 40], [0, 0, 1000]
    found = three_class.youden(*(np.repeat([1, 2, 3], n) for n in counts), ci_fit=True, rng=0)
    np.testing.assert_allclose(found.corrected_rates, [[0.9, 0.92, 1]])
    assert found.cutoff_limits.tolist() == [[1, 2], [2, 3]]
    row = found.to_frame().iloc[0]
    for name, hits in {"p1": 900, "p2": 920, "p3": 1000}.items():
        limits = row[[f"{name}_corrected_ll", f"{name}_corrected_ul"]]
        np.testing.assert_allclose(limits, stats.binomtest(hits, 1000).proportion_ci())


def test_a_marker_of_no_proven_use_is_flagged():
    with pytest.warns(ApproximationWarning, match="needs no marker"):
        three_class.youden(*(FAIR - [[0], [1.3], [2.6]]), ci_fit=True, n_resamples=199, rng=0)


def test_summary_frame_plot_and_pickle_show_the_same_limits():
    found = three_class.youden(*FAIR, costs=FAR_ERRORS, ci_fit=True, conf_level=0.9, rng=0)
    row = pickle.loads(pickle.dumps(found)).to_frame().iloc[0]
    assert (
        row[["c1_ll", "c1_ul", "c2_ll", "c2_ul"]].tolist() == found.cutoff_limits.ravel().tolist()
    )
    ends = ("_corrected_ll", "", "_corrected", "_corrected_ul")
    assert row[[f"expected_cost{end}" for end in ends]].is_monotonic_increasing
    assert "90% limits from 2,000 resamples" in str(found)
    ax = found.plot()
    bands = [band.get_window_extent().transformed(ax.transData.inverted()) for band in ax.patches]
    np.testing.assert_allclose([band.intervalx for band in bands], found.cutoff_limits)


@pytest.mark.parametrize("name", ["useless", "good, rare"])
def test_limits_cover_and_the_correction_removes_the_optimism(name):
    setting = next(setting for setting in SETTINGS if setting.name == name)
    found = measure(setting, trials=100, n_resamples=99, seed=0)
    assert np.nanmin([*found["cutpoints"], *found["accuracy"]]) >= 0.9
    assert -0.6 < found["corrected bias"][3] / found["bias"][3] < 0.15
