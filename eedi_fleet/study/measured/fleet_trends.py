"""What the fleet emitted in each year, and how the same ships changed between years."""

import math
from collections.abc import Iterator
from operator import itemgetter

import polars as pl

from eedi_fleet.columns import fleet_trends
from eedi_fleet.columns.frames import Row, TablePart
from eedi_fleet.columns.measured_keys import (
    ANY_KIND,
    PER_MILE,
    SCOPE_WIDENED,
    TIME_AT_SEA_REDEFINED,
    UNSTATED_KIND,
)
from eedi_fleet.columns.yearly_input import MONTHS_IN_YEAR
from eedi_fleet.rules.fuels import GRAMS_PER_TONNE
from eedi_fleet.study.measured.ratios import change_of, median_rows, year_pairs
from eedi_fleet.study.measured.ship_years import sound

_YEARS = ["from_year", "to_year"]
_PARTS = ["measured_ratio", "per_mile_ratio", "cargo_ratio"]
_COUNTS = {"stated_ratio": "n_stating", "speed_ratio": "n_speeds"}
_ENDS = ("", "_low", "_high")


def fleet_years(years: pl.DataFrame) -> TablePart:
    is_incomplete = (pl.col("months_covered") < MONTHS_IN_YEAR).fill_null(False)
    # The EU's files give no CO2 for a ship that emitted none. In an owner's, it is unknown.
    is_counted = ~is_incomplete & (pl.col("is_eu") | pl.col("co2_t").is_not_null())
    throughout = pl.col("n_years_of_ship") == pl.col("n_years_of_scope")
    # The passenger ships that had left before they were renamed cannot be told to be cruise ships.
    is_renamed = pl.col("is_eu") & (pl.col("year") >= SCOPE_WIDENED) & (pl.col("ship_type") == "cruise")
    totals = (
        years.lazy()
        .with_columns(
            n_years_of_ship=is_counted.sum().over("ship_no", "ship_type", "is_eu"),
            n_years_of_scope=pl.col("year").n_unique().over("is_eu"),
        )
        .group_by("ship_type", "year", "scope")
        .agg(
            n_ships=pl.len(),
            co2_t=_total(pl.col("co2_t")),
            n_ships_throughout=throughout.sum(),
            co2_throughout_t=_total(pl.when(throughout).then("co2_t")),
            n_incomplete=is_incomplete.sum(),
            redefined=(pl.col("in_widened_type") | is_renamed).any(),
        )
        .sort("ship_type", "year", "scope")
        .collect()
    )
    return TablePart(fleet_trends.FLEET_YEARS, totals.cast(fleet_trends.FLEET_YEARS.frame_schema()))


def same_ship_changes(years: pl.DataFrame, confidence: float) -> Iterator[TablePart]:
    """The views year_changes, by ship type and kind of stated index, and fleet_changes, for all the ships."""
    ratios = _ratios_between_years(years)
    by_type: list[Row] = []
    of_fleet: list[Row] = []
    for index_name in ("eeoi", "aer", PER_MILE):
        if (changes := _changes_in(index_name, ratios)).is_empty():
            continue
        of_index = {"index_name": index_name}
        of_fleet += [of_index | row for row in median_rows(changes, _YEARS, _PARTS, confidence)]
        by_type += [of_index | row for row in _by_type_and_kind(changes, confidence)]
    yield TablePart.of_rows(fleet_trends.YEAR_CHANGES, by_type)
    yield TablePart.of_rows(fleet_trends.FLEET_CHANGES, of_fleet)


def _total(tonnes: pl.Expr) -> pl.Expr:
    """Empty if none is known. Whole grams are added, so that no digit depends on the order of the rows."""
    grams = (tonnes * GRAMS_PER_TONNE).round().cast(pl.Int64)
    return pl.when(tonnes.count() > 0).then(grams.sum() / GRAMS_PER_TONNE)


