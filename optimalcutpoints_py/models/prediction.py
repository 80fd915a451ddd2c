"""Classifying new subjects, each by the cutoff for their own covariates."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.errors import InputError, NoCutoffWarning, listing, warn
from optimalcutpoints_py.cutpoints.criteria import Criterion
from optimalcutpoints_py.inputs.covariates import read_new_covariates
from optimalcutpoints_py.inputs.prediction import Prediction
from optimalcutpoints_py.inputs.samples import read_new_markers
from optimalcutpoints_py.inputs.tables import is_table
from optimalcutpoints_py.models.analysis import Analysis
from optimalcutpoints_py.models.tables import distinct_subjects, extrapolated, read_prevalences


def classify(
    analysis: Analysis, criteria: Sequence[Criterion], data: Any, pop_prev: Any, tie: str | None
) -> Prediction:
    """Read the marker and the covariates from a table, and apply each method."""
    marker = analysis.study.marker_name
    if isinstance(data, dict) and all(map(np.isscalar, data.values())):
        data = {name: [value] for name, value in data.items()}
    if not is_table(data):
        names = [marker, *(covariate.name for covariate in analysis.covariates)]
        raise InputError(f"Each subject has their own cutoff, so give a table of {listing(names)}.")
    rows, sign = read_new_covariates(analysis.covariates, data), analysis.model.scale.sign
    values = sign * read_new_markers([marker], data)[:, 0]
    distinct, own, positions = distinct_subjects(rows, read_prevalences(pop_prev, data, len(rows)))
    optima, notes = analysis.solve(criteria, analysis.subjects(distinct, own, limits=False))
    for note in extrapolated(analysis, rows)[1] + notes:
        warn(*note)
    columns = {}
    for name, found in optima.items():
        ends = pd.Series(sign * found["cutoff"]).groupby(found["subject"]).agg(["min", "max"])
        lowest, highest = ends.reindex(positions).to_numpy(np.float64).T
        first = values >= (highest if tie == "specific" else lowest)
        undecided = first != (values >= (lowest if tie == "sensitive" else highest))
        if undecided.any():
            warn(
                f"The optima of {name} disagree on {undecided.sum():,} subject(s), whose "
                "predictions are missing. Choose one with tie='sensitive' or tie='specific'.",
                NoCutoffWarning,
            )
        columns[name] = pd.arrays.BooleanArray(
            first, undecided | np.isnan(values) | np.isnan(lowest)
        )
    frame = pd.DataFrame(columns, index=data.index if isinstance(data, pd.DataFrame) else None)
    return frame.iloc[:, 0] if len(columns) == 1 else frame
