"""Tell which ships of two files are the same, where IMO numbers are lacking."""

import polars as pl

from eedi_fleet.registers.values.identifiers import OWN_ID


def align_ids(earlier: pl.DataFrame, later: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, list[str]]:
    """Both frames with a `joint_id` that is equal for the same ship, and warnings about ships without IMO number."""
    earlier, later = (ships.with_columns(joint_id="ship_id") for ships in (earlier, later))
    if not earlier["imo_number"].has_nulls() and not later["imo_number"].has_nulls():
        return earlier, later, []
    linked_earlier, linked_later = _linked(earlier, later), _linked(later, earlier)
    pairs = linked_later.join(linked_earlier, on="joint_id").filter(
        pl.col("imo_number").is_null() | pl.col("imo_number_right").is_null()
    )
    same_name = pl.col("name").str.to_lowercase() == pl.col("name_right").str.to_lowercase()
    agree = pairs.select(pl.coalesce(same_name, pl.col("ship_type") == pl.col("ship_type_right"))).to_series()
    # Each file may simply number its rows.
    if 2 * agree.sum() < agree.count():
        later = _kept_apart(later, earlier["ship_id"])
        warning = (
            f"{pairs.height:,} of its ids also occur in an earlier file, mostly under other names or types, so those "
            "ships are kept apart. Add IMO numbers to join them."
        )
        return _kept_apart(earlier, later["joint_id"]), later, [warning]
    warnings = []
    if pairs.height:
        warnings.append(f"{pairs.height:,} of its ships are joined by id or name, for lack of an IMO number.")
    if n_namesakes := _count_namesakes(linked_later.join(linked_earlier, on="joint_id", how="anti"), earlier):
        warnings.append(
            f"{n_namesakes:,} of its ships share a name but no id with a ship of an earlier file, and count as "
            "other ships. Add IMO numbers to join them."
        )
    return linked_earlier, linked_later, warnings


def _kept_apart(ships: pl.DataFrame, taken_ids: pl.Series) -> pl.DataFrame:
    is_taken = pl.col("imo_number").is_null() & pl.col("ship_id").is_in(taken_ids.implode())
    own = pl.format("{}:id:{}", "source_file", "ship_id")
    return ships.with_columns(joint_id=pl.when(is_taken).then(own).otherwise("ship_id"))


def _count_namesakes(unjoined: pl.DataFrame, earlier: pl.DataFrame) -> int:
    name = pl.col("name").str.to_lowercase()
    pairs = unjoined.with_columns(name).join(earlier.select(name, other="imo_number").unique(), on="name")
    return pairs.filter(pl.col("imo_number").is_null() | pl.col("other").is_null())["ship_id"].n_unique()


def _linked(ships: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """`ships`, where one that has only an own id takes the IMO number which `others` give that id."""
    links = others.filter(pl.col("imo_number").is_not_null()).select(OWN_ID, link="ship_id").drop_nulls()
    links = links.unique(OWN_ID, keep="none").join(ships, left_on="link", right_on="ship_id", how="anti")
    link = pl.when(pl.col("imo_number").is_null()).then("link")
    linked = ships.join(links, on=OWN_ID, how="left", maintain_order="left")
    return linked.with_columns(joint_id=pl.coalesce(link, "ship_id")).drop("link")
