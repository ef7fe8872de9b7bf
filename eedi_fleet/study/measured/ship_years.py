"""Ship-years joined to their ships, and which of them are sound enough to count."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from eedi_fleet.rules import cii
from eedi_fleet.rules.ship_types import OTHER, SHIP_TYPES
from eedi_fleet.study.fleet.sisters import sister_series
from eedi_fleet.study.measured.reasons import Reason
from eedi_fleet.study.settings.measured import MeasuredSettings, MeasuredStudySettings

_PARTICULARS = ("imo_number", "dwt_t", "gross_tonnage", "mcr_kw", "speed_kn")
_HIGH_SPEED_CRAFT = r"(?i)high[\s_-]*speed|\bhsc\b|\bfast\b"


class MeasuredIndex(NamedTuple):
    """The columns that go with an index."""

    size_name: str
    unit_name: str
    gap_name: str


INDICES = {
    "eeoi": MeasuredIndex("mean_cargo", "cargo_unit", "eeoi_gap"),
    "aer": MeasuredIndex("capacity", "capacity_unit", "aer_gap"),
}


@dataclass(frozen=True)
class TypeYears:
    """The ship-years of one type, year after year."""

    ship_type: str
    frame: pl.DataFrame
    settings: MeasuredStudySettings

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, column: str) -> NDArray[Any]:
        """A column as an array, NaN where unknown."""
        return self.frame[column].to_numpy()

    def series_within(self, rows: slice) -> NDArray[np.int32]:
        """The sister series of one year's rows, numbered from 0."""
        series = self["series"][rows]
        return series - series.min()

    def each_year(self) -> Iterator[tuple[int, slice]]:
        years, starts, counts = np.unique(self["year"], return_index=True, return_counts=True)
        for year, start, count in zip(years.tolist(), starts, counts, strict=True):
            yield year, slice(start, start + count)


def join_ships(ship_years: pl.DataFrame, ships: pl.LazyFrame, settings: MeasuredStudySettings) -> pl.DataFrame:
    """The ship-years with their ships' particulars, their AER, their sister series, and what bars each index."""
    own_types = [name for name, own in settings.ship_types.items() if own.size == "gross_tonnage"]
    by_gross_tonnage = pl.col("ship_type").is_in([*cii.GROSS_TONNAGE_TYPES, *own_types])
    high_speed = pl.col("subtype").str.contains(_HIGH_SPEED_CRAFT).fill_null(False)
    years = (
        ship_years.lazy()
        .join(ships.select("ship_id", *_PARTICULARS, high_speed=high_speed), on="ship_id", how="left")
        .with_columns(
            capacity=pl.when(by_gross_tonnage).then("gross_tonnage").otherwise("dwt_t"),
            capacity_unit=pl.when(by_gross_tonnage).then(pl.lit("GT")).otherwise(pl.lit("dwt")),
        )
        .with_columns(aer=cii.annual_efficiency_ratio(pl.col("co2_t"), pl.col("capacity"), pl.col("distance_nm")))
        .with_columns(eeoi_gap=_eeoi_gap(settings.measured), aer_gap=_aer_gap(settings.measured))
        .collect()
    )
    return _with_series(years)


def usable(index_name: str) -> pl.Expr:
    """The index where nothing bars it."""
    return pl.when(pl.col(INDICES[index_name].gap_name) == Reason.NONE).then(index_name)


def by_type(years: pl.DataFrame, settings: MeasuredStudySettings) -> list[TypeYears]:
    frames = years.partition_by("ship_type", as_dict=True)
    ship_types = (*SHIP_TYPES, *settings.ship_types, OTHER)
    return [TypeYears(name, frames[name,], settings) for name in ship_types if (name,) in frames]


def _with_series(years: pl.DataFrame) -> pl.DataFrame:
    """Sisters are found within each type and year, so that no other year can change a fit's interval."""
    years = years.sort("ship_type", "year", "ship_id")
    numbers, n_series = [], 0
    for peers in years.partition_by("ship_type", "year"):
        size_column = "gross_tonnage" if peers["capacity_unit"][0] == "GT" else "dwt_t"
        numbers.append(n_series + sister_series(peers, size_column))
        n_series = numbers[-1].max() + 1
    return years.with_columns(series=np.concatenate(numbers))


def _eeoi_gap(limits: MeasuredSettings) -> pl.Expr:
    cargo, in_passengers = pl.col("mean_cargo"), pl.col("cargo_unit").eq_missing("passengers")
    return _first(
        (pl.col("eeoi").is_null() & pl.col("co2_t").is_null(), Reason.NO_CO2),
        *_distance_gaps(limits),
        (pl.col("eeoi").is_null() | cargo.is_null(), Reason.NO_CARGO),
        (in_passengers & (cargo < limits.min_passengers), Reason.TOO_FEW_PASSENGERS),
        (~in_passengers & (cargo < limits.min_cargo), Reason.TOO_LITTLE_CARGO),
        (in_passengers & (cargo > limits.max_passengers), Reason.TOO_MANY_PASSENGERS),
        (~in_passengers & (cargo > limits.max_cargo), Reason.TOO_MUCH_CARGO),
    )


def _aer_gap(limits: MeasuredSettings) -> pl.Expr:
    return _first(
        (pl.col("capacity").is_null() & (pl.col("capacity_unit") == "GT"), Reason.NO_GROSS_TONNAGE),
        (pl.col("capacity").is_null(), Reason.NO_DEADWEIGHT),
        (pl.col("co2_t").is_null(), Reason.NO_CO2),
        *_distance_gaps(limits),
    )


def _distance_gaps(limits: MeasuredSettings) -> list[tuple[pl.Expr, Reason]]:
    distance_nm = pl.col("distance_nm")
    return [
        (distance_nm.is_null(), Reason.NO_DISTANCE),
        (distance_nm < limits.min_distance_nm, Reason.TOO_FEW_MILES),
        (distance_nm > limits.max_distance_nm, Reason.TOO_MANY_MILES),
    ]


def _first(*gaps: tuple[pl.Expr, Reason]) -> pl.Expr:
    codes = [pl.when(applies).then(int(reason)) for applies, reason in gaps]
    return pl.coalesce(*codes, int(Reason.NONE)).cast(pl.UInt8)
