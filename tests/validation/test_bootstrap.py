import itertools
import pickle
import tracemalloc
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from optimalcutpoints_py import (
    ApproximationWarning,
    InputError,
    NoCutoffWarning,
    bootstrap_cutpoints,
    load_dataset,
    optimal_cutpoints,
)
from optimalcutpoints_py.validation.draws import Draws
from optimalcutpoints_py.validation.replicates import order_limits
from optimalcutpoints_py.validation.schemes import Subjects

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
ELAS = load_dataset("elas")


def fit_elas(methods="Youden", data=ELAS, **options):
    return optimal_cutpoints("elas", "status", 0, methods, data, **options)


@pytest.fixture(scope="module")
def by_gender():
    return fit_elas(["Youden", "SpEqualSe"], categorical_cov="gender")


def test_resamples_keep_the_group_sizes_and_never_repeat_a_stream():
    draws = Draws(Subjects(4700, 3), 100, (1,))
    batches = [draws.batch(start) for start in draws.starts]
    healthy = np.vstack([batch.healthy for batch in batches])
    diseased = np.vstack([batch.diseased for batch in batches])
    assert len(draws.starts) > 1
    assert healthy.sum(axis=1).tolist() == [4700] * 100
    assert diseased.sum(axis=1).tolist() == [3] * 100
    assert len({row.tobytes() for row in healthy}) == 100


def test_cutoffs_follow_the_exact_bootstrap_distribution():
    healthy, diseased = [1, 3, 5], [2, 4, 6]
    chances = Counter()
    for h, d in itertools.product(*(itertools.product(g, repeat=3) for g in (healthy, diseased))):
        right = {c: sum(x < c for x in h) + sum(x >= c for x in d) for c in {*h, *d}}
        best = [c for c in right if right[c] == max(right.values())]
        for cutoff in best:
            chances[cutoff] += 1 / len(best) / 27**2
    fit = optimal_cutpoints(healthy + diseased, [0, 0, 0, 1, 1, 1], 0, "Youden")
    seen = bootstrap_cutpoints(fit, 50_000, rng=0)["Youden"]["Global"].resamples["cutoff"]
    expected = [50_000 * chance for chance in chances.values()]
    assert stats.chisquare([(seen == c).sum() for c in chances], expected).pvalue > 0.001


def test_limits_are_order_statistics_even_beside_infinity():
    values = np.r_[np.nan, np.arange(1.0, 2000)][::-1]
    assert order_limits(values, 0.95) == (50, 1950)
    assert order_limits(np.r_[np.ones(30), np.full(9, np.inf)], 0.95) == (1, np.inf)
    assert np.isnan(order_limits(np.ones(38), 0.95)).all()


def test_the_table_summarises_the_resamples():
    fit = fit_elas(pop_prev=0.1, conf_level=0.9)
    one = bootstrap_cutpoints(fit, 199, rng=0)["Youden"]["Global"]
    rows, table = one.resamples, one.measures
    assert one.interval == tuple(np.sort(rows["cutoff"])[[9, -10]])
    assert one.n_tied == rows["tied"].sum()
    for measure in table.index:
        limits = table.loc[measure, ["out_of_bag_ll", "out_of_bag_ul"]]
        assert list(limits) == list(np.sort(rows[f"{measure}_out_of_bag"])[[9, -10]])
    assert one.mean_cutoff == pytest.approx(rows["cutoff"].mean())
    for bag in ("in_bag", "out_of_bag"):
        Se, Sp = rows[f"Se_{bag}"].mean(), rows[f"Sp_{bag}"].mean()
        PPV, NPV = Se / (Se + 9 * (1 - Sp)), 9 * Sp / (9 * Sp + 1 - Se)
        due = [Se, Sp, PPV, NPV, Se / (1 - Sp), (1 - Se) / Sp, 0.1 * Se + 0.9 * Sp, Se + Sp - 1]
        assert list(table[bag]) == pytest.approx(due)
    assert table["optimism"].equals(table["in_bag"] - table["out_of_bag"])


def test_a_useless_marker_looks_good_only_in_the_bag():
    values = np.arange(100.0)
    fit = optimal_cutpoints(np.r_[values, values], np.repeat([0, 1], 100), 0, "Youden")
    youden = bootstrap_cutpoints(fit, 500, rng=0)["Youden"]["Global"].measures.loc["Youden"]
    assert youden["in_bag"] > 0.05 > 0 > youden["out_of_bag"]


