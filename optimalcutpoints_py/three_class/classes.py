"""From the user's values or table to three sorted samples."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from optimalcutpoints_py.core.arguments import (
    Direction,
    check_direction,
    one_or_more,
    suggests_arguments,
)
from optimalcutpoints_py.core.errors import DataWarning, InputError, listing, warn
from optimalcutpoints_py.core.frozen import Frozen
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.triples import count_both_orders
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.columns import Column, find_column
from optimalcutpoints_py.inputs.samples import read_ordered_panel, read_values
from optimalcutpoints_py.inputs.tables import as_table

ARGUMENTS = ("x", "y", "z")


@dataclass(frozen=True, eq=False)
class ThreeSamples(Frozen):
    """Three classes' values, sorted, and negated for direction ``>`` so that they tend to rise."""

    values: tuple[FloatArray, ...]
    names: tuple[str, ...]
    direction: Direction

    @property
    def sign(self) -> float:
        """The factor between the marker and the stored values."""
        return 1.0 if self.direction == "<" else -1.0

    def describe(self) -> str:
        """Word the expected order and the sizes of the classes."""
        sized = (
            f"{name} (n = {len(v):,})" for name, v in zip(self.names, self.values, strict=True)
        )
        return f"Classes: {f' {self.direction} '.join(sized)}"


def read_three(
    x: object, y: object, z: object, direction: object, *, finite: bool = False
) -> ThreeSamples:
    """Read three samples. Series with three different names lend them to the classes."""
    side = check_direction(direction)
    values = []
    for argument, source in zip(ARGUMENTS, (x, y, z), strict=True):
        if isinstance(source, str):
            raise InputError(
                f"{argument} must hold one class's values, not the name {source!r}. For a table, "
                "pass *three_class.split(marker, status, order, data) in place of x, y and z."
            )
        sample = read_values(argument, source, finite=finite)
        if side == ">":
            sample = -sample
        sample.sort()
        values.append(sample)
    given = [getattr(source, "name", None) for source in (x, y, z)]
    names = tuple(name for name in given if isinstance(name, str))
    return ThreeSamples(tuple(values), names if len(set(names)) == 3 else ARGUMENTS, side)


def warn_if_uninformative(samples: ThreeSamples) -> None:
    """Warn of a constant marker, and of one that orders the classes better in reverse."""
    x, y, z = samples.values
    if min(x[0], y[0], z[0]) == max(x[-1], y[-1], z[-1]):
        warn("The marker is constant, so it cannot tell the classes apart.", DataWarning)
    # Medians in order settle the usual case without counting the triples.
    elif not x[len(x) // 2] < y[len(y) // 2] < z[len(z) // 2]:
        forward, backward = (counts.vus for counts in count_both_orders(x, y, z))
        if backward > max(forward, 1 / 6):
            other = ">" if samples.direction == "<" else "<"
            warn(
                f"The marker orders the classes better the other way (VUS {backward:.3f} against "
                f'{forward:.3f}). Check the order of the classes, or pass direction="{other}".',
                DataWarning,
            )


def three_labels(order: object) -> list[object]:
    """Check that ``order`` lists three classes."""
    labels = one_or_more("class in order", order)
    if len(labels) != 3 or isinstance(order, set | frozenset):
        raise InputError(
            f"order must be a list of three classes, the healthiest first, not {listing(labels)}."
        )
    return labels


@suggests_arguments
def split(
    marker: object, status: object, order: object, data: object = None
) -> tuple[Column, Column, Column]:
    """Split a marker by class, for `vus`, `roc_surface` and `youden`.

    Parameters
    ----------
    marker, status : str or array_like
        Column names of ``data``, or one value per subject. Rows that lack either are left out,
        with a warning.
    order : sequence
        The three values of ``status``, the healthiest first.
    data : DataFrame or dict, optional

    Returns
    -------
    tuple of three Series
        The marker's values in each class, named after the class.

    Examples
    --------
    >>> from optimalcutpoints_py import three_class
    >>> data = {"level": [1, 5, 3, 2], "stage": ["none", "late", "early", "none"]}
    >>> x, y, z = three_class.split("level", "stage", ["none", "early", "late"], data)
    >>> x.name, x.tolist()
    ('none', [1.0, 2.0])
    """
    labels = three_labels(order)
    table = as_table(data)
    column = find_column("marker", marker, table)
    panel = read_ordered_panel(column.to_frame(), status, labels, table, finite=False)
    x, y, z = (
        pd.Series(group[:, 0], name=level_name(label), copy=True)
        for group, label in zip(panel.groups, labels, strict=True)
    )
    return x, y, z
