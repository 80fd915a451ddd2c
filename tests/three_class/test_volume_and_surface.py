import pickle
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from optimalcutpoints_py import ApproximationWarning, DataWarning, InputError, three_class

unwarned = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.DataWarning")
tied_sample = st.lists(st.integers(0, 4), min_size=1, max_size=6)


def normal_classes(sizes=(30, 25, 20), deviations=(1, 1.5, 0.7)):
    rng = np.random.default_rng(0)
    return [rng.normal(1.2 * k, deviations[k], sizes[k]) for k in range(3)]


def weight(x, y, z):
    """Elkhafifi's equation 5.10."""
    if x == y == z:
        return 1 / 6
    return 1 if x < y < z else 1 / 2 if x <= y <= z else 0


@unwarned
@given(tied_sample, tied_sample, tied_sample)
def test_empirical_vus_is_the_mean_weight_of_all_triples(x, y, z):
    triples = list(product(x, y, z))
    expected = np.mean([weight(*triple) for triple in triples])
    assert three_class.vus(x, y, z).estimate == pytest.approx(expected)
    assert three_class.vus(z, y, x, direction=">").estimate == pytest.approx(expected)
    strict = np.mean([a < b < c for a, b, c in triples])
    assert three_class.vus(x, y, z, ties="strict").estimate == pytest.approx(strict)


@pytest.mark.parametrize("deviations", [(1, 1, 1), (1, 3, 0.5), (5, 0.01, 2), (0.05, 4, 0.05)])
def test_trinormal_vus_is_kangs_equation_3(deviations):
    samples = normal_classes(deviations=deviations)
    first, middle, third = (stats.norm(s.mean(), s.std(ddof=1)) for s in samples)
    grid = np.linspace(*middle.interval(1 - 1e-14), 40_001)
    expected = integrate.simpson(first.cdf(grid) * third.sf(grid) * middle.pdf(grid), x=grid)
    assert three_class.vus(*samples, method="trinormal").estimate == pytest.approx(expected, 1e-8)


@pytest.mark.parametrize("method", ["empirical", "trinormal"])
@pytest.mark.parametrize("scale", [1e-200, 1e-13, 1e200, -1])
def test_the_unit_does_not_matter(method, scale):
    samples = normal_classes()
    scaled = [scale * s for s in samples]
    found = three_class.vus(*scaled, method=method, direction="<" if scale > 0 else ">")
    assert found.estimate == pytest.approx(three_class.vus(*samples, method=method).estimate)


@pytest.mark.parametrize(("method", "error"), [("empirical", 1e-12), ("trinormal", 1e-4)])
def test_the_surface_encloses_the_vus(method, error):
    found = three_class.vus(*normal_classes(), method=method)
    centres = (np.arange(600) + 0.5) / 600  # 600 cells split the 30 and the 20 steps evenly
    volume = found.surface.height(centres[:, None], centres).mean()
    assert volume == pytest.approx(found.estimate, abs=error)


def test_with_ties_the_surface_sends_a_value_at_a_cutpoint_to_the_healthier_class():
    samples = [1, 2, 2, 3], [2, 3, 3], [3, 3, 4]
    centres = (np.arange(12) + 0.5) / 12
    volume = three_class.roc_surface(*samples).height(centres[:, None], centres).mean()
    assert volume == pytest.approx(np.mean([x < y <= z for x, y, z in product(*samples)]))


def test_surface_heights_at_the_edges_of_steps():
    x, y, z = np.arange(10), np.arange(10) + 0.5, np.arange(10) + 20
    surface = three_class.roc_surface(x, y, z)
    # Three of the x lie at or below 2, and that leaves eight of the y.
    assert surface.height([0, 0.1 * 3, 0.31, 1], 0.5).tolist() == pytest.approx([1, 0.8, 0.7, 0.1])
    assert surface.height(0, 1) == 0  # equation 5.5 puts the quantile at 0 below every value
    frame = surface.to_frame(n_grid=3).set_index(["p1", "p3"])
    assert frame.loc[(1.0, 0.5), "p2"] == pytest.approx(0.1)
    with pytest.raises(InputError, match="p3 is a rate"):
        surface.height(0.5, 80)
    with pytest.raises(InputError, match="as many of each"):
        surface.height([0.1, 0.2], [0.1, 0.2, 0.3])
    with pytest.raises(InputError, match="rows of p1 differ in length"):
        surface.height([[0.1], [0.1, 0.2]], 0.5)


def test_a_count_beyond_64_bits():
    n = 2_200_000
    found = three_class.vus(np.zeros(n), np.arange(n) % 2, np.full(n, 2.0))
    assert found.estimate == 0.75


