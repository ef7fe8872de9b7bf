"""Workbooks (xlsx, xls, ods): find the sheet with the ships, and take its cells."""

import io
import os
import re
import threading
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

import fastexcel
import polars as pl

from eedi_fleet.registers.faults import FileFault, check_limit
from eedi_fleet.registers.formats.grid import EXACT_SUFFIX, Grid, numbered, without_empty_rows
from eedi_fleet.registers.headings.finding import HEAD_ROWS, find_header, unknown_layout
from eedi_fleet.registers.headings.header import Header, HeadRow
from eedi_fleet.registers.options import FileSettings, Limits
from eedi_fleet.registers.vocabulary.fields import FIELDS, YEAR
from eedi_fleet.text import suggestion

_ERROR_CELL = "#ERROR!"
# The reader holds the whole rectangle around a sheet's cells, at this size each.
_MB_PER_CELL = 50e-6
_STDERR_LOCK = threading.Lock()


class _Sheet(NamedTuple):
    name: str
    is_visible: bool
    # As text, from A1, in columns named by position.
    cells: pl.DataFrame
    header: Header


def read_workbook(content: bytes, settings: FileSettings, limits: Limits) -> Grid:
    is_archive = content.startswith(b"PK")
    if is_archive:
        _check_archive(content, limits)
    try:
        with nullcontext() if is_archive else _without_stderr():
            book = fastexcel.read_excel(content)
            sheet, warnings, n_partial = _find_sheet(book, settings, limits)
            cells = _with_exact_numbers(sheet, book)
    except fastexcel.FastExcelError as error:
        raise FileFault(
            "is damaged, password-protected or not a workbook. Save it again as plain xlsx or CSV; unpack a zip first."
        ) from error
    header = sheet.header
    cells = without_empty_rows(numbered(cells.slice(header.last_row), header.last_row + 1))
    cells = cells.drop(str(position) for position in range(sheet.cells.width) if position not in header.positions)
    return Grid(header, cells, {"format": "workbook", "sheet": sheet.name}, warnings, n_partial_reports=n_partial)


@contextmanager
def _without_stderr() -> Iterator[None]:
    """An xls file has no checksum, so damage can reach the parser, which then prints a Rust backtrace."""
    with _STDERR_LOCK, Path(os.devnull).open("wb") as nowhere:
        saved = os.dup(2)
        os.dup2(nowhere.fileno(), 2)
        try:
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)


def _check_archive(content: bytes, limits: Limits) -> None:
    damaged = FileFault("is a damaged or incomplete workbook. Copy or export it again.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_limit("unpacked_mb", sum(member.file_size for member in archive.infolist()) / 1e6, limits.unpacked_mb)
        # The parser does not look at the checksums, and would read a changed digit.
        if archive.testzip():
            raise damaged
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise damaged from error
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with archive.open(name) as sheet:
                declared = re.findall(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', sheet.read(4096))
            # Formatting alone also widens the declared extent, so a large one is only a reason to look.
            if not declared or _extent_mb(declared) > limits.unpacked_mb:
                _check_extent(_extent_mb(re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name))), limits)


def _check_extent(extent_mb: float, limits: Limits) -> None:
    if extent_mb > limits.unpacked_mb:
        raise FileFault(
            f"spans more cells than fit in {limits.unpacked_mb:,.10g} MB. Delete stray cells far from the table, or "
            "raise `unpacked_mb` under [input.limits]."
        )


def _extent_mb(references: list[tuple[bytes, bytes]]) -> float:
    letters = max({letters for letters, _ in references}, key=lambda letters: (len(letters), letters), default=b"")
    width = sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
    return width * max((int(row) for _, row in references), default=0) * _MB_PER_CELL


