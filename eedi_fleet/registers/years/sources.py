"""Rows that each give one fuel or consumer of a ship's period, and the totals among them."""

from collections.abc import Mapping, Sequence

import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.headings.amounts import mentions_fuel, parts_named
from eedi_fleet.registers.ships.doubts import Doubts
from eedi_fleet.registers.values.amounts import NONE_BURNT
from eedi_fleet.registers.values.cells import PLACEHOLDER, TOTAL_LABEL, Cells, with_twins
from eedi_fleet.registers.values.identifiers import OWN_ID
from eedi_fleet.registers.values.periods import FROM_MONTH, TO_MONTH
from eedi_fleet.registers.vocabulary.fields import BURNT, FUEL_AMOUNTS, YEAR
from eedi_fleet.registers.years.fuel_burnt import ROUNDING, without_co2
from eedi_fleet.registers.years.year_parts import EMITTED, SOURCE, is_repeated
from eedi_fleet.text import listed

# The rows have no ship_id yet. A nameless row is a ship of its own.
SHIP_AND_PERIOD = pl.concat_str(
    pl.coalesce(pl.col("imo_number").cast(pl.String), OWN_ID, "name", pl.format("row {}", ROW)),
    *(YEAR, FROM_MONTH, TO_MONTH),
    separator="|",
    ignore_nulls=True,
)


def with_source(
    rows: pl.DataFrame, columns: Mapping[str, Cells], is_continued: pl.Series, doubts: Doubts
) -> pl.DataFrame:
    """SOURCE names the fuel and the consumer that a row is about. A row of their total keeps only its other figures."""
    names = [name for name in ("fuel", "consumer") if name in columns]
    if names and columns.keys() & {"co2_t", *(FUEL_AMOUNTS if "consumer" in names else ["fuel_t"])}:
        labels = {name: columns[name].text.str.strip_chars().str.to_lowercase() for name in names}
        rows = rows.with_columns(**{SOURCE: pl.concat_str(*labels.values(), separator="|", ignore_nulls=True)})
        if rows.select(SHIP_AND_PERIOD.is_duplicated().any()).item():
            rows = _without_totals(rows, labels, columns, is_continued, doubts)
    elif is_continued.any() and (fuels := {name: columns[name] for name in BURNT.values() if name in columns}):
        # A fuel that stands in two of the rows may be a correction, so those stay repeats of one another.
        is_burnt = {str(n): ~cells.text.str.contains(NONE_BURNT) for n, cells in enumerate(with_twins(fuels))}
        table = rows.select(period=SHIP_AND_PERIOD).with_columns(**is_burnt)
        has_each_once = table.select(pl.all_horizontal(pl.col(*is_burnt).sum().over("period") <= 1)).to_series()
        rows = rows.with_columns(pl.when(has_each_once, is_continued).then(pl.col(ROW).cast(pl.String)).alias(SOURCE))
    return rows.drop("consumer", strict=False)


def _without_totals(
    rows: pl.DataFrame,
    labels: Mapping[str, pl.Series],
    columns: Mapping[str, Cells],
    is_continued: pl.Series,
    doubts: Doubts,
) -> pl.DataFrame:
    """The totals' amounts become zero. A period in which it is unclear what is a total loses all its amounts."""
    amounts = [name for name in (*FUEL_AMOUNTS, "co2_t") if name in columns]
    summed = [name for name in (*FUEL_AMOUNTS, *EMITTED) if name in columns]
    table = rows.select(*amounts, period=SHIP_AND_PERIOD, is_total=False, is_unclear=False).with_columns(**labels)
    if len(labels) == 2:
        # Each fuel may have a total over its consumers, and each consumer one over its fuels.
        table = _marked(table, ["consumer"], ["period", "fuel"], amounts)
        table = _marked(table, ["fuel"], ["period", "consumer"], amounts)
    table = _marked(table, list(labels), ["period"], amounts)
    totals = [name for name in amounts if name != "co2_t" and parts_named(columns[name].heading, name).says_total]
    repeats_total = pl.any_horizontal(False, *(is_repeated(name).over("period") for name in totals))
    table = table.with_columns(pl.col("is_unclear") | (_may_be_total_of_fleet(list(labels), amounts) & is_continued))
    is_unclear = table.select(pl.col("is_unclear").any().over("period") | repeats_total).to_series()
    rows = rows.with_columns(
        pl.when(is_unclear).then(None).when(table["is_total"]).then(0.0).otherwise(name).alias(name) for name in summed
    )
    headings = listed(f"'{columns[name].heading}'" for name in labels)
    reason = (
        f"Of the ship's rows by {headings}, one may be a total, or its total is not their sum. Name each row's fuel or "
        "consumer, give it only its own amount, and delete the totals."
    )
    return without_co2(rows, is_unclear, reason, doubts)


