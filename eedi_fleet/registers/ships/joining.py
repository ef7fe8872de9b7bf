"""Join all that the files say of a ship.

A later file wins where it has a value, and so does a later year. But a row of a table of years never replaces a
design figure that a register gives.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import polars as pl

from eedi_fleet.columns.register import ROW_PROBLEMS
from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.ships.file_reading import Source
from eedi_fleet.registers.ships.repeats import compared_fields
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.vocabulary.fields import FIGURES, INDEX_OF_KIND, YEAR
from eedi_fleet.text import counted, listed

FILE_NO = "file_no"
PLACE = ("source_file", ROW, "ship_id")
# Each of these says what another column's value is, and so must come from the same row.
DESCRIBES = {"reported_kind": "reported_index", "mcr_is_derived": "mcr_kw"}

# These change in a ship's ordinary life, and the ship-years keep each year's type and index. The other fields are
# design figures.
_CHANGING = ("name", "ship_type", "status", "reported_index", *INDEX_OF_KIND.values())


class Joined(NamedTuple):
    rows: pl.DataFrame
    # Problems with their file and ship: the values that replace another, and the yearly values that were not used.
    replacements: list[pl.DataFrame]
    overruled: list[pl.DataFrame]


def join_ships(rows: pl.DataFrame, with_years_as_columns: Sequence[str] = ()) -> Joined:
    """One row per ship, from the rows of all files. `with_years_as_columns` names those with headings as `CO2 2022`."""
    rows = rows.drop(FIGURES, strict=False)
    if YEAR not in rows.columns:
        if rows[FILE_NO].min() == rows[FILE_NO].max():
            return Joined(rows, [], [])
        rows = rows.with_columns(pl.lit(None, pl.Int32).alias(YEAR))
    is_repeated = rows["ship_id"].is_duplicated()
    repeated, overruled = _without_yearly_design_figures(_oldest_first(rows.filter(is_repeated)), with_years_as_columns)
    replacements = [replacements_of(repeated, name, ["ship_id"]) for name in compared_fields(repeated)]
    listed_once = rows.filter(~is_repeated).with_columns(is_joined=False)
    ships = pl.concat([listed_once, _latest_values(repeated).select(rows.columns).with_columns(is_joined=True)])
    in_order = ships.sort(FILE_NO, "is_joined", ROW, descending=[False, True, False])
    return Joined(in_order.drop("is_joined"), replacements, overruled)


def with_smaller_source_file(ships: pl.DataFrame, rows: pl.DataFrame, sources: Sequence[Source]) -> pl.DataFrame:
    """The ships with the smallest file that lists them, so that an owner's few can be found among the EU's many."""
    if len(sources) == 1:
        return ships
    n_ships = pl.lit(pl.Series([source.n_ships for source in sources])).gather(FILE_NO)
    listings = rows.select("ship_id", "source_file", n_ships=n_ships).sort("n_ships", maintain_order=True)
    smallest = listings.unique("ship_id", keep="first").select("ship_id", smallest="source_file")
    ships = ships.join(smallest, on="ship_id", how="left", maintain_order="left")
    return ships.with_columns(smaller_source_file=pl.when(pl.col("smallest") != pl.col("source_file")).then("smallest"))


def _oldest_first(rows: pl.DataFrame) -> pl.DataFrame:
    """Each ship's rows in the order in which they win, the winner last.

    That is the order of the files, except that a ship's yearly rows are sorted by year among the places that they
    have. So `2023.xlsx register.csv 2021.xlsx` counts as `2021.xlsx register.csv 2023.xlsx`.
    """
    rows = rows.sort("ship_id", YEAR, FILE_NO)
    place = pl.col(FILE_NO).sort().over("ship_id", pl.col(YEAR).is_null())
    return rows.sort("ship_id", place, maintain_order=True)


def _without_yearly_design_figures(
    rows: pl.DataFrame, with_years_as_columns: Sequence[str]
) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """A year's speed or draught is how the ship sailed. It is left out where a file of higher rank has one.

    A register ranks highest. Next is a file with its years as columns, since its other columns are of no one year.
    """
    is_yearly = pl.col(YEAR).is_not_null()
    rank = pl.when(~is_yearly).then(2).when(pl.col("source_file").is_in(with_years_as_columns)).then(1).otherwise(0)
    reason = pl.format("Not used: a year's figure never replaces the design figure, which is {}.", "design")
    overruled = []
    for name in compared_fields(rows.filter(is_yearly)):
        if name in _CHANGING:
            continue
        rows = rows.with_columns(is_best=rank == pl.when(pl.col(name).is_not_null()).then(rank).max().over("ship_id"))
        rows = rows.with_columns(design=pl.col(name).filter("is_best").drop_nulls().last().over("ship_id"))
        # A ship may well burn another fuel than it was certified on, and the year keeps its own.
        if name != "fuel":
            differing = rows.filter(~pl.col("is_best"), pl.col(name) != pl.col("design"))
            overruled.append(placed(differing, problem_rows(differing, name, pl.col(name), "rejected", reason)))
        rows = rows.with_columns(pl.when("is_best").then(name)).drop("is_best", "design")
    return rows, overruled


def _latest_values(rows: pl.DataFrame) -> pl.DataFrame:
    """For each ship, the last value that its rows have in each column."""
    describing = {name: described for name, described in DESCRIBES.items() if name in rows.columns}
    # A type keeps the name that it came with. Failing that, it takes one from a later row.
    has_type = pl.col("ship_type").is_not_null()
    name_with_type = pl.col("subtype").filter(has_type).drop_nulls().last()
    name_since_type = pl.col("subtype").filter(has_type.cum_sum() == has_type.sum()).drop_nulls().last()
    return rows.group_by("ship_id").agg(
        pl.exclude("subtype", "synthetic", *describing).drop_nulls().last(),
        *(pl.col(name).filter(pl.col(described).is_not_null()).last() for name, described in describing.items()),
        pl.col("synthetic").any(),
        subtype=pl.coalesce(name_with_type, name_since_type),
    )


def replacements_of(rows: pl.DataFrame, name: str, key: Sequence[str], rounding: float = 0) -> pl.DataFrame:
    """A problem for each value of `name` that differs from the one before it. Rows of one `key` are neighbours."""
    value, before = pl.col(name), pl.col(name).shift()
    if rounding:
        differs = ~value.is_close(before, rel_tol=rounding)
    elif name == "name":
        differs = value.str.to_lowercase() != before.str.to_lowercase()
    else:
        differs = value != before
    is_other_year = (pl.col(YEAR) != pl.col(YEAR).shift()).fill_null(False)
    if name in (*_CHANGING, "fuel"):
        differs &= ~is_other_year
    if name == "reported_index":
        # An index of a stated kind is compared, and kept, in the column of that kind.
        differs &= pl.col("reported_kind").shift().is_null()
    is_same_ship = pl.all_horizontal(pl.col(key) == pl.col(key).shift())
    reason = pl.format(
        "Replaces {}, which {} row {} gives. The later {} wins.", "before", "file_before", "row_before", "winner"
    )
    stated = rows.select(*dict.fromkeys([*PLACE, *key, YEAR, "reported_kind", name])).drop_nulls(name)
    changed = stated.with_columns(
        before=before,
        file_before=pl.col("source_file").shift(),
        row_before=pl.col(ROW).shift(),
        winner=pl.when(is_other_year).then(pl.lit("year")).otherwise(pl.lit("file")),
    ).filter(is_same_ship & differs)
    return placed(changed, problem_rows(changed, name, value, "changed", reason))


def placed(rows: pl.DataFrame, problems: pl.DataFrame) -> pl.DataFrame:
    """`problems`, one for each of `rows`, with their file and ship."""
    return problems.with_columns(rows["source_file"], rows["ship_id"]).select(ROW_PROBLEMS.names)


def join_warnings(replacements: Sequence[pl.DataFrame], overruled: Sequence[pl.DataFrame]) -> Iterator[str]:
    """For each file, the fields in which it disagrees with another, and for how many ships."""
    for file, fields in _fields_by_file(replacements):
        yield f"{file}: replaces an earlier {fields}. See row_problems."
    for file, fields in _fields_by_file(overruled):
        yield f"{file}: gives another {fields} than the register. The register's design figures are kept."


def _fields_by_file(problems: Sequence[pl.DataFrame]) -> Iterator[tuple[str, str]]:
    """Each file with a list such as `speed_kn for 3 ships and dwt_t for 1 ship`."""
    found = pl.concat([ROW_PROBLEMS.empty_frame(), *problems])
    counts = found.group_by("source_file", "column_name").agg(pl.col("ship_id").n_unique())
    counts = counts.sort("source_file", "ship_id", "column_name", descending=[False, True, False])
    for (file,), fields in counts.group_by("source_file", maintain_order=True):
        yield str(file), listed(f"{name} for {counted(n_ships)}" for _, name, n_ships in fields.iter_rows())
