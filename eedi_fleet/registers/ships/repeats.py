"""A ship that one file lists twice counts once."""

import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.ships.joining import COMPARED
from eedi_fleet.registers.ships.ship_ids import has_repeats
from eedi_fleet.registers.values.problems import problem_rows


def merge_repeats(rows: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """One row per ship_id. A value on which a ship's rows disagree is left empty, so their order cannot matter."""
    if not has_repeats(rows["ship_id"]):
        return rows, []
    is_repeated = rows["ship_id"].is_duplicated()
    repeated = rows.filter(is_repeated).with_columns(first_row=pl.col(ROW).min().over("ship_id"))
    reason = pl.format("Repeats the ship of row {}, which counts once.", "first_row")
    problems = [
        problem_rows(
            repeated.filter(pl.col(ROW) != pl.col("first_row")), "ship_id", pl.col("ship_id"), "skipped", reason
        )
    ]
    for name in COMPARED:
        differs = pl.col(name).drop_nulls().n_unique().over("ship_id") > 1
        if name == "reported_index":
            differs |= pl.col("reported_kind").drop_nulls().n_unique().over("ship_id") > 1
        conflicting = repeated.filter(differs & pl.col(name).is_not_null())
        if name == "name":
            reason = pl.lit("The ship's rows give different names; the first in the alphabet is used.")
            problems.append(problem_rows(conflicting, name, pl.col(name), "doubtful", reason))
            continue
        reason = pl.lit("The ship's rows in this file disagree, so none of their values is used. Remove the wrong row.")
        problems.append(problem_rows(conflicting, name, pl.col(name), "rejected", reason))
        emptied = [name, "reported_kind"] if name == "reported_index" else [name]
        repeated = repeated.with_columns(pl.when(~differs).then(column).alias(column) for column in emptied)
    merged = repeated.group_by("ship_id").agg(
        pl.exclude("synthetic", "subtype").min(),
        pl.col("synthetic").any(),
        subtype=pl.coalesce(pl.col("subtype").filter(pl.col("ship_type").is_not_null()).min(), pl.col("subtype").min()),
    )
    return pl.concat([rows.filter(~is_repeated), merged.select(rows.columns)]).sort(ROW), problems
