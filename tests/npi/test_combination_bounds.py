"""Combinations, against Theorem 3 and against the matrices of section 5 written out in full."""

import pickle
import tracemalloc
from itertools import pairwise, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import DataWarning, InputError, load_dataset, npi
from optimalcutpoints_py.npi.search import default_divisions, grid, grid_size

INF = np.inf
LIMITS = {"ca199": (4.5, 5000), "ca125": (6, 100)}
seeds = st.integers(0, 2**32)


def evaluate(healthy, diseased, weights, limits, **options):
    status = [0] * len(healthy) + [1] * len(diseased)
    markers = np.vstack([healthy, diseased])
    return npi.max_auc(
        markers, status, 0, limits=limits, search=weights, normalize="none", **options
    )


def pancreas_fit(data=None, **options):
    data = load_dataset("pancreas") if data is None else data
    options = {"limits": LIMITS, "log": True, "step": 0.05} | options
    return npi.max_auc(["ca199", "ca125"], "status", 0, data, **options)


def intervals(rows, weights, limits, keep_detected):
    """Definition 1: the gaps between the detected scores, and a range for each other subject."""
    detected, ranges = [], []
    for row in rows:
        sides = [
            (-INF, lo) if x < lo else (hi, INF) if x > hi else (x, x) if keep_detected else (lo, hi)
            for x, (lo, hi) in zip(row, limits, strict=True)
        ]
        if all(lo <= x <= hi for x, (lo, hi) in zip(row, limits, strict=True)):
            detected.append(sum(weights * row))
        else:
            terms = np.sort(weights[:, None] * np.array(sides))
            ranges.append((sum(terms[:, 0]), sum(terms[:, 1])))
    return list(pairwise([-INF, *sorted(detected), INF])) + ranges


def area(curve):
    x, y = curve.to_numpy().T
    return np.sum(np.diff(x) * (y[1:] + y[:-1]) / 2)


@pytest.mark.filterwarnings("ignore:No combination tells")
@given(seeds, st.integers(2, 4), st.booleans())
def test_bounds_equal_the_matrix_form_for_any_signs_and_limits(seed, n_markers, keep_detected):
    rng = np.random.default_rng(seed)
    healthy, diseased = (rng.normal(m, size=(rng.integers(1, 15), n_markers)) for m in (0, 0.7))
    weights = rng.normal(0.5, size=n_markers)
    limits = [(rng.choice([-INF, -1, -0.6]), rng.choice([1.1, 1.5, INF])) for _ in weights]
    fit = evaluate(healthy, diseased, weights, limits, keep_detected=keep_detected)
    pairs = list(
        product(*(intervals(g, weights, limits, keep_detected) for g in (healthy, diseased)))
    )
    assert fit.lower == pytest.approx(np.mean([h[1] < d[0] for h, d in pairs]))
    assert fit.upper == pytest.approx(np.mean([h[0] < d[1] for h, d in pairs]))
    for which in ("lower", "empirical", "upper"):
        assert area(fit.curve(which)) == pytest.approx(getattr(fit, which), nan_ok=True)


@pytest.mark.filterwarnings("ignore:.*values on its limit")
@given(seeds, st.sampled_from([(1, 1), (1, 2), (3, 1)]))
def test_lower_bound_equals_theorem_3_with_values_on_the_limits(seed, weights):
    groups = np.random.default_rng(seed).integers(0, 5, size=(2, 25, 2))
    patterns = [["".join("lrrru"[v] for v in row) for row in group] for group in groups]
    n0, n1 = (p.count for p in patterns)
    t0, t1 = (g[np.array(p) == "rr"] @ weights for g, p in zip(groups, patterns, strict=True))
    lu, ul = np.dot(weights, (1, 3)), np.dot(weights, (3, 1))
    count = (
        sum(n0("ll") + (lu < t) * n0("lr") + (ul < t) * n0("rl") + sum(t0 < t) for t in t1)
        + n1("uu") * (n0("ll") + n0("lr") + n0("rl") + n0("rr"))
        + n1("ru") * (n0("ll") + (ul < lu) * n0("rl") + sum(t0 < lu))
        + n1("ur") * (n0("ll") + (lu < ul) * n0("lr") + sum(t0 < ul))
    )
    assert evaluate(*groups, weights, [(1, 3)] * 2).lower == pytest.approx(count / 26**2)


