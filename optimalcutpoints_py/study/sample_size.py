"""`sample_size`: how many subjects a study of a marker needs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.arguments import (
    check_choice,
    check_integer,
    check_number,
    check_probability,
    suggests_arguments,
)
from optimalcutpoints_py.core.display import Reportable, Summary, report
from optimalcutpoints_py.core.errors import ApproximationWarning, InputError, warn
from optimalcutpoints_py.core.figures import GREY, panel_grid
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.phrases import group_sizes
from optimalcutpoints_py.core.plot_style import PlotStyle
from optimalcutpoints_py.study.sample_size_goals import (
    INTERVALS,
    MOST_SUBJECTS,
    AucGoal,
    MarginGoal,
    rounded_up,
)

_FEWEST_FOR_A_TEST = 10


@dataclass(frozen=True, eq=False, repr=False)
class SampleSize(Frozen, Reportable):
    """The size of a study, and what it achieves.

    Attributes
    ----------
    n_diseased, n_healthy : the subjects that meet every goal, rounded up; or those given.
    power : the power of the AUC's test with those subjects; None without ``auc``.
    """

    n_diseased: int
    n_healthy: int
    _goals: tuple[AucGoal | MarginGoal, ...]
    _healthy_per_diseased: float

    @property
    def power(self) -> float | None:
        first = self._goals[0]
        return self._achieved(first) if isinstance(first, AucGoal) else None

    def _achieved(self, goal: AucGoal | MarginGoal) -> float:
        return float(goal.achieved(np.array(self.n_diseased), np.array(self.n_healthy)))

    def to_frame(self) -> pd.DataFrame:
        """Return a row per goal: what it alone needs, not rounded, and what the study achieves."""
        rows = []
        for goal in self._goals:
            needed = math.nan if goal.target is None else goal.diseased(self._healthy_per_diseased)
            rows.append(
                {
                    "measure": goal.measure,
                    "expected": goal.expected,
                    "goal": goal.kind,
                    "target": math.nan if goal.target is None else goal.target,
                    "achieved": self._achieved(goal),
                    "diseased_needed": needed,
                    "healthy_needed": needed * self._healthy_per_diseased,
                }
            )
        return pd.DataFrame(rows)

    def summary(self) -> Summary:
        """State the sizes, and what they achieve."""
        total = f"{self.n_diseased + self.n_healthy:,} subjects"
        lines = "\n".join(goal.sentence(self._achieved(goal)) for goal in self._goals)
        return report(f"{total}: {group_sizes(self.n_healthy, self.n_diseased)}", lines)

    @suggests_arguments
    def plot(self, *, ax: Any = None) -> Any:
        """Draw the power or the margin against the number of diseased, in a panel per goal.

        Parameters
        ----------
        ax : Axes or sequence of Axes, optional
            One for each goal. The default is a new figure.

        Returns
        -------
        Axes, or an array of Axes for several goals
        """
        axes = panel_grid(ax, len(self._goals))
        per_diseased = self.n_healthy / self.n_diseased
        diseased = np.linspace(0.25, 2, 141) * self.n_diseased
        for panel, goal in zip(axes, self._goals, strict=True):
            look = PlotStyle().curve(panel)
            panel.plot(diseased, goal.achieved(diseased, diseased * per_diseased), **look)
            panel.plot(self.n_diseased, self._achieved(goal), "o", color=look["color"])
            if goal.target is not None:
                panel.axhline(goal.target, color=GREY, linewidth=0.8, linestyle=":")
            panel.set_title(f"{goal.measure} of {goal.expected:g}")
            panel.set_xlabel(f"Diseased subjects, with {per_diseased:.3g} healthy each")
            panel.set_ylabel(goal.kind.capitalize())
        return axes[0] if len(axes) == 1 else axes


@suggests_arguments
def sample_size(
    *,
    auc: float | None = None,
    power: float | None = None,
    healthy_per_diseased: float = 1,
    Se: float | None = None,
    Sp: float | None = None,
    margin: float | None = None,
    sig_level: float = 0.05,
    alternative: str = "two.sided",
    conf_level: float = 0.95,
    interval: str = "Exact",
    n_diseased: int | None = None,
    n_healthy: int | None = None,
) -> SampleSize:
    """Plan a study that shows an AUC to exceed 0.5, or estimates Se and Sp to within a margin.

    With several goals the study meets them all.

    Parameters
    ----------
    auc, power : float, optional
        The expected AUC, and the wanted chance that its test is significant. The formula is that
        of ``power.roc.test`` in R's pROC.
    healthy_per_diseased : float
        The ratio of the groups. In a cohort with prevalence p it is (1 - p) / p.
    Se, Sp, margin : float, optional
        The expected sensitivity, specificity or both at a cutoff fixed in advance, and half the
        wanted width of their intervals.
    sig_level : float
        The level of the AUC's test.
    alternative : {"two.sided", "greater"}
        Its sides. pROC's ``"one.sided"`` and SciPy's ``"two-sided"`` work too.
    conf_level : float
        The level of the intervals.
    interval : str
        The interval that you will report: any ``ci_SeSp`` of `control_cutpoints`, or ``"Buderer"``
        for the plain normal formula z^2 p (1 - p) / margin^2, which asks for fewer subjects.
    n_diseased, n_healthy : int, optional
        In place of ``power`` and ``margin``: find what a study of this size achieves.

    Returns
    -------
    SampleSize
        With ``n_diseased`` and ``n_healthy``, rounded up, and ``power``.

    Examples
    --------
    >>> plan = sample_size(auc=0.73, power=0.9, healthy_per_diseased=1.7)
    >>> plan.n_diseased, plan.n_healthy
    (25, 42)
    """
    per_diseased = check_number("healthy_per_diseased", healthy_per_diseased, 1e-9, 1e9)
    is_given = n_diseased is not None or n_healthy is not None
    if auc is None and Se is None and Sp is None:
        raise InputError("Give a goal: auc and power, or Se or Sp and margin.")
    _check_pair("auc", auc is not None, "power", power, is_given)
    _check_pair("Se or Sp", Se is not None or Sp is not None, "margin", margin, is_given)
    sig_level = check_number("sig_level", sig_level, 0, 0.5)
    conf_level = check_probability("conf_level", conf_level)
    interval = check_choice("interval", interval, INTERVALS)
    tail = sig_level / _sides(alternative)

    goals: list[AucGoal | MarginGoal] = []
    if auc is not None:
        power = None if power is None else check_number("power", power, sig_level, 1)
        goals.append(AucGoal(check_number("auc", auc, 0.5, 1), power, sig_level, tail))
    margin = None if margin is None else check_number("margin", margin, 0, 0.5)
    for measure, share in (("Se", Se), ("Sp", Sp)):
        if share is not None:
            expected = check_probability(measure, share)
            goals.append(MarginGoal(measure, expected, margin, conf_level, interval))

    if is_given:
        sizes = _given_sizes(n_diseased, n_healthy, per_diseased)
    else:
        needed = max(goal.diseased(per_diseased) for goal in goals)
        sizes = rounded_up(needed), rounded_up(needed * per_diseased)
    if auc is not None and min(sizes) < _FEWEST_FOR_A_TEST:
        warn(
            f"With {min(sizes)} subject(s) in a group, the normal approximation behind this power "
            f"is poor, and so is the AUC's test. Plan for at least {_FEWEST_FOR_A_TEST} a group.",
            ApproximationWarning,
        )
    return SampleSize(*sizes, tuple(goals), per_diseased)


def _check_pair(goal: str, has_goal: bool, name: str, target: object, has_sizes: bool) -> None:
    if target is not None and not has_goal:
        raise InputError(f"{name} needs the expected {goal}; give that too, or leave {name} out.")
    if has_goal and (target is not None) == has_sizes:
        raise InputError(
            f"With {goal}, give either {name}, to find the sizes, or n_diseased and n_healthy, "
            f"to find the {name}."
        )


def _sides(alternative: object) -> int:
    if isinstance(alternative, str):
        alternative = alternative.replace("-", ".")
    chosen = check_choice("alternative", alternative, ("two.sided", "greater", "one.sided"))
    return 2 if chosen == "two.sided" else 1


def _given_sizes(n_diseased: object, n_healthy: object, per_diseased: float) -> tuple[int, int]:
    diseased, healthy = (
        None if size is None else check_integer(name, size, 1, MOST_SUBJECTS)
        for name, size in (("n_diseased", n_diseased), ("n_healthy", n_healthy))
    )
    if diseased is None:
        assert healthy is not None
        return rounded_up(healthy / per_diseased), healthy
    if healthy is not None and per_diseased != 1:
        raise InputError("n_diseased and n_healthy fix healthy_per_diseased; leave one out.")
    return diseased, rounded_up(diseased * per_diseased) if healthy is None else healthy
