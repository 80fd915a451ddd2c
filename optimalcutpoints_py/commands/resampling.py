"""What --bootstrap adds to a fit's output, with or without censoring."""

from collections.abc import Iterator

import pandas as pd

from optimalcutpoints_py.commands.figures import drawing
from optimalcutpoints_py.commands.outcome import Picture, Section
from optimalcutpoints_py.commands.request import Request
from optimalcutpoints_py.core.rules import RuleWriter
from optimalcutpoints_py.cutpoints.result import CutpointsFit
from optimalcutpoints_py.survival.result import SurvivalFit
from optimalcutpoints_py.validation.bootstrap import bootstrap_cutpoints
from optimalcutpoints_py.validation.bootstrap_result import CutpointsBootstrap
from optimalcutpoints_py.validation.limits import BOOTSTRAP_MEASURES

_ENDS = ("ll", "ul")
LAST_COLUMNS = (
    "mean_cutoff",
    *(f"{measure}_bootstrap_{end}" for measure in BOOTSTRAP_MEASURES for end in _ENDS),
    "no_interval",
)


def run(fit: CutpointsFit | SurvivalFit, request: Request) -> CutpointsBootstrap | None:
    """Resample a fit, if that was asked for."""
    return bootstrap_cutpoints(fit, **request.random) if request.seed else None


def section(resampled: CutpointsBootstrap) -> Section:
    """Give the bootstrap's own text and frame."""
    return Section("bootstrap", resampled.summary().text, resampled.to_frame())


def options(resampled: CutpointsBootstrap) -> dict[str, object]:
    """Give its options, for JSON."""
    return {"n_resamples": resampled.n_resamples, "tie": resampled.tie}


def with_columns(
    table: pd.DataFrame, resampled: CutpointsBootstrap, writer: RuleWriter
) -> pd.DataFrame:
    """Add the main figures to the fit's rows; tied cutoffs share them."""
    frame = resampled.to_frame()
    keys = [name for name in ("horizon", "method", "level") if name in frame]
    replicates = [one for by_part in resampled.values() for one in by_part.values()]
    rows = []
    for row, one in zip(frame[keys].drop_duplicates().to_dict("records"), replicates, strict=True):
        measures = one.measures
        row["cutoff_ll"], row["cutoff_ul"] = (
            writer.cutoff(end) if writer.labels and end == end else end for end in one.interval
        )
        row |= {f"{name}_out_of_bag": value for name, value in measures["out_of_bag"].items()}
        row |= {"n_tied": one.n_tied, "n_infeasible": one.n_infeasible}
        reason = next(iter(one.no_interval.values()), "")
        last = [one.mean_cutoff, *measures[list(_ENDS)].to_numpy().ravel(), reason]
        rows.append(row | dict(zip(LAST_COLUMNS, last, strict=True)))
    return table.merge(pd.DataFrame(rows), "left", keys)


def pictures(resampled: CutpointsBootstrap, legend: bool) -> Iterator[Picture]:
    """Show how each cutoff moves."""
    for method, by_part in resampled.items():
        for part in by_part:
            draw = drawing(resampled.plot, legend, which=1, method=method, level=part)
            yield Picture(draw, "The cutoffs that the resamples chose.")
