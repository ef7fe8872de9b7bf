"""Read register files into one table of ships and one of problems.

There are two steps: `read_one_file` for each file, in any order or side by side, and then `join_readings`.
"""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import polars as pl

from eedi_fleet.columns.register import REGISTER
from eedi_fleet.columns.yearly_input import YEARS_AS_READ
from eedi_fleet.errors import InputError
from eedi_fleet.progress import progress_bar
from eedi_fleet.registers.faults import blaming
from eedi_fleet.registers.formats.files import SUFFIXES
from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.one_file import read_file
from eedi_fleet.registers.options import FileSettings, InputSettings
from eedi_fleet.registers.ships.file_reading import FileReading, Source
from eedi_fleet.registers.ships.joined_types import broad_name_warnings, with_specific_types
from eedi_fleet.registers.ships.joining import (
    join_ships,
    join_warnings,
    with_smaller_source_file,
)
from eedi_fleet.registers.ships.look_ups import look_up
from eedi_fleet.registers.ships.shared_ids import stack_under_shared_ids
from eedi_fleet.registers.ships.unused_columns import empty_field_findings
from eedi_fleet.registers.unused_settings import check_columns_found, unused_settings
from eedi_fleet.registers.values.words import OwnTypes
from eedi_fleet.registers.vocabulary import layout_entry
from eedi_fleet.registers.years.joined_years import ship_years
from eedi_fleet.rules.ship_types import OTHER

__all__ = [
    "SUFFIXES",
    "FileReading",
    "Register",
    "Source",
    "distinct_names",
    "join_readings",
    "read_alone",
    "read_one_file",
    "read_register",
]

_BAR_FROM_BYTES = 2_000_000


@dataclass(frozen=True)
class Register:
    """The ships of some files, and all that was rejected, changed or doubted on the way."""

    ships: pl.DataFrame
    problems: pl.DataFrame
    sources: list[Source]
    warnings: list[str]
    ship_years: pl.DataFrame = field(default_factory=YEARS_AS_READ.empty_frame)


def read_register(
    paths: Sequence[Path], settings: InputSettings | None = None, own_types: OwnTypes | None = None
) -> Register:
    """The ships and ship-years in the files. A later file wins where it has a value, and so does a later year.

    A look-up, such as Wikidata's file, only fills gaps. `own_types` maps each of the user's own ship types to the
    register's names for it. An unusable file raises `InputError`.
    """
    if not paths:
        raise InputError("No register file is given. Name at least one.")
    paths, settings, own_types = [Path(path) for path in paths], settings or InputSettings(), own_types or {}

    readings = []
    with _progress(paths) as advance:
        for path, name in zip(paths, distinct_names(paths), strict=True):
            readings.append(read_one_file(path, name, settings, own_types))
            advance(1)
    return join_readings(readings, paths, settings, own_types)


def read_one_file(path: Path, name: str, settings: InputSettings, own_types: OwnTypes) -> FileReading:
    """The rows and problems of one file, which they call `name` (see `distinct_names`).

    The result depends only on the file's bytes, `name`, `settings.for_file(path.name)`, `settings.limits` and
    `own_types`. An unusable file raises `InputError`.
    """
    with blaming(path):
        return read_file(path, name, settings.for_file(path.name), settings.limits, own_types)


def join_readings(
    readings: Sequence[FileReading], paths: Sequence[Path], settings: InputSettings, own_types: OwnTypes
) -> Register:
    """One register from the readings of `paths`, in their order. No file is opened."""
    sources = [reading.source for reading in readings]
    check_columns_found(settings, paths, sources)
    listings, look_ups = [], []
    for reading, path in zip(readings, paths, strict=True):
        if _is_look_up(reading.source, settings.for_file(path.name)):
            look_ups.append(reading)
        else:
            listings.append(reading)
    if not listings:
        raise InputError(
            f"{paths[0]}: is a look-up, which only fills gaps in the ships of other files. Name such a file too, such "
            "as a year of the EU's. To study its own ships, set look_up = false under [input]."
        )
    return _register(listings, look_ups, sources, paths, settings, own_types)


