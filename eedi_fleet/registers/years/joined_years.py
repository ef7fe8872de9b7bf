"""Ship-years: each year's figures from all the files, with those that follow from them."""

from typing import NamedTuple

import polars as pl

from eedi_fleet.columns.yearly_input import YEARS_AS_READ
from eedi_fleet.registers.options import InputSettings
from eedi_fleet.registers.ships.joining import FILE_NO, placed, replacements_of
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.values.words import OwnTypes, meanings_of
from eedi_fleet.registers.vocabulary.fields import FIGURES, YEAR
from eedi_fleet.registers.years.fuel_burnt import ROUNDING, WHY_NO_CO2, co2_against_fuel, with_co2_of_ships_fuel
from eedi_fleet.registers.years.year_parts import with_derived_figures
from eedi_fleet.rules.fuels import GRAMS_PER_TONNE
from eedi_fleet.rules.ship_types import OTHER

_KG_PER_TONNE = 1e3
# One unit of cargo serves each type. The others count tonnes.
_CARGO_UNITS = {"general_cargo": "dwt", "lng_carrier": "m3", "cruise": "passengers", "roro_passenger": "passengers"}
_EEOI_FIELDS = {"t": "eeoi_mass", "dwt": "eeoi_dwt", "m3": "eeoi_volume", "passengers": "eeoi_pax"}
_KEY = ["ship_id", YEAR, "scope"]
_TOTALS = ("co2_t", "fuel_t", "distance_nm", "hours_at_sea", "eeoi")
# From 2025 the EU's files add general cargo and offshore ships from 400 GT: Regulation (EU) 2015/757, Article 2.
_IN_WIDENED_TYPE = pl.col("from_mrv") & (pl.col("year") >= 2025) & pl.col("ship_type").is_in(["general_cargo", OTHER])


class ShipYears(NamedTuple):
    years: pl.DataFrame
    # With their file and ship.
    problems: list[pl.DataFrame]
    warnings: list[str]


def ship_years(rows: pl.DataFrame, ships: pl.DataFrame, settings: InputSettings, own_types: OwnTypes) -> ShipYears:
    """One row per ship, year and scope, from the rows of all files and the joined ships."""
    if YEAR not in rows.columns:
        return ShipYears(YEARS_AS_READ.empty_frame(), [], [])
    years = _with_ships(rows.filter(pl.col(YEAR).is_not_null()), ships)
    years, warnings = with_co2_of_ships_fuel(_with_stated_eeoi(years, own_types))
    odd_co2, co2_warnings = co2_against_fuel(years)
    years, problems = _one_row_a_year(with_derived_figures(years))
    years, odd_speeds = _without_odd_speeds(with_derived_figures(years), settings)
    years = _with_index_of_other_scope(years).with_columns(
        pl.coalesce("ship_type", "ships_type", pl.lit(OTHER)),
        year=YEAR,
        why_no_co2=pl.when(pl.col("co2_t").is_null()).then(WHY_NO_CO2),
        mean_cargo=pl.coalesce(
            pl.col("transport_work_tnm") / pl.col("distance_nm"),
            _KG_PER_TONNE * pl.col("co2_kg_nm") / pl.col("eeoi"),
            GRAMS_PER_TONNE * pl.col("co2_t") / pl.col("distance_nm") / pl.col("eeoi"),
        ),
    )
    problems += [odd_co2, odd_speeds]
    has_cargo = pl.col("eeoi").is_not_null() | pl.col("mean_cargo").is_not_null()
    years = years.with_columns(
        pl.when(has_cargo).then(pl.col("cargo_unit").fill_null("t")), in_widened_type=_IN_WIDENED_TYPE
    )
    return ShipYears(
        years.select(YEARS_AS_READ.names).sort("ship_id", "year", "scope"), problems, warnings + co2_warnings
    )


def _with_ships(rows: pl.DataFrame, ships: pl.DataFrame) -> pl.DataFrame:
    """The rows with the type and fuel that their ship has."""
    known = ships.select("ship_id", ships_type="ship_type", ships_fuel="fuel")
    return rows.join(known, on="ship_id", how="left", maintain_order="left")


