"""Where GsymPoint runs out of precision: its recorded output beside the exact solution."""

import numpy as np
import pytest
from scipy.stats import norm

from gsympoint_py import RCompatibilityWarning
from parity_checks.gsympoint.comparison import compare
from parity_checks.gsympoint.imprecise import FAR_APART, MIRRORED, PLATELETS, PRECISE, SODIUM
from parity_checks.recordings import load_recording

pytestmark = pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")


def recorded(case):
    (comparison,) = compare(case, load_recording("gsympoint_imprecise")[case.name])
    return comparison


@pytest.mark.parametrize("case", [PLATELETS, SODIUM], ids=lambda case: case.data)
def test_in_another_unit_r_gives_the_exact_solution(case):
    as_measured, rescaled = recorded(case), recorded(PRECISE[case.name])
    exact = case.fit(corrected=True)[case.methods[0]]["Global"].optimal_result.table
    assert (
        abs(as_measured.theirs["optimal.result"][0][0] - exact[0, 0]) > 1e-3 * case.table().x.std()
    )
    assert rescaled.problems() == []
    theirs = np.array(rescaled.theirs["optimal.result"])
    ours = exact / [[PRECISE[case.name].unit], [1], [1]]
    np.testing.assert_allclose(ours, theirs, rtol=1e-6)


def test_on_a_wide_marker_rs_el_search_stays_at_an_observation_and_we_warn():
    with pytest.warns(RCompatibilityWarning, match="cutoff 222865 is where R's search ends"):
        comparison = recorded(PLATELETS)
    assert comparison.agrees
    cutoff = comparison.theirs["optimal.result"][0][0]
    assert np.abs(PLATELETS.table()["x"] - cutoff).min() < 1e-3


def test_rs_box_cox_power_stops_where_the_transformed_marker_is_lost_in_rounding():
    comparison = recorded(SODIUM)
    (theirs,) = comparison.theirs["lambda"]
    assert comparison.ours.lambda_ < 2 * theirs < 0
    assert SODIUM.table()["x"].median() ** theirs < 1e-7


def test_far_apart_only_our_gpq_cutoff_balances_the_costs():
    assert recorded(PRECISE[FAR_APART.name]).problems() == []
    healthy, diseased = (norm(x.mean(), x.std()) for _, x in FAR_APART.table().groupby("status").x)
    comparison = recorded(FAR_APART)
    ours, theirs = (
        diseased.cdf(table[0][0]) / healthy.sf(table[0][0])
        for table in (comparison.ours.optimal_result.table, comparison.theirs["optimal.result"])
    )
    assert ours == pytest.approx(comparison.ours.rho)
    assert theirs < 1e-9


@pytest.mark.parametrize("case", MIRRORED, ids=lambda case: case.data)
def test_on_mirrored_groups_we_start_midway_and_so_does_r_unless_rounding_breaks_the_tie(case):
    comparison = recorded(case)
    assert comparison.agrees == (case in MIRRORED[:2])
    assert comparison.cutoff_errors[1:].max() < 1e-6
    ours, theirs = comparison.ours.optimal_result.table, comparison.theirs["optimal.result"]
    assert np.ceil(ours[0, 0]) == np.ceil(theirs[0][0])