def test_the_frame_has_the_estimates_of_the_fit(by_gender):
    frame = bootstrap_cutpoints(by_gender, 39, rng=0).to_frame()
    wide = frame.pivot(index=["method", "level", "cutoff"], columns="measure", values="estimate")
    due = by_gender.to_frame().set_index(["method", "level", "cutoff"], drop=False).loc[wide.index]
    shared = ["cutoff", "Se", "Sp", "PPV", "NPV", "DLR_Positive", "DLR_Negative"]
    assert len(wide) == len(by_gender.to_frame())
    np.testing.assert_array_equal(wide[shared], due[shared])


def test_a_seed_fixes_a_result_whatever_else_is_asked(by_gender):
    def cutoffs(fit=by_gender, rng=3, **options):
        return bootstrap_cutpoints(fit, 1000, rng=rng, **options)["SpEqualSe"]["Male"].resamples

    shuffled = fit_elas("SpEqualSe", ELAS.sample(frac=1, random_state=0), categorical_cov="gender")
    whole = cutoffs()
    assert whole.equals(cutoffs(method="SpEqualSe", level="Male"))
    assert whole.equals(cutoffs(shuffled))
    assert whole.equals(cutoffs(rng=np.random.default_rng(3)))
    assert not whole.equals(cutoffs(rng=4))


def test_processes_give_the_same_result_for_a_function_too():
    fit = fit_elas(["Youden", lambda c: c.Se + 2 * c.Sp])
    alone, shared = (bootstrap_cutpoints(fit, 500, rng=0, n_jobs=n) for n in (1, 2))
    for method in fit:
        assert alone[method]["Global"].resamples.equals(shared[method]["Global"].resamples)


def test_the_other_direction_mirrors_the_cutoffs():
    mirrored = fit_elas("SpEqualSe", ELAS.assign(elas=-ELAS["elas"]), direction=">")
    up, down = (
        bootstrap_cutpoints(fit, 500, rng=0)["SpEqualSe"]["Global"]
        for fit in (fit_elas("SpEqualSe"), mirrored)
    )
    assert up.interval == (-down.interval[1], -down.interval[0])
    assert up.measures.equals(down.measures)


def test_infeasible_resamples_are_counted_and_left_out():
    fit = fit_elas("MinValueSpSe", control={"valueSe": 0.65, "valueSp": 0.65})
    with pytest.warns(NoCutoffWarning, match=r"MinValueSpSe in \d+ of 400 resamples"):
        result = bootstrap_cutpoints(fit, 400, rng=0)
    one = result["MinValueSpSe"]["Global"]
    assert 0 < one.n_infeasible == one.resamples["cutoff"].isna().sum() < 400
    assert one.resamples[["Se_in_bag", "Sp_in_bag"]].min(axis=None) >= 0.65
    assert f"no cutoff: {one.n_infeasible} (left out)" in str(result)
    assert f"{one.n_infeasible} with no cutoff" in result.plot(1).get_xlabel()


def test_a_floor_that_is_never_met_still_reports():
    fit = fit_elas("MinValueSpSe", control={"valueSe": 0.99, "valueSp": 0.99})
    result = bootstrap_cutpoints(fit, 50, rng=0)
    frame = result.to_frame()
    assert set(frame["n_infeasible"]) == {50}
    assert frame.loc[:, "estimate":"optimism"].isna().all(axis=None)
    assert "no cutoff in the sample; no interval" in str(result)
    assert result.plot()[1].texts[0].get_text() == "No resample has a cutoff"


def test_rare_disease():
    fit = optimal_cutpoints(np.arange(50), np.isin(np.arange(50), [30, 44, 48]), False, "Youden")
    with pytest.warns(ApproximationWarning, match="only 3 diseased"):
        one = bootstrap_cutpoints(fit, rng=0)["Youden"]["Global"]
    assert one.interval == (29, 49)  # a value beyond the lowest diseased and the highest
    assert one.n_without_out_of_bag == one.resamples["Se_out_of_bag"].isna().sum()
    assert one.n_without_out_of_bag / 2000 == pytest.approx(2 / 9, abs=0.03)
    assert one.measures.loc[["Se", "Sp"]].notna().all(axis=None)


def test_methods_that_seek_an_extreme_warn():
    with pytest.warns(ApproximationWarning, match="cutoff of 'MaxSe' follows"):
        bootstrap_cutpoints(fit_elas(["Youden", "MaxSe"]), 39)


def test_youdens_limits_follow_the_recipe():
    one = bootstrap_cutpoints(fit_elas(), 999, rng=0)["Youden"]["Global"]
    rows, shares, gaps = one.resamples, [], []
    for name, status, estimate in (("Se", 1, 66 / 96), ("Sp", 0, 30 / 45)):
        values = ELAS["elas"][ELAS["status"] == status].to_numpy()
        in_sample = ((values >= rows[["cutoff"]].to_numpy()) == status).mean(axis=1)
        share, n = estimate - (rows[f"{name}_in_bag"] - in_sample).mean(), values.size
        k = stats.norm.ppf(0.975) ** 2 / n
        shares.append(share)
        gaps.append(np.sort(np.roots([1 + k, -2 * share - k, share**2])) - share)
    due = sum(shares) - 1 + np.hypot(*gaps) * [-1, 1]
    assert list(one.measures.loc["Youden", ["ll", "ul"]]) == pytest.approx(due)


