"""What a finding is, and how its doubt is put into words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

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

    def __str__(self) -> str:
        return sentences(self.sentence, self.doubt)


def sentences(*parts: str) -> str:
    """The parts that are not empty, each with a capital."""
    return " ".join(part[0].upper() + part[1:] for part in parts if part)


def interval(run: StoredRun, low: float | None, high: float | None, spec: str, unit: str = "") -> str:
    """A sentence that gives the interval, or nothing where there is none."""
    return f"The {run.confidence} interval is {ends}{unit}." if (ends := span(low, high, spec)) else ""


def interval_of_total(run: StoredRun, rows: Sequence[Row], column: str, most: int) -> str:
    """The interval of a count added up over ship types. Types are fitted apart, but one type's rows share a curve."""
    if any(row[f"{column}_low"] is None for row in rows):
        return ""
    ends = []
    for end, sign in (("low", -1), ("high", 1)):
        reach = dict.fromkeys((row["ship_type"] for row in rows), 0)
        for row in rows:
            reach[row["ship_type"]] += max(0, sign * (row[f"{column}_{end}"] - row[column]))
        ends.append(total(rows, column) + sign * math.ceil(math.hypot(*reach.values())))
    return interval(run, max(ends[0], 0), min(ends[1], most), ",")