@pytest.mark.filterwarnings("ignore:.*values on its limit")
@given(seeds, st.sampled_from([(1, 1, 1), (1, 0, 0), (2, -1, 0), (0, -1, 3)]))
def test_each_loss_of_information_widens_the_bounds_around_the_empirical_auc(seed, weights):
    healthy, diseased = np.random.default_rng(seed).integers(0, 7, size=(2, 12, 3))
    limits = [(1, 5), (2, 5), (1, None)]
    full = evaluate(healthy, diseased, weights, None)
    kept = evaluate(healthy, diseased, weights, limits, keep_detected=True)
    paper = evaluate(healthy, diseased, weights, limits)
    signs = np.sign((diseased @ weights)[:, None] - healthy @ weights)
    assert full.empirical == pytest.approx((signs.mean() + 1) / 2)
    assert (full.lower, full.upper) == ((signs > 0).sum() / 169, ((signs >= 0).sum() + 25) / 169)
    chain = [
        paper.lower,
        kept.lower,
        full.lower,
        full.empirical,
        full.upper,
        kept.upper,
        paper.upper,
    ]
    assert chain == sorted(chain)
    assert (area(paper.curve("lower")), area(paper.curve("upper"))) == pytest.approx(
        (paper.lower, paper.upper)
    )


@pytest.mark.parametrize("objective", ["lower", "empirical", "upper"])
def test_search_finds_every_optimum_of_the_candidates_taken_one_by_one(objective):
    data = load_dataset("pancreas")
    candidates = [[k / 20, (20 - k) / 20] for k in range(20, -1, -1)]
    values = [getattr(pancreas_fit(data, search=c, step=None), objective) for c in candidates]
    fit = pancreas_fit(objective=objective)
    best = [c for c, value in zip(candidates, values, strict=True) if value == max(values)]
    assert fit.tied_coefficients.to_numpy().tolist() == best
    assert getattr(fit, objective) == max(values)
    assert pancreas_fit().alternatives.loc[f"best {objective}", objective] == max(values)


@pytest.mark.parametrize("n_markers", [2, 3, 4])
def test_grids_hold_each_allowed_point_once(n_markers):
    cube = list(product(range(-4, 5), repeat=n_markers))
    allowed = {
        "simplex": [p for p in cube if min(p) >= 0 and sum(p) == 4],
        "pepe-thompson": [p for p in cube if max(p) == 4],
    }
    for search, points in allowed.items():
        assert sorted(map(tuple, 4 * grid(search, n_markers, 4))) == points
        assert grid_size(search, n_markers, 4) == len(points)
    assert default_divisions("simplex", n_markers) == (1000 if n_markers == 2 else 100)


@pytest.mark.parametrize("normalize", ["standard", "range", "robust", "limits", "none"])
def test_normalisations_follow_their_formulas(normalize):
    data = load_dataset("pancreas")
    x, limits = np.log(data[list(LIMITS)]), np.log(pd.DataFrame(LIMITS))
    scaled = {
        "standard": (x - x.mean()) / x.std(),
        "range": (x - x.min()) / (x.max() - x.min()),
        "robust": (x - x.median()) / (x.quantile(0.75) - x.quantile(0.25)),
        "limits": (x - limits.min()) / (limits.max() - limits.min()),
        "none": x,
    }[normalize]
    fit = pancreas_fit(normalize=normalize)
    true_score, ranges = scaled @ fit.coefficients, fit.score(data)
    is_detected = ((x >= limits.min()) & (x <= limits.max())).all(axis=1)
    np.testing.assert_allclose(ranges.low[is_detected], true_score[is_detected])
    assert ((ranges.low == ranges.high) == is_detected).all()
    assert true_score.between(ranges.low, ranges.high)[~is_detected].all()


def test_with_the_limits_as_scale_values_beyond_them_play_no_part():
    data = load_dataset("pancreas")
    for name, (low, high) in LIMITS.items():
        data[name] = data[name].mask(data[name] < low, 0).mask(data[name] > high, INF)
    assert str(pancreas_fit(data, normalize="limits")) == str(pancreas_fit(normalize="limits"))


