"""From the typed rows of one table of years to rows that say what they cover, and what was emitted in that time."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from eedi_fleet.columns.yearly_input import EU, MONTHS_IN_YEAR, WHOLE_YEAR
from eedi_fleet.registers.formats.grid import ROW, Grid
from eedi_fleet.registers.headings.amounts import parts_named
from eedi_fleet.registers.headings.header import Match
from eedi_fleet.registers.headings.spare_columns import spare_columns
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.ships.doubts import Doubts
from eedi_fleet.registers.ships.file_reading import SpareColumn
from eedi_fleet.registers.values.amounts import CO2_OF_FUEL
from eedi_fleet.registers.values.cells import TOTAL_LABEL, Cells, with_twins
from eedi_fleet.registers.values.identifiers import OWN_ID
from eedi_fleet.registers.values.period_spellings import Period, period_of
from eedi_fleet.registers.values.periods import FROM_MONTH, is_whole_year
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.values.typed_rows import number_context
from eedi_fleet.registers.vocabulary.fields import BURNT, FIGURES, PART, YEAR
from eedi_fleet.registers.years.continued_rows import nameless_rows
from eedi_fleet.registers.years.figure_units import without_unknown_units
from eedi_fleet.registers.years.fuel_burnt import (
    TAKES_SHIPS_FUEL,
    WHY_NO_CO2,
    with_co2_of_fuel,
    without_co2,
    without_co2_of_too_little_fuel,
)
from eedi_fleet.registers.years.open_columns import OpenColumn, account_for_columns, is_unit_other_than_tonnes
from eedi_fleet.registers.years.sources import SHIP_AND_PERIOD, with_source
from eedi_fleet.registers.years.split_columns import with_months_of_columns, without_open_sums
from eedi_fleet.registers.years.titles import narrowed_to_title
from eedi_fleet.registers.years.year_parts import SOURCE
from eedi_fleet.text import counted, listed


def with_part_column(grid: Grid, settings: FileSettings) -> Grid:
    """Whatever its heading, a column of months' or quarters' names says which part of the year a row covers."""
    header = grid.header
    if not header.is_own_yearly_table or PART in header.matches or PART in settings.columns:
        return grid
    for spare in spare_columns(header):
        cells = grid.cells.get_column(str(spare.position), default=pl.Series()).drop_nulls().cast(pl.String)
        # On its own, "m3" is a unit and not the third month.
        if is_unit_other_than_tonnes(cells).all():
            continue
        if spare.harmless_as or 2 * len(cells) < grid.cells.height or not cells.str.contains(r"\pL").all():
            continue
        if all(_is_part_without_year(period_of(text)) for text in cells.unique() if not re.match(TOTAL_LABEL, text)):
            part = Match(spare.position, header.headings[spare.position], None, False, rivals=(), passed_over=())
            return replace(grid, header=replace(header, matches=header.matches | {PART: part}))
    return grid


def _is_part_without_year(period: Period) -> bool:
    return period.year is None and period.start is not None and period.end != period.start + MONTHS_IN_YEAR


def published_years(rows: pl.DataFrame, columns: Mapping[str, Cells], grid: Grid, doubts: Doubts) -> pl.DataFrame:
    """The rows of a fixed layout. The EU's partial reports mostly repeat miles of a full one, so they are left out."""
    from_mrv = grid.header.layout == "mrv"
    is_partial = pl.col(YEAR).is_not_null() & ~is_whole_year()
    partial = rows.with_columns(period=columns[YEAR].text).filter(is_partial)
    reason = "Covers only part of a year, so the row is left out."
    doubts.problems = doubts.problems.join(partial, on=ROW, how="anti")
    doubts.add([problem_rows(partial, YEAR, pl.col("period"), "skipped", reason)])
    if n_partial := partial.height + grid.n_partial_reports:
        doubts.add(warnings=[f"left out {counted(n_partial, 'partial report')}, since only whole years are studied."])
    rows = _with_every_figure(rows.filter(~is_partial), from_mrv)
    return rows.with_columns(pl.lit(False).alias(TAKES_SHIPS_FUEL), pl.lit(None, pl.Float64).alias(CO2_OF_FUEL))


def own_years(
    rows: pl.DataFrame, columns: Mapping[str, Cells], grid: Grid, notes: str, settings: FileSettings, doubts: Doubts
) -> tuple[pl.DataFrame, list[SpareColumn]]:
    """The rows of an owner's table, and what became of the columns that are not read."""
    rows = _with_every_figure(rows, from_mrv=False)
    context = number_context(columns, grid, settings)
    spares, open_columns = account_for_columns(rows, grid, columns, context)
    rows = with_months_of_columns(rows, columns, grid, context)
    rows = without_open_sums(rows, columns, doubts)
    is_continued = nameless_rows(grid).filter(grid.cells[ROW].is_in(rows[ROW].implode()))
    rows = with_source(rows, columns, is_continued, doubts)
    rows = without_unknown_units(rows, columns, grid.header, notes, settings, doubts)
    for column in open_columns:
        rows = _asking_about(column, rows, columns, doubts)
    if "consumer" in columns:
        rows = _without_lone_consumers(rows, columns["consumer"], doubts)
    rows = with_co2_of_fuel(rows, columns, doubts)
    has_all_fuels = pl.lit(True) if rows[SOURCE].n_unique() == 1 else SHIP_AND_PERIOD.is_unique()
    rows = without_co2_of_too_little_fuel(rows, columns, has_all_fuels, doubts)
    if PART not in settings.columns:
        rows = narrowed_to_title(rows, grid.header.title, grid.dialect.get("sheet", ""), doubts)
    rows = _without_unknown_periods(rows, columns, doubts)
    has_no_doubt = pl.col(WHY_NO_CO2).is_null()
    # A gap in a table that states CO2 is not filled with a guess.
    takes_ships_fuel = has_no_doubt & (rows["co2_t"].count() == 0)
    rows = rows.with_columns(pl.when(has_no_doubt).then(CO2_OF_FUEL), takes_ships_fuel.alias(TAKES_SHIPS_FUEL))
    return _without_empty_periods(rows, columns, open_columns, grid), spares


