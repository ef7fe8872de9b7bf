"""Find the totals that no word gives away, by what the rows next to them add up to.

A row with an IMO number is a ship. So is a named row with a figure that no sum has, such as a speed or an EEDI,
though it is doubted if it adds up.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.identifiers import OWN_ID
from eedi_fleet.registers.vocabulary.fields import SPLIT_FIGURES, YEAR

_ADDITIVE = ("dwt_t", "gross_tonnage", "mcr_kw", *SPLIT_FIGURES)
# A ship has these, and a total often has not.
_PARTICULARS = ("imo_number", "ship_type", "speed_kn", "build_year")
# A total may state their mean, so they speak only for a typed row that is not labelled as a total.
_OWN_FIGURES = ("reported_index", "length_m", "breadth_m", "draught_m", "sfc_me_g_kwh", "contract_date", "keel_date")
_SUMMING_LABEL = (
    r"(?im)\b(?:totals?|sum|summe|gesamt|totaal|totale|totalt|bulkers|tankers|carriers|ships|vessels|units)\W*$"
    r"|sub-?total|^(?:total|sum|all) (?:of|dry|wet|gas|fleet|owned|managed)\b"
)
# Subtotals are made by hand, and those of a longer list are past any ship's size.
_MAX_ROWS = 20_000
# Each of the summed values may have been rounded by half a unit.
_ROUNDING = 0.5


class Sums(NamedTuple):
    """Row numbers."""

    totals: list[int]
    # They add up, but have something of their own.
    doubted: list[int]


def rows_that_add_up(rows: pl.DataFrame, columns: Mapping[str, Cells]) -> Sums:
    """The rows that are the sum of a group of ships above or below them, or of all."""
    found = Sums([], [])
    names = [name for name in _ADDITIVE if name in columns]
    if not names or not 1 < rows.height <= _MAX_ROWS or not rows["imo_number"].has_nulls():
        return found
    table = _signs(rows, columns, names)
    # A table of years may have a total for each year, wherever that year's rows stand.
    groups = [table, *table.partition_by(YEAR)] if table[YEAR].n_unique() > 1 else [table]
    for group in groups:
        for order in (group, group.reverse()):
            sums = _find_sums_of_rows_before(order.filter(~pl.col(ROW).is_in(found.totals)))
            found = Sums(found.totals + sums.totals, found.doubted + sums.doubted)
    return Sums(found.totals, sorted(set(found.doubted) - set(found.totals)))


def _signs(rows: pl.DataFrame, columns: Mapping[str, Cells], names: list[str]) -> pl.DataFrame:
    """For each row, its amounts and what speaks for or against its being a ship."""
    # A total may be past the plausible range.
    amounts = [rows[name] if (raw := columns[name].unchecked) is None else rows[name].fill_null(raw) for name in names]
    label = pl.concat_str("name", OWN_ID, "subtype", separator="\n", ignore_nulls=True)
    name = pl.coalesce("name", OWN_ID)
    typed = rows.drop_nulls("ship_type") if rows["ship_type"].count() else rows
    usual = [each for each in _PARTICULARS if 2 * typed[each].count() >= typed.height]
    year = pl.col(YEAR) if YEAR in rows.columns else pl.lit(0)
    # A name that has several rows in one year is a ship's, with its months or fuels.
    has_parts = name.is_not_null() & (pl.len().over(name, year) > 1) & pl.lit(YEAR in rows.columns)
    return rows.select(
        ROW,
        "ship_type",
        year.alias(YEAR),
        may_be_sum=pl.col("imo_number").is_null() & ~has_parts,
        is_named=name.is_not_null(),
        has_figure=pl.any_horizontal(False, *(pl.col(own).is_not_null() for own in _OWN_FIGURES if own in rows)),
        has_own=name.is_not_null() & (pl.col("speed_kn").is_not_null() | pl.col("build_year").is_not_null()),
        is_labelled=label.str.contains(_SUMMING_LABEL) & (pl.col("name").is_not_null() | pl.col("ship_type").is_null()),
        lacks_type=pl.col("ship_type").is_null() & ("ship_type" in usual),
        has_gaps=pl.any_horizontal(False, *(pl.col(each).is_null() for each in usual)),
        amounts=pl.concat_arr(amount.fill_nan(None).fill_null(0).clip(0, 1e12) for amount in amounts),
    )


def _find_sums_of_rows_before(table: pl.DataFrame) -> Sums:
    """Go down the table from one sum to the next, since each changes the groups that a later row can be the sum of."""
    amounts, block_starts, candidates = table["amounts"].to_numpy(), _block_starts(table), _candidates(table)
    # sum_of_first[n] is the sum of the first n rows.
    sum_of_first = np.vstack([np.zeros_like(amounts[:1]), amounts.cumsum(axis=0)])
    found = Sums([], [])
    earlier_sums: list[int] = []
    while True:
        n_summed = _n_ships_summed(candidates, amounts, sum_of_first, block_starts, earlier_sums)
        for at, n_ships in zip(candidates[n_summed > 0].tolist(), n_summed[n_summed > 0].tolist(), strict=True):
            row = table.row(at, named=True)
            if _is_total(row, amounts[at], n_ships):
                found.totals.append(row[ROW])
                break
            if n_ships > 1 or row["is_labelled"]:
                found.doubted.append(row[ROW])
                break
        else:
            return found
        earlier_sums.append(at)
        candidates = candidates[candidates > at]


def _n_ships_summed(
    rows: np.ndarray, amounts: np.ndarray, sum_of_first: np.ndarray, block_starts: np.ndarray, earlier_sums: list[int]
) -> np.ndarray:
    """For each of these rows, the size of the largest group that ends just before it and adds up to it; else 0."""
    after_last_sum = earlier_sums[-1] + 1 if earlier_sums else 0
    # A subtotal covers all rows so far, those since the last sum, or the last block of those.
    starts = (0, after_last_sum, np.maximum(after_last_sum, block_starts[rows - 1]))
    groups = [(sum_of_first[rows] - sum_of_first[start], rows - start) for start in starts]
    # A grand total covers all rows so far but the subtotals.
    groups.append((sum_of_first[rows] - amounts[earlier_sums].sum(axis=0), rows - len(earlier_sums)))

    is_stated, largest = amounts[rows] > 0, np.zeros_like(rows)
    for totals, n_ships in groups:
        agrees = np.abs(amounts[rows] - totals) <= _ROUNDING * n_ships[:, None]
        adds_up = is_stated.any(axis=1) & (agrees | ~is_stated).all(axis=1)
        largest = np.maximum(largest, np.where(adds_up, n_ships, 0))
    return largest


def _candidates(table: pl.DataFrame) -> np.ndarray:
    """The positions of the rows that have a mark of a total, or exceed the row before in each amount they state."""
    amounts = table["amounts"].to_numpy()
    is_larger = np.r_[False, ((amounts[1:] > amounts[:-1]) | (amounts[1:] == 0)).all(axis=1)]
    is_marked = (table["is_labelled"] | table["has_gaps"]).fill_null(False).to_numpy()
    return np.flatnonzero(table["may_be_sum"].to_numpy() & (is_marked | is_larger))


def _block_starts(table: pl.DataFrame) -> np.ndarray:
    """For each row, the position at which its block starts. A block ends at a gap in the rows or a change of type."""
    follows_gap = table[ROW].diff().abs() != 1
    changes_type = table["ship_type"].ne_missing(table["ship_type"].shift())
    starts_block = (follows_gap | changes_type).fill_null(True).to_numpy()
    return np.maximum.accumulate(np.where(starts_block, np.arange(table.height), 0))


def _is_total(row: dict[str, Any], amounts: np.ndarray, n_ships: int) -> bool:
    """Whether a row that is the sum of `n_ships` others is their total, and not a ship that happens to be."""
    if row["has_own"]:
        return False
    if row["is_labelled"] or row["lacks_type"]:
        return True
    is_sister = n_ships == 1
    if is_sister or (row["is_named"] and row["has_figure"]):
        return False
    if (amounts > 0).sum() > 1:
        return True
    # One amount alone adds up by chance, above all a round one.
    looks_like_ship = row["is_named"] and row["ship_type"] is not None and not row["has_gaps"]
    return not looks_like_ship and bool((amounts % 1000).any())
