"""What a command found, in the form that every output is made from."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import pandas as pd

from optimalcutpoints_py.commands.data import Data
from optimalcutpoints_py.commands.findings import Finding
from optimalcutpoints_py.core.arguments import check_integer
from optimalcutpoints_py.core.samples import Study


class Section(NamedTuple):
    """One result: its key in JSON, its summary's text and its frame."""

    key: str
    text: str
    table: pd.DataFrame


class Picture(NamedTuple):
    """A function that draws one panel and returns its Axes. Single panels can wrap on a phone."""

    draw: Callable[[], Any]
    caption: str


@dataclass(frozen=True)
class Story:
    """What the report tells: the rules, how far to trust them, and how they were found."""

    title: str
    conf_level: float
    findings: Sequence[Finding]
    trust: Sequence[str]
    pictures: Sequence[Picture]
    methods: Sequence[str]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)  # of text, by caption
    lead: str = ""  # a sentence before the rules
    paper_table: pd.DataFrame | None = None  # states the rules in full, for several markers
    table_notes: Sequence[str] = ()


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

    Attributes
    ----------
    studies : the rows that each marker was analysed on.
    table : the rows for CSV.
    draw : the figure for --plot.
    story : called only for a report.
    last_columns : those of the tables that follow all others, as they were added later.
    details : further keys for JSON.
    export : gives the table for a paper as the file with an extension.
    """

    data: Data
    studies: Mapping[str, Study]
    options: Mapping[str, Any]
    sections: Sequence[Section]
    table: pd.DataFrame
    draw: Callable[[], Any]
    story: Callable[[], Story]
    seed: Seed | None = None
    last_columns: Sequence[str] = ()
    details: Mapping[str, object] = field(default_factory=dict)
    export: Callable[[str], bytes] | None = None
    warnings: Sequence[str] = ()
