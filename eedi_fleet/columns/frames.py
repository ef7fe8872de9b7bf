"""Arrays and rows to frames with a declared table's columns and types."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from eedi_fleet.columns.declaration import Table

Row = dict[str, Any]


class TablePart(NamedTuple):
    """Some of the rows of a stored table."""

    table: Table
    frame: pl.DataFrame

    @classmethod
    def of_rows(cls, table: Table, rows: Iterable[Mapping[str, Any]]) -> "TablePart":
        return cls(table, from_rows(table, list(rows)))

    @classmethod
    def of_columns(cls, table: Table, columns: Mapping[str, Any]) -> "TablePart":
        return cls(table, from_columns(table, columns))


def whole_tables(parts: Iterable[TablePart], tables: Iterable[Table]) -> dict[str, pl.DataFrame]:
    """Each of these tables by name, put together from its parts."""
    frames = {table.name: [table.empty_frame()] for table in tables}
    for table, frame in parts:
        if table.name in frames:
            frames[table.name].append(frame)
    return {name: pl.concat(pieces) for name, pieces in frames.items()}


def in_larger_parts(parts: Iterable[TablePart], least_rows: int) -> Iterator[TablePart]:
    """The same rows in the same order within each table. Only a table's last part can have under `least_rows`."""
    waiting: dict[Table, list[pl.DataFrame]] = {}
    for table, frame in parts:
        waiting.setdefault(table, []).append(frame)
        if sum(map(len, waiting[table])) >= least_rows:
            yield TablePart(table, pl.concat(waiting.pop(table)))
    for table, frames in waiting.items():
        yield TablePart(table, pl.concat(frames))


def from_rows(table: Table, rows: Sequence[Mapping[str, Any]]) -> pl.DataFrame:
    """A key that a row lacks is empty, and so is a number that is not finite. An unknown key is an error."""
    if not rows:
        return table.empty_frame()
    _refuse_unknown(table, set().union(*rows))
    frame = pl.DataFrame({name: [row.get(name) for row in rows] for name in table.names}, schema=table.frame_schema())
    floats = pl.col(pl.Float64)
    return frame.with_columns(pl.when(floats.is_finite()).then(floats))


def from_columns(table: Table, columns: Mapping[str, Any]) -> pl.DataFrame:
    """Each column is an array, a series, or one value for all rows. NaN is empty."""
    height = next(len(values) for values in columns.values() if isinstance(values, np.ndarray | pl.Series))

    def column(values: Any) -> pl.Expr:
        if isinstance(values, np.ndarray | pl.Series):
            series = pl.Series(values, nan_to_null=True)
            # A constant takes no memory for each row.
            return pl.lit(series if series.null_count() < height else None)
        return pl.lit(values)

    rows = pl.DataFrame(height=height)
    return rows.with_columns(
        column(columns[name]).cast(dtype).alias(name) for name, dtype in table.frame_schema().items()
    )


def _refuse_unknown(table: Table, keys: set[str]) -> None:
    """A misspelt key would otherwise be stored as an empty column."""
    if unknown := keys - set(table.names):
        raise KeyError(f"The table {table.name} has no column {', '.join(sorted(unknown))}")
