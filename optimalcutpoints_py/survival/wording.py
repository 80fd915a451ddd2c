"""The sentences and tables of `survival_cutpoints`' report."""

from collections.abc import Mapping

import pandas as pd

from optimalcutpoints_py.cutpoints.measures import MOST_TIES_SHOWN
from optimalcutpoints_py.cutpoints.optimum import Optimum
from optimalcutpoints_py.survival.follow_up import FollowUp

_SHOWN = ("Se", "Sp", "PPV", "NPV")


def groups(follow_up: FollowUp, controls: str) -> str:
    """Say who the cases and the controls are."""
    text = "Cases have the event by the horizon, and controls are followed beyond it"
    if follow_up.has_competing and controls == "non-cases":
        text += "\nor have a competing event"
    elif follow_up.has_competing:
        text += ".\nThose with a competing event are left out, also of the predictive values"
    return f"{text}."


def part(
    title: str, followed: Mapping[str, float], optima: Mapping[str, Optimum], conf_level: float
) -> list[str | pd.DataFrame]:
    """Report one level at one horizon."""
    auc, lower, upper = next(iter(optima.values())).measures_acc.AUC
    heading = (
        "{}{}: {n_events:,} events, {n_at_risk:,} still at risk, {n_censored:,} censored before; "
        "risk {risk:.3f}.\nAUC {:.3f} ({:g}% CI {:.3f} to {:.3f}), standard error {AUC_se:.4f}."
    ).format(title[0].upper(), title[1:], auc, 100 * conf_level, lower, upper, **followed)
    rows = []
    for method, optimum in optima.items():
        found = optimum.optimal_cutoff
        columns = {name: list(found.columns(name).values()) for name in _SHOWN}
        if not found.cutoff.size:
            rows.append({"method": method, "rule": optimum.rule_text()})
        for tie, cutoff in enumerate(found.cutoff[:MOST_TIES_SHOWN]):
            cells = {name: _cell(*(v[tie] for v in parts)) for name, parts in columns.items()}
            rows.append(
                {"method": method, "rule": optimum.measures_acc.writer.rule(cutoff)} | cells
            )
        if (rest := found.cutoff.size - MOST_TIES_SHOWN) > 0:
            rows.append({"method": method, "rule": f"and {rest:,} more in to_frame()"})
    return [heading, pd.DataFrame(rows)]


def _cell(value: float, *limits: float) -> str:
    return f"{value:.3f}" + (" ({:.3f} to {:.3f})".format(*limits) if limits else "")
