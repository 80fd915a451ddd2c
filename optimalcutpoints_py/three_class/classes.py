"""From the user's values or table to three sorted samples."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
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
from optimalcutpoints_py.core.precision import DOUBLE, rounded
from optimalcutpoints_py.core.triples import count_both_orders
from optimalcutpoints_py.core.types import FloatArray
from optimalcutpoints_py.inputs.columns import Column
from optimalcutpoints_py.inputs.formula import formula_skips_status
from optimalcutpoints_py.inputs.groups import MARKER_NAME, groups_or_columns, split_marker
from optimalcutpoints_py.inputs.samples import read_groups, read_new_marker
from optimalcutpoints_py.inputs.status import rows_by_class

ARGUMENTS = ("x", "y", "z")


@dataclass(frozen=True, eq=False)
class ThreeSamples(Frozen):
    """Three classes' values, sorted, and negated for direction ``>`` so that they tend to rise."""

    values: tuple[FloatArray, ...]
    names: tuple[str, ...]
    direction: Direction
    marker_name: str = "marker"
    marker_labels: tuple[str, ...] | None = None  # of an ordered marker, whose values are 1, 2, ...
    precision: int = DOUBLE

    @property
    def sign(self) -> float:
        """The factor between the marker and the stored values."""
        return 1.0 if self.direction == "<" else -1.0

    def describe(self) -> str:
        """Word the expected order and the sizes of the classes."""
        sized = (
            f"{name} (n = {len(v):,})" for name, v in zip(self.names, self.values, strict=True)
        )
        text = f"Classes: {f' {self.direction} '.join(sized)}"
        if self.marker_labels is None:
            return text
        scale = ", ".join(f"{code} = {name}" for code, name in enumerate(self.marker_labels, 1))
        return f"{text}\nValues of {self.marker_name}: {scale}"

    def rule(self) -> str:
        """Word how the cutpoints c1 and c2 classify."""
        first, middle, third = self.names
        healthier, sicker = ("<=", ">") if self.direction == "<" else (">=", "<")
        return (
            f"Rule: {first} if {self.marker_name} {healthier} c1, {third} if {self.marker_name} "
            f"{sicker} c2, otherwise {middle}."
        )

    def comparable(self, values: object, cutoffs: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Read new values, and return them and some cutoffs in one precision, both rising."""
        new = read_new_marker(values, self.marker_labels)
        bits = min(new.precision, self.precision)
        return self.sign * rounded(new.values, bits), self.sign * rounded(cutoffs, bits)


def read_three(
    x: object, y: object, z: object, direction: object, *, finite: bool = False
) -> ThreeSamples:
    """Read three samples. Series with three different names lend them to the classes."""
    side = check_direction(direction)
    read = read_groups(dict(zip(ARGUMENTS, (x, y, z), strict=True)), finite=finite, ordinal=True)
    values = tuple(np.sort(one.values if side == "<" else -one.values) for one in read)
    given = [getattr(source, "name", None) for source in (x, y, z)]
    names = tuple(name for name in given if isinstance(name, str) and name)
    return ThreeSamples(
        values,
        names if len(set(names)) == 3 else ARGUMENTS,
        side,
        x.attrs.get(MARKER_NAME, "marker") if isinstance(x, pd.Series) else "marker",
        read[0].labels,
        read[0].precision,
    )


def warn_if_uninformative(
    samples: ThreeSamples,
    measure: str = "VUS",
    both_ways: Callable[[], tuple[float, float]] | None = None,
) -> None:
    """Warn of a constant marker, and of one that orders the classes better in reverse.

    ``both_ways`` gives a caller's own measure in the stated direction and in the other.
    """
    x, y, z = samples.values
    if min(x[0], y[0], z[0]) == max(x[-1], y[-1], z[-1]):
        warn("The marker is constant, so it cannot tell the classes apart.", DataWarning)
    # Medians in order settle the usual case without counting the triples.
    elif not x[len(x) // 2] < y[len(y) // 2] < z[len(z) // 2]:
        forward, backward = (
            both_ways() if both_ways else (c.vus for c in count_both_orders(x, y, z))
        )
        if backward > max(forward, 1 / 6):
            other = ">" if samples.direction == "<" else "<"
            warn(
                f"The marker orders the classes better the other way ({measure} {backward:.3f} "
                f"against {forward:.3f}). Check the order of the classes, or pass "
                f'direction="{other}".',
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


@formula_skips_status
@suggests_arguments
def split(
    marker: object, status: object = None, order: object = None, data: object = None
) -> tuple[Column, Column, Column]:
    """Split a marker by class.

    `vus`, `roc_surface`, `youden` and ``npi.vus`` take these same arguments in place of three
    samples. With a marker and a status given by their values, pass ``order=`` by keyword there.

    Parameters
    ----------
    marker, status : str or array_like
        Column names of ``data``, or one value per subject. Rows that lack either are left out,
        with a warning. ``marker`` may be a formula, ``"marker ~ status"``.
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
    names = [level_name(label) for label in labels]
    x, y, z = split_marker(marker, status, data, names, lambda _, s: rows_by_class(s, labels))
    return x, y, z


takes_columns = groups_or_columns(split)
