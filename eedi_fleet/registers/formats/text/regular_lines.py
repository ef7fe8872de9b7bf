"""Split lines that all have the same number of cells."""

from collections.abc import Mapping

import polars as pl


def parse_regular(
    text: bytes,
    separator: str,
    width: int,
    skip_lines: int = 0,
    positions: list[int] | None = None,
    types: Mapping[int, pl.DataType] | None = None,
) -> pl.DataFrame:
    """Rows of `width` cells, in columns named by position. They are text, unless `types` says otherwise."""
    has_quotes = b'"' in text
    cells = pl.scan_csv(
        text,
        has_header=False,
        separator=separator,
        skip_lines=skip_lines,
        schema={str(position): (types or {}).get(position, pl.String()) for position in range(width)},
        quote_char='"' if has_quotes else None,
        null_values="" if has_quotes else None,
    )
    return (cells if positions is None else cells.select(map(str, positions))).collect()
