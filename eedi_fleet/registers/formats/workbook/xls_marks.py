"""The marks of an xls workbook, and the one sign of damage that it can show without a checksum."""

import struct
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from eedi_fleet.registers.formats.workbook.marks import Marks, Merged, Place, words_of_format

# The records that open and close a sheet, and that hold a formula.
_BEGIN, _END, _FORMULA = 0x0809, 0x000A, 0x0006
_WORKSHEET = b"\x10\x00"


def xls_marks(content: bytes, names: Sequence[str]) -> dict[str, Marks]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, on_demand=True, ignore_workbook_corruption=True
    )
    formats = [book.format_map.get(style.format_key) for style in book.xf_list]
    words = [words_of_format(kind.format_str or "") if kind else None for kind in formats]
    blank_formulas = _blank_formulas(content)
    return {
        name: _marks(book.sheet_by_name(name), words, blank_formulas[number])
        for number, name in enumerate(book.sheet_names())
        if name in names
    }


def _marks(sheet: Any, words_of_style: Sequence[tuple[str, str] | None], blank_formulas: list[Place]) -> Marks:
    import xlrd

    marks = Marks([Merged(top, left, below - 1, beyond - 1) for top, below, left, beyond in sheet.merged_cells])
    marks.counts_days_from_1904 = bool(sheet.book.datemode)
    # A row of nothing but blank formulas is the unused part of a template.
    marks.unsaved_formulas = [(row, column) for row, column in blank_formulas if any(sheet.row_values(row))]
    for row in range(sheet.nrows if any(words_of_style) else 0):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_NUMBER and (words := words_of_style[sheet.cell_xf_index(row, column)]):
                marks.shown_words[row, column] = words
    return marks


def _blank_formulas(content: bytes) -> dict[int, list[Place]]:
    """By worksheet, the formulas whose result is an empty text, which is what programs save that cannot calculate."""
    found, number = defaultdict(list), -1
    for kind, data in _records(content):
        if kind == _BEGIN and data[2:4] == _WORKSHEET:
            number += 1
        elif kind == _FORMULA and data[6] == 3 and data[12:14] == b"\xff\xff":
            found[number].append(struct.unpack_from("<HH", data))
    return found


def has_zeroed_records(content: bytes) -> bool:
    """Whether zeros stand within a sheet, as an interrupted copy leaves them. The readers would skip those rows."""
    depth = 0
    for kind, data in _records(content):
        if not kind and not data:
            return depth > 0
        depth += (kind == _BEGIN) - (kind == _END)
    return False


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    from xlrd.compdoc import CompDoc

    stream, at = b"", 0
    # What cannot be opened here is left for the reader of values to accept or refuse.
    with suppress(Exception):
        stream = CompDoc(content, ignore_workbook_corruption=True).get_named_stream("Workbook") or b""
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
