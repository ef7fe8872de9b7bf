"""Find the header among a file's first rows. It may run over two rows, or have a row of units."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest

from eedi_fleet.registers.faults import FileFault, UnknownLayout
from eedi_fleet.registers.headings.header import Header, HeadRow
from eedi_fleet.registers.headings.known import unit_within
from eedi_fleet.registers.headings.matching import match_headings
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.vocabulary import spelling_key
from eedi_fleet.registers.vocabulary.fields import FIELDS

HEAD_ROWS = 100

# A title block may hold a few field names; the header is the first row with this share of the best row's.
_HEADER_SHARE = 0.6
# No title block holds this many.
_SURE_MATCHES = 8
_DIGITS_OF_UNITS = re.compile(r"(?i)co2|\bm3\b|\b000\b")


def find_header(rows: Sequence[HeadRow], settings: FileSettings) -> Header | None:
    usable = []
    for row in rows:
        is_wanted = row.first == settings.header_row if settings.header_row else row.first <= HEAD_ROWS
        if is_wanted and (header := match_headings(row, settings)).is_usable:
            usable.append(header)
            if len(header.matches) >= _SURE_MATCHES:
                break
    if not usable:
        return None
    most = max(len(header.matches) for header in usable)
    header = next(header for header in usable if len(header.matches) >= _HEADER_SHARE * most)
    title = " ".join(cell for row in rows if row.first < header.row for cell in row.cells if cell)
    below = next((row for row in rows if row.first > header.last_row and "".join(row.cells).strip()), None)
    if below and not any(map(_is_value, below.cells)):
        header = _with_second_row(header, below, settings)
    return replace(header, title=title)


def _is_value(cell: str) -> bool:
    return bool(re.search(r"\d", _DIGITS_OF_UNITS.sub("", cell)))


def _with_second_row(header: Header, below: HeadRow, settings: FileSettings) -> Header:
    """The header, continued by `below` if that row completes a heading or gives a unit."""
    pairs = zip_longest(header.headings, below.cells[: len(header.headings)], fillvalue="")
    joined = match_headings(HeadRow(header.row, below.last, [f"{upper} {lower}" for upper, lower in pairs]), settings)
    texts, matches, warnings = dict(enumerate(below.cells)), dict(header.matches), list(header.warnings)
    is_continued = False
    for name, match in header.matches.items():
        text, longer = texts.get(match.position, "").strip(), joined.matches.get(name)
        if unit := unit_within(text, FIELDS[name]):
            if match.stated_unit not in (None, unit) and name not in settings.units:
                raise FileFault(
                    f"gives '{match.heading}' the unit {unit.name}, against its heading. Correct one of them, or set "
                    f"{name} under [input.units].",
                    below.first,
                )
            matches[name], is_continued = replace(match, stated_unit=unit), True
        elif longer and longer.position == match.position:
            matches[name] = replace(match, heading=longer.heading)
        elif (
            FIELDS[name].units and spelling_key(text) not in spelling_key(match.heading) and name not in settings.units
        ):
            warnings.append(f"'{text}' below '{match.heading}' is no known unit. Set {name} under [input.units].")
    taken = {match.position for match in matches.values()}
    for name, match in joined.matches.items():
        if name not in matches and match.position not in taken:
            matches[name], is_continued = match, True
    return replace(header, last_row=below.last, matches=matches, warnings=tuple(warnings)) if is_continued else header


def unknown_layout(rows: Iterable[HeadRow], settings: FileSettings) -> UnknownLayout:
    """The error for a file without a known header."""

    def n_words(row: HeadRow) -> int:
        return sum(any(sign.isalpha() for sign in cell) for cell in row.cells)

    likeliest = max((row for row in rows if settings.header_row in (None, row.first)), key=n_words, default=None)
    where = f"row {settings.header_row}" if settings.header_row else f"the first {HEAD_ROWS} rows"
    headings = [" ".join(cell.split()) for cell in likeliest.cells if cell.strip()] if likeliest else []
    seen = f" Row {likeliest.first} reads: {' | '.join(headings)[:300]}." if likeliest and headings else ""
    remedy = (
        "Name the columns under [input.columns]; `eedi-fleet inspect` prints a mapping to start from."
        if len(headings) > 1
        else "Each row is a single cell: split the text into columns, or set `separator` under [input]."
    )
    return UnknownLayout(
        f"no header with ship particulars, such as ship_type and dwt_t, was recognised in {where}.{seen} {remedy}",
        headings if len(headings) > 1 else (),
    )
