"""Leave out a yearly figure whose stated unit cannot be obeyed."""

import re
from collections.abc import Iterator, Mapping

import polars as pl

from eedi_fleet.registers.headings.header import Header, Match
from eedi_fleet.registers.headings.stated_units import (
    ALSO_WORDS,
    OF_OTHER_THINGS,
    SCALES,
    inconvertible_units,
    stated_unit,
)
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.ships.doubts import Doubts
from eedi_fleet.registers.values.amounts import NONE_BURNT
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.problems import problem_rows
from eedi_fleet.registers.vocabulary import spelling_key
from eedi_fleet.registers.vocabulary.fields import ADDITIVE_FIGURES, BURNT, FUEL_AMOUNTS, Field
from eedi_fleet.registers.years.fuel_burnt import without_co2

# Where a title or a note states a unit: after `in`, or in brackets.
_UNIT_IN_NOTE = re.compile(r"(?i)\b(?:in|units?:?)\s+((?:[^\s,;()]+\s?){1,3})|[(\[](.*?)[)\]]|,\s*([^\s,]+)\s*$")
_WORD = re.compile(r"[\w/^]+")
# `174,000 m3` is some ship's size. A year or `1000` before a unit is no such figure.
_MEASUREMENT = re.compile(r"(?<![\w.,^])(?!(?:20\d\d|1?,?000)\b)\d+(?:[.,]\d+)* ?[^\W\d]\w*")
_CO2_BY_FUEL = re.compile(
    r"(?i)(?:co[2₂]|emissions?)\W+(?:\w+\W+){0,3}(?:by|per) fuel|\bt(?:onne|on)?s? ?(?:of )?co[2₂]"
)


def without_unknown_units(
    rows: pl.DataFrame, columns: Mapping[str, Cells], header: Header, notes: str, settings: FileSettings, doubts: Doubts
) -> pl.DataFrame:
    """`notes` is the text around the table. Setting a field's unit ends every doubt about it."""
    for name in ADDITIVE_FIGURES:
        if name not in columns or name in settings.units:
            continue
        for match, cells in zip(header.matches[name].columns, (columns[name], *columns[name].addends), strict=True):
            reason = _doubt(match, cells.target, notes, "co2_t" in columns)
            if not reason:
                continue
            has_value = ~cells.text.str.contains(NONE_BURNT).fill_null(True)
            if name in FUEL_AMOUNTS:
                rows = without_co2(rows, has_value, reason, doubts)
            if (name not in FUEL_AMOUNTS or "co2_t" in columns) and has_value.any():
                lost = rows.with_columns(text=cells.text).filter(has_value)
                doubts.add([problem_rows(lost, name, pl.col("text"), "rejected", reason)], [reason])
            rows = rows.with_columns(pl.when(~has_value).then(name).alias(name))
    return rows


def _doubt(match: Match, field: Field, notes: str, states_co2: bool) -> str:
    if match.inconvertible_unit:
        return f"'{match.heading}' is in {match.inconvertible_unit}, and is not used. Give it in {field.unit_names[0]}."
    if field.name in BURNT.values() and not states_co2 and not match.mapped and _is_of_co2(notes):
        return (
            f"'{match.heading}' may be CO2, going by a title or note, and is not used. If so, list such columns as "
            f'co2_t = ["A", "B"] under [input.columns]. If it is fuel, name it there as {field.name}.'
        )
    if match.stated_unit or match.unit_position is not None:
        return ""
    for quoted, words in _possible_units(notes, field):
        unit, inconvertible = stated_unit(words, field)
        if inconvertible not in ("", *OF_OTHER_THINGS) or unit not in (None, field.own_unit):
            return (
                f"'{match.heading}' has no unit, and a title or note says '{quoted}', so it is not used. "
                f"If it is in one of {', '.join(field.unit_names)}, set that for {field.name} under [input.units]."
            )
    return ""


def _possible_units(notes: str, field: Field) -> Iterator[tuple[str, str]]:
    """Each passage that may state the field's unit, and the words of it that would be the unit."""
    for found in _UNIT_IN_NOTE.finditer(notes):
        yield found[0].strip(" ,"), found[1] or found[2] or found[3] or ""
    if field.quantity not in ("amount", "distance"):
        return
    # A spelling such as `km` or `m3` is a unit wherever it stands.
    spellings = {*field.units, *inconvertible_units(field.quantity)} - ALSO_WORDS
    spellings |= {scale + unit for scale in SCALES.keys() - ALSO_WORDS for unit in field.units}
    words = _WORD.findall(_MEASUREMENT.sub(" ", notes))
    for length in (1, 2):
        for start in range(len(words)):
            passage = " ".join(words[start : start + length])
            if spelling_key(passage) in spellings:
                yield passage, passage


def _is_of_co2(notes: str) -> bool:
    return bool(_CO2_BY_FUEL.search(notes)) and not re.search("(?i)consum|burn|factor", notes)