def test_a_falling_marker_is_pointed_out_and_gets_a_negative_weight():
    data = load_dataset("pancreas")
    rising = pancreas_fit(search="pepe-thompson")
    data["ca125"] = 1 / data["ca125"]
    limits = LIMITS | {"ca125": (1 / 100, 1 / 6)}
    with pytest.warns(DataWarning, match="'ca125' is below 0.5"):
        pancreas_fit(data, limits=limits)
    falling = pancreas_fit(data, limits=limits, search="pepe-thompson")
    assert falling.coefficients.tolist() == (rising.coefficients * [1, -1]).tolist()
    assert (falling.lower, falling.upper) == (rising.lower, rising.upper)


def test_many_markers_and_subjects_need_no_table_of_pairs_or_patterns():
    healthy, diseased = np.random.default_rng(0).normal([[[0]], [[0.3]]], size=(2, 10_000, 45))
    tracemalloc.start()
    fit = evaluate(healthy, diseased, np.ones(45), [(-2.5, 2.5)] * 45)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000**2  # one byte a pair
    assert fit.lower < evaluate(healthy, diseased, np.ones(45), None).empirical < fit.upper


@pytest.mark.slow
def test_processes_give_the_same_result():
    assert str(pancreas_fit(step=2e-4, n_jobs=2)) == str(pancreas_fit(step=2e-4))


