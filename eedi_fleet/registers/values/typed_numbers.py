"""What people type around a number: `abt 14.2`, `9,930 kW @ 90 rpm`, `2 x 8,390 kW`."""

import polars as pl

from eedi_fleet.registers.vocabulary.fields import PER_ENGINE

_SIGN = r"\s*[x×X*]\s*"
_FEW = r"(?:[1-9]|1[0-2])"
_LEADING_COUNT = rf"^({_FEW}){_SIGN}"
_TRAILING_COUNT = rf"{_SIGN}({_FEW})(?: (?:sets?|units?|engines?))?$"
TIMES = rf"(?:^|[^\d.,]){_FEW}{_SIGN}\d|{_SIGN}{_FEW}(?:$| \pL)"
_ABOUT = r"(?i)^(?:(?:abt|about|approx|approximately|appr|ca|circa|c)\.?|[~≈])\s*"
_FOOTNOTE = r"\s*[*†]+$"
# What may follow a number without changing it.
_POWER_REMARK = r"(?i)\s*(?:[@x×/,(]|at)\s*[\d.,]+\s*(?:rpm|r/min|min-1)\)?$|^s?mcr:?\s+|\s+\(?s?mcr\)?$"
_REMARKS = {
    "mcr_kw": _POWER_REMARK,
    PER_ENGINE: rf"{_POWER_REMARK}|\s+each$",
    "dwt_t": r"(?i)\s+(?:on|at|@)\s*[\d.,]+\s*m(?:\s+(?:ssw|summer(?: dra[a-z]+)?))?$|\s+\(?summer\)?$",
    "speed_kn": (
        r"(?i)(?:\s+\(?(?:laden|loaded|service|design)\)?)?"
        # The day's fuel, as a charter party gives it.
        r"(?:\s*(?:on|at|@)\s*(?:abt\.?|about)?\s*[\d.,]+\s*(?:m?ts?|tons?|tonnes?)"
        r"(?:/d(?:ay)?| per day)?(?: \w*[fdg]o)?)?$"
    ),
}
# The same power again in another unit, as in `9,930 kW (13,501 hp)`.
_SECOND_UNIT = r"(?i)^([^(/]*\d\s*(?:kw|b?hp|ps))\s*[(/]\s*[\d.,' ]+\s*(?:kw|b?hp|ps)\)?$"


def number_and_count(text: pl.Series, field: str) -> tuple[pl.Series, pl.Series | int]:
    """The text cut down to its number and unit, and the number of engines that it is to be multiplied by."""
    text = text.str.replace(_ABOUT, "").str.replace(_FOOTNOTE, "")
    if field in _REMARKS:
        text = text.str.replace_all(_REMARKS[field], "")
    if field not in ("mcr_kw", PER_ENGINE):
        return text, 1
    text = text.str.replace(_SECOND_UNIT, "${1}")
    leading = text.str.extract(_LEADING_COUNT)
    count = leading.fill_null(text.str.extract(_TRAILING_COUNT)).cast(pl.Int32).fill_null(1)
    bare = text.str.replace(_LEADING_COUNT, "").str.strip_suffix(" each")
    return bare.zip_with(leading.is_not_null(), text.str.replace(_TRAILING_COUNT, "")), count
