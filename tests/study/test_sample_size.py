import pickle

import pytest
from scipy import stats

from optimalcutpoints_py import ApproximationWarning, InputError, sample_size


def exact_margin(share, n):
    hits = share * n
    lower = stats.beta.ppf(0.025, hits, n - hits + 1)
    return (stats.beta.ppf(0.975, hits + 1, n - hits) - lower) / 2


@pytest.mark.parametrize(("share", "margin"), [(0.5, 0.2), (0.9, 0.05), (0.99, 0.001)])
def test_the_size_is_the_smallest_with_a_short_enough_exact_interval(share, margin):
    n = sample_size(Se=share, margin=margin).n_diseased
    assert exact_margin(share, n) <= margin < exact_margin(share, n - 1)
    assert sample_size(Sp=share, margin=margin, healthy_per_diseased=1.1).n_healthy == n
    given = sample_size(Se=share, n_diseased=n).to_frame()
    assert given.achieved[0] == pytest.approx(exact_margin(share, n))


def test_buderers_formula():
    # 1.96^2 * 0.9 * 0.1 / 0.05^2 is 138.3, and one in five is diseased.
    plan = sample_size(Se=0.9, margin=0.05, interval="Buderer", healthy_per_diseased=4)
    assert (plan.n_diseased, plan.n_healthy, plan.power) == (139, 556, None)


def test_a_study_meets_every_goal():
    plan = sample_size(auc=0.6, power=0.9, Se=0.8, Sp=0.7, margin=0.1, healthy_per_diseased=2)
    frame = pickle.loads(pickle.dumps(plan)).to_frame().set_index("measure")
    assert frame.diseased_needed.idxmax() == "AUC"
    assert 0.9 <= plan.power < 0.905
    assert (frame.achieved[1:] < 0.1).all()
    assert f"{plan.n_healthy} healthy and {plan.n_diseased} diseased" in str(plan)
    assert [ax.get_ylabel() for ax in plan.plot()] == ["Power", "Margin", "Margin"]


def test_the_power_of_given_sizes():
    power = sample_size(auc=0.73, n_diseased=41, n_healthy=72).power
    assert power == pytest.approx(0.9897453436, abs=1e-10)  # pROC 1.18.0
    assert sample_size(auc=0.7, n_diseased=100, healthy_per_diseased=1.1).n_healthy == 110


def test_a_tiny_study_warns():
    with pytest.warns(ApproximationWarning, match="at least 10 a group"):
        assert sample_size(auc=0.95, power=0.8).n_diseased == 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Give a goal"),
        ({"auc": 0.7}, "give either power"),
        ({"auc": 0.7, "power": 0.8, "n_diseased": 9}, "give either power"),
        ({"auc": 0.7, "power": 0.8, "margin": 0.1}, "margin needs the expected Se or Sp"),
        ({"auc": 0.5, "power": 0.8}, "above 0.5"),
        ({"auc": 0.7, "power": 80}, "below 1"),
        ({"Se": 0.9, "margin": 1e-9}, "widen it"),
        ({"auc": 0.7, "n_diseased": 9, "n_healthy": 9, "healthy_per_diseased": 2}, "leave one"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        sample_size(**options)
