"""Numbers and names as the page writes them."""

from collections.abc import Iterable
from typing import Any

from eedi_fleet.columns.keys import WHOLE_TYPE
from eedi_fleet.report.blocks import Cell

UNKNOWN = "–"


def curve_name(row: dict[str, Any]) -> Cell:
    return Cell(row["baseline"], "" if row["fit_group"] == WHOLE_TYPE else row["fit_group"])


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


def counted(count: int, noun: str = "ship") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def shortened(text: str, most_characters: int = 28) -> str:
    return text if len(text) <= most_characters else text[: most_characters - 1] + "…"


def listed(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def named(names: Iterable[str]) -> str:
    return listed(f"`{name}`" for name in names)
