import numpy as np
import pytest

from optimalcutpoints_py.core.rules import RuleWriter


@pytest.mark.parametrize("direction", ["<", ">"])
@pytest.mark.parametrize(("centre", "spread"), [(0, 1), (0, 1e-13), (1e9, 1), (1, 1e-15)])
def test_the_written_rule_classifies_the_sample_alike(direction, centre, spread):
    x = np.random.default_rng(0).normal(centre, spread, 40)
    writer = RuleWriter("x", direction, x)
    for cutoff in [*x, *(x[1:] + x[:-1]) / 2]:
        stated = eval(writer.rule(cutoff, digits=3).removeprefix("positive if "), {"x": x})
        assert (stated == (x >= cutoff if direction == "<" else x <= cutoff)).all()


def test_a_short_cutoff_stays_short():
    writer = RuleWriter("glu", "<", np.array([7e-6, 21.91, 128, np.inf]))
    assert [writer.cutoff(value) for value in writer.observed] == ["7e-06", "21.91", "128", "Inf"]


@pytest.mark.parametrize(
    ("direction", "cutoff", "condition"),
    [
        ("<", 2, ">= trace"),
        ("<", 2.5, ">= large"),
        (">", 2.5, "<= trace"),
        ("<", -np.inf, ">= neg"),
        ("<", 3.5, "> large"),
        (">", 0.5, "< neg"),
    ],
)
def test_an_ordered_marker_names_its_first_positive_category(direction, cutoff, condition):
    writer = RuleWriter("dip", direction, labels=("neg", "trace", "large"))
    assert writer.rule(cutoff) == f"positive if dip {condition}"
