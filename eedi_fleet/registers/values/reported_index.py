"""Read an efficiency index that a register states, such as `EIV (5.2 gCO₂/t·nm)`, with its kind."""

import re

import polars as pl

from eedi_fleet.registers.values.cells import Cells, tidy_text
from eedi_fleet.registers.values.numbers import NumberContext, read_numbers
from eedi_fleet.registers.vocabulary.fields import INDEX_OF_KIND

_KIND = r"(?i)(EIV|EEDI|EEXI)"
_LABELLED = r"(?i)^(?:EIV|EEDI|EEXI)\s*[:=]?\s*\(?\s*([-+]?\d.*?)\s*$"


def read_reported(cells: Cells, context: NumberContext, kinds: pl.Series | None) -> tuple[pl.Series, pl.Series]:
    """The index and its kind: the one in the cell, else in the column of `kinds`, else in the heading."""
    named = re.search(_KIND, cells.heading.casefold().replace("estimated index value", "eiv"))
    sources = [kinds, pl.lit(named[1].upper() if named else None, pl.String)]
    text = None
    if cells.raw.dtype == pl.String and cells.raw.cast(pl.Float64, strict=False).count() < cells.raw.count():
        text = tidy_text(cells.raw)
        sources.insert(0, text.str.extract(f"^{_KIND}").str.to_uppercase())
        text = text.str.extract(_LABELLED).str.strip_suffix(")").fill_null(text)
        # A number that the register itself calls not applicable is no ground for a verdict.
        text = text.str.replace(r"(?i)^(not applicable) ?\(.*", "${1}")
    values = read_numbers(cells, context, text)
    kind = pl.coalesce(source for source in sources if source is not None)
    return values, pl.select(pl.when(values.is_not_null()).then(kind)).to_series()


def with_index_of_each_kind(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows with `reported_index` also in the column of its kind."""
    return rows.with_columns(
        pl.coalesce(name, pl.when(reported_kind=kind).then("reported_index")) for kind, name in INDEX_OF_KIND.items()
    )


def with_main_index(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows with an empty `reported_index` filled from the preferred kind that they have."""
    kinds = [pl.when(pl.col(name).is_not_null()).then(pl.lit(kind)) for kind, name in INDEX_OF_KIND.items()]
    return rows.with_columns(
        pl.coalesce("reported_index", *INDEX_OF_KIND.values()),
        reported_kind=pl.when(pl.col("reported_index").is_null()).then(pl.coalesce(kinds)).otherwise("reported_kind"),
    )
