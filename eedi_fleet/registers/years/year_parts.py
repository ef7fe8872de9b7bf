"""Add up the rows of one ship's year: first its fuels and consumers, and then its months or quarters."""

import polars as pl

from eedi_fleet.columns.yearly_input import MONTHS_IN_YEAR
from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.ships.doubts import Doubts
from eedi_fleet.registers.ships.repeats import merge_repeats
from eedi_fleet.registers.values.amounts import CO2_OF_FUEL
from eedi_fleet.registers.values.periods import FROM_MONTH, TO_MONTH
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.vocabulary.fields import YEAR
from eedi_fleet.registers.years.fuel_burnt import CO2_PER_FUEL, ROUNDING, TAKES_SHIPS_FUEL, WHY_NO_CO2, without_co2
from eedi_fleet.rules.fuels import GRAMS_PER_TONNE
from eedi_fleet.text import agree, counted

# The fuel and the consumer that a row is about, where the table has a row for each.
SOURCE = "emission_source"
SHIP_YEAR = ["ship_id", YEAR]
SHIP_PERIOD = [*SHIP_YEAR, FROM_MONTH, TO_MONTH]

_KG_PER_TONNE = 1e3
EMITTED = ("co2_t", "co2_at_berth_t", "co2e_t")
_SAILED = ("distance_nm", "hours_at_sea", "transport_work_tnm")
_TOTALS = ("fuel_t", *EMITTED, *_SAILED)
# These do not add up. They follow again from the totals.
_RATIOS = ("carbon_factor", "mean_speed_kn", "eeoi", "co2_kg_nm")
# One period may end on the day on which the next starts.
_ONE_DAY = 1 / 28
# Of a number of months, so that the parts of a whole year give exactly 12.
_DECIMALS = 9
_OVERLAP = (
    "The ship's periods in this year overlap or contradict its total, so their figures are not used. Correct them."
)


