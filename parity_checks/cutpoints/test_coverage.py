"""A small part of each simulation, with bounds wide enough for its few trials."""

from parity_checks.cutpoints import coverage


def test_the_pvalue_holds_its_level_on_noise_and_rs_does_not():
    found = coverage.level(100, 100, False, 200)
    assert found["R's"] > 50
    assert max(found["PADJMS"], found["permutation"]) < 8


def test_weighted_intervals_cover():
    assert min(coverage.weights("by marker", 100, 0.8, False, 300).values()) > 91


def test_the_band_covers():
    assert min(coverage.band(50, 50, 0.8, True, 0, 100).values()) > 90
