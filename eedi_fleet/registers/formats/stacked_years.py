"""Several years of a publication in one sheet, each under its own header. The columns move between years."""

from collections.abc import Iterable

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.headings.header import Header, HeadRow
from eedi_fleet.registers.headings.matching import match_headings
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.vocabulary import layout_entry
from eedi_fleet.registers.vocabulary.fields import YEAR


def later_headers(header: Header, candidates: Iterable[HeadRow], settings: FileSettings) -> list[Header]:
    """The headers of the same layout among the rows that start like `header`, if any has other columns."""
    found = [match_headings(row, settings) for row in candidates]
    found = [other for other in found if other.layout == header.layout]
    return found if any(_places(other) != _places(header) for other in found) else []


def may_be_stacked(header: Header) -> bool:
    return bool(YEAR in header.matches and layout_entry(header.layout, "may_be_stacked"))


def _places(header: Header) -> tuple[int, dict[str, int]]:
    return len(header.headings), {name: match.position for name, match in header.matches.items()}


def under_first_header(first: Header, header: Header, cells: pl.DataFrame) -> pl.DataFrame:
    """The cells below `header`, each field's in the column that `first` has for it."""
    if lost := sorted(header.matches.keys() - first.matches.keys()):
        raise FileFault(
            f"starts a year with {lost[0]}, which the first year lacks. Save each year on its own.", header.row
        )
    moved = {first.matches[name].position: match.position for name, match in header.matches.items()}
    return cells.select(
        *(
            (pl.col(str(moved[at])) if at in moved else pl.lit(None)).cast(pl.String).alias(str(at))
            for at in first.positions
        ),
        ROW,
    )
