"""Ship-years joined to their ships, and which of them each baseline can rate.

A ship can have two rows for one year: the EU's, for its EU voyages, and its owner's, for the whole year. Both are
kept here, and each baseline and each comparison takes one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from eedi_fleet.columns.measured_keys import PER_MILE
from eedi_fleet.columns.yearly_input import EU, MONTHS_IN_YEAR, WHOLE_YEAR
from eedi_fleet.judging import MOST_CO2_PER_FUEL
from eedi_fleet.rules import cii
from eedi_fleet.rules.ship_types import OTHER, SHIP_TYPES
from eedi_fleet.study.fleet.sisters import sister_series
from eedi_fleet.study.measured.formulations import Gap, first_reason, gaps, index_value, per_mile_gaps
from eedi_fleet.study.measured.reasons import Reason
from eedi_fleet.study.settings.measured import (
    AER,
    CII,
    EEOI,
    MeasuredBaselineSettings,
    MeasuredSettings,
    MeasuredStudySettings,
)

_PARTICULARS = ("imo_number", "dwt_t", "gross_tonnage", "mcr_kw", "speed_kn")
_HIGH_SPEED_CRAFT = r"(?i)high[\s_-]*speed|\bhsc\b|\bfast\b"
_PEERS = ("ship_type", "year", "scope")
_SHIP_YEAR = ("ship_no", "year")


@dataclass(frozen=True)
class TypeYears:
    """The ship-years of one type, year after year."""

    ship_type: str
    frame: pl.DataFrame
    settings: MeasuredStudySettings
    _arrays: dict[str, NDArray[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.frame)

    def __getitem__(self, column: str) -> NDArray[Any]:
        """A column as an array, NaN where unknown."""
        if column not in self._arrays:
            self._arrays[column] = self.frame[column].to_numpy()
        return self._arrays[column]

    def series_within(self, rows: slice) -> NDArray[np.int32]:
        """The sister series of one year's rows, numbered from 0."""
        series = self["series"][rows]
        return series - series.min()

    def each_year(self) -> Iterator[tuple[int, slice]]:
        years = self["year"]
        edges = [0, *(np.flatnonzero(np.diff(years)) + 1).tolist(), len(years)]
        for start, stop in pairwise(edges):
            yield int(years[start]), slice(start, stop)


def join_ships(ship_years: pl.DataFrame, ships: pl.LazyFrame, settings: MeasuredStudySettings) -> pl.DataFrame:
    """The ship-years with their ships' particulars and sister series, and each baseline's index or reason for none."""
    own_types = [name for name, own in settings.ship_types.items() if own.size == "gross_tonnage"]
    by_gross_tonnage = pl.col("ship_type").is_in([*cii.GROSS_TONNAGE_TYPES, *own_types])
    high_speed = pl.col("subtype").str.contains(_HIGH_SPEED_CRAFT).fill_null(False)
    years = (
        ship_years.lazy()
        .join(ships.select("ship_id", *_PARTICULARS, high_speed=high_speed), on="ship_id", how="left")
        .with_columns(
            capacity=pl.when(by_gross_tonnage).then("gross_tonnage").otherwise("dwt_t"),
            capacity_unit=pl.when(by_gross_tonnage).then(pl.lit("GT")).otherwise(pl.lit("dwt")),
            gross_tonnage_unit=pl.lit("GT"),
            is_eu=pl.col("scope") == EU,
            has_impossible_co2=(pl.col("co2_t") > MOST_CO2_PER_FUEL * pl.col("fuel_t")).fill_null(False),
            is_shown=True,
            # Numbers are matched faster than text.
            ship_no=pl.col("ship_id").rank("dense"),
            cargo_unit_no=pl.col("cargo_unit").fill_null("").rank("dense"),
        )
        .with_columns(aer=index_value(AER))
        .with_columns(*_sound_figures(settings.measured), *_baseline_columns(settings.measured))
        .sort(*_PEERS, "ship_no")
        .collect()
    )
    if years["is_eu"].n_unique() > 1:
        years = _with_one_row_chosen(years, settings)
    return _with_series(years)


def sound(index_name: str) -> pl.Expr:
    """The EEOI, AER or CO2 per mile, where nothing bars it."""
    return pl.col(f"sound_{index_name}")


def index_column(baseline: str) -> str:
    return f"index of {baseline}"


def reason_column(baseline: str) -> str:
    """The column with the reasons that follow from the figures alone, before any curve is fitted."""
    return f"reason of {baseline}"


