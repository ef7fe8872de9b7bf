"""Parquet files. Numbers and dates keep their stored types, and rows count from 1."""

from datetime import date

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq

from eedi_fleet.registers.faults import FileFault, check_limit
from eedi_fleet.registers.formats.grid import Grid, numbered, without_empty_rows
from eedi_fleet.registers.headings.finding import unknown_layout
from eedi_fleet.registers.headings.header import HeadRow
from eedi_fleet.registers.headings.matching import match_headings
from eedi_fleet.registers.options import FileSettings, Limits

_DAMAGED = "is a damaged or incomplete Parquet file. Copy or export it again."


def read_parquet(content: bytes, settings: FileSettings, limits: Limits) -> Grid:
    # pyarrow reports damage as an error, where polars may panic.
    try:
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
        groups = [file.metadata.row_group(index) for index in range(file.metadata.num_row_groups)]
        names = HeadRow(0, 0, file.schema_arrow.names)
        check_limit("rows", sum(group.num_rows for group in groups), limits.rows)
        check_limit("columns", len(names.cells), limits.columns)
        check_limit("unpacked_mb", sum(group.total_byte_size for group in groups) / 1e6, limits.unpacked_mb)
        header = match_headings(names, settings)
        if not header.is_usable:
            raise unknown_layout([names], settings.model_copy(update={"header_row": None}))
        stored = file.read(columns=list(dict.fromkeys(names.cells[position] for position in header.positions)))
        stored.validate(full=True)
    except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
        raise FileFault(_DAMAGED) from error
    if len(set(stored.column_names)) < stored.num_columns:
        raise FileFault("has two columns of one name. Rename one of them.")
    columns = {str(position): _plain(pl.Series(stored[names.cells[position]])) for position in header.positions}
    for name, match in header.matches.items():
        if stored[names.cells[match.position]].type.num_fields:
            raise FileFault(f"has lists or records in '{match.heading}'. Store one plain value of {name} in each row.")
    return Grid(header, without_empty_rows(numbered(pl.DataFrame(columns), 1)), {"format": "Parquet"})


def _plain(column: pl.Series) -> pl.Series:
    """The column as text, whole numbers, 64-bit floats or dates."""
    if column.dtype.is_nested() or column.dtype == pl.Duration:
        return pl.repeat(None, len(column), dtype=pl.String, eager=True)
    if column.dtype == pl.Datetime:
        column = column.dt.date()
    if column.dtype == pl.Date and not column.is_between(date.min, date.max).all():
        raise FileFault(_DAMAGED)
    if column.dtype.is_float() or column.dtype.is_decimal():
        # By way of text, a 32-bit 14.1 stays 14.1.
        exact = column if column.dtype == pl.Float64 else column.cast(pl.String).cast(pl.Float64)
        # pandas writes a gap as NaN, and whole numbers beside a gap as floats.
        exact = exact.fill_nan(None)
        return exact.cast(pl.Int64) if ((exact == exact.floor()) & (exact.abs() < 2**53)).all() else exact
    return column if column.dtype.is_integer() or column.dtype == pl.Date else column.cast(pl.String).replace("", None)
