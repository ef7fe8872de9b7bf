"""Which column holds each field, and in which unit, going by the headings."""

import re
from collections import defaultdict

from eedi_fleet.registers.headings.header import Header, HeadRow, Match
from eedi_fleet.registers.headings.known import GENERIC, MAPPED, Meaning, meanings, recognise_layout, unit_within
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.vocabulary import spelling_key
from eedi_fleet.registers.vocabulary.fields import FIELDS, Field

_FOOTNOTE = re.compile(r" ?(?:[(\[]\d[)\]]|[¹²³⁴⁵]\)?)$")
_UNIT_HEADING = re.compile(r"(?:units?(?:of)?)(.*)|(.*?)(?:units?|uom)")


def match_headings(row: HeadRow, settings: FileSettings) -> Header:
    """`row` taken as the header."""
    headings = [" ".join(cell.split()) for cell in row.cells]
    keys = [spelling_key(heading) for heading in headings]
    layout = recognise_layout(set(keys))
    known = meanings(layout)
    claims: dict[str, list[tuple[Meaning, int]]] = defaultdict(list)
    for name, wanted in settings.columns.items():
        for position in _positions_of(wanted, headings, keys):
            claims[name].append((Meaning(name, MAPPED, unit_within(headings[position], FIELDS[name])), position))
    mapped = {position for claimed in claims.values() for _, position in claimed}
    for position, key in enumerate(keys):
        if key not in known and _FOOTNOTE.search(headings[position]):
            key = spelling_key(_FOOTNOTE.sub("", headings[position]))
        for meaning in known.get(key, {}).values():
            if position not in mapped and settings.columns.get(meaning.field) != "":
                claims[meaning.field].append((meaning, position))
    matches = {name: _preferred(FIELDS[name], claims[name], headings) for name in FIELDS if name in claims}
    year, delivery = matches.get("build_year"), matches.get("delivery_date")
    if year and delivery and year.position == delivery.position:
        del matches["build_year"]
    return Header(row.first, row.last, headings, layout, matches)


def _positions_of(wanted: str, headings: list[str], keys: list[str]) -> list[int]:
    """The columns that a mapping names: by the heading as written, else by its key, else by a number like `#3`."""
    if not wanted:
        return []
    exact = [position for position, heading in enumerate(headings) if heading == " ".join(wanted.split())]
    if not exact and re.fullmatch(r"#[1-9][0-9]{0,5}", wanted):
        return [position for position in [int(wanted[1:]) - 1] if position < len(headings)]
    return exact or [position for position, key in enumerate(keys) if key and key == spelling_key(wanted)]


def _preferred(field: Field, claims: list[tuple[Meaning, int]], headings: list[str]) -> Match:
    def standing(claim: tuple[Meaning, int]) -> tuple[int, bool]:
        return claim[0].rank, claim[0].unit not in (None, field.own_unit)

    best = min(claims, key=standing)
    meaning, position = best
    rivals = tuple(claim[1] for claim in claims if claim is not best and standing(claim) == standing(best))
    passed_over = tuple(claim[1] for claim in claims if standing(claim) != standing(best))
    units_at = _unit_position(field, position, headings) if field.units else None
    return Match(position, headings[position], meaning.unit, meaning.rank == MAPPED, rivals, passed_over, units_at)


def _unit_position(field: Field, position: int, headings: list[str]) -> int | None:
    """The column headed like `Power unit`, or just `Unit` if it follows the field's own."""
    for at, key in enumerate(map(spelling_key, headings)):
        if at != position and (found := _UNIT_HEADING.fullmatch(key)):
            subject = found[1] or found[2]
            is_named = subject == spelling_key(headings[position]) or field.name in meanings(GENERIC).get(subject, {})
            if is_named if subject else at == position + 1:
                return at
    return None
