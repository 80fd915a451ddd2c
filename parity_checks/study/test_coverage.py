"""A small part of each simulation, with bounds wide enough for its few trials."""

import pytest

from parity_checks.study import coverage


@pytest.mark.parametrize("floors", coverage.FLOORS)
def test_a_grey_zones_limits_cover(floors):
    found = coverage.zone(floors, 200, 30, 0.8, "plain", 80)
    del found["open"]
    assert min(found.values()) > 90


@pytest.mark.parametrize("floors", coverage.FLOORS)
def test_with_enough_subjects_they_cover_without_being_open(floors):
    found = coverage.zone(floors, 300, 300, 0.8, "plain", 40)
    assert found.pop("open") < 60
    assert min(found.values()) > 85


def test_a_planned_study_has_its_power():
    found = coverage.power(0.73, 0.9, 1.7, "normal", 600)
    assert found["Wilcoxon"] == pytest.approx(found["planned"], abs=4)


def test_a_planned_study_has_its_margin():
    assert 4.8 < coverage.margin(0.9, 0.05, "Exact", 500)["mean"] < 5.05
