"""New subjects' values of several markers, to be scored by a fitted rule."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from optimalcutpoints_py.core.precision import DOUBLE, rounded
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.markers import as_new_marker
from optimalcutpoints_py.inputs.samples import new_columns


class Subjects(NamedTuple):
    """A matrix of subjects by markers, NaN where missing, with the subjects' row labels."""

    values: FloatArray
    labels: "pd.Index[Any]"
    precisions: tuple[int, ...]  # of each marker: the coarser of the fit's and the new values'


def read_subjects(names: Sequence[str], data: object, fitted: Sequence[int] = ()) -> Subjects:
    """Read a table, a matrix, or one subject as a Series or a dict of numbers.

    ``fitted`` gives the precision in which the fit had each marker, to which the values are
    rounded, so that a subject who is scored again gets the same score.
    """
    if isinstance(data, dict) and not any(map(pd.api.types.is_list_like, data.values())):
        data = {name: [value] for name, value in data.items()}
    elif isinstance(data, pd.Series):
        data = data.to_frame().T
    columns = new_columns(names, data)
    read = [as_new_marker(column, None) for column in columns]
    own = fitted or [DOUBLE] * len(names)
    bits = tuple(min(one.precision, fit) for one, fit in zip(read, own, strict=True))
    values = [rounded(one.values, each) for one, each in zip(read, bits, strict=True)]
    return Subjects(np.column_stack(values), columns[0].index, bits)
