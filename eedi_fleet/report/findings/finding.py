"""What a finding is, and how its doubt is put into words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from eedi_fleet.report.stored import Row, StoredRun, total
from eedi_fleet.report.wording import span

# A curve on fewer distinct designs than this bears no finding.
FEW_SERIES = 10


@dataclass(frozen=True)
class Finding:
    """`topic` is compliance, fit, stringency, loophole, next_phase, measured or coverage."""

    topic: str
    sentence: str
    doubt: str
    # The phase that it speaks of, where it speaks of one.
    phase: int | None = None

    def __str__(self) -> str:
        return sentences(self.sentence, self.doubt)


def sentences(*parts: str) -> str:
    """The parts that are not empty, each with a capital."""
    return " ".join(part[0].upper() + part[1:] for part in parts if part)


def interval(run: StoredRun, low: float | None, high: float | None, spec: str, unit: str = "") -> str:
    """A sentence that gives the interval, or nothing where there is none."""
    return f"The {run.confidence} interval is {ends}{unit}." if (ends := span(low, high, spec)) else ""


def interval_of_total(run: StoredRun, rows: Sequence[Row], column: str, most: int) -> str:
    """A sentence that gives the interval of a count added up over ship types, if every row has one."""
    if any(row[f"{column}_low"] is None for row in rows):
        return ""
    below, above = reach_of_total(rows, column)
    return interval(run, max(total(rows, column) - below, 0), min(total(rows, column) + above, most), ",")


def reach_of_total(rows: Sequence[Row], *columns: str) -> tuple[int, int]:
    """How far the interval of a sum reaches down and up. Types are fitted apart, but one type's rows share a curve."""

    def reach(end: str, sign: int) -> int:
        by_type = dict.fromkeys((row["ship_type"] for row in rows), 0)
        for row, column in product(rows, columns):
            if row[f"{column}_{end}"] is not None:
                by_type[row["ship_type"]] += max(0, sign * (row[f"{column}_{end}"] - row[column]))
        return math.ceil(math.hypot(*by_type.values()))

    return reach("low", -1), reach("high", 1)