def _find_sheet(book: fastexcel.ExcelReader, settings: FileSettings, limits: Limits) -> tuple[_Sheet, list[str], int]:
    if settings.sheet is not None and settings.sheet not in book.sheet_names:
        raise FileFault(f"has no sheet '{settings.sheet}'. {suggestion(settings.sheet, book.sheet_names)}")
    found: list[_Sheet] = []
    unrecognised: list[HeadRow] = []
    for name in book.sheet_names if settings.sheet is None else [settings.sheet]:
        loaded = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        check_limit("rows", loaded.height - 1, limits.rows)
        check_limit("columns", loaded.width, limits.columns)
        _check_extent(loaded.height * loaded.width * _MB_PER_CELL, limits)
        cells = _text_cells(loaded)
        head = cells.head((settings.header_row or 0) + HEAD_ROWS).fill_null("")
        rows = [HeadRow(row, row, list(texts)) for row, texts in enumerate(head.iter_rows(), 1)]
        if header := find_header(rows, settings):
            found.append(_Sheet(name, loaded.visible == "visible", cells, header))
        else:
            unrecognised += rows
    if not found:
        raise unknown_layout(unrecognised, settings)
    partial = [sheet for sheet in found if YEAR in sheet.header.matches and "partial" in sheet.name.casefold()]
    partial = partial if len(partial) < len(found) else []
    n_partial = sum(
        sheet.cells[:, sheet.header.matches[YEAR].position][sheet.header.last_row :].count() for sheet in partial
    )
    found = [sheet for sheet in found if sheet.name not in [other.name for other in partial]]
    found = [sheet for sheet in found if sheet.cells.height > sheet.header.last_row] or found[:1]
    shown = [sheet for sheet in found if sheet.is_visible] or found
    chosen = max(shown, key=lambda sheet: len(sheet.header.matches))
    rivals = [sheet.name for sheet in shown if 2 * len(sheet.header.matches) > len(chosen.header.matches)]
    if len(rivals) > 1:
        raise FileFault(
            f'has ships on several sheets: {", ".join(rivals)}. Choose one, as in sheet = "{rivals[0]}" under [input], '
            "or save each as a file of its own."
        )
    others = ", ".join(sheet.name for sheet in found if sheet is not chosen)
    return (
        chosen,
        [f"read the sheet {chosen.name} and not {others}. Set `sheet` to choose."] if others else [],
        n_partial,
    )


def _text_cells(loaded: fastexcel.ExcelSheet) -> pl.DataFrame:
    if not loaded.width:
        return pl.DataFrame()
    batch, errors = loaded.to_arrow_with_errors()
    columns = pl.DataFrame(batch).select(pl.all().replace("", None)).get_columns()
    failed = defaultdict(list)
    for error in errors.errors if errors else []:
        failed[error.position[1]].append(error.position[0])
    for position, rows in failed.items():
        columns[position] = columns[position].scatter(rows, _ERROR_CELL)
    # The reader leaves out the empty columns on the left, but users count them.
    margin = [columns[0].clear(loaded.height)] * loaded.selected_columns[0].absolute_index
    return pl.DataFrame({str(position): column for position, column in enumerate(margin + columns)})


def _with_exact_numbers(sheet: _Sheet, book: fastexcel.ExcelReader) -> pl.DataFrame:
    """Mark the fractions that are stored as numbers: as text they are rounded, and 28.074 would be ambiguous."""
    cells = sheet.cells
    numeric = {
        str(position)
        for name, match in sheet.header.matches.items()
        if FIELDS[name].kind == "number"
        for position in (match.position, *match.rivals)
    }
    columns = [column for column in numeric if cells[column].str.contains(r"^\d+\.\d{3,}$").any()]
    if not columns:
        return cells
    numbers = book.load_sheet(sheet.name, header_row=None, skip_rows=0, dtypes="float").to_polars()
    # Text converts to a float too, but only a stored number converts to a truth value.
    stored = book.load_sheet(sheet.name, header_row=None, skip_rows=0, dtypes="boolean").to_polars()
    margin = cells.width - numbers.width
    return cells.with_columns(
        pl.when(stored[:, int(column) - margin].is_not_null() & cells[column].str.contains(r"^\d+\.\d+$"))
        .then(numbers[:, int(column) - margin].cast(pl.String) + EXACT_SUFFIX)
        .otherwise(column)
        .alias(column)
        for column in columns
    )