def read_alone(path: Path, settings: InputSettings, own_types: OwnTypes) -> Register:
    """All the ships of one file, even if it is a look-up."""
    reading = read_one_file(path, distinct_names([path])[0], settings, own_types)
    check_columns_found(settings, [path], [reading.source])
    register = _register([reading], [], [reading.source], [path], settings, own_types)
    if _is_look_up(reading.source, settings.for_file(path.name)):
        # What it lacks for a study of its own does not matter.
        return replace(register, warnings=[f"{reading.source.name}: {warning}" for warning in reading.warnings])
    return register


def _is_look_up(source: Source, settings: FileSettings) -> bool:
    return layout_entry(source.layout, "is_look_up") if settings.look_up is None else settings.look_up


def _register(
    listings: list[FileReading],
    look_ups: list[FileReading],
    sources: list[Source],
    paths: Sequence[Path],
    settings: InputSettings,
    own_types: OwnTypes,
) -> Register:
    """`sources` and `paths` are those of all the files, in the user's order."""
    if all(reading.rows.is_empty() for reading in listings):
        name = listings[0].source.name
        raise InputError(f"{name}: has only reports that cover part of a year. Give the file of full reports.")
    stacked = stack_under_shared_ids([*listings, *look_ups])
    n_listed_rows = sum(reading.rows.height for reading in listings)
    listed_rows, type_problems, type_warnings = with_specific_types(stacked.rows.head(n_listed_rows), sources)
    joined = join_ships(listed_rows, [source.name for source in sources if source.header.column_years])
    ships = with_smaller_source_file(joined.rows, listed_rows, [reading.source for reading in listings])
    look_up_names = {file_no: reading.source.name for file_no, reading in enumerate(look_ups, len(listings))}
    filled = look_up(ships, listed_rows, stacked, look_up_names)
    yearly = ship_years(filled.rows, filled.ships, settings, own_types)
    gap_problems, gap_warnings = empty_field_findings(filled.ships, sources, settings)

    problems = [
        filled.problems,
        type_problems,
        *joined.replacements,
        *joined.overruled,
        *yearly.problems,
        *gap_problems,
    ]
    replaced_in_years = [found.filter(action="changed") for found in yearly.problems]
    warnings = [
        *stacked.warnings,
        *type_warnings,
        *join_warnings([*joined.replacements, *replaced_in_years], joined.overruled),
        *broad_name_warnings(listed_rows, joined),
        *filled.warnings,
        *yearly.warnings,
        *unused_settings(settings, paths, sources),
        *gap_warnings,
    ]
    return Register(_as_register(filled.ships), _in_reading_order(problems, sources), sources, warnings, yearly.years)


def _progress(paths: Sequence[Path]) -> AbstractContextManager[Callable[[float], None]]:
    """A bar for files that take a noticeable time. How far one file has come is not known."""
    with suppress(OSError, ValueError):
        if sum(path.stat().st_size for path in paths) > _BAR_FROM_BYTES:
            return progress_bar("Reading", len(paths) if len(paths) > 1 else None)
    return nullcontext(lambda _: None)


def _in_reading_order(problems: list[pl.DataFrame], sources: Sequence[Source]) -> pl.DataFrame:
    file = pl.col("source_file").cast(pl.Enum(list(dict.fromkeys(source.name for source in sources))))
    return pl.concat(problems).sort(file, ROW, "column_name", "action", "reason")


def _as_register(ships: pl.DataFrame) -> pl.DataFrame:
    if ships["ship_type"].has_nulls():
        ships = ships.with_columns(pl.col("ship_type").fill_null(OTHER))
    schema = REGISTER.frame_schema()
    absent = [pl.lit(None, dtype).alias(name) for name, dtype in schema.items() if name not in ships.columns]
    return ships.with_columns(absent).select(REGISTER.names)


def distinct_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name; a second file of one name is `name (2)`."""
    # A name need not be valid UTF-8, but stored text must be.
    names = [path.name.encode(errors="replace").decode() for path in paths]
    return [f"{name} ({n + 1})" if (n := names[:at].count(name)) else name for at, name in enumerate(names)]
