"""One table of a file to its rows: of ships, or of ships and periods."""

from collections.abc import Mapping
from typing import NamedTuple

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.formats.grid import Grid
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.ships.column_doubts import column_warnings, heading_warnings
from eedi_fleet.registers.ships.doubts import Doubts
from eedi_fleet.registers.ships.file_reading import SpareColumn
from eedi_fleet.registers.ships.notes_and_totals import FIGURES_WITHOUT_SHIP, drop_other_rows, drop_sums
from eedi_fleet.registers.ships.plausibility import contradictions, fleet_warnings, without_resales
from eedi_fleet.registers.ships.ship_ids import with_ship_ids
from eedi_fleet.registers.ships.slipped_rows import without_slipped_values
from eedi_fleet.registers.ships.sums import rows_that_add_up
from eedi_fleet.registers.ships.unused_columns import unused_column_warnings
from eedi_fleet.registers.values.cells import Cells, with_twins
from eedi_fleet.registers.values.field_columns import cells_of_fields, field_columns
from eedi_fleet.registers.values.typed_rows import typed_rows
from eedi_fleet.registers.values.words import OwnWords, meanings_of
from eedi_fleet.registers.years.continued_rows import with_ship_of_row_above
from eedi_fleet.registers.years.yearly_rows import own_years, published_years, with_part_column
from eedi_fleet.text import counted

_MAX_NOTES = 20


class TableReading(NamedTuple):
    grid: Grid
    columns: dict[str, Cells]
    # With their ship_id. A ship may still have several.
    rows: pl.DataFrame
    doubts: Doubts
    spare_columns: list[SpareColumn]


def read_table(grid: Grid, place: str, settings: FileSettings, own_words: OwnWords) -> TableReading:
    """`place` is the file's name, with the sheet's if several are read. It starts the id of a nameless ship."""
    grid, doubts = with_part_column(grid, settings), Doubts(warnings=list(grid.warnings))
    columns, rows = _ship_rows(grid, settings, own_words, doubts)
    skipped = doubts.problems.filter(action="skipped")["value"].drop_nulls()
    notes = " ; ".join([grid.header.title, *skipped.head(_MAX_NOTES)])
    doubts.add(warnings=heading_warnings(columns, grid.header, settings, notes))
    doubts.add(warnings=unused_column_warnings(grid.header, settings))
    rows = _trusted_values(rows, columns, grid, settings, doubts)
    spares: list[SpareColumn] = []
    if grid.header.is_own_yearly_table:
        rows, spares = own_years(rows, columns, grid, notes, settings, doubts)
    elif grid.header.is_yearly:
        rows = published_years(rows, columns, grid, doubts)
    rows, id_problems = with_ship_ids(rows, place)
    doubts.add(id_problems)
    return TableReading(grid, columns, rows, doubts, spares)


def _ship_rows(
    grid: Grid, settings: FileSettings, own_words: OwnWords, doubts: Doubts
) -> tuple[dict[str, Cells], pl.DataFrame]:
    """The cells and the values of the rows that are ships."""
    n_rows = grid.cells.height
    if not n_rows:
        raise FileFault("has a header but no ships. Export it again with its rows.")
    cells = field_columns(grid)
    if grid.header.is_own_yearly_table:
        cells = with_ship_of_row_above(cells, grid)
    cells, skipped = drop_other_rows(cells, grid, _has_type(cells, own_words["ship_type"]))
    if cells.is_empty():
        raise FileFault("has only notes or totals below its header, and no ships. Check `header_row` and `sheet`.")
    columns = cells_of_fields(cells, grid, settings)
    rows = typed_rows(columns, grid, settings, own_words)
    sums = rows_that_add_up(rows, columns)
    if sums.totals or sums.doubted:
        cells, sum_problems = drop_sums(cells, sums)
        doubts.add(sum_problems)
    if sums.totals:
        # Read again, so that nothing is said of a total's cells.
        columns = cells_of_fields(cells, grid, settings)
        rows = typed_rows(columns, grid, settings, own_words)
    doubts.add([skipped])
    if n_nameless := skipped.filter(reason=FIGURES_WITHOUT_SHIP).height:
        doubts.add(warnings=[f"left out {n_nameless:,} of its {n_rows:,} rows. {FIGURES_WITHOUT_SHIP}"])
    elif (n_skipped := n_rows - cells.height) > max(_MAX_NOTES, n_rows / 10):
        doubts.add(warnings=[f"{n_skipped:,} of its {n_rows:,} rows are skipped as notes or totals. See row_problems."])
    return columns, rows


def _has_type(cells: pl.DataFrame, own_words: Mapping[str, str]) -> pl.Series:
    if "ship_type" not in cells.columns:
        return pl.repeat(False, cells.height, eager=True)
    text = cells["ship_type"].cast(pl.String)
    types = meanings_of("ship_type", text.unique().drop_nulls().to_list(), own_words)
    known = [word for word, ship_type in types.items() if ship_type]
    return text.is_not_null() if len(known) == len(types) else text.is_in(known).fill_null(False)


def _trusted_values(
    rows: pl.DataFrame, columns: Mapping[str, Cells], grid: Grid, settings: FileSettings, doubts: Doubts
) -> pl.DataFrame:
    for column in with_twins(columns):
        doubts.add(column.problems, column.warnings)
    if grid.ragged.height:
        rows, doubts.problems = without_slipped_values(rows, doubts.problems, grid)
    rows, resales = without_resales(rows)
    if resales.height:
        doubts.warnings.append(
            f"'{columns['delivery_date'].heading}' is years after the build in {resales.height:,} of "
            f"{counted(rows.height, 'row')}. Those dates are taken for a change of owner, and not used."
        )
    contradicted = contradictions(rows)
    doubts.add(
        [resales, contradicted], [*column_warnings(columns, settings), *fleet_warnings(rows, columns, contradicted)]
    )
    return rows
