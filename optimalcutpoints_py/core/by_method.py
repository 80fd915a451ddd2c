"""What results indexed as ``result[method][level]`` have in common."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

import pandas as pd

from optimalcutpoints_py.core.arguments import check_choices, one_or_more
from optimalcutpoints_py.core.frozen import Named
from optimalcutpoints_py.core.levels import level_name
from optimalcutpoints_py.core.samples import Study

_One = TypeVar("_One")


def by_method(results: Mapping[str, Mapping[str, _One]]) -> Named[Named[_One]]:
    """Freeze nested dicts of results."""
    return Named("method", {name: Named("level", found) for name, found in results.items()})


class ByMethod(Mapping[str, Named[_One]]):
    """Mixin for a result with the field ``results``."""

    results: Named[Named[_One]]

    def __getitem__(self, method: str) -> Named[_One]:
        return self.results[method]

    def __iter__(self) -> Iterator[str]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    @property
    def methods(self) -> list[str]:
        """The names of the methods, in the order asked for."""
        return list(self.results)

    @property
    def levels(self) -> list[str]:
        """The names of the levels, in R's order."""
        return list(self[self.methods[0]])


class StudyFit(ByMethod[_One]):
    """Mixin for a fit that also has the field ``study``."""

    study: Study

    @property
    def levels_cat(self) -> list[str] | None:
        """The levels, or None if there is only one, as in R."""
        return self.levels if len(self.levels) > 1 else None

    @property
    def data(self) -> pd.DataFrame:
        """The rows and columns that were used."""
        return self.study.data


def chosen_methods(result: ByMethod[_One], method: object) -> tuple[str, ...]:
    """Check a ``method=`` argument, whose default is every method of a result."""
    return check_choices("method", result.methods if method is None else method, result.methods)


def chosen_levels(result: ByMethod[_One], level: object) -> tuple[str, ...]:
    """Check a ``level=`` argument, whose default is every level of a result."""
    names = result.levels if level is None else map(level_name, one_or_more("level", level))
    return check_choices("level", names, result.levels)
