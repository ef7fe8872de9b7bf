"""Pick each field's cells from the grid, and settle their unit."""

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.formats.grid import EXACT_SUFFIX, ROW, Grid
from eedi_fleet.registers.headings.header import Match
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.vocabulary import spelling_key
from eedi_fleet.registers.vocabulary.fields import FIELDS, Unit

# The file's first column, where it holds no field.
LABEL = "label"


def field_columns(grid: Grid) -> pl.DataFrame:
    """The grid with a column per field, in the file's order. Rival columns must agree, unless one is empty."""
    columns = {}
    for field, match in sorted(grid.header.matches.items(), key=lambda item: item[1].position):
        filled = [at for at in (match.position, *match.rivals) if grid.cells[str(at)].count()] or [match.position]
        columns[field] = grid.cells[str(filled[0])]
        if any(not grid.cells[str(at)].equals(columns[field]) for at in filled[1:]):
            headings = [grid.header.headings[at] for at in filled]
            choice = headings[0] if len(set(headings)) == len(headings) else f"#{filled[0] + 1}"
            listed = " and ".join(f"'{grid.header.headings[at]}' (column {at + 1})" for at in filled)
            raise FileFault(f'{listed} could each be {field}. Choose one under [input.columns]: {field} = "{choice}"')
        if match.unit_position is not None:
            columns[field] = _with_units(columns[field], grid.cells[str(match.unit_position)])
    if all(match.position for match in grid.header.matches.values()):
        columns = {LABEL: grid.cells["0"], **columns}
    return pl.DataFrame({**columns, ROW: grid.cells[ROW]})


def _with_units(numbers: pl.Series, units: pl.Series) -> pl.Series:
    text = numbers.cast(pl.String) + EXACT_SUFFIX if numbers.dtype.is_float() else numbers.cast(pl.String)
    return (text + " " + units.cast(pl.String)).fill_null(text)


def cells_of_fields(kept: pl.DataFrame, grid: Grid, settings: FileSettings) -> dict[str, Cells]:
    """Each field's cells, in the rows that are `kept` of `field_columns`."""
    rows, columns = kept[ROW], {}
    for field, match in grid.header.matches.items():
        columns[field] = Cells(
            FIELDS[field], match.heading, _unit(field, match, settings), kept[field], rows, match.mapped, match.follows
        )
        for at, unit in match.twins:
            raw = grid.cells[str(at)].filter(grid.cells[ROW].is_in(rows.implode()))
            twin = Cells(FIELDS[field], grid.header.headings[at], unit, raw, rows)
            columns[field].twins += [twin] if raw.count() else []
    return columns


def _unit(field: str, match: Match, settings: FileSettings) -> Unit | None:
    # A unit that comes with a column mapping is not meant for a file without that column.
    if field in settings.units and (match.mapped or field not in settings.columns):
        return FIELDS[field].units[spelling_key(settings.units[field])]
    return match.stated_unit or FIELDS[field].own_unit
