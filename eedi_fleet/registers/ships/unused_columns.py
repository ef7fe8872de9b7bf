"""Columns that look useful but were not used, and needed fields that stayed empty."""

import re
from collections.abc import Iterator, Sequence

import polars as pl

from eedi_fleet.columns.register import ROW_PROBLEMS
from eedi_fleet.registers.headings.header import Header
from eedi_fleet.registers.headings.known import GENERIC
from eedi_fleet.registers.options import FileSettings, InputSettings
from eedi_fleet.registers.ships.file_reading import Source
from eedi_fleet.registers.vocabulary import layout_entry, words_of
from eedi_fleet.registers.vocabulary.fields import PER_ENGINE

_LOOKS_LIKE = {
    "mcr_kw": r"power|s?mcr|ncr|csr|kw|mw|[bs]?hp|horsepower|kilowatts?|output|\w*leistung|puissance|potencia",
    "dwt_t": r"s?dwt|dwcc|dwat|tdw|dead ?weight|tonnage|size|tragfähigkeit",
    "gross_tonnage": r"gt|grt|gross|brz",
    "speed_kn": r"speed|knots?|kn|kts|vref|geschwindigkeit|vitesse|velocidad",
    "reported_index": r"eedi|eexi|eiv",
    "build_year": r"built|build|deliver(?:y|ed)|keel|contract(?:ed)?|launch(?:ed)?|date|year|baujahr",
    "co2_t": r"co2|co₂|distance|fuel consumption|transport work",
}
_NEEDED = {"dwt_t": "a deadweight", "mcr_kw": "a power", "speed_kn": "a speed"}
_MAX_LISTED = 12


def unused_column_warnings(header: Header, settings: FileSettings) -> Iterator[str]:
    """Naming a field's column under [input.columns] says that its other columns are not wanted."""
    open_fields = [name for name in _LOOKS_LIKE if name not in settings.columns]
    # A vendor's layout has its known preferences.
    passed_over = {header.headings[at] for match in header.matches.values() for at in match.passed_over}
    headings = [
        heading
        for heading in _unexpected_headings(header)
        if any(_looks_like(name, heading) for name in open_fields)
        and (header.layout == GENERIC or heading not in passed_over)
    ]
    if headings:
        yield f"did not use {_listed(headings)}. If one is needed, name it under [input.columns]."


def empty_field_findings(
    ships: pl.DataFrame, sources: Sequence[Source], settings: InputSettings
) -> tuple[list[pl.DataFrame], list[str]]:
    """A warning for each needed field that no ship has, and a problem for each heading that may have meant it."""
    problems, warnings = [], []
    if not any("ship_type" in source.header.matches for source in sources):
        unused = [heading for source in sources for heading in _unexpected_headings(source.header)]
        considered = f" Considered: {_listed(unused)}." if unused else ""
        warnings.append(
            f"No file has a column of ship types, so every ship is other.{considered} Name it under [input.columns]."
        )
    # Yearly figures and stated indices can be studied without them.
    has_other_use = ships["reported_index"].count() or any(source.n_ship_years for source in sources)
    for name, what in _NEEDED.items():
        if ships[name].count() or settings.columns.get(name) == "":
            continue
        considered_headings = []
        for source in sources:
            header, unused = source.header, _unexpected_headings(source.header)
            alike = [heading for heading in unused if _looks_like(name, heading)]
            unknown = [heading for heading in unused if not any(_looks_like(other, heading) for other in _LOOKS_LIKE)]
            problems.append(_heading_problems(source, name, alike))
            used = [
                header.matches[field].heading
                for field in {name, name.replace("mcr_kw", PER_ENGINE)} & set(header.matches)
            ]
            considered_headings += used + alike or (unknown if header.layout == GENERIC and not has_other_use else [])
        if considered_headings:
            warnings.append(
                f"No ship has {what}. Considered: {_listed(considered_headings)}. If one of these holds it, name it as "
                f"{name} under [input.columns]."
            )
    return problems, warnings


def _heading_problems(source: Source, name: str, headings: Sequence[str]) -> pl.DataFrame:
    reason = f"This heading is not understood as {name}, which is left empty. To use it, name it under [input.columns]."
    rows = [(source.name, source.header.row, None, name, heading, "rejected", reason) for heading in headings]
    return pl.DataFrame(rows, ROW_PROBLEMS.frame_schema(), orient="row")


def _unexpected_headings(header: Header) -> list[str]:
    """The unused headings, but for those that a known layout or an export of ours always has."""
    expected = layout_entry(header.layout, "never_used", "^$")
    headings = [heading for heading in header.unused_headings if not re.search(expected, heading)]
    if "source_row" in header.headings:
        from eedi_fleet.columns.ships import SHIPS

        return [heading for heading in headings if heading not in SHIPS.names]
    return headings


def _looks_like(name: str, heading: str) -> bool:
    return bool(re.search(rf"\b(?:{_LOOKS_LIKE[name]})\b", words_of(heading)))


def _listed(headings: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(headings))
    more = f" and {len(distinct) - _MAX_LISTED:,} more" if len(distinct) > _MAX_LISTED else ""
    return ", ".join(f"'{heading[:60]}'" for heading in distinct[:_MAX_LISTED]) + more
