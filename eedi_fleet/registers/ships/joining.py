"""Make one row of each ship: first within a file, then across files."""

import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.vocabulary.fields import FIELDS

# A value and the word that says what it is come from the same row.
_COMPANIONS = {"ship_type": "subtype", "reported_index": "reported_kind"}
COMPARED = [name for name in FIELDS if name not in ("ship_id", "imo_number", "synthetic", *_COMPANIONS.values())]


def join_files(earlier: pl.DataFrame, later: pl.DataFrame) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """One row per ship_id, in which the later file wins where it has a value, and the later rows' disagreements."""
    both = later.join(earlier, on="ship_id", suffix="_before", maintain_order="left")
    problems, values = [], {}
    for name in later.columns:
        if name != "ship_id":
            values[name] = pl.coalesce(name, f"{name}_before")
    for name, companion in _COMPANIONS.items():
        is_kept = pl.col(name).is_null() & pl.col(f"{name}_before").is_not_null()
        newer = values[companion] if name == "ship_type" else pl.col(companion)
        values[companion] = pl.when(is_kept).then(f"{companion}_before").otherwise(newer)
    values["synthetic"] = pl.col("synthetic") | pl.col("synthetic_before")
    for name in COMPARED:
        now, before = pl.col(name), pl.col(f"{name}_before")
        if name == "reported_index":
            now = pl.when(now.is_not_null()).then(pl.concat_str("reported_kind", now, separator=" ", ignore_nulls=True))
            before = pl.when(before.is_not_null()).then(
                pl.concat_str("reported_kind_before", before, separator=" ", ignore_nulls=True)
            )
        differs = now.str.to_lowercase() != before.str.to_lowercase() if name == "name" else now != before
        reason = pl.format(
            "Replaces {}, which the ship had after {} row {}. The later file wins.",
            before,
            "source_file_before",
            f"{ROW}_before",
        )
        problems.append(problem_rows(both.filter(differs), name, now, "changed", reason))
    joined = both.select("ship_id", **values).select(later.columns)
    only_earlier = earlier.join(later, on="ship_id", how="anti", maintain_order="left")
    only_later = later.join(earlier, on="ship_id", how="anti", maintain_order="left")
    return pl.concat([only_earlier.select(later.columns), joined, only_later]), problems
