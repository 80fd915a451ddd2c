"""R's search on functions whose minimum is known, and what `corrected` changes."""

import warnings

import numpy as np
import pytest

from gsympoint_py import RCompatibilityWarning, gsym_point, load_dataset
from gsympoint_py.r_search import search_as_r


def test_searches_run_together_as_they_would_alone():
    minima, starts = np.array([-3, 0.5, 40, 7e3]), np.array([1, 0.1, 38, 6990.0])

    def objectives(rows, x):
        return np.sqrt(1 + (x - minima[rows]) ** 2)

    together = search_as_r(objectives, starts)
    np.testing.assert_allclose(together, minima, atol=1e-3)
    for row, end in enumerate(together):
        assert search_as_r(lambda _, x, row=row: objectives([row], x), starts[[row]]) == [end]


@pytest.mark.parametrize("width", [1e-3, 1, 300, 1e5])
def test_a_resolution_saves_values_and_moves_no_end_visibly(width):
    rng, asked = np.random.default_rng(1), []
    minima = rng.normal(10 * width, width, 200)
    starts = rng.normal(minima, width)

    def objectives(rows, x):
        asked.append(len(rows))
        return 3 + np.log1p(((x - minima[rows]) / width) ** 2)

    in_full, n_in_full = search_as_r(objectives, starts), sum(asked)
    asked.clear()
    cut_short = search_as_r(objectives, starts, 1e-7 * width)
    np.testing.assert_allclose(cut_short, in_full, rtol=0, atol=2e-7 * width)
    assert sum(asked) <= n_in_full * (0.9 if width <= 1 else 1)


@pytest.mark.parametrize("value", [np.nan, np.inf])
def test_a_search_without_a_slope_gives_nan(value):
    assert np.isnan(search_as_r(lambda _, x: np.full(len(x), value), np.ones(2))).all()


def test_a_long_search_is_cut_short(monkeypatch):
    monkeypatch.setattr("gsympoint_py.r_search.MOST_VALUES", 20)
    assert np.isnan(search_as_r(lambda _, x: -x, np.ones(1))).all()


def melanoma_cutoff(unit, corrected):
    data, control = load_dataset("melanoma"), {"B": 39, "corrected": corrected}
    fit = gsym_point("EL", None, unit * data["X"], data["group"], 0, CFN=2, control=control, rng=1)
    return fit["EL"]["Global"].optimal_result.table[0, 0] / unit


def test_the_default_has_the_thesiss_eighth_digit_and_warns_only_of_a_visible_difference():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert f"{melanoma_cutoff(1, False):.7f}" == "-1.2382325"
        assert f"{melanoma_cutoff(1e6, True):.7f}" == "-1.2382324"
    with pytest.warns(RCompatibilityWarning, match=r"is at -1238232; .*corrected=True"):
        assert abs(melanoma_cutoff(1e6, False) + 1.2382324) > 0.01
