"""Invented yearly totals for the ships of a synthetic register, as an owner's own table would hold them."""

import numpy as np
import polars as pl

from eedi_fleet.rules.attained import auxiliary_power_kw, main_power_kw
from eedi_fleet.rules.fuels import FUELS

_YEARS = (2023, 2024, 2025)
_SMALLEST_REPORTING_GT = 5_000
# These count their cargo in passengers or cubic metres, so they get no tonne-miles.
_NO_TONNE_MILES = "Passenger|LNG"
# Weather and fouling.
_SEA_MARGIN = 1.3
_YEARLY_SLOWING = 0.01
_LAID_UP_SHARE = 0.005


def synthetic_years(register: pl.DataFrame, seed: int) -> pl.DataFrame:
    """Each ship sails well below its design speed, by a habit of its own, and burns what that speed takes."""
    random = np.random.default_rng([seed, 1])
    ships = register.filter(pl.col("gross_tonnage") >= _SMALLEST_REPORTING_GT).drop_nulls(["mcr_kw", "speed_kn"])
    ships = ships.with_columns(
        speed_share=0.82 * random.lognormal(0, 0.05, len(ships)), laden_share=random.uniform(0.4, 0.7, len(ships))
    )
    years = ships.join(pl.DataFrame({"year": _YEARS}), how="cross", maintain_order="left").filter(
        pl.col("year") > pl.col("delivery_date").dt.year()
    )

    def scatter(sigma: float) -> np.ndarray:
        return random.lognormal(0, sigma, len(years))

    def column(name: str) -> np.ndarray:
        return years[name].to_numpy()

    speed_share = column("speed_share") * (1 - _YEARLY_SLOWING * (column("year") - _YEARS[0])) * scatter(0.02)
    hours_at_sea = np.where(random.random(len(years)) < _LAID_UP_SHARE, 40, random.uniform(3_500, 6_500, len(years)))
    distance_nm = hours_at_sea * speed_share * column("speed_kn")
    main_g_h = _SEA_MARGIN * main_power_kw(column("mcr_kw")) * speed_share**3 * column("sfc_me_g_kwh")
    auxiliary_g_h = auxiliary_power_kw(column("mcr_kw")) * column("sfc_ae_g_kwh")
    fuel_t = (main_g_h * hours_at_sea + auxiliary_g_h * 365 * 24) * scatter(0.06) / 1e6
    work_tnm = pl.Series((distance_nm * column("dwt_t") * column("laden_share") * scatter(0.05)).astype(np.int64))
    return years.select(
        "ship_id",
        "name",
        reporting_year="year",
        co2_t=(fuel_t * FUELS["diesel"].carbon_factor).round(1),
        distance_nm=distance_nm.astype(np.int64),
        hours_at_sea=hours_at_sea.astype(np.int64),
        transport_work_tnm=pl.when(~pl.col("ship_type").str.contains(_NO_TONNE_MILES)).then(work_tnm),
        synthetic=True,
    )