def _ratios_between_years(years: pl.DataFrame) -> pl.DataFrame:
    """A row for each ship and pair of years in which it has the same type and scope."""
    figures = years.lazy().select(
        *("year", "ship_type", "series", "is_eu", "reported_index", "mean_speed_kn", "mean_cargo", "cargo_unit_no"),
        *("ship_no", pl.col("reported_kind").fill_null(UNSTATED_KIND)),
        eeoi=sound("eeoi"),
        aer=sound("aer"),
        per_mile=sound(PER_MILE),
    )
    spans_redefinition = (pl.col("from_year") < TIME_AT_SEA_REDEFINED) & (pl.col("to_year") >= TIME_AT_SEA_REDEFINED)
    pairs = year_pairs(figures, figures, on=["ship_no", "is_eu"]).filter(ship_type=pl.col("ship_type_later"))
    return pairs.select(
        *("ship_no", "is_eu", "ship_type", *_YEARS, "series"),
        from_kind="reported_kind",
        to_kind="reported_kind_later",
        eeoi=pl.when(pl.col("cargo_unit_no") == pl.col("cargo_unit_no_later")).then(change_of("eeoi")),
        aer=change_of("aer"),
        per_mile=change_of("per_mile"),
        cargo=change_of("mean_cargo"),
        stated_ratio=change_of("reported_index"),
        speed_ratio=pl.when(~(pl.col("is_eu") & spans_redefinition)).then(change_of("mean_speed_kn")),
    ).collect()


def _changes_in(index_name: str, ratios: pl.DataFrame) -> pl.DataFrame:
    """The ships that have this index in both years. CO2 per mile stands in only where most have no other."""
    if index_name == PER_MILE:
        n_with_other = pl.max_horizontal(pl.col("eeoi").count(), pl.col("aer").count())
        ratios = ratios.filter((2 * n_with_other < pl.col(PER_MILE).count()).over(_YEARS))
    changes = ratios.drop_nulls(index_name)
    if changes["is_eu"].n_unique() > 1:
        # A ship that has both scopes in both years counts once, by its whole years.
        changes = changes.sort("is_eu").unique(["ship_no", *_YEARS], keep="first")
    cargo_ratio = pl.col("cargo") if index_name == "eeoi" else pl.lit(None, pl.Float64)
    return changes.with_columns(measured_ratio=index_name, per_mile_ratio=PER_MILE, cargo_ratio=cargo_ratio)


def _by_type_and_kind(changes: pl.DataFrame, confidence: float) -> Iterator[Row]:
    keys, ratios = [*_YEARS, "ship_type"], [*_PARTS, *_COUNTS]
    for row in median_rows(changes, keys, ratios, confidence, _COUNTS):
        yield row | {"from_kind": ANY_KIND, "to_kind": ANY_KIND}
    stating = changes.drop_nulls("stated_ratio")
    by_kind = list(median_rows(stating, [*keys, "from_kind", "to_kind"], ratios, confidence, _COUNTS))
    start_of = itemgetter(*keys, "from_kind")
    kept = {start_of(row): row for row in by_kind if row["from_kind"] == row["to_kind"]}
    for row in by_kind:
        if row["from_kind"] == row["to_kind"]:
            yield row
        else:
            yield row | _beside_control(row, kept.get(start_of(row)))


def _beside_control(changed: Row, kept: Row | None) -> Row:
    """The figures of the ships that kept their kind of stated index, for a row of ships that changed it."""
    if kept is None:
        return {"n_kept": 0}
    columns = {f"kept_{name}{end}": kept[f"{name}{end}"] for name in _PARTS for end in _ENDS}
    first, second = ([row[f"per_mile_ratio{end}"] for end in _ENDS] for row in (changed, kept))
    names = (f"per_mile_over_kept{end}" for end in _ENDS)
    return {"n_kept": kept["n_ships"], **columns, **dict(zip(names, _quotient(first, second), strict=True))}


def _quotient(first: list[float], second: list[float]) -> tuple[float, float, float]:
    """Of two independent figures, each as (value, low, high).

    The interval is by the method of variance estimates recovery, on logarithms: Zou and Donner (2008), Statistics in
    Medicine 27(10).
    """
    (top, top_low, top_high), (bottom, bottom_low, bottom_high) = first, second
    down = math.hypot(math.log(top / top_low), math.log(bottom_high / bottom))
    up = math.hypot(math.log(top_high / top), math.log(bottom / bottom_low))
    return top / bottom, top / bottom / math.exp(down), top / bottom * math.exp(up)
