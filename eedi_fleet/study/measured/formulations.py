"""A formulation's index and size for each ship-year, and the reasons why a ship-year lacks them."""

from collections.abc import Iterator

import polars as pl

from eedi_fleet.columns.yearly_input import EU, MONTHS_IN_YEAR
from eedi_fleet.rules import cii
from eedi_fleet.rules.fuels import GRAMS_PER_TONNE
from eedi_fleet.study.measured.reasons import Reason
from eedi_fleet.study.settings.measured import Formulation, MeasuredSettings

# Where the condition holds, the ship-year has no index for this reason.
Gap = tuple[pl.Expr, Reason]

_EMITTED_T = {
    "co2": pl.col("co2_t"),
    "co2_under_way": pl.col("co2_t") - pl.col("co2_at_berth_t"),
    "co2e": pl.col("co2e_t"),
    "fuel": pl.col("fuel_t"),
}
_EMITTED_UNITS = {"co2": "g CO2", "co2_under_way": "g CO2", "co2e": "g CO2e", "fuel": "g fuel"}
_SIZE_UNITS = {"mean_cargo": "cargo_unit", "capacity": "capacity_unit", "gross_tonnage": "gross_tonnage_unit"}


def index_value(formulation: Formulation) -> pl.Expr:
    """Grams emitted for each unit of work."""
    emitted_t, distance_nm = _EMITTED_T[formulation.emissions], pl.col("distance_nm")
    if formulation.index == "aer":
        return cii.annual_efficiency_ratio(emitted_t, pl.col("capacity"), distance_nm)
    if formulation.index == "hours":
        hours_in_year = 24 * pl.date(pl.col("year"), 12, 31).dt.ordinal_day().cast(pl.Float64)
        return GRAMS_PER_TONNE * emitted_t / (pl.col("capacity") * hours_in_year)
    if formulation.emissions == "co2":
        return pl.col("eeoi")
    # The stated EEOI is scaled where there is one, so that two formulations differ in their emissions alone.
    return pl.coalesce(
        pl.col("eeoi") * emitted_t / pl.col("co2_t"),
        GRAMS_PER_TONNE * emitted_t / (pl.col("mean_cargo") * distance_nm),
    )


def size_unit_column(formulation: Formulation) -> str:
    return _SIZE_UNITS[formulation.size]


def load_unit_column(formulation: Formulation) -> str:
    """The column with the unit of the cargo or capacity that the emissions are divided by."""
    return "cargo_unit" if formulation.index == "eeoi" else "capacity_unit"


def index_unit(formulation: Formulation, load_unit: str | None = None) -> str:
    """As "g CO2/(t·nm)". With no `load_unit`, it says "cargo" or "capacity"."""
    load = load_unit or ("cargo" if formulation.index == "eeoi" else "capacity")
    return f"{_EMITTED_UNITS[formulation.emissions]}/({load}·{'h' if formulation.index == 'hours' else 'nm'})"


def gaps(formulation: Formulation, limits: MeasuredSettings) -> Iterator[Gap]:
    """Everything that the formulation needs, in the order in which a lack is reported."""
    if formulation.index != "eeoi" or formulation.size == "capacity":
        yield pl.col("capacity").is_null() & (pl.col("capacity_unit") == "GT"), Reason.NO_GROSS_TONNAGE
        yield pl.col("capacity").is_null(), Reason.NO_DEADWEIGHT
    if formulation.size == "gross_tonnage":
        yield pl.col("gross_tonnage").is_null(), Reason.NO_GROSS_TONNAGE_AS_SIZE
    yield _incomplete_year()
    yield from _emission_gaps(formulation)
    if formulation.index == "hours" and not formulation.uses_cargo:
        # This index needs no distance. But where the EU's files give none, the ship did not sail.
        yield pl.col("distance_nm").is_null() & (pl.col("scope") == EU), Reason.NO_DISTANCE
    else:
        yield pl.col("distance_nm").is_null(), Reason.NO_DISTANCE
    yield from _odd_distances(limits)
    if formulation.uses_cargo:
        yield index_value(formulation).is_null() | pl.col("mean_cargo").is_null(), Reason.NO_CARGO
        yield from _odd_cargoes(limits)


def per_mile_gaps(limits: MeasuredSettings) -> Iterator[Gap]:
    """The same for CO2 per mile, which needs no cargo or size."""
    yield _incomplete_year()
    yield from _odd_distances(limits)


def first_reason(*in_order: Gap) -> pl.Expr:
    """The code of the first gap that applies, or `Reason.NONE`."""
    codes = [pl.when(applies).then(pl.lit(int(reason), pl.UInt8)) for applies, reason in in_order]
    return pl.coalesce(*codes, pl.lit(int(Reason.NONE), pl.UInt8))


def _incomplete_year() -> Gap:
    return pl.col("months_covered") < MONTHS_IN_YEAR, Reason.INCOMPLETE_YEAR


def _emission_gaps(formulation: Formulation) -> Iterator[Gap]:
    no_co2 = pl.col("co2_t").is_null()
    if formulation.emissions == "co2":
        # A stated EEOI needs no total.
        yield no_co2 & index_value(formulation).is_null(), Reason.NO_CO2
    elif formulation.emissions == "co2_under_way":
        yield no_co2, Reason.NO_CO2
        yield pl.col("co2_at_berth_t").is_null(), Reason.NO_CO2_AT_BERTH
        yield _EMITTED_T["co2_under_way"] <= 0, Reason.NO_CO2_UNDER_WAY
    else:
        lacking = _EMITTED_T[formulation.emissions].fill_null(0) <= 0
        yield lacking, Reason.NO_CO2E if formulation.emissions == "co2e" else Reason.NO_FUEL


def _odd_distances(limits: MeasuredSettings) -> Iterator[Gap]:
    yield pl.col("distance_nm") < limits.min_distance_nm, Reason.TOO_FEW_MILES
    yield pl.col("distance_nm") > limits.max_distance_nm, Reason.TOO_MANY_MILES


def _odd_cargoes(limits: MeasuredSettings) -> Iterator[Gap]:
    cargo, in_passengers = pl.col("mean_cargo"), pl.col("cargo_unit").eq_missing("passengers")
    yield in_passengers & (cargo < limits.min_passengers), Reason.TOO_FEW_PASSENGERS
    yield ~in_passengers & (cargo < limits.min_cargo), Reason.TOO_LITTLE_CARGO
    yield in_passengers & (cargo > limits.max_passengers), Reason.TOO_MANY_PASSENGERS
    yield ~in_passengers & (cargo > limits.max_cargo), Reason.TOO_MUCH_CARGO
