"""The synthetic fleets of the benchmark."""

from pathlib import Path

import numpy as np
import polars as pl


def write_distinct_fleet(path: Path, n_ships: int) -> None:
    """Three types in which hardly two ships are alike, so that nothing is gained by storing sisters once."""
    random = np.random.default_rng(1)
    dwt_t = np.exp(random.uniform(8, 12.85, n_ships)).round()
    speed_kn = (8 * dwt_t**0.055 * random.lognormal(0, 0.06, n_ships)).round(1)
    mcr_kw = (19 * dwt_t**0.55 * (speed_kn / 14.5) ** 2.5 * random.lognormal(0, 0.1, n_ships)).round()
    ships = pl.DataFrame({"dwt_t": dwt_t.astype(int), "mcr_kw": mcr_kw.astype(int), "speed_kn": speed_kn})
    ships.select(
        pl.format("S{}", pl.int_range(n_ships)).alias("ship_id"),
        pl.Series("ship_type", random.choice(["bulk_carrier", "tanker", "containership"], n_ships)),
        pl.all(),
        pl.Series("build_year", random.integers(1995, 2026, n_ships)),
    ).write_csv(path)