def by_type(years: pl.DataFrame, settings: MeasuredStudySettings) -> list[TypeYears]:
    frames = years.partition_by("ship_type", as_dict=True)
    ship_types = (*SHIP_TYPES, *settings.ship_types, OTHER)
    return [TypeYears(name, frames[name,], settings) for name in ship_types if (name,) in frames]


def _sound_figures(limits: MeasuredSettings) -> Iterator[pl.Expr]:
    figures = {
        "eeoi": (pl.col("eeoi"), gaps(EEOI, limits)),
        "aer": (pl.col("aer"), gaps(AER, limits)),
        PER_MILE: (pl.col("co2_t") / pl.col("distance_nm"), per_mile_gaps(limits)),
    }
    for name, (value, its_gaps) in figures.items():
        yield pl.when(first_reason(*its_gaps) == Reason.NONE).then(value).alias(f"sound_{name}")


def _baseline_columns(limits: MeasuredSettings) -> Iterator[pl.Expr]:
    for name, baseline in limits.fitted_baselines.items():
        yield index_value(baseline.formulation).alias(index_column(name))
        yield first_reason(*_peer_line_gaps(baseline, limits)).alias(reason_column(name))
    yield pl.col("aer").alias(index_column(CII))
    yield first_reason(*_cii_gaps(limits)).alias(reason_column(CII))


def _peer_line_gaps(baseline: MeasuredBaselineSettings, limits: MeasuredSettings) -> Iterator[Gap]:
    yield pl.col("ship_type") == OTHER, Reason.NO_PEERS
    yield from gaps(baseline.formulation, limits)
    if baseline.fitted_form.uses_speed:
        yield pl.col("mean_speed_kn").is_null(), Reason.NO_SPEED


def _cii_gaps(limits: MeasuredSettings) -> Iterator[Gap]:
    yield ~pl.col("ship_type").is_in(SHIP_TYPES), Reason.TYPE_NOT_COVERED
    # An unknown tonnage exempts no ship.
    yield pl.col("gross_tonnage") < cii.MIN_GROSS_TONNAGE, Reason.TOO_SMALL_FOR_CII
    yield from gaps(AER, limits)


def _with_one_row_chosen(years: pl.DataFrame, settings: MeasuredStudySettings) -> pl.DataFrame:
    """Of a ship's two rows for one year, mark the one that `ship_years` shows, and the one that each baseline rates.

    The whole year is shown if it is complete, and the CII rates it. A peer line rates the EU's row, which is like
    those of its peers, if there are enough of them. Where the preferred row cannot be rated, the other is.
    """
    has_figures = pl.col("co2_t").is_not_null() | pl.col("eeoi").is_not_null()
    is_complete = pl.col("months_covered").fill_null(MONTHS_IN_YEAR) >= MONTHS_IN_YEAR
    is_whole = (pl.col("scope") == WHOLE_YEAR) & is_complete & has_figures
    years = years.with_columns(is_shown=_is_best_of_its_year(is_whole, pl.col("is_eu")))
    for name in settings.measured.baseline_names:
        reason = pl.col(reason_column(name))
        years = years.with_columns(is_clear=reason == Reason.NONE)
        years = years.with_columns(n_eu_peers=(pl.col("is_clear") & pl.col("is_eu")).sum().over(_PEERS))
        is_among_peers = pl.col("is_clear") & (pl.col("n_eu_peers") >= settings.fit.min_ships) & (name != CII)
        is_chosen = _is_best_of_its_year(is_among_peers, pl.col("is_clear"), pl.col("is_shown"))
        years = years.with_columns(pl.when(is_chosen).then(reason).otherwise(pl.lit(int(Reason.SUPERSEDED), pl.UInt8)))
    return years.drop("is_clear", "n_eu_peers", strict=False)


def _is_best_of_its_year(*merits: pl.Expr) -> pl.Expr:
    """The first merit decides between a ship's rows for one year, and each later one breaks a tie."""
    score = pl.sum_horizontal(merit.cast(pl.Int32) * 2**weight for weight, merit in enumerate(reversed(merits)))
    return score == score.max().over(_SHIP_YEAR)


def _with_series(years: pl.DataFrame) -> pl.DataFrame:
    """Sisters are found within each type, year and scope, so that no other can change a fit's interval."""
    numbers, n_series = [], 0
    particulars = years.select(*_PEERS, "ship_id", "capacity_unit", "reported_index", *_PARTICULARS)
    for peers in particulars.partition_by(_PEERS):
        size_column = "gross_tonnage" if peers["capacity_unit"][0] == "GT" else "dwt_t"
        numbers.append(n_series + sister_series(peers, size_column))
        n_series = numbers[-1].max() + 1
    return years.with_columns(series=np.concatenate(numbers))
