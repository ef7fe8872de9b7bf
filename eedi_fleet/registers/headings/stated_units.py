"""The unit that a heading or a title states for a yearly figure."""

import re
from functools import cache
from math import prod
from typing import NamedTuple

from eedi_fleet.registers.vocabulary import keys_of, phrases_of, spelling_key, table
from eedi_fleet.registers.vocabulary.fields import Field, Unit

SCALES = {
    spelling_key(spelling): Unit(name, factor)
    for name, (factor, *spellings) in table("units")["scales"].items()
    for spelling in (name, *spellings)
}
# As abbreviations, their letters are no units: M/E is not metres, and D/G not grams.
_ABBREVIATIONS = keys_of(["M/E", "D/G", "G/E", "M/V", "M/S"])
# In a note or a cell, these are more likely about prices, shares or a ship's dimensions.
OF_OTHER_THINGS = ("%", "USD", "EUR", "g", "months", "m", "metres", "meters")
# These are units only where one is expected. Elsewhere they may be part of a name or a sentence.
ALSO_WORDS = keys_of(["k", "l", "lt", "kl", "mi", "toe", "gal", "MJ", "TJ", "mill", "day", "daily", "volume"])
# No ordinary word ends in one of these, so they are units in `VLSFOm3` and `Distkm` too.
_ATTACHED_UNIT = re.compile(
    r"(?:(?i:m[3³]|cbm|kgs?|kms?|lbs|ltrs?|lit(?:re|er)s?|bbls?|[mgt]j|[kmg]wh|mmbtu)|(?<=[A-Z\d])kt)(?![a-z])"
)


class StatedUnit(NamedTuple):
    unit: Unit | None = None
    # What the text says, if that cannot be turned into the field's unit.
    inconvertible: str = ""


def stated_unit(text: str, field: Field) -> StatedUnit:
    """The unit wherever it stands in the text, times a word such as `thousand`."""
    inconvertible = inconvertible_units(field.quantity)
    phrases = phrases_of(with_units_apart(text), {*field.units, *inconvertible, *SCALES, *_ABBREVIATIONS})
    if named := [inconvertible[phrase] for phrase in phrases if phrase in inconvertible]:
        return StatedUnit(inconvertible=named[0])
    units = list(dict.fromkeys(field.units[phrase] for phrase in phrases if phrase in field.units))
    if len(units) > 1:
        return StatedUnit(inconvertible=" or ".join(unit.name for unit in units))
    scales = [SCALES[phrase] for phrase in phrases if phrase in SCALES]
    if scales and (unit := units[0] if units else field.own_unit):
        factors = [*scales, unit]
        return StatedUnit(Unit(" ".join(each.name for each in factors), prod(each.factor for each in factors)))
    return StatedUnit(units[0] if units else None)


def is_another_unit(word: str, field: Field) -> bool:
    """Whether a word on its own is plainly a unit of the field's quantity, and not the field's own unit."""
    key = spelling_key(word)
    if key in ALSO_WORDS or key in keys_of(OF_OTHER_THINGS):
        return False
    return key in inconvertible_units(field.quantity) or field.units.get(key, field.own_unit) != field.own_unit


def with_units_apart(text: str) -> str:
    return _ATTACHED_UNIT.sub(r" \g<0> ", text)


@cache
def inconvertible_units(quantity: str | None) -> dict[str, str]:
    """Their spellings, by key."""
    return {spelling_key(spelling): spelling for spelling in table("units")["inconvertible"].get(quantity, ())}
