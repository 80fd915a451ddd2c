"""The analyses of ``optimalcutpoints``: the fit, its bootstrap and the user's own cutoffs."""

import argparse
import warnings
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands import wording
from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.idle_options import warn_of_idle_flags
from optimalcutpoints_py.commands.outcome import Outcome, Section
from optimalcutpoints_py.commands.request import Request, read_request
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.samples import Study
from optimalcutpoints_py.cutpoints.fit import optimal_cutpoints
from optimalcutpoints_py.cutpoints.idle_options import IdleOptionWarning
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.inputs.samples import read_study
from optimalcutpoints_py.validation.accuracy import accuracy_at
from optimalcutpoints_py.validation.bootstrap import bootstrap_cutpoints
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap

_OWN_CUTOFF = "Chosen"  # stands for the method in a CSV row
# Components that R keeps in its result but leaves out of its summary.
_COMPONENTS = {
    "minimum_pvalue": "the unadjusted p-value",
    "sd_maximum_Efficiency": "the standard deviation of the accuracy",
}
_PANELS = {
    1: "the ROC curve",
    2: "the predictive ROC curve",
    3: "each criterion against the cutoff",
}


def prepare(arguments: argparse.Namespace) -> Callable[[Data], Outcome]:
    """Check the flags, and return the analysis."""
    return partial(_analyse, read_request(arguments))


def _analyse(request: Request, data: Data) -> Outcome:
    fit, sections, rows = None, {}, []
    options = {
        name: request.option(name) for name in ("direction", "pop_prev", "ci_fit", "conf_level")
    }
    options = {"methods": request.methods, **options, "control": asdict(request.control)}
    if request.methods:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", IdleOptionWarning)  # they are named as flags below
            fit = optimal_cutpoints(
                data.marker,
                methods=request.methods,
                **data.arguments,
                **request.shared,
                **request.fit_only,
            )
        study = fit.study
        sections["results"] = _fit_section(fit, request)
        rows.append(_with_empty_results(sections["results"].table, fit))
        paragraphs = list(wording.fit_paragraphs(fit, "pop_prev" in request.shared))
    else:
        study = read_study(
            data.marker, data.status, data.tag_healthy, data.table, data.categorical_cov
        )
        paragraphs = []
    warn_of_idle_flags(request)

    # These are checked against the levels before the bootstrap, which can take long.
    if request.cutoffs is not None:
        own = accuracy_at(
            _own_cutoffs(request, study), data.marker, **data.arguments, **request.shared
        )
    if fit is not None and request.bootstrap and request.seed:
        resampled = bootstrap_cutpoints(fit, rng=request.seed.value, **request.bootstrap)
        sections["bootstrap"] = _section("bootstrap", resampled, wording.BOOTSTRAP_CAPTION, request)
        rows[0] = rows[0].merge(_bootstrap_columns(resampled), "left", ["method", "level"])
        options["bootstrap"] = {"n_resamples": resampled.n_resamples, "tie": resampled.tie}
        paragraphs.append(wording.bootstrap_paragraph(resampled))
    elif fit is not None:
        paragraphs.append(wording.NO_VALIDATION)
    if request.cutoffs is not None:
        sections["cutoffs"] = _section("cutoffs", own, wording.CUTOFFS_CAPTION, request)
        rows.append(sections["cutoffs"].table.assign(method=_OWN_CUTOFF))
        options["cutoffs"] = request.cutoffs
        paragraphs += wording.cutoffs_paragraphs(own, study, "pop_prev" in request.shared, not fit)

    return Outcome(
        f"{'Optimal cutoffs' if fit else 'Accuracy'} of {data.marker}",
        data,
        study,
        options,
        list(sections.values()),
        sections[request.plotted].draw,
        _joined(rows),
        paragraphs,
        request.seed,
    )


def _fit_section(fit: CutpointsFit, request: Request) -> Section:
    table, summary = fit.to_frame(), fit.summary()
    for name in _COMPONENTS:
        rows = zip(table["method"], table["level"], strict=True)
        values = [getattr(fit[method][level], name) for method, level in rows]
        if any(value is not None for value in values):
            table[name] = np.array(values, dtype=float)
    if notes := list(_component_notes(fit)):
        summary = Summary(
            "\n".join([summary.text, *notes]),
            "\n".join([summary.html, *(f"<p>{escape(note)}</p>" for note in notes)]),
        )
    panels = " and ".join(_PANELS[n] for n in request.plot_options.get("which", (1, 2)))
    caption = f"The optimal cutoffs, marked on {panels}."
    return Section("results", summary, table, partial(fit.plot, **request.plot_options), caption)


def _component_notes(fit: CutpointsFit) -> Iterator[str]:
    for method, by_level in fit.items():
        for level, optimum in by_level.items():
            place = fit.study.describe(level)
            for name, meaning in _COMPONENTS.items():
                if (value := getattr(optimum, name)) is not None:
                    yield f"{method}{place}: {meaning} is {format_number(value)}."


def _section(key: str, result: Any, caption: str, request: Request) -> Section:
    summary = result.summary()
    text, html = (
        view.replace("The table of to_frame()", "The CSV or JSON output")
        for view in (summary.text, summary.html)
    )
    draw = result.plot if request.plot_options["legend"] else partial(_without_legends, result.plot)
    return Section(key, Summary(text, html), result.to_frame(), draw, caption)


def _without_legends(draw: Callable[[], Any]) -> Any:
    axes = draw()
    for ax in np.ravel(axes):
        if legend := ax.get_legend():
            legend.remove()
    return axes


def _with_empty_results(table: pd.DataFrame, fit: CutpointsFit) -> pd.DataFrame:
    """Keep a row where no cutoff qualifies, since a CSV file's reader sees no warning."""
    rows = [
        (method, level, *optimum.measures_acc.AUC)
        for method, by_level in fit.items()
        for level, optimum in by_level.items()
    ]
    areas = ["AUC", "AUC_ll", "AUC_ul"]
    every = pd.DataFrame(rows, columns=["method", "level", *areas])
    found = _nullable(table).drop(columns=areas)
    return every.merge(found, "left", ["method", "level"])[table.columns]


def _own_cutoffs(request: Request, study: Study) -> object:
    if request.cutoffs != "all":
        return request.cutoffs
    return {level: np.union1d(one.healthy, one.diseased) for level, one in study.samples.items()}


def _bootstrap_columns(resampled: CutpointsBootstrap) -> pd.DataFrame:
    """Give the bootstrap's main figures, in a row per method and level."""
    rows = []
    for method, by_level in resampled.items():
        for level, one in by_level.items():
            row: dict[str, object] = {"method": method, "level": level}
            row["cutoff_ll"], row["cutoff_ul"] = one.interval
            for measure, value in one.measures["out_of_bag"].items():
                row[f"{measure}_out_of_bag"] = value
            rows.append(row | {"n_tied": one.n_tied, "n_infeasible": one.n_infeasible})
    return pd.DataFrame(rows)


def _nullable(table: pd.DataFrame) -> pd.DataFrame:
    """Let a count stay whole beside empty cells."""
    return table.astype(dict.fromkeys(table.select_dtypes("integer").columns, "Int64"))


def _joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    """Stack the tables for CSV."""
    table = pd.concat(map(_nullable, tables), ignore_index=True)
    # The user's cutoffs come last and always have limits, which belong beside their measures.
    return table[list(dict.fromkeys(["method", *tables[-1].columns, *table.columns]))]