def test_the_limits_of_a_useless_marker_hold_no_gain():
    values = np.arange(100.0)
    fit = optimal_cutpoints(np.r_[values, values + 4], np.repeat([0, 1], 100), 0, "Youden")
    table = bootstrap_cutpoints(fit, 500, rng=0)["Youden"]["Global"].measures
    for name, chance in (("Youden", 0), ("DLR_Positive", 1), ("DLR_Negative", 1), ("PPV", 0.5)):
        assert table.loc[name, "ll"] < chance < table.loc[name, "ul"]


def test_a_ratio_that_rests_on_enough_subjects_leaves_the_others_their_limits():
    elas = load_dataset("elas").assign(n=200)
    fit = optimal_cutpoints("elas ~ status", 0, "MinValuePPV", elas, counts="n")
    one = bootstrap_cutpoints(fit, 100, rng=0)["MinValuePPV"]["Global"]
    assert list(one.no_interval) == ["PPV", "DLR_Positive"]
    assert np.isfinite(one.interval).all()


@pytest.mark.parametrize(("direction", "sign"), [("<", 1), (">", -1)])
def test_the_cutoff_has_no_limit_where_calling_everyone_positive_may_be_best(direction, sign):
    status = np.repeat([0, 1], [30, 120])
    marker = sign * np.random.default_rng(0).normal(0.36 * status)
    fit = optimal_cutpoints(marker, status, 0, ["MaxEfficiency", "ROC01"], direction=direction)
    with pytest.warns(ApproximationWarning, match="MaxEfficiency.*may lie beyond"):
        result = bootstrap_cutpoints(fit, 200, rng=0)
    open_end, other = result["MaxEfficiency"]["Global"].interval[::sign]
    assert open_end == -sign * np.inf
    assert np.isfinite([other, *result["ROC01"]["Global"].interval]).all()
    assert "Inf" in str(result)
    result.plot(1, method="MaxEfficiency").figure.draw_without_rendering()


@pytest.mark.parametrize(
    ("method", "options", "without", "reason"),
    [
        ("MinValueSp", {}, ["Sp"], "holds Sp"),
        ("MinValuePPV", {"valuePPV": 0.8}, None, "edge of the data"),
        ("ValuePPV", {"valuePPV": 0.68}, None, "edge of the data"),
        ("MaxSe", {}, None, "most extreme value"),
        ("MaxDOR", {}, None, "far tails"),
        ("ObservedPrev", {}, None, "prevalence and range"),
        ("MeanPrev", {}, None, "distinct values"),
        ("MinValueSpSe", {"valueSe": 0.65, "valueSp": 0.65}, None, "population may have none"),
    ],
)
def test_no_interval_where_none_is_valid(method, options, without, reason):
    result = bootstrap_cutpoints(fit_elas(method, control=options), 400, rng=0)
    frame = result.to_frame().drop_duplicates("measure").set_index("measure")
    without = without or list(frame.index)
    assert list(frame.index[frame["ll"].isna()]) == without
    assert list(frame.index[frame["ul"].isna()]) == without
    assert list(frame.index[frame["no_interval"].str.contains(reason)]) == without
    assert frame["out_of_bag"].iloc[1:].notna().all()
    assert reason in str(result)


