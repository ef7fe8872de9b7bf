"""The marks of an xls workbook, and the one sign of damage that it can show without a checksum."""

import struct
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from eedi_fleet.registers.formats.workbook.marks import Marks, Merged, words_of_format

# The records that open and close a sheet.
_BEGIN, _END = 0x0809, 0x000A


def xls_marks(content: bytes, names: Sequence[str]) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, ignore_workbook_corruption=True
    )
    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    words = [words_of_format(kind.format_str or "") if kind else None for kind in formats]
    return {name: _marks(book.sheet_by_name(name), words) for name in book.sheet_names() if name in names}


def _marks(sheet: Any, words_of_style: Sequence[tuple[str, str] | None]) -> Marks:
    import xlrd

    marks = Marks([Merged(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells])
    marks.counts_days_from_1904 = bool(sheet.book.datemode)
    for row in range(sheet.nrows):
        for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
            if kind == xlrd.XL_CELL_NUMBER and (words := words_of_style[sheet.cell_xf_index(row, column)]):
                marks.shown_words[row, column] = words
            # This is how programs that cannot calculate save a formula's result.
            elif kind == xlrd.XL_CELL_TEXT and value == "":
                marks.unsaved_formulas.append((row, column))
    return marks


def has_zeroed_records(content: bytes) -> bool:
    """Whether zeros stand within a sheet, as an interrupted copy leaves them. The readers would skip those rows."""
    from xlrd.compdoc import CompDoc

    stream = b""
    with suppress(Exception):
        stream = CompDoc(content, ignore_workbook_corruption=True).get_named_stream("Workbook") or b""
    at, depth = 0, 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == size == 0:
            return depth > 0
        at, depth = at + 4 + size, depth + (kind == _BEGIN) - (kind == _END)
    return False
