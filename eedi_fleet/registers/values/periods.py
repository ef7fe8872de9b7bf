"""Read the year that a row's figures cover, and tell a part of a year from a whole one."""

import re

import polars as pl

from eedi_fleet.registers.values.cells import Cells

PARTIAL = "Covers only part of a year, so the row is left out."
# What a whole year's period has beside the year itself: nothing, its first or last day, or both.
_WHOLE_YEAR = re.compile(r"(?:1 1 ?)?(?:31 12|12 31)?|1 12|(?:1 )?jan(?: 1)? (?:31 )?dec(?: 31)?|(?:31 )?dec 31|31 dec")
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_PADDING = re.compile(
    r"(?i)[.,]0+$|[ T]00:00:00.*|e\+0$|(?<![a-z])(?:[cf]y|year|full|calendar|annual|from|to)(?![a-z])"
)


def read_periods(cells: Cells, plausible: tuple[float, float]) -> tuple[pl.Series, pl.Series]:
    """Each row's year, and whether the row covers only part of it."""
    text = cells.text
    periods = {spelling: year_and_wholeness(spelling) for spelling in text.unique().drop_nulls()}
    low, high = plausible
    known = {spelling: year for spelling, (year, _) in periods.items() if year and low <= year <= high}
    years = text.replace_strict(known, default=None, return_dtype=pl.Int32)
    is_partial = text.is_in([spelling for spelling in known if not periods[spelling][1]]).fill_null(False)
    reason = (
        f"Not one calendar year from {low:g} to {high:g}, so the row's yearly figures are not used. Write it as 2023."
    )
    cells.flag(years.is_null(), "rejected", reason)
    if n_unknown := years.null_count():
        cells.warnings.append(
            f"no reporting year in {n_unknown:,} of {len(years):,} rows, so their yearly figures are not used. "
            "See row_problems."
        )
    return years, is_partial


def year_and_wholeness(period: str) -> tuple[int | None, bool]:
    """The one calendar year that the period lies in, and whether it is all of that year."""
    period = _PADDING.sub(" ", re.sub(r"^([12])[,.'’\s](\d{3})$", r"\1\2", period.strip())).casefold()
    years = set(_YEAR.findall(period))
    if len(years) != 1:
        return None, False
    year = int(years.pop())
    rest = " ".join(part.lstrip("0")[:3] for part in re.findall(r"\d+|[^\W\d_]+", _YEAR.sub(" ", period)))
    # A financial year, such as 2022/23.
    if rest == str((year + 1) % 100):
        return None, False
    return year, bool(_WHOLE_YEAR.fullmatch(rest))
