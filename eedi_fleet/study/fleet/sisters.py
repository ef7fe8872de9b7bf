"""Sister series: ships built to one design, which count as one observation in every interval and fold."""

import polars as pl


def with_sister_series(ships: pl.DataFrame, size_column: str) -> pl.DataFrame:
    """The ships with their `series` numbered from 0, sisters side by side. The order of the rows plays no part."""
    design = [pl.coalesce("dwt_t", size_column), pl.col("mcr_kw"), pl.col("speed_kn")]
    new_design = pl.any_horizontal(value.ne_missing(value.shift()) for value in design)
    return ships.sort(*design, "ship_id").with_columns(
        series=(new_design | (pl.int_range(pl.len()) == 0)).cum_sum().cast(pl.Int32) - 1
    )
