"""Rows of `row_problems`, before they get their file and ship."""

from typing import Literal

import polars as pl

from eedi_fleet.registers.formats.grid import ROW

Action = Literal["rejected", "changed", "doubtful", "skipped"]
NO_PROBLEMS = pl.DataFrame(
    schema={ROW: pl.Int32} | dict.fromkeys(("column_name", "value", "action", "reason"), pl.String)
)
_MAX_VALUE_LENGTH = 500


def problem_rows(
    rows: pl.DataFrame, column_name: str | None, value: pl.Expr, action: Action, reason: str | pl.Expr
) -> pl.DataFrame:
    """One problem for each of `rows`, which has a ROW column."""
    return rows.with_columns(
        column_name=pl.lit(column_name, pl.String),
        value=value.cast(pl.String).str.slice(0, _MAX_VALUE_LENGTH),
        action=pl.lit(action),
        reason=pl.lit(reason) if isinstance(reason, str) else reason,
    ).select(ROW, "column_name", "value", "action", "reason")