def test_result_pickles_scores_new_subjects_and_reads_weights_by_name():
    fit = pickle.loads(pickle.dumps(pancreas_fit()))
    assert "ca199 alone has a higher lower AUC" in str(fit)
    assert "<table" in fit._repr_html_()
    assert fit.plot().get_legend() is not None
    new = fit.score({"ca125": [20, 20, np.nan], "ca199": [0, INF, 50]})
    assert (new.low[0], new.high[1]) == (-INF, INF)
    assert new.loc[2].isna().all()
    assert pancreas_fit(search=fit.coefficients[::-1], step=None).lower == fit.lower


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limits": (4.5, 5000)}, "must be a dict"),
        ({"limits": {"ca19": (1, 2)}}, "Did you mean 'ca199'"),
        ({"limits": {"ca199": (2, 1)}}, "must be below"),
        ({"limits": {"ca199": (1e6, None)}, "objective": "empirical"}, "every marker detected"),
        ({"limits": None, "normalize": "limits"}, "two finite limits"),
        ({"objective": "low"}, "Did you mean 'lower'"),
        ({"step": 0.3}, "one over a whole number"),
        ({"step": 1e-9}, "too large"),
        ({"search": [1, 1]}, "step has no effect"),
        ({"search": [0, 0], "step": None}, "not all 0"),
        ({"search": [1, 1, 1], "step": None}, "one weight for each"),
        ({"search": pd.Series({"a": 1, "b": 1}), "step": None}, "one weight for each"),
        ({"n_jobs": 0}, "n_jobs"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        pancreas_fit(**options)


@pytest.mark.parametrize(
    ("value", "message"), [(0.1, "no spread"), (0, "not positive"), (INF, "not finite")]
)
def test_bad_markers(value, message):
    with pytest.raises(InputError, match=f"'ca125'.*{message}"):
        pancreas_fit(load_dataset("pancreas").assign(ca125=value), limits=None)


def test_one_marker_is_sent_to_auc():
    with pytest.raises(InputError, match=r"npi\.auc"):
        npi.max_auc(["ca199"], "status", 0, load_dataset("pancreas"))


def test_a_code_that_decides_the_scale_is_pointed_out():
    data = load_dataset("pancreas")
    is_above = data["ca125"] > 100
    with pytest.warns(DataWarning, match="'ca125' beyond its limits make its spread"):
        coded = pancreas_fit(data.assign(ca125=data["ca125"].mask(is_above, 1e7)), log=False)
    infinite = pancreas_fit(data.assign(ca125=data["ca125"].mask(is_above, INF)), log=False)
    assert infinite.scaling.spread["ca125"] == pytest.approx(data["ca125"][~is_above].std())
    assert coded.scaling.spread["ca125"] > 1e6


def test_limits_that_hide_every_score_warn_and_still_report():
    with pytest.warns(DataWarning, match="No combination tells any subjects apart"):
        fit = evaluate([[0, 5], [0, 6]], [[9, 0], [9, 0]], [1, 1], [(1, 8)] * 2)
    assert (fit.lower, fit.upper, fit.cutoffs.size) == (0, 1, 0)
    assert "X1 alone has a higher lower AUC" in str(fit)


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")
@pytest.mark.parametrize("normalize", ["none", "range", "standard"])
@pytest.mark.parametrize("unit", [1, 10, 1e-30])
def test_equal_sums_of_decimals_tie_as_in_exact_arithmetic(normalize, unit):
    rng = np.random.default_rng(1)
    # Both markers hold the same values, so that every normalisation keeps their ratio.
    first = np.r_[rng.integers(0, 8, 30), rng.integers(3, 11, 30)]
    whole = np.column_stack(
        [first, np.r_[rng.permutation(first[:30]), rng.permutation(first[30:])]]
    )
    status, markers = np.repeat([0, 1], 30), whole / unit
    for k in (1, 3, 5, 7):
        options = {"search": [k / 10, 1 - k / 10], "normalize": normalize}
        fit, exact = npi.max_auc(markers, status, 0, **options), whole @ [k, 10 - k]
        signs = np.sign(exact[30:, None] - exact[:30])
        assert (fit.lower, fit.upper) == ((signs > 0).sum() / 961, ((signs >= 0).sum() + 61) / 961)
        assert len(fit.roc) == len(set(exact))
        assert set(fit.score(markers).low) == set(fit.roc.index)

        limited = npi.max_auc(markers, status, 0, limits=[(2 / unit, 8 / unit)] * 2, **options)
        in_integers = evaluate(whole[:30], whole[30:], [k, 10 - k], [(2, 8)] * 2)
        assert (limited.lower, limited.upper) == (in_integers.lower, in_integers.upper)


@pytest.mark.parametrize(("origin", "outlier"), [(0, 1e18), (1e9, 2e9)])
def test_an_outlier_or_a_far_origin_makes_no_ties(origin, outlier):
    healthy, diseased = np.random.default_rng(0).normal(origin, 0.01, size=(2, 20, 2))
    diseased[0] = outlier
    assert evaluate(healthy, diseased, [1, 1], None).imprecision == pytest.approx(41 / 441)


@pytest.mark.parametrize("signs", [(-1, 1), (-1, -1)])
def test_pepe_thompson_finds_the_same_optimum_when_the_leading_marker_falls(signs):
    data = load_dataset("pancreas")
    rising = pancreas_fit(limits=None, search="pepe-thompson")
    data[list(LIMITS)] **= np.array(signs, dtype=float)
    falling = pancreas_fit(data, limits=None, search="pepe-thompson")
    assert falling.lower == rising.lower
    assert (falling.tied_coefficients == rising.coefficients * list(signs)).all(axis=1).any()


def test_limits_and_weights_with_labels_are_matched_by_name():
    backwards = dict(reversed(LIMITS.items()))
    table = pd.DataFrame(backwards, ["lower", "upper"])
    expected = str(pancreas_fit())
    for limits in (pd.Series(backwards), table, table.T, pd.DataFrame(list(LIMITS.values()))):
        assert str(pancreas_fit(limits=limits)) == expected
    one_sided = {"ca125": (None, 100), "ca199": (4.5, None)}
    assert str(pancreas_fit(limits=pd.DataFrame(one_sided))) == str(pancreas_fit(limits=one_sided))
    by_name = pancreas_fit(search={"ca125": 0.3, "ca199": 0.7}, step=None)
    assert by_name.coefficients.tolist() == [0.7, 0.3]


def test_non_detects_recorded_as_the_limit_are_pointed_out():
    data = load_dataset("pancreas")
    with pytest.warns(DataWarning, match="'ca199' has 9 values on its limit 5000 and none beyond"):
        pancreas_fit(data.assign(ca199=data["ca199"].clip(upper=5000)))
