"""One case's output from R and from Python, in one shape, and where the two differ."""

import functools
import itertools
import re
import warnings
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from optimalcutpoints_py import CutpointWarning, optimal_cutpoints
from optimalcutpoints_py.cutpoints.measures import ERRORS, MEASURES
from parity_checks.cutpoints.cases import R_METHODS, Case
from parity_checks.r_session import run_r

# {"numbers": {"<level> [<method>] <component>": [...]}, "print": text, "summary": text}
Output: TypeAlias = dict[str, Any]
TOLERANCE = 1e-9
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?")
_COMPONENTS = "criterion optimal_criterion stat RR minimum_pvalue sd_maximum_Efficiency".split()  # noqa: SIM905


def dotted(arguments: dict[str, Any]) -> dict[str, Any]:
    """Give arguments their names in R."""
    return {name.replace("_", "."): value for name, value in arguments.items()}


def _arguments(case: Case) -> dict[str, Any]:
    return {"tag_healthy": 0, "conf_level": 0.95} | case.arguments


@functools.cache
def _load_reference() -> None:
    run_r("source(path); NULL", path=str(Path(__file__).with_name("reference.R")))


def r_output(case: Case) -> Output:
    """Run a case in R."""
    _load_reference()
    flat = run_r(
        "reference(data, methods, arguments, control)",
        data=case.data,
        methods=R_METHODS,
        arguments=dotted(_arguments(case)),
        control=dotted(case.control),
    )
    values = iter(flat["values"])
    numbers = {
        name: list(itertools.islice(values, length))
        for name, length in zip(flat["names"], flat["lengths"], strict=True)
    }
    return {"numbers": numbers, "print": flat["print"][0], "summary": flat["summary"][0]}


def _by_column(table: Any) -> Any:
    return np.ravel(np.asarray(table, dtype=float), order="F")


def python_output(case: Case) -> Output:
    """Run a case here, reading the result through its public attributes."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CutpointWarning)
        fit = optimal_cutpoints(
            "x ~ status",
            methods=R_METHODS,
            data=case.data,
            control=case.control,
            **_arguments(case),
        )
    parts: dict[str, Any] = {}
    for level in fit.levels:
        measures = fit["Youden"][level].measures_acc
        for name in ("cutoffs", *MEASURES, "AUC", "pop_prev", "n"):
            parts[f"{level} {name}"] = getattr(measures, name)
        tables: dict[bytes, Any] = {}  # many methods share their optimum
        for method in fit:
            optimum = fit[method][level]
            optimal = optimum.optimal_cutoff
            if (key := optimal.cutoff.tobytes()) not in tables:
                tables[key] = np.hstack(
                    [_by_column(getattr(optimal, m)) for m in MEASURES + ERRORS]
                )
            parts[f"{level} {method} cutoff"] = optimal.cutoff
            parts[f"{level} {method} measures"] = tables[key]
            parts |= {f"{level} {method} {name}": getattr(optimum, name) for name in _COMPONENTS}
    numbers = {name: _by_column(part) for name, part in dotted(parts).items() if part is not None}
    # The rules come beneath R's text, after its last blank line.
    texts = {"print": str(fit).rpartition("\n\n")[0]}
    texts["summary"] = str(fit.summary()).rpartition("\n\n")[0] + "\n"
    return {"numbers": numbers} | {kind: text.split("\n", 3)[3] for kind, text in texts.items()}


def _agree(name: str, ours: Any, theirs: Any) -> bool:
    if len(ours) != len(theirs):
        return False
    if name.endswith(("cutoff", "cutoffs")):
        return bool(np.array_equal(ours, theirs))
    # A p-value must agree relatively however small it is.
    floor = 0 if name.endswith(("MinPvalue criterion", "minimum.pvalue")) else 1
    finite = np.isfinite(theirs)
    expected = np.asarray(theirs)[finite]
    close = np.abs(ours[finite] - expected) <= TOLERANCE * np.maximum(np.abs(expected), floor)
    return close.all() and np.array_equal(ours[~finite], np.compress(~finite, theirs), True)


def differ_by_noise(here: str, there: str) -> bool:
    """Tell whether two tables differ only because one prints a zero as, say, 3e-17.

    Such a value turns its whole column to scientific notation. See "rounding-noise" in
    differences/.
    """
    if not re.search(r"e-1[6-9]", here + there):
        return False
    if _NUMBER.sub("0", here).split() != _NUMBER.sub("0", there).split():
        return False
    left, right = (np.array(_NUMBER.findall(text), dtype=float) for text in (here, there))
    return bool(np.allclose(left, right, rtol=1e-6, atol=1e-15))


def disagreements(ours: Output, theirs: Output) -> list[str]:
    """Describe every component and every printed line that differs."""
    left, right = ours["numbers"], theirs["numbers"]
    found = [f"{name}: only on one side" for name in sorted(left.keys() ^ right.keys())]
    found += [
        f"{name}: {left[name].tolist()} here, {right[name]} in R"
        for name in left
        if name in right and not _agree(name, left[name], right[name])
    ]
    for kind in ("print", "summary"):
        blocks = itertools.zip_longest(*(side[kind].split("\n\n") for side in (ours, theirs)))
        found += [
            f"{kind} here:\n{here}\nin R:\n{there}"
            for here, there in blocks
            if here != there and not differ_by_noise(here or "", there or "")
        ]
    return found
