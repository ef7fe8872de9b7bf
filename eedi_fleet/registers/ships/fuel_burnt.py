"""A year's CO2 from the fuel that was burnt, and the doubts that go with it."""

from collections.abc import Iterator

import polars as pl

from eedi_fleet.registers.ships.joining import placed
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.vocabulary.fields import BURNT
from eedi_fleet.rules.fuels import FUELS

# Two figures agree if they differ by no more than this share, as rounding makes it.
ROUNDING = 0.005
# Methanol gives 1.375 t of CO2 per tonne, and diesel 3.206.
_CO2_PER_FUEL = (1.2, 3.5)


def with_fuel_burnt(years: pl.DataFrame) -> pl.DataFrame:
    """Fuel and CO2 from the tonnes of each fuel, and the C_F of the row's own fuel."""
    factors = {fuel: FUELS[fuel].carbon_factor for fuel in BURNT}

    def factor_of(column: str) -> pl.Expr:
        return pl.col(column).replace_strict(factors, default=None, return_dtype=pl.Float64)

    total = pl.sum_horizontal(BURNT.values())
    co2 = pl.sum_horizontal(pl.col(name) * factors[fuel] for fuel, name in BURNT.items())
    # Where a stated total is not their sum, some fuel has no column.
    is_all = (total > 0) & total.is_close(pl.col("fuel_t"), rel_tol=ROUNDING).fill_null(True)
    return years.with_columns(
        pl.coalesce("fuel_t", pl.when(is_all).then(total)),
        pl.coalesce("co2_t", pl.when(is_all).then(co2)),
        pl.coalesce("carbon_factor", factor_of("fuel")),
        ships_factor=pl.when("needs_factor").then(factor_of("ships_fuel")),
    )


def fuel_warnings(years: pl.DataFrame) -> Iterator[str]:
    lacking = years.filter(
        "needs_factor", pl.col("co2_t").is_null(), pl.col("carbon_factor").is_null(), pl.col("fuel_t") > 0
    )
    counts = lacking.group_by("source_file", pl.col("ships_factor").is_null()).len().sort("source_file", "ships_factor")
    for file, is_unknown, n in counts.iter_rows():
        outcome = "they have no CO2" if is_unknown else "all of it is taken to be the ship's main fuel"
        yield (
            f"{file}: {n:,} of its ship-years give tonnes of fuel but not which fuel, so {outcome}. "
            "Add a column fuel, carbon_factor or co2_t."
        )


def co2_against_fuel(years: pl.DataFrame) -> tuple[pl.DataFrame, list[str]]:
    """CO2 that no fuel gives is kept, since either figure may be the wrong one. Much of it shows a wrong column."""
    ratio = pl.col("co2_t") / pl.col("fuel_t")
    is_odd = ~ratio.is_between(*_CO2_PER_FUEL)
    odd = years.filter(is_odd)
    reason = pl.format("Out of proportion to fuel_t, which is {}. Check both.", "fuel_t")
    counts = years.group_by("source_file", maintain_order=True).agg(n_odd=is_odd.sum(), n_known=ratio.count())
    warnings = [
        f"{file}: the CO2 is out of proportion to the fuel in {n_odd:,} of {n_known:,} ship-years, and is used all the "
        "same. Check the units, and that each figure stands under its heading."
        for file, n_odd, n_known in counts.filter(10 * pl.col("n_odd") > pl.col("n_known")).iter_rows()
    ]
    return placed(odd, problem_rows(odd, "co2_t", pl.col("co2_t"), "doubtful", reason)), warnings