def one_row_a_year(rows: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    """`rows` has one row for each ship, period and SOURCE."""
    months = pl.min_horizontal("months_covered", pl.col(TO_MONTH) - pl.col(FROM_MONTH))
    rows = rows.with_columns(months_covered=months.round(_DECIMALS))
    is_split = rows.select(SHIP_YEAR).is_duplicated() & rows[YEAR].is_not_null()
    parts, rows = rows.filter(is_split), _with_co2(rows.filter(~is_split))
    if parts.height:
        periods = _add_up_sources(parts, doubts)
        years = _merged(parts, _add_up_periods(periods, doubts), doubts)
        rows = pl.concat([rows, years.select(rows.columns)]).sort(ROW, YEAR)
    _tell_of_incomplete_years(rows, doubts)
    return _without_zeros(rows, doubts).drop(FROM_MONTH, TO_MONTH, SOURCE, CO2_OF_FUEL)


def with_derived_figures(years: pl.DataFrame) -> pl.DataFrame:
    """Each empty figure that follows from the others. They are worked out in order, since one may need another."""
    co2, distance, hours, speed = map(pl.col, ("co2_t", "distance_nm", "hours_at_sea", "mean_speed_kn"))
    formulas = {
        "distance_nm": pl.coalesce(_KG_PER_TONNE * co2 / pl.col("co2_kg_nm"), hours * speed),
        "hours_at_sea": distance / speed,
        "eeoi": GRAMS_PER_TONNE * co2 / pl.col("transport_work_tnm"),
    }
    for name, formula in formulas.items():
        years = years.with_columns(pl.coalesce(name, formula))
    return years


def _with_co2(rows: pl.DataFrame) -> pl.DataFrame:
    stated = pl.col("co2_t")
    return rows.with_columns(co2_t=pl.coalesce(pl.when(stated > 0).then(stated), CO2_OF_FUEL, stated))


def _complete_sum(name: str) -> pl.Expr:
    return pl.when(~pl.col(name).has_nulls()).then(pl.col(name).sum()).alias(name)


def _add_up_sources(parts: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    """One row for each period. Each fuel's row may repeat the period's distance, or only one row may give it."""
    for name in (*_SAILED, "mean_speed_kn"):
        differs = pl.col(name).filter(pl.col(name) > 0).n_unique().over(SHIP_PERIOD) > 1
        if (differing := parts.filter(differs, pl.col(name) > 0)).height:
            reason = "The rows of the ship's fuels differ in this, so it is not used. Give the period's whole in each."
            warning = f"{name} differs between the rows of a ship's fuels, and is not used there. See row_problems."
            doubts.add([problem_rows(differing, name, pl.col(name), "rejected", reason)], [warning])
            parts = parts.with_columns(pl.when(~differs).then(name).alias(name))
    has_co2 = pl.col(CO2_OF_FUEL).is_not_null()
    reason = "The row's fuel or its amount is not known, so the ship's other fuels are not all of its CO2. Correct it."
    parts = without_co2(parts, ~has_co2 & has_co2.any().over(SHIP_PERIOD), reason, doubts)
    parts = _telling_of_blank_co2(parts, doubts)
    periods = parts.group_by(SHIP_PERIOD).agg(
        *map(_complete_sum, ("fuel_t", CO2_OF_FUEL)),
        *map(_emitted_by_all_sources, EMITTED),
        pl.col(*_SAILED, "mean_speed_kn", "eeoi", "co2_kg_nm", "months_covered").max(),
        pl.col(WHY_NO_CO2, ROW).min(),
        (pl.col(TAKES_SHIPS_FUEL).all() & (pl.col(SOURCE).n_unique() == 1)),
    )
    # A ship that sailed burnt something, so its zero is a gap.
    has_sailed = (pl.col("distance_nm") > 0).fill_null(False)
    periods = _with_co2(periods).with_columns(
        pl.when(~has_sailed | (pl.col(name) > 0)).then(name).alias(name) for name in ("fuel_t", "co2_t")
    )
    work = GRAMS_PER_TONNE * pl.col("co2_t") / pl.col("eeoi")
    return with_derived_figures(periods.with_columns(pl.coalesce("transport_work_tnm", work)))


def _telling_of_blank_co2(parts: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    is_lost = _emitted_by_all_sources("co2_t").is_null() & (pl.col("co2_t") > 0).any() & pl.col(CO2_OF_FUEL).has_nulls()
    is_gap = pl.col("co2_t").is_null() & pl.col(CO2_OF_FUEL).is_null() & is_lost.over(SHIP_PERIOD)
    reason = "The row has no CO2, so the ship's other rows are not all of it. Fill it in, if only with 0."
    return without_co2(parts, is_gap, reason, doubts)


def is_repeated(name: str) -> pl.Expr:
    """Whether several rows have an amount, and all of them the same."""
    amounts = pl.col(name).filter(pl.col(name) > 0)
    return (amounts.len() > 1) & (amounts.n_unique() == 1)


def _emitted_by_all_sources(name: str) -> pl.Expr:
    """The sum of each row's own figure. One that the rows repeat is their total, unless they burnt the same too."""
    value, fuel = pl.col(name), pl.col("fuel_t")
    is_each_rows_own = is_repeated("fuel_t") & (pl.col("co2_t").max() <= CO2_PER_FUEL[1] * fuel.max()).fill_null(True)
    is_total = is_repeated(name) & ~is_each_rows_own
    has_gap = (value.is_null() & fuel.ne_missing(0)).any() | value.is_null().all()
    return pl.when(is_total).then(value.max()).when(~has_gap).then(value.sum()).alias(name)


def _add_up_periods(periods: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    """One row for each year. A period within another, such as a month within its quarter, is not counted again."""
    periods = _without_faulty_years(_outermost(periods), doubts)
    _tell_of_gaps(periods, doubts)
    return periods.group_by(SHIP_YEAR).agg(
        *map(_complete_sum, _TOTALS),
        pl.col("months_covered").sum().round(_DECIMALS - 2).clip(upper_bound=MONTHS_IN_YEAR),
        pl.col(WHY_NO_CO2).min(),
        pl.col(TAKES_SHIPS_FUEL).all(),
    )


def _outermost(periods: pl.DataFrame) -> pl.DataFrame:
    """The periods that lie within no other, each set against those within it."""
    periods = periods.sort(*SHIP_PERIOD, descending=[False, False, False, True])
    is_outer = pl.col(TO_MONTH) > _end_of_earlier_periods()
    outer, inner = periods.filter(is_outer), periods.filter(~is_outer)
    if inner.is_empty():
        return outer.with_columns(is_below_parts=False)
    return _set_against_parts(outer, _outermost(inner))


def _end_of_earlier_periods() -> pl.Expr:
    """The periods must be in the order of their starts."""
    return pl.col(TO_MONTH).cum_max().shift(fill_value=0).over(SHIP_YEAR)


def _set_against_parts(totals: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """A total that equals its parts covers only their months. One that is below them is marked is_below_parts.

    The second happens where a month's name was left blank, so that the month passes for the year's total.
    """
    figures = ("co2_t", "fuel_t", "distance_nm")
    parts = parts.select(*SHIP_YEAR, pl.col(FROM_MONTH, TO_MONTH, "months_covered", *figures).name.prefix("parts_"))
    start, end = pl.col(f"parts_{FROM_MONTH}"), pl.col(f"parts_{TO_MONTH}")
    is_within = (start >= pl.col(FROM_MONTH)) & (end <= pl.col(TO_MONTH))
    pairs = totals.select(SHIP_PERIOD).join(parts, on=SHIP_YEAR).filter(is_within)
    sums = pairs.group_by(SHIP_PERIOD).agg(pl.col(f"parts_{name}").sum() for name in ("months_covered", *figures))
    equals_parts = pl.any_horizontal(
        (pl.col(name) > 0) & pl.col(name).is_close(pl.col(f"parts_{name}"), rel_tol=ROUNDING) for name in figures
    )
    is_below_parts = pl.any_horizontal(
        (1 + ROUNDING) * pl.col(name) < pl.col(f"parts_{name}") for name in ("co2_t", "fuel_t")
    )
    totals = totals.join(sums, on=SHIP_PERIOD, how="left", maintain_order="left").with_columns(
        months_covered=pl.min_horizontal("months_covered", pl.when(equals_parts).then("parts_months_covered")),
        is_below_parts=is_below_parts.fill_null(False),
    )
    return totals.drop(set(sums.columns) - set(SHIP_PERIOD))


def _without_faulty_years(periods: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    """The periods, with no figures in a year where they overlap or a total is below its parts."""
    periods = periods.with_columns(overlaps=pl.col(FROM_MONTH) < _end_of_earlier_periods() - _ONE_DAY)
    is_faulty = (pl.col("overlaps") | pl.col("is_below_parts")).any().over(SHIP_YEAR)
    if (faulty := periods.filter(is_faulty)).height:
        n_years = faulty.select(SHIP_YEAR).n_unique()
        doubts.add(
            [problem_rows(faulty, YEAR, pl.col(YEAR), "rejected", _OVERLAP)],
            [f"in {counted(n_years, 'ship-year')}, periods overlap or contradict their total. See row_problems."],
        )
    return periods.with_columns(
        *(pl.when(~is_faulty).then(name).alias(name) for name in _TOTALS),
        pl.when(is_faulty).then(pl.lit(_OVERLAP)).otherwise(WHY_NO_CO2).alias(WHY_NO_CO2),
    )


def _tell_of_gaps(periods: pl.DataFrame, doubts: Doubts) -> None:
    for name in ("co2_t", "distance_nm"):
        value = pl.col(name)
        gaps = periods.filter(value.is_null() & value.is_not_null().any().over(SHIP_YEAR))
        if gaps.height:
            reason = f"This part of the year has no {name}, so the year has none. Fill it in, with 0 if there was none."
            warning = f"{name} is lacking for a part of {counted(gaps.select(SHIP_YEAR).n_unique(), 'ship-year')}"
            doubts.add(
                [problem_rows(gaps, name, pl.lit(None), "rejected", reason)],
                [f"{warning}, and is not added up there. See row_problems."],
            )


def _merged(parts: pl.DataFrame, totals: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    """One row for each year, with its totals and the ship's particulars. The ship's fuel is the one most burnt."""
    most_burnt = pl.col("fuel").sort_by(pl.col("fuel_t").fill_null(0), "fuel").drop_nulls().last().over(SHIP_YEAR)
    parts = parts.with_columns(most_burnt, *(pl.lit(None, pl.Float64).alias(name) for name in _RATIOS))
    parts = parts.drop(set(totals.columns) - set(SHIP_YEAR)).join(totals, on=SHIP_YEAR)
    years, problems = merge_repeats(parts, SHIP_YEAR)
    doubts.add(found.filter(pl.col("action") != "skipped") for found in problems)
    return years


def _tell_of_incomplete_years(rows: pl.DataFrame, doubts: Doubts) -> None:
    months = pl.col("months_covered")
    incomplete = rows.filter(pl.col(YEAR).is_not_null(), months < MONTHS_IN_YEAR)
    if n_years := incomplete.height:
        shown = (months * 10).floor().truediv(10).cast(pl.String).str.strip_suffix(".0")
        reason = pl.format("Covers {} of 12 months, so the year is kept but not rated.", shown)
        warning = (
            f"{counted(n_years, 'ship-year')} {agree(n_years, 'covers', 'cover')} only part of the year, and "
            f"{agree(n_years, 'is', 'are')} kept but not rated. See row_problems."
        )
        doubts.add([problem_rows(incomplete, YEAR, pl.col(YEAR), "doubtful", reason)], [warning])


def _without_zeros(rows: pl.DataFrame, doubts: Doubts) -> pl.DataFrame:
    names = [name for name in _TOTALS if name != "co2_at_berth_t"]
    for name in ("co2_t", "distance_nm"):
        zeros = rows.filter(pl.col(YEAR).is_not_null(), pl.col(name) == 0)
        doubts.add([problem_rows(zeros, name, pl.lit("0"), "rejected", "Zero, so taken as unknown.")])
    return rows.with_columns(pl.when(pl.col(name) != 0).then(name).alias(name) for name in names)
