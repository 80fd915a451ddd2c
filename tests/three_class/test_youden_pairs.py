from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optimalcutpoints_py import DataWarning, InputError, NoCutoffWarning, three_class

unwarned = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
sample = st.lists(st.integers(0, 6), min_size=1, max_size=7)


def rates(x, y, z, c1, c2):
    correct = [v <= c1 for v in x], [c1 < v <= c2 for v in y], [v > c2 for v in z]
    return [Fraction(sum(flags), len(flags)) for flags in correct]


@unwarned
@given(sample, sample, sample)
def test_every_tied_pair_is_found(x, y, z):
    pairs = combinations_with_replacement([-np.inf, *sorted({*x, *y, *z})], 2)
    index = {pair: sum(rates(x, y, z, *pair)) for pair in pairs}
    best = [list(pair) for pair, value in index.items() if value == max(index.values())]
    found = three_class.youden(x, y, z)
    assert (found.cutoffs.tolist(), found.n_tied) == (best, len(best))
    assert found.index == float(max(index.values()))
    assert found.rates.tolist() == [list(map(float, rates(x, y, z, *pair))) for pair in best]
    mirrored = three_class.youden(*(-np.array(s) for s in (x, y, z)), direction=">")
    assert (-mirrored.cutoffs).tolist() == best


@unwarned
@given(sample, sample, sample, st.sampled_from("<>"))
def test_predictions_give_the_rates_and_are_missing_where_pairs_disagree(x, y, z, direction):
    found = three_class.youden(x, y, z, direction=direction)
    last = found.n_tied - 1
    named = zip((x, y, z), "xyz", strict=True)
    shares = [(found.predict(values, pair=last) == name).mean() for values, name in named]
    assert shares == pytest.approx(found.rates[last].tolist())
    values = np.arange(-1, 8)
    sign = 1 if direction == "<" else -1
    classes = (sign * values > sign * found.cutoffs[:, :, None]).sum(axis=1)
    agreed = np.where(np.ptp(classes, axis=0) == 0, classes[0], -1)
    assert found.predict(values).cat.codes.tolist() == agreed.tolist()


def test_predict_keeps_row_labels_and_tells_of_disagreement():
    found = three_class.youden([1, 3], [2, 4], [5, 6])
    with pytest.warns(NoCutoffWarning, match="disagree on 1 value"):
        classes = found.predict(pd.Series([1, 2, 4, 9, np.nan], index=[*"abcde"]))
    assert classes.dropna().to_dict() == {"a": "x", "c": "y", "d": "z"}
    with pytest.raises(InputError, match="pair must be"):
        found.predict([1], pair=2)


def test_a_class_that_is_never_right_is_flagged():
    with pytest.warns(DataWarning, match="nobody in 'y'"):
        assert three_class.youden([1, 2, 3], [0, 0, 0, 9, 9], [4, 5, 6]).index == 2


def test_identical_samples_do_not_exhaust_memory():
    values = np.arange(20_000)
    with pytest.warns(DataWarning, match="only the first 1,000,000"):
        found = three_class.youden(values, values, values)
    assert (found.index, found.n_tied) == (1, 20_001 * 20_002 // 2)
    assert "The first 20 of 200,030,001" in str(found)


def test_summary_frame_and_plot_state_the_same_rule():
    found = three_class.youden([6, 5], [4, 3], [2, 1], direction=">")
    assert found.to_frame().iloc[0].tolist() == [5, 3, 1, 1, 1, 3]
    assert "x if marker >= c1, z if marker < c2, otherwise y" in str(found)
    first_class, _, _, *cutpoints = found.plot().lines
    assert first_class.get_xydata().tolist() == [[5, 0], [5, 0.5], [6, 1]]
    assert [line.get_xdata()[0] for line in cutpoints] == [5, 3]
