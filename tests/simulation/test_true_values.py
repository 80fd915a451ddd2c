import numpy as np
import pytest
import scipy.stats
from scipy import stats

from gsympoint_py import DataWarning, InputError
from gsympoint_py.simulation import true_values
from gsympoint_py.simulation.distributions import check_distribution
from gsympoint_py.simulation.models import check_models, thesis_pair


@pytest.mark.parametrize(
    ("model", "healthy_mean", "diseased_mean", "back"),
    [("a", 6.5, 7.25, float), ("b", 3.5, 2.75, lambda y: y**-3), ("c", 2.5, 3.25, np.exp)],
)
def test_binormal_symmetry_points_have_their_closed_form(model, healthy_mean, diseased_mean, back):
    row = true_values(model, 0.9).iloc[0]
    assert row.cutoff == pytest.approx(back((0.5 * healthy_mean + 0.3 * diseased_mean) / 0.8))
    assert row.Specificity == pytest.approx(stats.norm.cdf(0.75 / 0.8))
    assert row.Sensitivity == pytest.approx(row.Specificity)


@pytest.mark.parametrize("model", check_models(list("abcdef"), 0.8), ids=lambda model: model.name)
def test_draws_attain_the_true_accuracy(model):
    cutoff, Sp, Se = model.true_point(4)
    rng = np.random.default_rng(1)
    healthy, diseased = (
        part.rvs(size=100_000, random_state=rng) for part in (model.healthy, model.diseased)
    )
    assert (healthy < cutoff).mean() == pytest.approx(Sp, abs=0.005)
    assert (diseased >= cutoff).mean() == pytest.approx(Se, abs=0.005)
    assert (diseased > healthy).mean() == pytest.approx(0.8, abs=0.005)
    assert 4 * (1 - Sp) == pytest.approx(1 - Se)
    check_distribution(model.healthy, "healthy")
    check_distribution(model.diseased, "diseased")


def test_a_third_decimal_of_the_parameter_gives_every_digit_of_table_4_1():
    table = true_values(thesis_pair("c", 2.806), rho=[0.1, 0.25, 0.5, 1, 2, 4, 10])
    printed = [8.436, 10.383, 11.997, 13.664, 15.353, 17.055, 19.318]
    assert table.cutoff.round(3).tolist() == printed


@pytest.mark.parametrize("rho", [1e-6, 0.3, 1, 1e6])
@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_own_pair_in_any_unit_and_far_into_the_tails(rho, unit):
    row = true_values((stats.expon(scale=unit), stats.expon(scale=2 * unit)), rho=rho).iloc[0]
    # With s = exp(-c / 2), the point solves rho s^2 = 1 - s.
    s = 2 / (1 + np.sqrt(1 + 4 * rho))
    assert row.cutoff / unit == pytest.approx(-2 * np.log(s), rel=1e-8)
    assert (row.model, row.auc) == ("custom", 0.6667)


def test_a_cutoff_of_zero_and_heavy_tails():
    pairs = {"zero": (stats.norm(-1), stats.norm(1)), "heavy": (stats.cauchy(), stats.cauchy(2))}
    assert true_values(pairs).cutoff.tolist() == pytest.approx([0, 1], abs=1e-12)


@pytest.mark.skipif(not hasattr(scipy.stats, "Mixture"), reason="needs SciPy 1.15")
def test_scipy_random_variables_serve_as_distributions():
    def mixture(*parts):
        return stats.Mixture([stats.Normal(mu=mu, sigma=sigma) for mu, sigma in parts])

    pair = mixture((10, 1), (13, 1)), mixture((12.39, 1), (16.39, 5**0.5))
    assert true_values(pair).cutoff[0] == pytest.approx(true_values("e", 0.8).cutoff[0])


def test_a_swapped_pair_warns():
    with pytest.warns(DataWarning, match="AUC of 0.2398, below 0.5"):
        true_values((stats.norm(1), stats.norm(0)))


class WrongCdf:
    rvs, cdf = stats.norm(0).rvs, stats.norm(1).cdf


class OwnGenerator:
    cdf = stats.norm().cdf

    def rvs(self, size, random_state):
        return np.random.default_rng().normal(size=size)


@pytest.mark.parametrize(
    ("model", "auc", "message"),
    [
        ("g", 0.8, "Unknown model 'g'"),
        ("a", None, "defined for auc=0.7, 0.8 and 0.9"),
        ("a", 0.75, "pass your own pair"),
        ([], 0.8, "at least one model"),
        (3, None, "a pair of distributions"),
        (stats.norm(), None, "a pair of distributions"),
        ({"mine": "a"}, None, "a pair of distributions"),
        ((stats.norm(), stats.norm(1)), 0.8, "fix the AUC"),
        ((stats.norm(), [1.0, 2.0]), None, "diseased distribution needs cdf"),
        ((stats.gamma, stats.norm()), None, "healthy distribution could not be used"),
        ((stats.norm(0, -1), stats.norm()), None, "could not be used"),
        ((stats.poisson(3), stats.poisson(5)), None, "tied values"),
        ((WrongCdf(), stats.norm(1)), None, "do not follow its own cdf"),
        ((OwnGenerator(), stats.norm(1)), None, "no seed could repeat"),
    ],
)
def test_bad_models_are_refused(model, auc, message):
    with pytest.raises(InputError, match=message):
        true_values(model, auc)


@pytest.mark.parametrize("rho", [1e-6, 0.3, 4, 1e6])
def test_the_least_favourable_prevalence_balances_the_densities(rho):
    healthy, diseased = stats.expon(), stats.expon(scale=2)
    row = true_values((healthy, diseased), rho=rho).iloc[0]
    odds = row.least_favourable_prevalence / (1 - row.least_favourable_prevalence)
    assert odds == pytest.approx(rho * healthy.pdf(row.cutoff) / diseased.pdf(row.cutoff), rel=1e-5)


@pytest.mark.parametrize(("rho", "dented"), [(0.1, False), (1, True), (10, True)])
def test_the_least_favourable_prevalence_against_a_search_of_both_grids(rho, dented):
    healthy, diseased = thesis_pair("e", 11.43)
    cutoffs, prevalences = np.linspace(5, 25, 2001), np.linspace(0, 1, 2001)[:, None]
    costs = rho * (1 - healthy.cdf(cutoffs)), diseased.cdf(cutoffs)
    least = ((1 - prevalences) * costs[0] + prevalences * costs[1]).min(axis=1) / min(rho, 1)
    row = true_values("e", 0.7, rho).iloc[0]
    assert row.least_favourable_prevalence == pytest.approx(least.argmax() / 2000, abs=0.002)
    assert (least.max() != pytest.approx(row.minimax_risk, abs=1e-4)) == dented


def test_separate_groups_have_no_risk_and_no_least_favourable_prevalence():
    row = true_values((stats.uniform(0, 1), stats.uniform(2, 1))).iloc[0]
    assert row.minimax_risk == 0
    assert np.isnan(row.least_favourable_prevalence)
