"""`read_table` on clean files, beside `pandas.read_csv` with its defaults."""

import csv
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from optimalcutpoints_py import read_table
from parity_checks.benchmark.timing import Row, in_turns, seconds


def _row(task: str, path: Path, at_most: float | None, columns: list[str] | None = None) -> Row:
    ours, theirs = in_turns(
        lambda: seconds(lambda: read_table(path, columns=columns), 1),
        lambda: seconds(lambda: pd.read_csv(path), 1),
        rounds=5,
    )
    return Row(task, ours, f"read_csv of all, pandas {pd.__version__}", theirs, at_most=at_most)


def run() -> Iterator[Row]:
    rng, n = np.random.default_rng(0), 1_000_000
    long = pd.DataFrame(
        {
            "id": np.arange(n),
            "marker": rng.normal(20, 5, n),
            "status": rng.integers(0, 2, n),
            "sex": rng.choice(["Female", "Male"], n),
        }
    )
    wide = pd.DataFrame(rng.normal(8, 2, (200, 19_999)).round(4)).add_prefix("gene")
    wide["status"] = rng.integers(0, 2, 200)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        long.to_csv(path, index=False)
        yield _row("1,000,000 rows of 4 columns", path, 2.5)
        named = long.assign(id="P" + long["id"].astype(str)).round(2)
        named.to_csv(path, index=False, quoting=csv.QUOTE_NONNUMERIC)
        yield _row("the same with 2 decimals, quotes and a distinct text a row", path, None)
        wide.to_csv(path, index=False)
        yield _row("2 columns of 200 rows by 20,000", path, 1, ["gene12345", "status"])
