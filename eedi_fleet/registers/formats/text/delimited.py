"""CSV and its kin: find the separator and the header, and split the lines below into cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import polars as pl

from eedi_fleet.registers.faults import FileFault, check_limit
from eedi_fleet.registers.formats.grid import Grid, numbered, without_empty_rows
from eedi_fleet.registers.formats.text.decoding import decode
from eedi_fleet.registers.formats.text.plain_numbers import parse_typed
from eedi_fleet.registers.formats.text.regular_lines import parse_regular
from eedi_fleet.registers.formats.text.untidy_lines import split_untidy
from eedi_fleet.registers.headings.finding import HEAD_ROWS, find_header, unknown_layout
from eedi_fleet.registers.headings.header import Header, HeadRow
from eedi_fleet.registers.options import FileSettings, Limits

_SEPARATORS = ",;\t|"
_MAX_HEAD_LINE_BYTES = 200_000
_MAX_HEADER_LINES = 200
_BLOCK = 2**18
# The quick way loads every column, which is wasteful in a wider file.
_MAX_QUICK_COLUMNS = 40
# Below this, parsing numbers directly saves nothing.
_MIN_TYPED_ROWS = 10_000


def read_delimited(content: bytes, settings: FileSettings, limits: Limits) -> Grid:
    text, encoding, warnings = decode(content, settings.encoding)
    n_lines = _count(text, "\n") + (not text.endswith(b"\n"))
    check_limit("rows", n_lines - 1, limits.rows)
    separator, header = _find_dialect(text, settings, limits)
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


def _find_dialect(text: bytes, settings: FileSettings, limits: Limits) -> tuple[str, Header]:
    n_rows = (settings.header_row or 0) + HEAD_ROWS
    lines = [
        line[:_MAX_HEAD_LINE_BYTES].decode(errors="replace") for line in _first_lines(text, n_rows + _MAX_HEADER_LINES)
    ]
    if lines and re.match(r"\s*(<(!doctype|html|\?xml|table)|%PDF|\[\s*\{|\{\s*\")", "".join(lines[:3]), re.IGNORECASE):
        raise FileFault("is HTML, XML, JSON or PDF, not a table. Open it in a spreadsheet and save it as xlsx or CSV.")
    # Excel's own way to declare the separator.
    declared = re.fullmatch(r'"?sep=([!#-~\t])"?\s*', lines[0], re.IGNORECASE) if lines else None
    separators = settings.separator or (declared[1] if declared else _SEPARATORS)
    heads = {separator: list(_head_rows(lines, separator, n_rows)) for separator in separators}
    rows = [row for head in heads.values() for row in head]
    found = {
        separator: header
        for separator, head in heads.items()
        if any(len(row.cells) > 1 for row in head) and (header := find_header(head, settings))
    }
    if not found:
        raise unknown_layout(rows, settings)
    separator = max(found, key=lambda separator: len(found[separator].matches))
    check_limit("columns", len(found[separator].headings), limits.columns)
    return separator, found[separator]


def _first_lines(text: bytes, n_lines: int) -> list[bytes]:
    return list(islice(io.BytesIO(text), n_lines))


def _head_rows(lines: list[str], separator: str, n_rows: int) -> Iterator[HeadRow]:
    # Each line starts afresh, so that a stray quote in a title cannot swallow the header.
    for start in range(min(n_rows, len(lines))):
        reader = csv.reader(islice(lines, start, None), delimiter=separator, skipinitialspace=separator != " ")
        try:
            cells = next(reader)
        except csv.Error:
            continue
        swallowed = any("\n" in cell and cell.count(separator) > 2 for cell in cells)
        if cells and not swallowed:
            yield HeadRow(start + 1, start + reader.line_num, cells)


def _split_tidy(
    text: bytes, separator: str, header: Header, n_lines: int, settings: FileSettings
) -> pl.DataFrame | None:
    """The cells, if every line below the header is one row of the header's width."""
    width = len(header.headings)
    if width > _MAX_QUICK_COLUMNS:
        return None
    head = b"".join(_first_lines(text, header.last_row))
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