def _marked(table: pl.DataFrame, labels: Sequence[str], group: Sequence[str], amounts: Sequence[str]) -> pl.DataFrame:
    """`table` with is_total and is_unclear also set for what shows within each `group`."""
    text = pl.concat_str(labels, separator=" ", ignore_nulls=True)
    texts = table.select(text.unique()).to_series().drop_nulls()
    table = table.with_columns(
        is_left=~pl.col("is_total") & pl.any_horizontal(pl.col(amounts) > 0).fill_null(False),
        is_blank=text.str.contains(PLACEHOLDER),
        says_total=text.str.strip_chars(" -").str.contains(TOTAL_LABEL),
        mentions_total=text.str.contains("total"),
        names_source=text.is_in([each for each in texts if _names_a_source(each)]),
    )
    # A total says nothing of the rows that were set aside, or that have no amounts.
    group = [*group, "is_left"]
    table = table.with_columns(
        has_others=pl.col("is_left") & (pl.len().over(group) > 1),
        is_sum=pl.all_horizontal(_is_sum_of_others(name, group) for name in amounts),
    )
    has_others, is_sum, is_blank, says_total = map(pl.col, ("has_others", "is_sum", "is_blank", "says_total"))
    mentions_total, names_source = pl.col("mentions_total"), pl.col("names_source")
    # A main engine may burn as much as the others by chance, and so may a consumer whose name is not known.
    may_be_total = has_others & is_sum & ~names_source
    is_total = may_be_total & (says_total | is_blank | names_source.any().over(group))
    # Such as `Aux total` beside `Aux 1`, `Aux 2` and `Main engine`.
    may_be_subtotal = mentions_total & ~mentions_total.all().over(group)
    table = table.with_columns(
        is_found=is_total, is_suspect=has_others & (may_be_total | says_total | is_blank | may_be_subtotal)
    )
    is_found = pl.col("is_found")
    # Where two rows are each other's sum, the one that is not the total is no suspect.
    is_explained = is_found | (is_sum & is_found.any().over(group))
    return table.with_columns(
        is_total=pl.col("is_total") | is_found,
        is_unclear=pl.col("is_unclear")
        | (pl.col("is_suspect") & ~is_explained)
        | (is_found & is_found.all().over(group)),
    )


def _may_be_total_of_fleet(labels: Sequence[str], amounts: Sequence[str]) -> pl.Expr:
    """A fleet's total names no ship, and so seems to continue the last one.

    It is larger than that ship's other rows together. Its label is not known, and most ships have no such row.
    """
    outweighs_others = pl.any_horizontal(2 * pl.col(name) > pl.col(name).sum().over("period") for name in amounts)
    is_rare = 2 * pl.col("period").n_unique().over(labels) <= pl.col("period").n_unique()
    return (~pl.col("names_source") & ~pl.col("is_total") & is_rare & outweighs_others).fill_null(False)


def _is_sum_of_others(name: str, group: Sequence[str]) -> pl.Expr:
    """A total may leave an amount out. Its CO2 may also stand in no other row, or in all of them."""
    own = pl.col(name).fill_null(0)
    others = own.sum().over(group) - own
    is_sum = (own == 0) | own.is_close(others, rel_tol=ROUNDING)
    if name != "co2_t":
        return is_sum
    is_no_source = pl.col("says_total") | pl.col("is_blank")
    return is_sum | (is_no_source & ((others == 0) | is_repeated(name).over(group)))


def _names_a_source(label: str) -> bool:
    parts = parts_named(label, "fuel_t")
    return bool(parts.consumers or parts.activities or mentions_fuel(label.replace("co2", "")))
