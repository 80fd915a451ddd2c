import numpy as np
import pytest

from gsympoint_py import ApproximationWarning, InputError, control_gsym_point, gsym_point
from gsympoint_py.simulation import simulate_gam
from gsympoint_py.simulation.gam_study import ScenarioCell, main_negative_interval
from optimalcutpoints_py.gam.curve import fit_risk_curve

INF, NAN = np.inf, np.nan


@pytest.fixture(scope="module")
def study():
    return simulate_gam("c", 30, 60, trials=60, rng=1, progress=False)


def test_means_reproduce_table_6_4_in_an_unbalanced_design(study):
    # At the sample's own prevalence of 2/3, the cutoff of the risk would be near 0.63.
    printed = [0.4543, 0.4994, 2.4798, 0.7932, 1.5060, 0.5049]
    table = study.to_frame()
    assert (abs(table["mean"] - printed) < 3.5 * table.bias_se).all()
    assert table.true.round(2).tolist() == [0.49, 0.50, 2.48, 0.78, 1.51, 0.50]
    assert "coverage" not in table
    assert "ll" not in study.estimates()


@pytest.mark.filterwarnings("ignore::optimalcutpoints_py.CutpointWarning")
def test_a_trial_is_gsym_point_on_the_fitted_risk_and_on_the_marker(study):
    groups = ScenarioCell("c", 30, 60, "risk", None, {}).sample(1, 7)
    marker, status = np.concatenate(groups), np.repeat([0, 1], [30, 60])
    curve = fit_risk_curve(*groups, prevalence=0.5)
    ours = study.estimates().query("trial == 7").set_index(["scale", "parameter"]).estimate
    for scale, values in (("risk", curve.risk(marker)), ("marker", marker)):
        fit = gsym_point("EL", None, values, status, 0, control=control_gsym_point(B=39))
        point = fit["EL"]["Global"].optimal_result
        assert ours[scale, "cutoff"] == pytest.approx(point.cutoff["Value"].iloc[0])
        assert ours[scale, "Specificity"] == pytest.approx(point.Specificity["Value"].iloc[0])
    boundaries = np.array([ours["risk", "lower_boundary"], ours["risk", "upper_boundary"]])
    assert curve.risk(boundaries) == pytest.approx(ours["risk", "cutoff"])


@pytest.mark.parametrize(
    ("positive", "expected"),
    [
        ([[-INF, 2], [7, INF]], (2, 7)),
        ([[6, INF]], (NAN, 6)),
        ([[-INF, 3]], (3, NAN)),
        ([[0.5, 2], [8, 9.5]], (2, 8)),
        ([[-INF, 0.5], [1.5, 4], [9, INF]], (4, 9)),
        ([[-INF, INF]], (NAN, NAN)),
        ([], (NAN, NAN)),
    ],
)
def test_the_negative_interval_with_most_subjects_gives_the_boundaries(positive, expected):
    found = main_negative_interval(np.reshape(positive, (-1, 2)), np.arange(11.0))
    np.testing.assert_array_equal(found, expected)


def test_a_missing_boundary_costs_only_its_own_row():
    with pytest.warns(ApproximationWarning, match="a boundary is missing"):
        table = simulate_gam(["a", "b"], trials=20, rng=1, progress=False).to_frame()
    assert table.query("failed > 0").parameter.tolist() == ["lower_boundary"]
    assert "lower_boundary" not in table.query("model == 'a'").parameter.tolist()


@pytest.mark.parametrize(
    ("arguments", "message"), [(("d",), "Unknown model 'd'"), (("a", 5), "n0 must be")]
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate_gam(*arguments)
