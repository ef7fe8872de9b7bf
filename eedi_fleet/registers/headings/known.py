"""The headings that are known, with the field, unit and preference of each."""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from eedi_fleet.registers.vocabulary import layout_entry, spelling_key, table
from eedi_fleet.registers.vocabulary.fields import BURNT, FIELD_ENTRIES, FIELDS, Field, Unit

GENERIC = "generic"

# A lower rank is preferred. Typed headings rank from 0 up.
MAPPED = -300
OWN_NAME = -200
_LAYOUT = -100
_OTHER_LAYOUT = 100
_FOOTNOTE = re.compile(r" ?(?:[(\[]\d[)\]]|[¹²³⁴⁵]\)?)$")


class Meaning(NamedTuple):
    field: str
    rank: int
    unit: Unit | None


def recognise_layout(keys: set[str]) -> str:
    return next((name for name, group in _signatures() if group <= keys), GENERIC)


@cache
def _signatures() -> list[tuple[str, set[str]]]:
    layouts = table("layouts").items()
    return [(name, set(map(spelling_key, group))) for name, layout in layouts for group in layout["recognised_by"]]


def meanings_of_heading(heading: str, layout: str) -> dict[str, Meaning]:
    """The fields that a heading can be."""
    known = meanings(layout)
    spellings = [heading, _FOOTNOTE.sub("", heading)]
    if layout_entry(layout, "ignores_brackets"):
        spellings.insert(0, heading.partition("[")[0])
    return next((known[key] for key in map(spelling_key, spellings) if key in known), {})


def unit_within(heading: str, field: Field) -> Unit | None:
    """The unit that a heading states."""
    if known := meanings(GENERIC).get(spelling_key(heading), {}).get(field.name):
        return known.unit
    words = re.split(r"[\s_,()\[\]-]+", heading.strip(")] "))
    # "long tons" comes before "tons".
    parts = [heading, *re.findall(r"[(\[](.*?)[)\]]", heading), "".join(words[-2:]), *reversed(words)]
    return next((field.units[key] for key in map(spelling_key, parts) if key in field.units), None)


@cache
def meanings(layout: str) -> dict[str, dict[str, Meaning]]:
    """For the key of each known heading, the fields that it can be."""
    known: dict[str, dict[str, Meaning]] = defaultdict(dict)

    def learn(key: str, meaning: Meaning) -> None:
        before = known[key].get(meaning.field)
        if key and (before is None or meaning.rank < before.rank):
            known[key][meaning.field] = meaning._replace(unit=meaning.unit or (before and before.unit) or None)

    for name, entry in FIELD_ENTRIES.items():
        field = FIELDS[name]
        for rank, group in [(OWN_NAME, [name]), *enumerate(entry["headings"])]:
            for heading in _in_phrases(group) if name in BURNT.values() and rank >= 0 else group:
                key = spelling_key(heading)
                bare_unit = (
                    field.own_unit if heading == name else field.units.get(entry.get("bare_units", {}).get(heading))
                )
                if heading not in entry.get("need_a_unit", ()):
                    learn(key, Meaning(name, rank, bare_unit))
                for spelling, unit in field.units.items():
                    for with_unit in (key + spelling, f"{key}in{spelling}", spelling + key):
                        learn(with_unit, Meaning(name, max(rank, 0), unit))
    for layout_name, entry in table("layouts").items():
        if layout_name != layout and entry.get("keeps_headings_to_itself"):
            continue
        first_rank = _LAYOUT if layout_name == layout else _OTHER_LAYOUT
        for name, headings in entry["columns"].items():
            for rank, heading in enumerate(headings, first_rank):
                layout_unit = FIELDS[name].units.get(entry.get("units", {}).get(heading))
                learn(spelling_key(heading), Meaning(name, rank, layout_unit))
    return dict(known)


def _in_phrases(fuels: list[str]) -> list[str]:
    phrases = "{}", "{} Consumption", "{} Consumed", "Total {}", "Fuel {}", "Fuel Consumption {}"
    return [phrase.format(fuel) for fuel in fuels for phrase in phrases]
