"""Finding the columns and the sheet that the caller asked for."""

from collections.abc import Callable, Sequence

from optimalcutpoints_py.core.arguments import suggestion, unknown_name
from optimalcutpoints_py.core.errors import InputError, listing, quoted
from optimalcutpoints_py.files.cells import Cell, loose, loose_all, tidy, tidy_all


def _matches(name: str, names: Sequence[str]) -> list[int]:
    """Letter case counts only where the names themselves differ in nothing else."""
    return _places(tidy(name), tidy_all(names)) or _places(loose(name), loose_all(names))


def _places(key: str, keys: list[str]) -> list[int]:
    return [position for position, found in enumerate(keys) if found == key]


def holds_names(row: Sequence[Cell], wanted: Sequence[str]) -> bool:
    """Tell whether a row has every wanted name; it has not when none is wanted."""
    return bool(wanted) and {loose(name) for name in wanted} <= set(loose_all(row))


def column_positions(names: Sequence[str], wanted: Sequence[str], advice: str = "") -> list[int]:
    """Find each wanted column among a table's names."""
    positions = []
    for name in wanted:
        found = _matches(name, names)
        if not found:
            raise InputError(
                f"There is no column {quoted(name)}.{suggestion(name, names)} "
                f"The columns are {listing(names, limit=30)}.{advice}"
            )
        if len(found) > 1:
            raise InputError(
                f"Columns {listing(position + 1 for position in found)} are all named "
                f"{quoted(name)}; rename all but one."
            )
        if found[0] in positions:
            raise InputError(f"The column {quoted(names[found[0]])} is asked for twice.")
        positions.extend(found)
    return positions


def choose_sheet(
    kind: str, names: Sequence[str], chosen: str | None, tests: Sequence[Callable[[str], bool]]
) -> str:
    """Take the chosen sheet, or the only one left by the first test that leaves any."""
    if not names:
        raise InputError(f"The file holds no {kind}. Save the table as CSV.")
    if chosen is not None:
        if not (found := _matches(chosen, names)):
            raise InputError(unknown_name(kind, chosen, names))
        return names[found[0]]
    candidates = list(names)
    for test in tests if len(names) > 1 else ():
        if passing := [name for name in names if test(name)]:
            candidates = passing
            break
    if len(candidates) > 1:
        raise InputError(
            f"The file has {len(candidates)} {kind}s that could hold the data: "
            f"{listing(candidates, limit=30)}. Choose one with sheet=."
        )
    return candidates[0]
