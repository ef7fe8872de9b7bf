"""Read a column of dates or years in any common spelling. Day and month order is settled for the whole column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import NamedTuple

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.values.cells import (
    MARKED_UNKNOWN,
    PLACEHOLDER,
    Cells,
    are_few,
    clear_winner,
    look_up,
    tidy_text,
)
from eedi_fleet.registers.vocabulary import spelling_key, table

# Two-digit years below this are in the 2000s. It is fixed so that a result never depends on the day of the run.
_CENTURY_PIVOT = 40
_SERIAL_EPOCH = date(1899, 12, 30)
_TIME = r"(?i)(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$"
_ANY_ORDER = "any"
_MONTHS = {name: month for month, names in enumerate(table("words")["months"]["names"], 1) for name in names}


class When(NamedTuple):
    year: int
    day: date | None


@dataclass(frozen=True)
class DateContext:
    """What the rest of the file says about its dates."""

    settings: FileSettings
    columns: Sequence[Cells]
    zero_is_unknown: bool


def read_dates(cells: Cells, context: DateContext) -> tuple[pl.Series, pl.Series]:
    """The dates and the years. A cell that gives only a year has no date."""
    days, years = _read_plain(cells)
    needs_care = years.is_null() & cells.raw.is_not_null()
    if needs_care.any():
        text = _without_time(cells.text.filter(needs_care))
        careful = look_up(text, _read_carefully(cells, text, needs_care, context))
        at = needs_care.arg_true()
        days, years = days.clone().scatter(at, careful["day"]), years.clone().scatter(at, careful["year"])
        for action in ("rejected", "doubtful"):
            if careful[action].count():
                reasons = pl.repeat(None, len(days), dtype=pl.String, eager=True).scatter(at, careful[action])
                cells.flag(reasons.is_not_null(), action, reasons)
    low, high = context.settings.plausible(cells.target.name)
    is_implausible = (~years.is_between(low, high)).fill_null(False)
    if is_implausible.any():
        reason = f"Outside the plausible years {low:g} to {high:g}. Correct it, or widen build_year in [input.ranges]."
        cells.flag(is_implausible, "rejected", reason)
        days, years = days.set(is_implausible, None), years.set(is_implausible, None)
    if cells.target.name in ("contract_date", "keel_date"):
        cells.flag(days.is_null() & years.is_not_null(), "rejected", "A year alone is not a date. Give the month too.")
    return days, years


def _read_plain(cells: Cells) -> tuple[pl.Series, pl.Series]:
    if cells.raw.dtype == pl.Date:
        return cells.raw, cells.raw.dt.year()
    if cells.target.kind == "year":
        years = cells.raw.cast(pl.Int32, strict=False)
        days = pl.repeat(None, len(years), dtype=pl.Date, eager=True)
    else:
        days = cells.text.str.to_date("%Y-%m-%d", strict=False, cache=False)
        years = days.dt.year()
    # Such as 201603, or 01-02-03, which polars takes for the year 1.
    is_odd = (~years.is_between(1000, 9999)).fill_null(False)
    return (days.set(is_odd, None), years.set(is_odd, None)) if is_odd.any() else (days, years)


def _without_time(text: pl.Series) -> pl.Series:
    return tidy_text(text).str.replace(_TIME, "").fill_null("")


def _read_carefully(cells: Cells, text: pl.Series, needs_care: pl.Series, context: DateContext) -> pl.DataFrame:
    """For each distinct text: its `day` and `year`, and why it is `rejected` or `doubtful`."""
    readings = {spelling: _readings(spelling, context.settings) for spelling in text.unique()}
    if cells.target.kind == "year":
        for spelling, found in readings.items():
            if len({when.year for when in found.values()}) == 1:
                readings[spelling] = {_ANY_ORDER: When(next(iter(found.values())).year, None)}
    order = context.settings.date_order or _settle(cells, text, needs_care, readings, context)
    if order:
        cells.detected["date order"] = order
    rows = []
    for spelling, found in readings.items():
        when = found.get(_ANY_ORDER) or found.get(order or "")
        if not order and len(set(found.values())) == 1:
            when = next(iter(found.values()))
        is_serial = when and re.fullmatch(r"\d{5}(\.\d+)?", spelling)
        doubt = "Read as a spreadsheet's day number, counted from 1900." if is_serial else None
        rejection = None if when else _why_empty(spelling, found, order, context)
        rows.append((spelling, when and when.day, when and when.year, rejection, doubt))
    schema = {"text": pl.String, "day": pl.Date, "year": pl.Int32, "rejected": pl.String, "doubtful": pl.String}
    return pl.DataFrame(rows, schema, orient="row")


def _why_empty(spelling: str, found: dict[str, When], order: str | None, context: DateContext) -> str | None:
    if not spelling or (context.zero_is_unknown and not spelling.strip("0")):
        return None
    if re.match(PLACEHOLDER, spelling):
        return MARKED_UNKNOWN
    if not found:
        return "Not a date or a year. Write it as 2016-03-01 or 2016."
    if order:
        return f"Not a date in the column's order, {order}. Correct it."
    return "Day and month could be either way round. Write it as 2016-03-01, or set `date_order`."


def _settle(
    cells: Cells, text: pl.Series, needs_care: pl.Series, readings: dict[str, dict[str, When]], context: DateContext
) -> str | None:
    """The column's order; none if no cell depends on it, or the evidence is lacking and only a few do."""
    ambiguous = [spelling for spelling, found in readings.items() if len(set(found.values())) > 1]
    votes = _votes(list(readings.values()))
    if not ambiguous:
        _warn_if_half_converted(cells, needs_care, votes)
        return None
    if not votes:
        texts = [
            _without_time(other.text.drop_nulls().unique()).unique() for other in context.columns if other is not cells
        ]
        votes = _votes([_readings(spelling, context.settings) for column in texts for spelling in column])
    if order := clear_winner(votes):
        return order
    # Wherever dates are written with points, the day comes first.
    if not votes and all("." in spelling for spelling in ambiguous):
        return "dmy"
    is_ambiguous = text.is_in(ambiguous)
    if are_few(int(is_ambiguous.sum()), cells.raw.count()):
        return None
    at = needs_care.arg_true()[is_ambiguous.arg_true()[0]]
    choices = " or ".join(f'date_order = "{order}"' for order in readings[text.filter(is_ambiguous)[0]])
    raise FileFault(
        f"'{cells.text[at]}' in '{cells.heading}' can be read with day and month either way round, and the file "
        f"does not settle which. Set {choices} under [input].",
        cells.rows[at],
    )


