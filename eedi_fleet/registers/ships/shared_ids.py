"""Put the files' rows under ids that they share, which takes care where IMO numbers are lacking."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from eedi_fleet.columns.register import ROW_PROBLEMS
from eedi_fleet.registers.ships.file_reading import FileReading
from eedi_fleet.registers.ships.joining import FILE_NO
from eedi_fleet.registers.values.identifiers import OWN_ID
from eedi_fleet.text import agree

_NAMING = ("ship_id", "imo_number", OWN_ID, "name", "ship_type", "source_file")
_SAME_NAME = pl.col("name").str.to_lowercase() == pl.col("name_earlier").str.to_lowercase()


class Stacked(NamedTuple):
    # Those of every file, with its FILE_NO.
    rows: pl.DataFrame
    problems: pl.DataFrame
    warnings: list[str]


def stack_under_shared_ids(files: Sequence[FileReading]) -> Stacked:
    """All files' rows, problems and warnings, with one ship_id for one ship."""
    rows, problems, warnings = pl.DataFrame(), ROW_PROBLEMS.empty_frame(), []
    for number, file in enumerate(_with_ids_of_originals(files)):
        new_rows, new_problems = file.rows.with_columns(pl.lit(number).alias(FILE_NO)), file.problems
        notes: list[str] = []
        if number and (rows["imo_number"].has_nulls() or new_rows["imo_number"].has_nulls()):
            earlier, later, notes = _align_ids(_one_row_a_ship(rows), _one_row_a_ship(new_rows))
            rows, problems = _with_joint_ids(rows, earlier), _with_joint_ids(problems, earlier)
            new_rows, new_problems = _with_joint_ids(new_rows, later), _with_joint_ids(new_problems, later)
        rows = pl.concat([rows, new_rows], how="diagonal") if number else new_rows
        problems = pl.concat([problems, new_problems])
        warnings += [f"{file.source.name}: {note}" for note in [*file.warnings, *notes]]
    return Stacked(rows, problems, warnings)


def _with_ids_of_originals(files: Sequence[FileReading]) -> Iterator[FileReading]:
    """A ship with no id of its own is called `file:row`. In a copy of an earlier file it takes that file's name."""
    originals: dict[str, FileReading] = {}
    for file in files:
        original = originals.setdefault(file.source.sha256, file)
        if original is file:
            yield file
            continue
        ship_id, prefix = pl.col("ship_id"), f"{file.source.name}:"
        names_the_copy = ship_id.str.starts_with(prefix) & ~ship_id.is_in(original.rows["ship_id"].implode())
        in_original = pl.lit(f"{original.source.name}:") + ship_id.str.strip_prefix(prefix)
        renamed = pl.when(names_the_copy).then(in_original).otherwise(ship_id).alias("ship_id")
        yield replace(file, rows=file.rows.with_columns(renamed), problems=file.problems.with_columns(renamed))


def _one_row_a_ship(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(_NAMING).group_by("ship_id").agg(pl.all().drop_nulls().last())


def _with_joint_ids(rows: pl.DataFrame, ships: pl.DataFrame) -> pl.DataFrame:
    renamed = ships.filter(pl.col("ship_id") != pl.col("joint_id"))
    return rows.with_columns(pl.col("ship_id").replace(renamed["ship_id"], renamed["joint_id"]))


def _align_ids(earlier: pl.DataFrame, later: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, list[str]]:
    """Both frames with a `joint_id` that is equal for the same ship, and warnings about ships without IMO number."""
    earlier, later = (ships.with_columns(joint_id="ship_id") for ships in (earlier, later))
    linked_earlier, linked_later = _linked(earlier, later), _linked(later, earlier)
    # The ships that both have under one id, although one side gives no IMO number.
    pairs = linked_later.join(linked_earlier, on="joint_id", suffix="_earlier").filter(
        pl.col("imo_number").is_null() | pl.col("imo_number_earlier").is_null()
    )
    if _are_mostly_other_ships(pairs):
        later = _kept_apart(later, earlier["ship_id"])
        warning = (
            f"{pairs.height:,} of its ids also occur in an earlier file, mostly under other names or types, so those "
            "ships are kept apart. Add IMO numbers to join them."
        )
        return _kept_apart(earlier, later["joint_id"]), later, [warning]
    unjoined = linked_later.join(linked_earlier, on="joint_id", how="anti")
    return linked_earlier, linked_later, list(_doubts(pairs, unjoined, earlier))


def _are_mostly_other_ships(pairs: pl.DataFrame) -> bool:
    """Two files may each just number their rows. Names show that, and types where a name is lacking."""
    same_type = pl.col("ship_type") == pl.col("ship_type_earlier")
    is_alike = pairs.select(pl.coalesce(_SAME_NAME, same_type)).to_series()
    return is_alike.sum() < is_alike.count() / 2


def _doubts(pairs: pl.DataFrame, unjoined: pl.DataFrame, earlier: pl.DataFrame) -> Iterator[str]:
    n_sure = pairs.filter(_SAME_NAME, pl.col(OWN_ID) == pl.col(f"{OWN_ID}_earlier")).height
    if n := pairs.height - n_sure:
        yield f"{n:,} of its ships {agree(n, 'is', 'are')} joined by id or name, for lack of an IMO number."
    if n := _count_namesakes(unjoined, earlier):
        yield (
            f"{n:,} of its ships {agree(n, 'shares', 'share')} a name but no id with a ship of an earlier file, and "
            f"{agree(n, 'is', 'are')} kept apart. Add IMO numbers to join them."
        )


def _kept_apart(ships: pl.DataFrame, taken_ids: pl.Series) -> pl.DataFrame:
    """`ships`, where one without IMO number whose id is taken is called `file:id:ID`."""
    is_taken = pl.col("imo_number").is_null() & pl.col("ship_id").is_in(taken_ids.implode())
    own = pl.format("{}:id:{}", "source_file", "ship_id")
    return ships.with_columns(joint_id=pl.when(is_taken).then(own).otherwise("ship_id"))


def _count_namesakes(unjoined: pl.DataFrame, earlier: pl.DataFrame) -> int:
    name = pl.col("name").str.to_lowercase()
    pairs = unjoined.with_columns(name).join(earlier.select(name, other="imo_number").unique(), on="name")
    return pairs.filter(pl.col("imo_number").is_null() | pl.col("other").is_null())["ship_id"].n_unique()


def _linked(ships: pl.DataFrame, others: pl.DataFrame) -> pl.DataFrame:
    """`ships`, where one that has only an own id takes the IMO number which `others` give that id."""
    links = others.drop_nulls(["imo_number", OWN_ID]).select(OWN_ID, link="ship_id")
    # An own id of two ships links neither, and nor does an IMO number that `ships` already have.
    links = links.unique(OWN_ID, keep="none").join(ships, left_on="link", right_on="ship_id", how="anti")
    link = pl.when(pl.col("imo_number").is_null()).then("link")
    linked = ships.join(links, on=OWN_ID, how="left", maintain_order="left")
    return linked.with_columns(joint_id=pl.coalesce(link, "ship_id")).drop("link")
