"""Parquet and Feather files."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from optimalcutpoints_py.files.cells import tidy_all
from optimalcutpoints_py.files.names import column_positions
from optimalcutpoints_py.files.source import check_size, optional_library, reading
from optimalcutpoints_py.files.stored_columns import Stored, UnusableError
from optimalcutpoints_py.inputs.containers import arrow_column

ARROW_FILES = ("parquet", "feather")


def arrow_table(content: bytes, kind: str, wanted: Sequence[str]) -> Stored:
    """Read the wanted columns, or all but the unnamed row labels that pandas adds."""
    what = f"a {kind.title()} file"
    arrow = optional_library("pyarrow", what)
    with reading(what):
        source = arrow.BufferReader(content)
        if kind == "parquet":
            file = optional_library("pyarrow.parquet", what).ParquetFile(source)
            schema = file.schema_arrow
        else:
            schema = arrow.ipc.open_file(source).schema
        kept = [j for j, name in enumerate(schema.names) if not name.startswith("__index_level_")]
        if wanted:
            names = tidy_all([schema.names[j] for j in kept])
            kept = sorted(kept[position] for position in column_positions(names, wanted))
        if kind == "parquet":
            check_size(file.metadata.num_rows * len(kept))  # a repeated value takes no room
            table = file.read([schema.names[j] for j in kept])
        else:
            options = arrow.ipc.IpcReadOptions(included_fields=kept)
            table = arrow.ipc.open_file(source, options=options).read_all()
        check_size(table.nbytes)

    def values(position: int) -> Any:
        column = arrow_column(table, position)
        if arrow.types.is_nested(column.type):
            raise UnusableError(f"holds {column.type}, not one plain value a row")
        # Without a type that has a mask, a missing value would round long integers.
        masked = {arrow.int64(): pd.Int64Dtype(), arrow.bool_(): pd.BooleanDtype()}
        try:
            return column.to_pandas(types_mapper=masked.get if column.null_count else None)
        except (arrow.ArrowException, ValueError, OverflowError) as error:
            raise UnusableError(f"cannot be read as {column.type} ({error})") from error

    return Stored(table.column_names, table.num_rows, values)