def _warn_if_half_converted(cells: Cells, needs_care: pl.Series, votes: dict[str, int]) -> None:
    """A spreadsheet set to the other order converts the dates it can, swapped, and leaves the rest as text."""
    if not votes:
        return
    days = cells.text.str.extract(r"^\d{4}-\d\d-(\d\d)").drop_nulls().cast(pl.Int8)
    if len(days) >= 3 and (days <= 12).all() and (days > 1).any():
        cells.warnings.append(
            f"in '{cells.heading}' only the dates up to the 12th of a month are stored as dates, so a spreadsheet "
            "may have swapped their day and month. Check them against the source."
        )


def _votes(readings: list[dict[str, When]]) -> dict[str, int]:
    return Counter(order for found in readings if len(found) == 1 for order in found if order != _ANY_ORDER)


def _readings(spelling: str, settings: FileSettings) -> dict[str, When]:
    """What the text means in each order that makes it a date."""
    if numeric := re.fullmatch(r"([0-9]{1,2}) ?([-/. ]) ?([0-9]{1,2}) ?\2 ?([0-9]{4}|[0-9]{2})\.?", spelling):
        first, sign, second, third = numeric.groups()
        parts = {"dmy": (third, second, first), "mdy": (third, first, second)}
        if len(first) == len(third) == 2 and (sign == "-" or settings.date_order == "ymd"):
            parts["ymd"] = (first, second, third)
        return {order: when for order, ymd in parts.items() if (when := _when(*ymd))}
    when = _unambiguous(spelling)
    return {_ANY_ORDER: when} if when else {}


def _unambiguous(spelling: str) -> When | None:
    if whole := re.fullmatch(r"'?([0-9]+)(?:[.,]0+)?|([0-9]{5})\.[0-9]+|([12][,. ][0-9]{3})", spelling):
        digits = re.sub(r"\D", "", whole[1] or whole[2] or whole[3])
        if len(digits) == 5:
            day = _SERIAL_EPOCH + timedelta(int(digits))
            return When(day.year, day)
        return _when(digits[:4], digits[4:6], digits[6:]) if len(digits) in (4, 6, 8) else None
    plain = re.sub(
        r"(?i)(?<=\d)(st|nd|rd|th)\b|\bof\b|^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b|[年月日]",
        " ",
        spelling,
    )
    words = re.findall(r"[^\W\d_]+", plain)
    numbers = re.findall(r"[0-9]+", plain)
    month = _MONTHS.get(spelling_key(words[0])) if len(words) == 1 else None
    if words and not month:
        return None
    if month:
        # The year is last, unless it leads with four digits.
        year, *rest = (numbers if numbers and len(numbers[0]) == 4 else numbers[::-1]) or [""]
        return _when(year, str(month), *rest) if len(rest) <= 1 else None
    if len(numbers) in (2, 3) and len(numbers[0]) == 4 and all(len(number) <= 2 for number in numbers[1:]):
        return _when(*numbers)
    return _when(numbers[1], numbers[0]) if len(numbers) == 2 and len(numbers[1]) == 4 else None


def _when(year: str, month: str = "", day: str = "") -> When | None:
    """Registers write 00 for a month or day that they do not know. A month alone is its first day."""
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2 or year == "0000":
        return None
    full_year = int(year) if len(year) == 4 else int(year) + (2000 if int(year) < _CENTURY_PIVOT else 1900)
    if not int(month or 0) and not int(day or 0):
        return When(full_year, None) if len(year) == 4 else None
    try:
        return When(full_year, date(full_year, int(month), int(day or 0) or 1))
    except ValueError:
        return None
