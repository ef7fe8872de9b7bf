"""Find the totals that no word gives away, by what the rows next to them add up to."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.identifiers import OWN_ID
from eedi_fleet.rules.plausibility import RANGES

_ADDITIVE = ("dwt_t", "gross_tonnage", "mcr_kw")
# A ship has these, and a total often has not.
_PARTICULARS = ("imo_number", "ship_type", "speed_kn", "build_year")
_SUMMING_LABEL = (
    r"(?i)\b(?:totals?|sum|summe|gesamt|totaal|totale|totalt)\W*$|sub-?total|\bfleet\W*(?:$|\()"
    r"|^(?:total|sum|all)(?: of)? (?:dry|wet|gas|bulk\w*|tankers?|container\w*|fleet|owned|managed)\b"
    r"|\b\d+ (?:ships?|vessels?|units?)\b"
)
# As the name of a row that lacks a particular. In the column of types, a ship may have it too.
_PLURAL_LABEL = r"(?i)\b(?:bulkers|tankers|carriers|containerships|ships|vessels)\W*$"
# Subtotals are made by hand, and those of a longer list are past any ship's size.
_MAX_ROWS = 20_000
# Each of the summed values may have been rounded by half a unit.
_ROUNDING = 0.5


def rows_that_add_up(rows: pl.DataFrame, columns: Mapping[str, Cells]) -> pl.Series:
    """The numbers of the rows that are the sum of a group of ships above or below them, or of all."""
    names = [name for name in _ADDITIVE if name in columns]
    if not names or not 1 < rows.height <= _MAX_ROWS or not rows["imo_number"].has_nulls():
        return rows[ROW].clear()
    amounts = [rows[name] if (raw := columns[name].unchecked) is None else rows[name].fill_null(raw) for name in names]
    label = pl.concat_str("name", OWN_ID, "subtype", separator="\n", ignore_nulls=True)
    ships = rows.drop_nulls("ship_type") if rows["ship_type"].count() else rows
    n_gaps = pl.sum_horizontal(
        pl.col(name).is_null() & (2 * ships[name].count() >= ships.height) for name in _PARTICULARS
    )
    is_plural = pl.col("name").str.contains(_PLURAL_LABEL) & (pl.col("ship_type").is_null() | (n_gaps > 0))
    table = rows.select(
        ROW,
        "ship_type",
        is_labelled=label.str.contains(f"(?m){_SUMMING_LABEL}") | is_plural.fill_null(False),
        n_gaps=n_gaps,
        is_past_any_ship=pl.any_horizontal(
            amount > RANGES[name][1] for name, amount in zip(names, amounts, strict=True)
        ).fill_null(False),
        may_be_sum=pl.col("imo_number").is_null(),
        amounts=pl.concat_arr(amount.fill_nan(None).fill_null(0).clip(0, 1e12) for amount in amounts),
    )
    found = rows[ROW].clear()
    for order in (table, table.reverse()):
        found = found.append(_sums_of_rows_before(order.filter(~pl.col(ROW).is_in(found.implode()))))
    return found


def _sums_of_rows_before(table: pl.DataFrame) -> pl.Series:
    """A group starts at the top, after a total, after a gap in the rows, or where the type changes.

    Only the rows with a sign of being no ship are visited, unless two or more of their values add up.
    """
    amounts = table["amounts"].to_numpy()
    before = np.vstack([np.zeros_like(amounts[:1]), amounts.cumsum(axis=0)])
    breaks = (table[ROW].diff().abs() != 1) | table["ship_type"].ne_missing(table["ship_type"].shift())
    group_starts = np.maximum.accumulate(np.where(breaks.fill_null(True).to_numpy(), np.arange(table.height), 0))
    is_marked = (table["is_labelled"] | table["is_past_any_ship"] | (table["n_gaps"] > 0)).to_numpy()
    # The sum of several ships is more than any of them.
    is_rise = np.r_[False, (amounts[1:] > amounts[:-1]).sum(axis=1) >= 2]
    sums: list[int] = []
    summed = np.zeros_like(amounts[0])
    for at in np.flatnonzero(table["may_be_sum"].to_numpy() & (is_marked | is_rise)).tolist():
        after_last = sums[-1] + 1 if sums else 0
        groups = [(before[at] - summed, at - len(sums))]
        groups += [
            (before[at] - before[start], at - start) for start in (after_last, max(after_last, group_starts[at - 1]))
        ]
        if any(_is_sum(amounts[at], total, n_ships, table, at) for total, n_ships in groups):
            sums.append(at)
            summed = summed + amounts[at]
    return table[ROW].gather(sums)


def _is_sum(amounts: np.ndarray, total: np.ndarray, n_ships: int, table: pl.DataFrame, at: int) -> bool:
    stated = amounts > 0
    if n_ships < 1 or not stated.any() or (np.abs(amounts - total)[stated] > _ROUNDING * n_ships).any():
        return False
    row = table.row(at, named=True)
    if n_ships == 1:
        # A sister ship has the same values too.
        return row["is_labelled"] or (row["ship_type"] is None and row["n_gaps"] > 1)
    # Chance makes one value add up now and then, and round ones often.
    signs = [stated.sum() > 1, row["n_gaps"] > 0, row["ship_type"] is None, n_ships > 2 or (amounts % 1000).any()]
    return row["is_labelled"] or row["is_past_any_ship"] or sum(map(bool, signs)) > 1
