"""Read a column of dates or years in any common spelling. Day and month order is settled for the whole column."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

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
from eedi_fleet.registers.values.date_spellings import ANY_ORDER, When, readings_of, settle_months_after_a_point

_DAYS_TO_1904 = timedelta(1462)
_SERIAL = r"\d{5}(\.\d+)?"
_TIME = r"(?i)(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$"
_UNSURE_MONTH = "Only the year is used: 2015.1 may be January, October or a fraction. Write it as 2015-10."


@dataclass(frozen=True)
class DateContext:
    """What the rest of the file says about its dates."""

    settings: FileSettings
    columns: Sequence[Cells]
    zero_is_unknown: bool
    counts_days_from_1904: bool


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
    readings = {spelling: readings_of(spelling, context.settings) for spelling in text.unique()}
    if context.counts_days_from_1904:
        readings |= {
            spelling: _from_1904(found) for spelling, found in readings.items() if re.fullmatch(_SERIAL, spelling)
        }
    unsure = settle_months_after_a_point(readings)
    if cells.target.kind == "year":
        for spelling, found in readings.items():
            if len({when.year for when in found.values()}) == 1:
                readings[spelling] = {ANY_ORDER: When(next(iter(found.values())).year, None)}
    order = context.settings.date_order or _settle(cells, text, needs_care, readings, context)
    if order:
        cells.detected["date order"] = order
    rows = []
    for spelling, found in readings.items():
        when = found.get(ANY_ORDER) or found.get(order or "")
        if not order and len(set(found.values())) == 1:
            when = next(iter(found.values()))
        doubt = None
        if when and re.fullmatch(_SERIAL, spelling):
            doubt = (
                f"Read as a spreadsheet's day number, counted from {1904 if context.counts_days_from_1904 else 1900}."
            )
        elif spelling in unsure and cells.target.kind == "date":
            doubt = _UNSURE_MONTH
        rejection = None if when else _why_empty(spelling, found, order, context)
        rows.append((spelling, when and when.day, when and when.year, rejection, doubt))
    schema = {"text": pl.String, "day": pl.Date, "year": pl.Int32, "rejected": pl.String, "doubtful": pl.String}
    return pl.DataFrame(rows, schema, orient="row")


def _from_1904(found: dict[str, When]) -> dict[str, When]:
    days = {order: when.day + _DAYS_TO_1904 for order, when in found.items() if when.day}
    return {order: When(day.year, day) for order, day in days.items()}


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
        votes = _votes([readings_of(spelling, context.settings) for column in texts for spelling in column])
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
    return Counter(order for found in readings if len(found) == 1 for order in found if order != ANY_ORDER)
