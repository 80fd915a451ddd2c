"""A small part of the simulation behind the limits of predictive values and likelihood ratios."""

import numpy as np
import pytest
from scipy.special import ndtr

from parity_checks.gsympoint.coverage import SETTINGS, coverage


def test_the_truth_is_the_binormal_closed_form():
    accuracy = ndtr(0.6)
    odds = accuracy / (1 - accuracy)
    np.testing.assert_allclose(SETTINGS[0].truth(), [odds, 1 / odds, accuracy, accuracy], 1e-6)


def test_gpq_covers_in_unequal_groups():
    shares, count = coverage(SETTINGS[2], "GPQ", 150, 1)
    assert count == 150
    assert shares == pytest.approx([0.945] * 4, abs=0.05)
