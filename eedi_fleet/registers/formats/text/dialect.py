"""Find a text file's separator and header."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from eedi_fleet.registers.faults import FileFault, check_limit
from eedi_fleet.registers.headings.finding import HEAD_ROWS, find_header, unknown_layout
from eedi_fleet.registers.headings.header import Header, HeadRow
from eedi_fleet.registers.options import FileSettings, Limits
from eedi_fleet.registers.vocabulary.fields import IDENTITY

_SEPARATORS = ",;\t|"
_MAX_HEAD_LINE_BYTES = 200_000
_MAX_HEADER_LINES = 200


def find_dialect(text: bytes, settings: FileSettings, limits: Limits) -> tuple[str, Header]:
    n_rows = (settings.header_row or 0) + HEAD_ROWS
    lines = [
        line[:_MAX_HEAD_LINE_BYTES].decode(errors="replace") for line in first_lines(text, n_rows + _MAX_HEADER_LINES)
    ]
    if lines and re.match(r"\s*(<(!doctype|html|\?xml|table)|%PDF|\[\s*\{|\{\s*\")", "".join(lines[:3]), re.IGNORECASE):
        raise FileFault("is HTML, XML, JSON or PDF, not a table. Open it in a spreadsheet and save it as xlsx or CSV.")
    # Excel's own way to declare the separator.
    declared = re.fullmatch(r'"?sep=([!#-~\t])"?\s*', lines[0], re.IGNORECASE) if lines else None
    separators = settings.separator or (declared[1] if declared else _SEPARATORS)
    heads = {separator: list(_head_rows(lines, separator, n_rows)) for separator in separators}
    found = {separator: header for separator, head in heads.items() if (header := _header(head, lines, settings))}
    if not found and not settings.separator:
        spaced = list(_head_rows(lines, " ", n_rows))
        header = _header(spaced, lines, settings)
        # Spaces also stand within names, so they are the separator only if they split every row alike.
        if header and {len(row.cells) for row in spaced if row.first > header.last_row} == {len(header.headings)}:
            found = {" ": header}
    if not found:
        raise unknown_layout([row for head in heads.values() for row in head], settings)
    separator = max(found, key=lambda separator: len(found[separator].matches))
    check_limit("columns", len(found[separator].headings), limits.columns)
    return separator, found[separator]


def _header(rows: list[HeadRow], lines: list[str], settings: FileSettings) -> Header | None:
    header = find_header(rows, settings)
    if header and _has_row_names(rows, header, lines):
        rows = [replace(row, cells=["", *row.cells]) if row.first <= header.last_row else row for row in rows]
        return find_header(rows, settings)
    return header


def _has_row_names(rows: list[HeadRow], header: Header, lines: list[str]) -> bool:
    """R starts each row with its number or name, and gives that column no heading."""
    body = [row for row in rows if row.first > header.last_row]
    if {len(row.cells) for row in body} != {len(header.headings) + 1} or not any(row.cells[-1].strip() for row in body):
        return False
    firsts = [row.cells[0] for row in body]
    is_numbered = all(re.fullmatch("[1-9][0-9]{0,5}", first) for first in firsts)
    is_quoted = all(
        lines[row.first - 1].startswith('"') for row in [*body, *(row for row in rows if row.first == header.row)]
    )
    first_fields = {name for name, match in header.matches.items() if match.position == 0}
    if len(set(firsts)) < len(firsts):
        return False
    if is_numbered:
        return is_quoted or bool(first_fields & {"imo_number", "name", "ship_type"})
    # Between commas, the extra cell may as well come from a decimal comma.
    return is_quoted and '",' not in lines[header.row - 1] and not first_fields & set(IDENTITY)


def first_lines(text: bytes, n_lines: int) -> list[bytes]:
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
