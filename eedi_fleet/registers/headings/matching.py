"""Which column holds each field, and in which unit, going by the headings."""

import re
from collections import defaultdict
from typing import NamedTuple

from eedi_fleet.registers.headings.header import Header, HeadRow, Match
from eedi_fleet.registers.headings.known import (
    GENERIC,
    MAPPED,
    meanings,
    meanings_of_heading,
    recognise_layout,
    unit_within,
)
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.vocabulary import layout_entry, spelling_key
from eedi_fleet.registers.vocabulary.fields import FIELDS, FIGURES, INDEX_OF_KIND, YEAR, Field, Unit

_UNIT_HEADING = re.compile(r"(?:units?(?:of)?)(.*)|(.*?)(?:units?|uom)")


class Claim(NamedTuple):
    position: int
    rank: int
    unit: Unit | None


def match_headings(row: HeadRow, settings: FileSettings) -> Header:
    """`row` taken as the header."""
    headings = [" ".join(cell.split()) for cell in row.cells]
    layout = recognise_layout({spelling_key(heading) for heading in headings})
    claims = _claims(headings, layout, settings)
    matches = {name: _preferred(FIELDS[name], claims[name], headings, layout) for name in FIELDS if name in claims}
    year, delivery = matches.get("build_year"), matches.get("delivery_date")
    if year and delivery and year.position == delivery.position:
        del matches["build_year"]
    _drop_surplus_indices(matches, settings)
    warnings = _settle_reporting_year(matches, headings, settings)
    return Header(row.first, row.last, headings, layout, matches, warnings=warnings)


def _claims(headings: list[str], layout: str, settings: FileSettings) -> dict[str, list[Claim]]:
    """For each field, the columns that the user's mapping or a known heading offers."""
    claims: dict[str, list[Claim]] = defaultdict(list)
    for name, wanted in settings.columns.items():
        for position in _positions_of(wanted, headings):
            claims[name].append(Claim(position, MAPPED, unit_within(headings[position], FIELDS[name])))
    mapped = {claim.position for claimed in claims.values() for claim in claimed}
    for position, heading in enumerate(headings):
        for meaning in meanings_of_heading(heading, layout).values():
            if position not in mapped and settings.columns.get(meaning.field) != "":
                claims[meaning.field].append(Claim(position, meaning.rank, meaning.unit))
    return claims


def _drop_surplus_indices(matches: dict[str, Match], settings: FileSettings) -> None:
    """Beside a `reported_index` that is named as such, a column like `eiv` is our own result, or unwanted."""
    main = matches.get("reported_index")
    is_named = "reported_index" in settings.columns or (main and main.heading == "reported_index")
    for name in set(INDEX_OF_KIND.values()) & set(matches):
        match = matches[name]
        if (main and main.position == match.position) or (is_named and not match.mapped and match.heading != name):
            del matches[name]


def _settle_reporting_year(matches: dict[str, Match], headings: list[str], settings: FileSettings) -> tuple[str, ...]:
    """Yearly figures are read only beside a reporting year. A bare `Year` is one only if another is the build year."""
    figures = [name for name in FIGURES if name in matches]
    totals = [f"'{matches[name].heading}'" for name in ("co2_t", "fuel_t", "distance_nm") if name in matches]
    if YEAR in matches:
        year = matches[YEAR]
        if "build_year" in matches and matches["build_year"].position == year.position:
            del matches["build_year"]
        if not figures and not year.mapped and spelling_key(year.heading) == "period":
            del matches[YEAR]
        return ()
    bare = next((at for at, heading in enumerate(headings) if spelling_key(heading) == "year"), None)
    is_free = all(match.position != bare for match in matches.values()) and YEAR not in settings.columns
    if totals and bare is not None and is_free:
        matches[YEAR] = Match(bare, headings[bare], None, False, (), ())
        return (f"'{headings[bare]}' is taken for {YEAR}. Confirm or change it under [input.columns].",)
    for name in figures:
        del matches[name]
    if not totals or YEAR in settings.columns:
        return ()
    remedy = (
        "Add a column reporting_year"
        if bare is None
        else f"If '{headings[bare]}' is that year, set {YEAR} = \"{headings[bare]}\" under [input.columns]"
    )
    return (f"the yearly figures in {', '.join(totals)} are not used, since no column gives their year. {remedy}.",)


def _positions_of(wanted: str, headings: list[str]) -> list[int]:
    """The columns that a mapping names: by the heading as written, else by its key, else by a number like `#3`."""
    if not wanted:
        return []
    exact = [position for position, heading in enumerate(headings) if heading == " ".join(wanted.split())]
    if not exact and re.fullmatch(r"#[1-9][0-9]{0,5}", wanted):
        return [position for position in [int(wanted[1:]) - 1] if position < len(headings)]
    return exact or [
        position for position, key in enumerate(map(spelling_key, headings)) if key and key == spelling_key(wanted)
    ]


def _preferred(field: Field, claims: list[Claim], headings: list[str], layout: str) -> Match:
    def standing(claim: Claim) -> tuple[int, bool]:
        return claim.rank, claim.unit not in (None, field.own_unit)

    best, *others = sorted(claims, key=standing)
    is_mapped = best.rank == MAPPED
    twins = []
    if layout_entry(layout, "first_of_twins") and not is_mapped:
        # Years that are stacked by heading leave one figure under each year's spelling.
        twins, others = others if field.name in FIGURES else [], []
    return Match(
        best.position,
        headings[best.position],
        best.unit,
        is_mapped,
        rivals=tuple(claim.position for claim in others if standing(claim) == standing(best)),
        passed_over=tuple(claim.position for claim in others if standing(claim) != standing(best)),
        unit_position=_unit_position(field, best.position, headings) if field.units else None,
        twins=tuple((claim.position, claim.unit) for claim in twins),
    )


def _unit_position(field: Field, position: int, headings: list[str]) -> int | None:
    """The column headed like `Power unit`, or just `Unit` if it follows the field's own."""
    for at, key in enumerate(map(spelling_key, headings)):
        if at != position and (found := _UNIT_HEADING.fullmatch(key)):
            subject = found[1] or found[2]
            is_named = subject == spelling_key(headings[position]) or field.name in meanings(GENERIC).get(subject, {})
            if is_named if subject else at == position + 1:
                return at
    return None
