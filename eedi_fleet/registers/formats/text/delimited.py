"""CSV and its kin: split the lines below the header into cells."""

import numpy as np
import polars as pl

from eedi_fleet.registers.faults import UnknownLayout, check_limit
from eedi_fleet.registers.formats.grid import Grid, numbered, without_empty_rows
from eedi_fleet.registers.formats.text.decoding import decode
from eedi_fleet.registers.formats.text.dialect import find_dialect, first_lines
from eedi_fleet.registers.formats.text.plain_numbers import parse_typed
from eedi_fleet.registers.formats.text.regular_lines import parse_regular
from eedi_fleet.registers.formats.text.untidy_lines import split_untidy
from eedi_fleet.registers.headings.header import Header
from eedi_fleet.registers.options import FileSettings, Limits

_OTHER_ENCODING = (
    "is not UTF-8, and makes no sense as Windows-1252. If its text is in another script, set `encoding` under [input], "
    'such as "cp1251" for Cyrillic or "gbk" for Chinese, or save it as UTF-8.'
)
_BLOCK = 2**18
# The quick way loads every column, which is wasteful in a wider file.
_MAX_QUICK_COLUMNS = 40
# Below this, parsing numbers directly saves nothing.
_MIN_TYPED_ROWS = 10_000


def read_delimited(content: bytes, settings: FileSettings, limits: Limits) -> Grid:
    text, encoding, warnings = decode(content, settings.encoding)
    n_lines = _count(text, "\n") + (not text.endswith(b"\n"))
    check_limit("rows", n_lines - 1, limits.rows)
    try:
        separator, header = find_dialect(text, settings, limits)
    except UnknownLayout as fault:
        if not warnings:
            raise
        raise UnknownLayout(f"{_OTHER_ENCODING} Otherwise: {fault}", fault.headings) from None
    grid = Grid(header, pl.DataFrame(), {"format": "text", "encoding": encoding, "separator": separator}, warnings)
    if n_lines <= header.last_row:
        return grid
    tidy = _split_tidy(text, separator, header, n_lines - header.last_row, settings)
    if tidy is None:
        grid.cells, grid.ragged = split_untidy(text, separator, header)
    else:
        grid.cells = tidy
    grid.unfinished_row = None if text.endswith(b"\n") else n_lines
    return grid


def _split_tidy(
    text: bytes, separator: str, header: Header, n_lines: int, settings: FileSettings
) -> pl.DataFrame | None:
    """The cells, if every line below the header is one row of the header's width."""
    width = len(header.headings)
    if width > _MAX_QUICK_COLUMNS:
        return None
    head = b"".join(first_lines(text, header.last_row))
    n_extra = _count(text, separator) - _count(head, separator) - (width - 1) * n_lines
    has_quotes = text.find(b'"', len(head)) >= 0
    if n_extra < 0 or (n_extra and not has_quotes):
        return None
    try:
        cells = parse_typed(text, separator, header, settings) if n_lines >= _MIN_TYPED_ROWS else None
        if cells is None:
            cells = parse_regular(text, separator, width, skip_lines=header.last_row)
    except pl.exceptions.PolarsError:
        return None
    # polars refuses a long line but pads a short one, which only a count of the separators reveals.
    if has_quotes:
        n_extra -= sum(
            int(column.str.count_matches(separator, literal=True).sum()) for column in cells.select(pl.col(pl.String))
        )
    if n_extra or cells.height != n_lines:
        return None
    cells = without_empty_rows(numbered(cells, header.last_row + 1))
    return cells.drop(str(position) for position in range(width) if position not in header.positions)


def _count(text: bytes, sign: str) -> int:
    # Four times as fast as bytes.count; the blocks keep the comparison in the processor's cache.
    signs = np.frombuffer(text, np.uint8)
    return sum(int(np.count_nonzero(signs[at : at + _BLOCK] == ord(sign))) for at in range(0, len(text), _BLOCK))
