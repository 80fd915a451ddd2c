"""A live R, through rpy2. Values cross as plain Python lists, dicts, numbers and strings."""

import functools
import importlib.util
import math
import os
import shutil
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd


@functools.cache
def _robjects() -> Any:
    # R's messages and number formats must not depend on the machine.
    os.environ["LANGUAGE"] = "en"
    from rpy2 import robjects

    robjects.r("options(width = 80, digits = 7, OutDec = '.', scipen = 0)")
    return robjects


@functools.cache
def r_has(package: str) -> bool:
    """Tell whether rpy2, R and an R package are all installed."""
    if not (shutil.which("R") and importlib.util.find_spec("rpy2")):
        return False
    return bool(run_r("nzchar(system.file(package = name))", name=package)[0])


def versions(*packages: str) -> dict[str, str]:
    """Return the versions of R and of some packages."""
    stamp = {"R": run_r("as.character(getRversion())")[0]}
    for package in packages:
        stamp[package] = run_r("packageDescription(name)$Version", name=package)[0]
    return stamp


def run_r(code: str, /, **variables: object) -> Any:
    """Evaluate R code with the given variables, and return its value.

    An atomic vector comes back as a list, also when it has one element, a matrix as a list of
    rows, a named list as a dict, and NULL as None. Both NA and NaN among numbers are NaN.
    """
    robjects = _robjects()
    scope = robjects.r("new.env(parent = globalenv())")
    for name, value in variables.items():
        scope[name] = _to_r(value)
    return _from_r(robjects.r["eval"](robjects.r["parse"](text=code), envir=scope))


def _to_r(value: Any) -> Any:
    robjects = _robjects()
    if value is None:
        return robjects.NULL
    if isinstance(value, pd.DataFrame):
        columns = _to_r({str(name): value[name] for name in value})
        return robjects.r("function(x) data.frame(x, check.names = FALSE)")(columns)
    if isinstance(value, Mapping):
        if not value:
            return robjects.r("list()")
        return robjects.ListVector([(name, _to_r(item)) for name, item in value.items()])
    if isinstance(getattr(value, "dtype", None), pd.CategoricalDtype):
        levels = _to_r(list(value.dtype.categories))
        return robjects.r["factor"](_to_r(value.astype(object)), levels=levels)
    array = np.asarray(value)
    if array.ndim == 2:
        return robjects.r["matrix"](_to_r(array.ravel(order="F")), nrow=array.shape[0])
    items = array.ravel().tolist()
    if array.dtype.kind == "b":
        return robjects.BoolVector(items)
    if array.dtype.kind in "iuf":
        return robjects.FloatVector(items)
    return robjects.StrVector([robjects.NA_Character if pd.isna(item) else item for item in items])


def _from_r(value: Any) -> Any:
    robjects = _robjects()
    if value is None or value is robjects.NULL:
        return None
    if isinstance(value, robjects.FactorVector):
        return list(robjects.r["as.character"](value))
    if isinstance(value, robjects.ListVector):
        items = [_from_r(item) for item in value]
        names = robjects.r["names"](value)
        return items if names is robjects.NULL else dict(zip(names, items, strict=True))
    if isinstance(value, robjects.FloatVector):
        items = np.array(value.memoryview(), dtype=float).ravel(order="F").tolist()
    else:
        missing = (robjects.NA_Integer, robjects.NA_Logical, robjects.NA_Character)
        items = [math.nan if any(item is na for na in missing) else item for item in value]
    shape = robjects.r["dim"](value)
    if shape is not robjects.NULL and len(shape) == 2:
        return [items[row :: shape[0]] for row in range(shape[0])]
    return items
