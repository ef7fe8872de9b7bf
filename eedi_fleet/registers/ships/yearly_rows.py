"""What a table of years has that cannot be used: parts of a year, and sums of fuel that would lack one."""

import re

import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.headings.header import Header
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.periods import PARTIAL
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.values.typed_rows import IS_PARTIAL
from eedi_fleet.registers.vocabulary.fields import BURNT, YEAR

_FUEL_WORD = re.compile(
    r"(?i)(?<![a-z])(?:[uv]?[hl]s?[fm]g?o|ifo|m[dg]o|lpg|lng|b\d{2,3}"
    r"|hvo|fame|bio\w*|ammonia|hydrogen|other fuels?)(?![a-z])"
)


def without_partial_years(
    rows: pl.DataFrame, problems: pl.DataFrame, periods: Cells
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows that cover a whole year. Each of the others is one problem, in place of those that its cells had."""
    partial = rows.select(ROW, IS_PARTIAL, period=periods.text).filter(IS_PARTIAL)
    left_out = problem_rows(partial, YEAR, pl.col("period"), "skipped", PARTIAL)
    problems = pl.concat([problems.join(partial, on=ROW, how="anti"), left_out])
    return rows.filter(~pl.col(IS_PARTIAL)).drop(IS_PARTIAL), problems


def partial_warning(n_rows: int) -> str:
    return f"left out {n_rows:,} partial {'report' if n_rows == 1 else 'reports'}, since only whole years are studied."


def without_incomplete_fuel(rows: pl.DataFrame, header: Header) -> tuple[pl.DataFrame, list[str]]:
    """The rows without the tonnes of each fuel where these cannot add up to all that was burnt."""
    burnt = [name for name in BURNT.values() if name in rows.columns]
    if not burnt:
        return rows, []
    unknown = [heading for heading in header.unused_headings if _FUEL_WORD.search(heading)]
    if unknown and "co2_t" not in rows.columns:
        return rows.drop(burnt), [
            f"the C_F of '{unknown[0]}' is not known, so the fuels are not added up. Add a column co2_t, or name its "
            f'fuel under [input.columns], as in lfo_t = "{unknown[0]}".'
        ]
    is_whole = pl.all_horizontal(pl.col(burnt).is_not_null()) & (not unknown)
    return rows.with_columns(pl.when(is_whole).then(name).alias(name) for name in burnt), []
