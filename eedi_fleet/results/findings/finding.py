"""What a finding is, and how its doubt is put into words."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

from eedi_fleet.results.doubts import TOO_FEW_SHIPS
from eedi_fleet.results.stored import Row, StoredRun, total
from eedi_fleet.results.wording import FEW_SHIPS, span


@dataclass(frozen=True)
class Finding:
    """One claim of about 25 words that names the ships it counts, and one sentence for its doubt."""

    # The question that it answers, such as "compliance". No two findings of a run share one.
    key: str
    claim: str
    doubt: str = ""
    # What it speaks of, where that is one phase, ship type or baseline. A chart can then show the same.
    phase: int | None = None
    ship_type: str | None = None
    baseline: str | None = None
    # Further limits, a sentence each. They stand beside the finding's chart, and are no part of its text.
    limits: tuple[str, ...] = ()

    def __str__(self) -> str:
        return sentences(self.claim, self.doubt)

    def doubted(self, doubts: Iterable[str]) -> "Finding":
        """With these doubts, the weightiest first. That one is its doubt, and the others are its limits."""
        doubt, *limits = [sentences(doubt) for doubt in dict.fromkeys(doubts) if doubt] or [""]
        return replace(self, claim=sentences(self.claim), doubt=doubt, limits=tuple(limits))


def sentences(*parts: str) -> str:
    """The parts that are not empty, each with a capital."""
    return " ".join(part[0].upper() + part[1:] for part in parts if part)


def interval(run: StoredRun, low: float | None, high: float | None, spec: str, unit: str = "") -> str:
    """A sentence that gives the interval, or nothing where there is none."""
    ends = span(low, high, spec)
    if ends and " to " not in ends:
        return f"Both ends of the {run.confidence} interval are {ends}{unit}."
    return f"The {run.confidence} interval is {ends}{unit}." if ends else ""


def too_few(n_ships: int) -> str:
    return TOO_FEW_SHIPS if n_ships < FEW_SHIPS else ""


def interval_of_total(run: StoredRun, rows: Sequence[Row], column: str, most: int) -> str:
    """A sentence that gives the interval of a count added up over ship types, if every row has one."""
    if any(row[f"{column}_low"] is None for row in rows):
        return ""
    below, above = reach_of_total(rows, column)
    return interval(run, max(total(rows, column) - below, 0), min(total(rows, column) + above, most), ",")


def reach_of_total(rows: Sequence[Row], *columns: str) -> tuple[int, int]:
    """How far the interval of a sum reaches down and up.

    Rows of one ship type share a curve, so their reaches add. Types are fitted apart, so theirs add in quadrature.
    """

    def reach(end: str, sign: int) -> int:
        by_type = dict.fromkeys((row["ship_type"] for row in rows), 0)
        for row, column in product(rows, columns):
            if row[f"{column}_{end}"] is not None:
                by_type[row["ship_type"]] += max(0, sign * (row[f"{column}_{end}"] - row[column]))
        return math.ceil(math.hypot(*by_type.values()))

    return reach("low", -1), reach("high", 1)
