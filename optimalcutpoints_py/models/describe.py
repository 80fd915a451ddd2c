"""A fitted model in words and tables."""

import math

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.rules import RuleWriter, rule_writer
from optimalcutpoints_py.models.analysis import Analysis
from optimalcutpoints_py.models.design import term_columns
from optimalcutpoints_py.models.estimates import VALUES
from optimalcutpoints_py.models.estimation import GROUPS
from optimalcutpoints_py.models.laws import Kernel

_DIGITS = 5


def bandwidths(analysis: Analysis) -> tuple[float, ...] | None:
    """Return each group's bandwidth in the marker's unit, at its typical spread."""
    model, found = analysis.model, []
    for number, group in enumerate(model.groups):
        if model.scale.unit is None or not isinstance(group.law, Kernel):
            return None
        typical = math.exp(np.log(model.moments(number, analysis.matrices[number])[1]).mean())
        found.append(group.law.bandwidth * typical * model.scale.unit)
    return tuple(found)


def coefficients(analysis: Analysis) -> pd.DataFrame:
    """Return the regressions of the marker, or of (marker ** power - 1) / power, as R's lm would.

    A spline has no coefficient to give, so with one the intercept is missing too.
    """
    model, scale = analysis.model, analysis.model.scale
    shift, unit = scale.reference, scale.unit
    if unit is None:
        power, log = float(model.power[0]), math.log(scale.reference)
        with np.errstate(over="ignore"):
            unit, shift = np.exp(power * log), np.expm1(power * log) / power if power else log
    columns = {}
    for name, group in zip(GROUPS, model.groups, strict=True):
        for part, factor, origin in (
            ("mean", scale.sign * unit, shift),
            ("log_sd", 1, np.log(unit)),
        ):
            terms = [term for term in model.terms if part == "mean" or term.in_spread]
            values = factor * (group.mean if part == "mean" else group.spread)[0]
            own = {"(Intercept)": origin + values[0]}
            for term, where in zip(terms, term_columns(terms), strict=True):
                if term.levels is not None:
                    labels = [f"{term.name}[{level}]" for level in term.levels[1:]]
                    own |= dict(zip(labels, values[where], strict=True))
                    continue
                slope = math.nan if term.curved else values[where.start] / (term.high - term.low)
                own["(Intercept)"] -= slope * (term.low + term.high) / 2
                own[term.name] = slope
            columns[f"{name}_{part}"] = own
    return pd.DataFrame(columns)


def _cutoff_digits(analysis: Analysis) -> int:
    """Add the leading digits that all the marker's values share."""
    pooled = np.concatenate(analysis.values)
    return _DIGITS + max(0, math.floor(math.log10(np.abs(pooled).max() / np.ptp(pooled))))


def rules(analysis: Analysis, table: pd.DataFrame) -> dict[str, list[str]]:
    """Word each row's rule, under its method."""
    writer, count = rule_writer(analysis.study, analysis.direction), len(analysis.covariates)
    if count:
        writer = RuleWriter(writer.marker_name, writer.direction)
    found: dict[str, list[str]] = {}
    digits = _cutoff_digits(analysis)
    for _, row in table.iterrows():
        given = zip(analysis.covariates, row.iloc[:count], strict=True)
        where = ", ".join(f"{c.name} = {value if c.levels else f'{value:g}'}" for c, value in given)
        texts = found.setdefault(row["method"], [])
        if not math.isnan(row["cutoff"]):
            texts.append((f"at {where}: " if where else "") + writer.rule(row["cutoff"], digits))
    return found


def opening(analysis: Analysis, errors: str) -> str:
    """Say what was fitted, to whom, and how the limits were found."""
    model, (healthy, diseased) = analysis.model, analysis.model.groups
    dropped = analysis.study.n_dropped
    parts = [
        f"{healthy.n:,} healthy and {diseased.n:,} diseased"
        + (f"; {dropped:,} left out for a missing value." if dropped else "."),
        f"Prevalence {analysis.pop_prev:g}."
        if analysis.pop_prev
        else f"Prevalence {model.share[0]:.4g}, the sample's.",
    ]
    if model.scale.has_power:
        parts.append(f"Box-Cox power {model.power[0]:.4g}.")
    if widths := bandwidths(analysis):
        parts.append(f"Bandwidths {widths[0]:.4g} and {widths[1]:.4g}.")
    if model.terms:
        names = [f"{t.name} (a spline)" if t.curved else t.name for t in model.terms]
        spread = [term.name for term in model.terms if term.in_spread]
        parts.append(f"The mean follows {', '.join(names)}.")
        parts.append(f"The spread follows {', '.join(spread)}." if spread else "Constant spread.")
    if model.terms or errors == "empirical":
        parts.append(f"{errors.capitalize()} errors.")
    if analysis.draws is not None:
        kind = "pivotal draws" if errors == "normal" else "resamples"
        parts.append(
            f"{100 * analysis.conf_level:g}% limits from {analysis.draws.n_draws:,} {kind}."
        )
    return "\n".join(parts)


def optima(analysis: Analysis, table: pd.DataFrame) -> list[str | pd.DataFrame]:
    """Return each method's rules and measures."""
    blocks: list[str | pd.DataFrame] = []
    count = len(analysis.covariates)
    for method, texts in rules(analysis, table).items():
        own = table[(table["method"] == method) & table["cutoff"].notna()]
        if not texts:
            blocks.append(f"{method}: no cutoff qualifies")
        elif count:
            shown = {"cutoff": _cells(own, "cutoff", _cutoff_digits(analysis))}
            shown |= {name: _cells(own, name) for name in ("Se", "Sp", "AUC")}
            sign = ">=" if analysis.direction == "<" else "<="
            blocks.append(f"{method}: positive if {analysis.study.marker_name} {sign} cutoff")
            blocks.append(own.iloc[:, :count].reset_index(drop=True).assign(**shown))
        else:
            for text, (_, row) in zip(texts, own.iterrows(), strict=True):
                blocks += [f"{method}: {text}", _measures(row)]
    return blocks if count else [f"AUC {_cells(table, 'AUC')[0]}", *blocks]


def adjusted(auc: float, limits: tuple[float, float] | None) -> list[str | pd.DataFrame]:
    return [f"Covariate-adjusted AUC {_with_limits(auc, *limits or ())}"]


def _with_limits(*numbers: float, digits: int = _DIGITS) -> str:
    value, *limits = (f"{number:.{digits}g}" for number in numbers)
    return f"{value} ({', '.join(limits)})" if limits else value


def _cells(table: pd.DataFrame, name: str, digits: int = _DIGITS) -> list[str]:
    columns = [each for each in (name, f"{name}_ll", f"{name}_ul") if each in table]
    return [_with_limits(*row, digits=digits) for row in table[columns].to_numpy()]


def _measures(row: "pd.Series[float]") -> pd.DataFrame:
    names = [name for name in VALUES if not math.isnan(row[name])]
    parts = {"Value": "", "ll": "_ll", "ul": "_ul"} if "cutoff_ll" in row else {"Value": ""}
    return pd.DataFrame({part: [row[n + end] for n in names] for part, end in parts.items()}, names)