def _with_every_figure(rows: pl.DataFrame, from_mrv: bool) -> pl.DataFrame:
    absent = [name for name in (*FIGURES, "months_covered") if name not in (*rows.columns, *BURNT.values())]
    scope = pl.lit(EU if from_mrv else WHOLE_YEAR)
    if "scope" in rows.columns:
        scope = pl.col("scope").fill_null(scope)
    return rows.with_columns(
        *(pl.lit(None, pl.String if name == "cargo_unit" else pl.Float64).alias(name) for name in absent),
        *(pl.lit(None, pl.String).alias(name) for name in (WHY_NO_CO2, SOURCE)),
        from_mrv=scope == EU,
        scope=scope,
    )


def _without_lone_consumers(rows: pl.DataFrame, cells: Cells, doubts: Doubts) -> pl.DataFrame:
    consumers = [text for text in cells.text.unique().drop_nulls() if parts_named(text, "fuel_t").consumers]
    is_alone = pl.col("consumer").is_in(consumers) & (pl.col("consumer").n_unique().over(SHIP_AND_PERIOD) == 1)
    reason = f"'{cells.heading}' names only one of the ship's consumers. Add the others, if only with 0."
    return without_co2(rows.with_columns(consumer=cells.text), is_alone, reason, doubts).drop("consumer")


def _asking_about(column: OpenColumn, rows: pl.DataFrame, columns: Mapping[str, Cells], doubts: Doubts) -> pl.DataFrame:
    """The rows without the sums that may lack this column. A figure that stands whole in one column is kept."""
    is_open = column.text.is_not_null()
    is_co2_a_sum = "co2_t" in columns and bool(columns["co2_t"].addends) and not columns["co2_t"].is_mapped
    sums = ["co2_t"] if is_co2_a_sum else []
    if "fuel_t" in columns and columns["fuel_t"].addends:
        sums.append("fuel_t")
    rows = rows.with_columns(pl.when(~is_open).then(name).alias(name) for name in sums)
    concerned = rows.with_columns(text=column.text).filter(is_open)
    question = f"'{column.heading}' is not understood, and may be {column.may_be}"
    reason = f"{question}. {column.remedy}"
    if n_lost := concerned["co2_t"].null_count():
        warning = f"{question}, so no CO2 is worked out in {n_lost:,} of {counted(rows.height, 'row')}. {column.remedy}"
    else:
        warning = f"'{column.heading}' is not understood. The CO2 is taken as stated, without it. {column.remedy}"
    doubts.add([problem_rows(concerned, "co2_t", pl.col("text"), "rejected", reason)], [warning])
    return rows.with_columns(pl.coalesce(WHY_NO_CO2, pl.when(is_open).then(pl.lit(reason))))


def _without_unknown_periods(rows: pl.DataFrame, columns: Mapping[str, Cells], doubts: Doubts) -> pl.DataFrame:
    is_unknown = pl.col(YEAR).is_not_null() & pl.col(FROM_MONTH).is_null()
    cells = columns.get(PART) or columns.get(YEAR)
    unknown = rows.with_columns(text=cells.text if cells else None).filter(is_unknown)
    if unknown.height:
        reason = (
            "It is not clear which part of the year the row covers, so its figures are not used. Write it as Q1, March "
            f'or Jan-Jun in a column {PART}. If the years are whole, set {PART} = "" under [input.columns].'
        )
        if dates := [f"'{columns[name].heading}'" for name in ("period_start", "period_end") if name in columns]:
            reason += f" Dates in {listed(dates)} need a start and an end in the row's year, or list them under ignore."
        warning = f"left out the figures of {unknown.height:,} of {counted(rows.height, 'row')}. {reason}"
        doubts.add([problem_rows(unknown, YEAR, pl.col("text"), "rejected", reason)], [warning])
    rows = rows.with_columns(pl.when(~is_unknown).then(YEAR))
    if rows[SOURCE].n_unique() == 1:
        return rows
    ship = pl.coalesce(pl.col("imo_number").cast(pl.String), OWN_ID, "name")
    has_lost_a_row = pl.col(YEAR).is_null().any().over(ship) & pl.col(YEAR).is_not_null()
    reason = "Another row of the ship has no usable year, and may hold a fuel of this one. Correct that row."
    return without_co2(rows, has_lost_a_row, reason, doubts)


def _without_empty_periods(
    rows: pl.DataFrame, columns: Mapping[str, Cells], open_columns: Sequence[OpenColumn], grid: Grid
) -> pl.DataFrame:
    """A month that is still blank is not covered, and a year whose columns are blank is not one of that ship's."""
    figures = with_twins({name: cells for name, cells in columns.items() if name in FIGURES})
    texts = [*(cells.raw for cells in figures), *(column.text for column in open_columns)]
    has_figures = pl.any_horizontal(False, *(text.is_not_null() for text in texts))
    is_kept = has_figures if grid.header.column_years else has_figures | is_whole_year()
    return rows.with_columns(pl.when(is_kept).then(YEAR).alias(YEAR))