def test_intervals_of_no_width_warn():
    fit = optimal_cutpoints(np.arange(80) // 40, np.arange(80) // 40, 0, "Youden")
    with pytest.warns(ApproximationWarning, match="the cutoff and of the out-of-bag Se and of"):
        one = bootstrap_cutpoints(fit, 99, rng=0)["Youden"]["Global"]
    assert 0.8 < one.measures.loc["Youden", "ll"] < one.measures.loc["Youden", "ul"] == 1
    assert one.mean_cutoff == 1


@pytest.mark.filterwarnings("error")
def test_an_ordinary_result_states_its_rule_and_the_mean_cutoff_without_a_warning():
    result = bootstrap_cutpoints(fit_elas(), 999, rng=0)
    mean = result["Youden"]["Global"].mean_cutoff
    assert "positive if elas >= 37" in str(result)
    assert f"Mean of the resamples' cutoffs, another estimator: {mean:.4g}." in str(result)
    assert set(result.to_frame()["mean_cutoff"]) == {mean}


def test_an_ordered_markers_cutoffs_show_by_name():
    grade = pd.cut(ELAS["elas"], [0, 20, 36, 55, 999], labels=["none", "low", "mid", "high"])
    result = bootstrap_cutpoints(fit_elas(data=ELAS.assign(elas=grade)), 999, rng=0)
    assert "cutoff mid; 95% interval (low, high).\nRule: positive if elas >= mid." in str(result)
    assert set(result.to_frame()["cutoff"]) == {"mid"}
    assert "Mean of" not in str(result)
    assert [tick.get_text() for tick in result.plot(1).get_xticklabels()][-1] == "high"


def test_tied_optima_of_the_fit_are_all_reported():
    result = bootstrap_cutpoints(optimal_cutpoints([1, 3, 2, 4], [0, 0, 1, 1], 0, "Youden"), rng=0)
    frame = result.to_frame()
    assert frame.loc[frame["measure"] == "Se", ["cutoff", "estimate"]].values.tolist() == [
        [2, 1],
        [4, 0.5],
    ]
    assert "tied cutoffs 2, 4" in str(result)
    assert "one was taken at random" in str(result)


@pytest.mark.parametrize(
    ("marker", "interval"), [([7, 7, 7, 7], (7, 7)), ([1, 2, np.inf, np.inf], (2, np.inf))]
)
def test_a_cutoff_that_never_varies(marker, interval):
    result = bootstrap_cutpoints(optimal_cutpoints(marker, [0, 0, 1, 1], 0, "Youden"), 39, rng=0)
    assert result["Youden"]["Global"].interval == interval
    assert result.plot(1).get_title() == "Youden"


def test_counts_beyond_sixteen_bits():
    status = np.arange(150_000) % 2
    fit = optimal_cutpoints(status, status, 0, "Youden")
    table = bootstrap_cutpoints(fit, 3, conf_level=0.5, rng=0)["Youden"]["Global"].measures
    assert table.loc["Se", ["in_bag", "out_of_bag"]].tolist() == [1, 1]


def test_memory_grows_only_by_the_record_of_each_resample():
    fit, peaks = fit_elas(), []
    for n_resamples in (1000, 21_000):
        tracemalloc.start()
        bootstrap_cutpoints(fit, n_resamples, rng=0)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert (peaks[1] - peaks[0]) / 20_000 < 20


def test_results_are_immutable_and_pickle():
    fit = fit_elas(lambda c: c.Se + c.Sp)
    result = bootstrap_cutpoints(fit, 39, rng=0)
    before, one = result.to_frame(), result["Custom"]["Global"]
    for table in (one.measures, one.resamples):
        table.iloc[0, 0] = -1
    with pytest.raises(AttributeError):
        result.tie = "specific"
    pd.testing.assert_frame_equal(result.to_frame(), before)
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(result)).to_frame(), before)
    with pytest.raises(InputError, match="not the function"):
        bootstrap_cutpoints(pickle.loads(pickle.dumps(fit)))


def test_figures_show_the_numbers_and_names_stay_text():
    data = ELAS.assign(gender=ELAS["gender"].astype(str).replace("Male", r"<b>$\x$"))
    result = bootstrap_cutpoints(fit_elas(data=data, categorical_cov="gender"), 99, rng=0)
    assert "<b>" not in result._repr_html_()
    assert result.plot().shape == (4,)
    spikes, accuracy = result.plot(level=r"<b>$\x$")
    spikes.figure.draw_without_rendering()
    one = result["Youden"][r"<b>$\x$"]
    shares = {top[0]: top[1] / 100 for _, top in spikes.collections[0].get_segments()}
    assert shares == pytest.approx(one.resamples["cutoff"].value_counts(normalize=True).to_dict())
    assert accuracy.lines[1].get_xdata()[0] == one.measures.loc["Se", "out_of_bag"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_resamples": 10**9}, "from 1 to 1,000,000"),
        ({"n_resamples": 20}, "at least 39"),
        ({"method": "youden"}, "Did you mean 'Youden'"),
        ({"level": "male"}, "Did you mean 'Male'"),
        ({"tie": "mean"}, "'random', 'sensitive', 'specific'"),
        ({"conf_level": 95}, "below 1"),
        ({"rng": "seed"}, "rng must be"),
        ({"n_jobs": 0}, "n_jobs"),
    ],
)
def test_bad_arguments(by_gender, options, message):
    with pytest.raises(InputError, match=message):
        bootstrap_cutpoints(by_gender, **options)


def test_part_of_a_fit_is_refused(by_gender):
    with pytest.raises(InputError, match="pass method= or level="):
        bootstrap_cutpoints(by_gender["Youden"])
