"""Account for every column of a table of years. While one may be a fuel, no CO2 is worked out from the rest."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.formats.grid import ROW, Grid
from eedi_fleet.registers.headings.spare_columns import Spare, remedy_for, spare_columns
from eedi_fleet.registers.headings.stated_units import is_another_unit, stated_unit
from eedi_fleet.registers.ships.file_reading import SpareColumn
from eedi_fleet.registers.values.amounts import NONE_BURNT
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.field_columns import column_in_rows
from eedi_fleet.registers.values.numbers import NumberContext, read_numbers
from eedi_fleet.registers.vocabulary.fields import FIELDS
from eedi_fleet.registers.years.fuel_burnt import ROUNDING, tonnes_of_named_fuels

_AMOUNT = "|".join(
    [
        # It starts with a number, and is no code such as 6S50 or 1A.
        r"(?i)^\W*(?:(?:abt|about|approx|ca|est)\.?\s*)?\d[\d.,'’]*(?:e[+-]?\d+|k)?(?:$|[^\w.,'’])",
        r"\d\s?(?:m?ts?|tons?|tonnes?|kg|m3|m³|cbm|l)(?:$|\W)",
        r"(?:[fgd]o|lng)\W+\d",
        # A spreadsheet's error may hide any number.
        r"^#[A-Z/0]+[!?]$|^#N/A$",
    ]
)
_DATE = r"^\d{4}-\d\d(?:$|-)|^\d\d?[-./](?:\d\d?|\pL{3})[-./]\d{2,4}$|^\d\d?/\d{4}$|^\d\d? \pL+ \d{4}$"


class OpenColumn(NamedTuple):
    heading: str
    remedy: str
    # Its cells, in the rows where they may be fuel. The others are empty.
    text: pl.Series
    may_be: str = "a fuel"


def account_for_columns(
    rows: pl.DataFrame, grid: Grid, columns: Mapping[str, Cells], context: NumberContext
) -> tuple[list[SpareColumn], list[OpenColumn]]:
    """What became of each column that is not read, and those of them that may hold fuel."""
    spares = [spare for spare in spare_columns(grid.header) if str(spare.position) in grid.cells.columns]
    texts = {spare: column_in_rows(grid, spare.position, rows[ROW]).cast(pl.String) for spare in spares}
    fates, open_columns = [], []
    for spare, text in texts.items():
        has_number = _has_number(text)
        fate = spare.harmless_as
        names_a_unit = is_unit_other_than_tonnes(text)
        if not fate and names_a_unit.any():
            remedy = "If it is, head it 'Fuel unit'. If not, list it under [input] ignore."
            in_doubt = text.set(~(names_a_unit | has_number), None)
            open_columns.append(OpenColumn(spare.heading, remedy, in_doubt, "a fuel's unit"))
            fates.append(SpareColumn(spare.heading, "not understood, and may be a fuel's unit"))
            continue
        if not fate and not has_number.any():
            fate = "no amounts" if text.count() else "empty"
        elif not fate and _numbers_the_rows(spare, text):
            fate = "numbers the rows"
        elif not fate and spare.may_repeat:
            alike = [other for other in spares if other.may_repeat == spare.may_repeat]
            for together in ([spare], alike):
                has_number &= ~add_up_to(spare.may_repeat, together, texts, rows, context)
            fate = "" if has_number.any() else "agrees with the columns that are read"
        if not fate:
            open_columns.append(OpenColumn(spare.heading, remedy_for(spare.heading), text.set(~has_number, None)))
        if grid.header.headings[spare.position] or text.count():
            fates.append(SpareColumn(spare.heading, fate or "not understood, and may be a fuel"))
    return fates, [*open_columns, *_numbers_for_a_fuels_name(columns)]


def is_unit_other_than_tonnes(text: pl.Series) -> pl.Series:
    """The cells that hold nothing but a unit of fuel, such as `m3` or `kg`."""
    words = text.filter(text.str.contains(r"^\pL")).unique()
    return text.is_in([word for word in words if is_another_unit(word, FIELDS["fuel_t"])]).fill_null(False)


def _has_number(text: pl.Series) -> pl.Series:
    return (text.str.contains(_AMOUNT) & ~text.str.contains(f"{NONE_BURNT}|{_DATE}")).fill_null(False)


def _numbers_the_rows(spare: Spare, text: pl.Series) -> bool:
    """pandas and R write such a first column, without a heading."""
    return spare.position == 0 and spare.heading == "#1" and text.str.contains(r"^\d+$").all()


def add_up_to(
    field: str, spares: Sequence[Spare], texts: Mapping[Spare, pl.Series], rows: pl.DataFrame, context: NumberContext
) -> pl.Series:
    """The rows in which these columns together give the figure that was read for `field`."""
    figure = pl.coalesce(field, tonnes_of_named_fuels(rows)) if field == "fuel_t" else pl.col(field)
    total = pl.zeros(rows.height, eager=True)
    # Numbers that cannot be read prove nothing.
    with suppress(FileFault):
        for spare in spares:
            unit = stated_unit(spare.heading, FIELDS[field]).unit
            total += read_numbers(
                Cells(FIELDS[field], spare.heading, unit, texts[spare], rows[ROW]), context
            ).fill_null(0)
    agrees = figure.is_close(total, rel_tol=ROUNDING) & (figure > 0)
    return rows.with_columns(agrees=agrees.fill_null(False))["agrees"]


def _numbers_for_a_fuels_name(columns: Mapping[str, Cells]) -> list[OpenColumn]:
    """A column headed just `Fuel` is taken for the fuel's name, but may hold its tonnes."""
    named = (columns[name] for name in ("fuel", "consumer") if name in columns)
    found = ((cells, cells.text.str.contains(r"^\d[\d.,' ]*$") & _has_number(cells.text)) for cells in named)
    return [
        OpenColumn(cells.heading, remedy_for(cells.heading), cells.text.set(~has_number.fill_null(False), None))
        for cells, has_number in found
        if has_number.any()
    ]
