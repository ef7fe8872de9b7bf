"""Ship-years joined to their ships."""

import polars as pl

from eedi_fleet.rules import cii
from eedi_fleet.study.settings.measured import MeasuredStudySettings


def with_capacity(ship_years: pl.DataFrame, ships: pl.LazyFrame, settings: MeasuredStudySettings) -> pl.DataFrame:
    """The ship-years with the capacity that their type goes by, and their AER."""
    own_types = [name for name, own in settings.ship_types.items() if own.size == "gross_tonnage"]
    by_gross_tonnage = pl.col("ship_type").is_in([*cii.GROSS_TONNAGE_TYPES, *own_types])
    return (
        ship_years.lazy()
        .join(ships.select("ship_id", "dwt_t", "gross_tonnage"), on="ship_id", how="left")
        .with_columns(
            capacity=pl.when(by_gross_tonnage).then("gross_tonnage").otherwise("dwt_t"),
            capacity_unit=pl.when(by_gross_tonnage).then(pl.lit("GT")).otherwise(pl.lit("dwt")),
        )
        .with_columns(aer=cii.annual_efficiency_ratio(pl.col("co2_t"), pl.col("capacity"), pl.col("distance_nm")))
        .collect()
    )
