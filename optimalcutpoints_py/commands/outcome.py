"""What a command found, in the form that every output is made from."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.core.arguments import check_integer
from optimalcutpoints_py.core.display import Summary
from optimalcutpoints_py.core.errors import listing
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.r_format import format_number
from optimalcutpoints_py.core.samples import Study


@dataclass(frozen=True)
class Section:
    """One analysis: its key in JSON, its views, and a function that draws it and returns Axes."""

    key: str
    summary: Summary
    table: pd.DataFrame
    draw: Callable[[], Any]
    caption: str


@dataclass(frozen=True)
class Seed:
    """The seed of R's generator or of NumPy's."""

    generator: Literal["R", "NumPy"]
    value: int

    @classmethod
    def of_numpy(cls, given: int | None) -> "Seed":
        """Draw a seed if none is given, so that the output can say how to repeat any run."""
        if given is None:
            return cls("NumPy", secrets.randbelow(2**31))
        return cls("NumPy", check_integer("rng", given, 0, 2**53 - 1))  # exact in any JSON reader

    @property
    def sentence(self) -> str:
        flag = "--seed" if self.generator == "R" else "--rng"
        return f"Random numbers came from {self.generator}'s generator, with {flag} {self.value}."


@dataclass(frozen=True)
class Outcome:
    """The analyses of one run.

    ``draw`` is for --plot, ``table`` for CSV, and ``methods`` are the report's paragraphs.
    """

    title: str
    data: Data
    study: Study
    options: Mapping[str, Any]
    sections: Sequence[Section]
    draw: Callable[[], Any]
    table: pd.DataFrame
    methods: Sequence[str]
    seed: Seed | None = None
    warnings: Sequence[str] = ()

    @property
    def diseased_tags(self) -> list[str]:
        found = self.study.data.iloc[:, 1].unique()
        return [level_name(value) for value in found if value != self.data.tag_healthy]

    def sample(self) -> pd.DataFrame:
        """Describe the marker in each level and group."""
        rows = []
        for level, sample in self.study.samples.items():
            for group, values in (("healthy", sample.healthy), ("diseased", sample.diseased)):
                with np.errstate(all="ignore"):  # a marker may be infinite
                    sd = values.std(ddof=1) if values.size > 1 else np.nan
                    q1, median, q3 = np.quantile(values, [0.25, 0.5, 0.75])
                    row = {"level": level, "group": group, "n": values.size, "mean": values.mean()}
                row |= {"sd": sd, "min": values.min(), "q1": q1, "median": median, "q3": q3}
                rows.append(row | {"max": values.max()})
        return pd.DataFrame(rows)

    def rows_sentence(self) -> str:
        """Count the rows that were used and those that were not."""
        samples, table, dropped = self.study.samples.values(), self.data.table, self.study.n_dropped
        sentence = (
            f"Used {len(table) - dropped:,} of {len(table):,} rows: "
            f"{sum(sample.healthy.size for sample in samples):,} healthy and "
            f"{sum(sample.diseased.size for sample in samples):,} diseased."
        )
        if not dropped:
            return sentence
        incomplete = table.isna()
        return (
            f"{sentence} Left out {dropped:,} with a missing value in "
            f"{listing(table.columns[incomplete.any()])}: "
            f"row{'s' * (dropped > 1)} {listing(table.index[incomplete.any(axis=1)])}."
        )


def setting(name: str, value: object) -> str:
    """Write an option and its value for a reader."""
    items = value if isinstance(value, list | tuple) else [value]
    shown = (format_number(item, 15) if isinstance(item, float) else str(item) for item in items)
    return f"{name} = {' '.join(shown)}"


def rule_sentence(direction: str, study: Study) -> str:
    """Say what counts as a positive test, and in which groups it was studied."""
    side = "above" if direction == "<" else "below"
    sentence = f"A value of {study.marker_name} at or {side} the cutoff counts as a positive test."
    if study.covariate_name is None:
        return sentence
    return f"{sentence} Each level of {study.covariate_name} was analysed by itself."
