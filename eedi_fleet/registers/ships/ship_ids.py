"""Give each row of a file the id of its ship."""

import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.values.cells import PLACEHOLDER
from eedi_fleet.registers.values.identifiers import OWN_ID
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.vocabulary.fields import YEAR


def has_repeats(values: pl.Series) -> bool:
    """Whether a value occurs twice. Hashes are far quicker to compare than text, and a false alarm costs only time."""
    return values.hash().n_unique() < len(values)


def with_ship_ids(rows: pl.DataFrame, file_name: str) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """`rows` with ship_id: the IMO number, else the own id, else the name where unique, else file and row."""
    imo_id = pl.col("imo_number").cast(pl.String)
    if not rows["imo_number"].has_nulls():
        return rows.with_columns(ship_id=imo_id), []
    ids, problems = rows[OWN_ID], []
    if rows["imo_number"].count():
        rows = rows.with_columns(ship_id=imo_id)
        both = rows.select(OWN_ID, "ship_id").drop_nulls().unique()
        linked = rows.select(OWN_ID).join(
            both.unique(OWN_ID, keep="none"), on=OWN_ID, how="left", maintain_order="left"
        )
        is_taken = ids.is_in(both["ship_id"].implode()) & rows["ship_id"].is_null() & linked["ship_id"].is_null()
        reason = "The id is the IMO number of a ship with another id, so the file's name is put in front."
        problems.append(problem_rows(rows.filter(is_taken), "ship_id", pl.col(OWN_ID), "changed", reason))
        own = pl.when(is_taken).then(pl.lit(f"{file_name}:id:") + pl.col(OWN_ID)).otherwise(OWN_ID)
        ids = rows.select(pl.coalesce("ship_id", linked["ship_id"], own)).to_series()
    if ids.has_nulls():
        fallback = _fallback_ids(rows, ids, file_name)
        namesakes = rows.filter(ids.is_null() & (fallback != rows["name"]))
        reason = "The name does not tell this ship from others, and it has no IMO number or id. It counts on its own."
        problems.append(problem_rows(namesakes, "name", pl.col("name"), "doubtful", reason))
        ids = ids.fill_null(fallback)
    return rows.with_columns(ship_id=ids), problems


def _fallback_ids(rows: pl.DataFrame, ids: pl.Series, file_name: str) -> pl.Series:
    name, by_row = pl.col("name"), pl.lit(f"{file_name}:") + pl.col(ROW).cast(pl.String)
    rows = rows.with_columns(pl.when(~name.str.contains(PLACEHOLDER)).then(name))
    if not ids.count() and not has_repeats(rows["name"].drop_nulls()):
        return rows.select(pl.coalesce(name, by_row)).to_series() if rows["name"].has_nulls() else rows["name"]
    # Rows alike in name and every value are one ship listed twice. Nameless ones may be sisters.
    values = [column for column in rows.columns if column != ROW]
    first_row = pl.when(name.is_not_null()).then(pl.col(ROW).min().over(values)).otherwise(ROW)
    n_namesakes = pl.col(ROW).n_unique().over(name)
    if YEAR in rows.columns:
        # In a table of years a name recurs. It is two ships' only if their particulars differ within one year.
        kinds = pl.max_horizontal(pl.col("ship_type", "dwt_t", "gross_tonnage", "build_year").drop_nulls().n_unique())
        n_namesakes = kinds.over(name, YEAR).max().over(name)
    is_unique = (n_namesakes <= 1) & ~name.is_in(ids.drop_nulls().implode())
    return rows.with_columns(first_row.alias(ROW)).select(pl.when(is_unique).then(name).otherwise(by_row)).to_series()
