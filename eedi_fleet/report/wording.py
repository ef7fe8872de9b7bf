"""Numbers and names as the page writes them."""

import re

from eedi_fleet.columns.keys import PHASES, WHOLE_TYPE
from eedi_fleet.columns.names import type_words
from eedi_fleet.report.blocks import Cell

UNKNOWN = "–"
PHASE_HEADERS = tuple(f"Phase {phase}" for phase in PHASES)


def in_group(title: str, fit_group: str) -> Cell:
    return Cell(title, "" if fit_group == WHOLE_TYPE else fit_group)


def number(value: float | None, spec: str = ",") -> str:
    return UNKNOWN if value is None else format(value, spec).replace("-", "−")


def signed_pct(value_pct: float | None) -> str:
    return UNKNOWN if value_pct is None else number(value_pct, "+z.1f") + "%"


def span(low: float | None, high: float | None, spec: str = ",") -> str:
    if low is None or high is None:
        return ""
    return " to ".join(dict.fromkeys((number(low, spec), number(high, spec))))


def share(part: int, whole: int) -> str:
    """A percentage that reads 0% only for none and 100% only for all."""
    pct = round(100 * part / whole)
    return "<1%" if part and not pct else ">99%" if part < whole and pct == 100 else f"{pct}%"


def part_of(part: int, whole: int) -> Cell:
    return Cell(f"{part:,} of {whole:,}", f"({share(part, whole)})") if whole else Cell(UNKNOWN)


def ship_word(ship_type: str) -> str:
    """One ship of the type: "bulk carrier", or "ship of type tug"."""
    return re.sub(r"(?<=^ship)s|s$", "", type_words(ship_type), count=1)


def counted_of_type(count: int, ship_type: str) -> str:
    return f"{count:,} {ship_word(ship_type) if count == 1 else type_words(ship_type)}"


def bracketed(value: str, ends: str) -> Cell:
    """A value over its interval, where it has one."""
    return Cell(value, f"\n[{ends}]" if ends and ends != value else "")