def _with_stated_eeoi(years: pl.DataFrame, own_types: OwnTypes) -> pl.DataFrame:
    """Of the EU's figures per unit of cargo, the one in the type's unit. A user's own type counts as its names do."""
    units = dict(_CARGO_UNITS)
    for own, names in own_types.items():
        built_in = next(filter(None, meanings_of("ship_type", names, {}).values()), OTHER)
        units.setdefault(own, _CARGO_UNITS.get(built_in, "t"))
    unit = pl.coalesce("ship_type", "ships_type").replace_strict(units, default="t", return_dtype=pl.String)
    stated = pl.coalesce(pl.when(unit == name).then(field) for name, field in _EEOI_FIELDS.items())
    return years.with_columns(
        pl.coalesce("eeoi", stated),
        cargo_unit=pl.when(pl.col("eeoi").is_null() & stated.is_not_null()).then(unit).otherwise("cargo_unit"),
    )


def _one_row_a_year(years: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Of two files that give one ship's year in one scope, the one with more months wins, or else the later.

    The earlier fills its gaps only if they agree on the rest. Otherwise they may cover different voyages, and one's
    CO2 over the other's miles would mean nothing.
    """
    is_repeated = years.select(_KEY).is_duplicated()
    if not is_repeated.any():
        return years, []
    repeated = years.filter(is_repeated).sort(*_KEY, "months_covered", FILE_NO)
    covers_as_much = pl.col("months_covered") == pl.col("months_covered").max().over(_KEY)
    agrees = covers_as_much & pl.all_horizontal(
        pl.col(name).is_close(pl.col(name).drop_nulls().last().over(_KEY), rel_tol=ROUNDING).fill_null(True)
        for name in _TOTALS
    )
    problems = [
        replacements_of(of_one_scope, name, ["ship_id", YEAR], ROUNDING)
        for of_one_scope in repeated.partition_by("scope")
        for name in _TOTALS
    ]
    figures = [name for name in FIGURES if name in years.columns]
    has_index = pl.col("reported_index").is_not_null()
    has_cargo = pl.col("eeoi").is_not_null() | pl.col("transport_work_tnm").is_not_null()
    merged = (
        repeated.with_columns(pl.when(agrees).then(name).alias(name) for name in (*figures, "from_mrv"))
        .group_by(_KEY)
        .agg(
            pl.exclude("reported_kind", "cargo_unit", "from_mrv").drop_nulls().last(),
            pl.col("from_mrv").any(),
            pl.col("reported_kind").filter(has_index).last(),
            pl.col("cargo_unit").filter(has_cargo).last(),
        )
    )
    return pl.concat([years.filter(~is_repeated), merged.select(years.columns)]), problems


def _with_index_of_other_scope(years: pl.DataFrame) -> pl.DataFrame:
    """A stated index is the ship's, whichever voyages the row covers."""
    if years["scope"].n_unique() == 1:
        return years
    has_index = pl.col("reported_index").is_not_null()
    return years.with_columns(
        pl.when(has_index).then(name).otherwise(pl.col(name).filter(has_index).first().over("ship_id", YEAR))
        for name in ("reported_index", "reported_kind")
    )


def _without_odd_speeds(years: pl.DataFrame, settings: InputSettings) -> tuple[pl.DataFrame, pl.DataFrame]:
    speed = pl.col("mean_speed_kn")
    years = years.with_columns(pl.coalesce(speed, pl.col("distance_nm") / pl.col("hours_at_sea")))
    low, high = settings.plausible("mean_speed_kn")
    odd = years.filter(~speed.is_between(low, high))
    reason = f"Distance over time at sea is outside the plausible {low:g} to {high:g} kn. The other figures are kept."
    return (
        years.with_columns(pl.when(speed.is_between(low, high)).then(speed)),
        placed(odd, problem_rows(odd, "mean_speed_kn", speed.round(2), "rejected", reason)),
    )