def test_bootstrap_spread_is_that_of_the_u_statistic():
    x, y, z = normal_classes(sizes=(60, 50, 40))
    found = three_class.vus(x, y, z, ci_fit=True, n_resamples=1000, conf_level=0.9, rng=1)
    ordered = (x[:, None, None] < y[:, None]) & (y[:, None] < z)
    placements = [ordered.mean(axis=axes) for axes in [(1, 2), (0, 2), (0, 1)]]
    error = np.sqrt(sum(p.var() / len(p) for p in placements))
    assert found.ul - found.ll == pytest.approx(2 * 1.645 * error, rel=0.1)
    assert (found.ll + found.ul) / 2 == pytest.approx(found.estimate, abs=0.3 * error)
    assert found.to_frame().iloc[0].tolist() == [found.estimate, found.ll, found.ul]
    assert "90% percentile interval from 1,000 resamples" in str(found)


def test_trinormal_bootstrap_is_seeded_and_bears_constant_resamples():
    options = {"method": "trinormal", "ci_fit": True, "n_resamples": 60, "rng": 3}
    first, second = (three_class.vus([1, 3], [2, 4], [3, 6], **options) for _ in range(2))
    np.testing.assert_array_equal(first.replicates, second.replicates)
    assert 0 <= first.ll < first.estimate < first.ul <= 1


def test_an_interval_with_no_width_is_flagged():
    with pytest.warns(ApproximationWarning, match="no width"):
        three_class.vus([1, 2], [3, 4], [5, 6], ci_fit=True, n_resamples=50)


def test_a_reversed_marker_is_reported_and_not_flipped():
    with pytest.warns(DataWarning, match='direction=">"'):
        assert three_class.vus([5, 6], [3, 4], [1, 2]).estimate == 0


def test_constant_missing_and_infinite_values():
    with pytest.warns(DataWarning, match="constant"):
        assert three_class.vus([1, 1], [1], [1]).estimate == pytest.approx(1 / 6)
    with pytest.warns(DataWarning, match="Left out 1 of 3"):
        assert three_class.vus([1, None, 2], [3], [4]).estimate == 1
    assert three_class.vus([-np.inf, 1], [2], [np.inf]).estimate == 1


@pytest.mark.parametrize(
    ("samples", "options", "message"),
    [
        (([1], [], [3]), {}, "y has no values"),
        (([1], [2], ["<0.5"]), {}, "must be numeric"),
        (("marker", "status", [0, 1, 2]), {}, "data= is required"),
        (([1, 2], [3, 3], [4, 5]), {"method": "trinormal"}, "only one distinct value"),
        (([1, 2], [3, 4], [5, np.inf]), {"method": "trinormal"}, "infinite"),
        (([1], [2], [3]), {"method": "normal"}, "Did you mean 'trinormal'"),
        (([1], [2], [3]), {"ci_fit": True, "n_resamples": 10}, "too few"),
        (([1], [2], [3]), {"conf_level": 95}, "conf_level"),
    ],
)
def test_bad_input(samples, options, message):
    with pytest.raises(InputError, match=message):
        three_class.vus(*samples, **options)


def test_split_follows_the_order_and_names_the_classes():
    data = pd.DataFrame({"m": [5.0, 1, 3, 2], "stage": ["late", "none", "early", "none"]})
    samples = three_class.split("m", "stage", ["none", "early", "late"], data)
    assert "none (n = 2) < early (n = 1) < late (n = 1)" in str(three_class.vus(*samples))
    for order, message in [
        (["none", "early"], "three classes"),
        (["none", "early", "gone"], "does not occur"),
        (["none", "early", "early"], "each value"),
    ]:
        with pytest.raises(InputError, match=message):
            three_class.split("m", "stage", order, data)


@pytest.mark.parametrize("analyse", [three_class.vus, three_class.roc_surface, three_class.youden])
def test_results_pickle_and_leave_the_data_alone(analyse):
    samples = normal_classes()
    result = analyse(*samples)
    np.testing.assert_array_equal(np.concatenate(samples), np.concatenate(normal_classes()))
    restored = pickle.loads(pickle.dumps(result))
    pd.testing.assert_frame_equal(restored.to_frame(), result.to_frame())
    assert "<table" in restored._repr_html_()


@pytest.mark.parametrize("method", ["empirical", "trinormal"])
def test_plot_labels_each_axis_with_its_class(method):
    named = [pd.Series(s, name=n) for s, n in zip(normal_classes(), "ABC", strict=True)]
    found = three_class.vus(*named, method=method)
    ax = found.plot()
    assert [label[-1] for label in (ax.get_xlabel(), ax.get_zlabel(), ax.get_ylabel())] == [*"ABC"]
    assert f"{found.estimate:.3f}" in ax.get_title()
    ax.figure.draw_without_rendering()
    assert ax.zaxis.label.get_window_extent().x0 >= 0
    with pytest.raises(InputError, match="3-D axes"):
        found.plot(ax.figure.add_subplot())
