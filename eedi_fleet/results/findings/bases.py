"""Which ships a finding on ships in service may speak for, and a share added up over their types."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from eedi_fleet.results.stored import Row, StoredRun, grouped, total

NO_INTERVAL = "These are too few ships to tell that from chance."
# A part of the ships can speak for a run only if it is this share of the whole.
_LEAST_PART = 0.2


class Pooled(NamedTuple):
    """A share of the ships of several types, in per cent. The ends are None with too few ships."""

    pct: float
    low: float | None
    high: float | None


def is_large_part(n_part: int, n_whole: int) -> bool:
    return n_part >= _LEAST_PART * n_whole


def large_years(rows: Sequence[Row], year: str, count: str) -> dict[int, list[Row]]:
    """The rows of each year, passing over a year that only a few of the ships reach."""
    by_year = grouped((row for row in rows if row[count]), year)
    most = max((total(own, count) for own in by_year.values()), default=0)
    return {found: own for found, own in by_year.items() if is_large_part(total(own, count), most)}


def latest_large(rows: Sequence[Row], year: str, count: str) -> list[Row]:
    """The rows of the latest of the `large_years`."""
    by_year = large_years(rows, year, count)
    return by_year[max(by_year)] if by_year else []


def pooled(rows: Sequence[Row], column: str, count: str) -> Pooled:
    """Ship types are rated apart, so the reaches of their intervals add in quadrature.

    A type too small for an interval of its own is given the widest that there is.
    """
    n_ships = total(rows, count)
    pct = 100 * sum(row[count] * row[column] for row in rows) / n_ships
    if 2 * total((row for row in rows if row[f"{column}_low"] is None), count) > n_ships:
        return Pooled(pct, None, None)

    def reach(end: str) -> float:
        reaches = (row[count] * (1 if row[end] is None else row[end] - row[column]) for row in rows)
        return 100 * math.hypot(*reaches) / n_ships

    return Pooled(pct, pct - reach(f"{column}_low"), pct + reach(f"{column}_high"))


def limits_on(run: StoredRun, *results: str) -> dict[str, str]:
    """The sentences that limit these views or baselines in this run, by their names."""
    rows = (row for row in run.rows("measured_limits") if row["result"] in results)
    return {row["limit_name"]: row["sentence"] for row in rows if row["limit_name"] != "mrv_credit"}
