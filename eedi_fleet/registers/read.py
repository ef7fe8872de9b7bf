"""Read register files into one table of ships and one of problems."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from eedi_fleet.columns.register import REGISTER, REPORTED_BY_KIND, ROW_PROBLEMS, YEARS_AS_READ
from eedi_fleet.errors import InputError
from eedi_fleet.registers.faults import blaming
from eedi_fleet.registers.formats.files import SUFFIXES
from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.one_file import Source, read_file
from eedi_fleet.registers.options import InputSettings
from eedi_fleet.registers.ships.joining import join_files
from eedi_fleet.registers.ships.shared_ids import align_ids
from eedi_fleet.registers.unused_settings import check_columns_found, unused_settings
from eedi_fleet.rules.ship_types import OTHER

__all__ = ["SUFFIXES", "Register", "Source", "read_register"]


@dataclass(frozen=True)
class Register:
    """The ships of some files, and all that was rejected, changed or doubted on the way."""

    ships: pl.DataFrame
    problems: pl.DataFrame
    sources: list[Source]
    warnings: list[str]
    ship_years: pl.DataFrame = field(default_factory=lambda: YEARS_AS_READ.frame_schema().to_frame())


def read_register(
    paths: Sequence[Path], settings: InputSettings | None = None, own_types: Mapping[str, Sequence[str]] | None = None
) -> Register:
    """The ships in the files, joined by ship; a later file wins where it has a value.

    `own_types` maps each of the user's own ship types to the register's names for it.
    An unusable file raises `InputError`.
    """
    if not paths:
        raise InputError("No register file is given. Name at least one.")
    paths = [Path(path) for path in paths]
    settings = settings or InputSettings()
    ships, problems = pl.DataFrame(), ROW_PROBLEMS.frame_schema().to_frame()
    sources: list[Source] = []
    warnings: list[str] = []
    for path, name in zip(paths, _distinct_names(paths), strict=True):
        copies = {source.sha256: source.name for source in reversed(sources)}
        with blaming(path):
            reading = read_file(path, name, settings.for_file(path.name), settings.limits, own_types or {}, copies)
        found, notes = reading.problems.with_columns(source_file=pl.lit(name)), reading.warnings
        if sources:
            earlier, later, join_notes = align_ids(ships, reading.ships)
            problems, found = _with_joint_ids(problems, earlier), _with_joint_ids(found, later)
            earlier, later = (frame.with_columns(ship_id="joint_id").drop("joint_id") for frame in (earlier, later))
            ships, disagreements = join_files(earlier, later)
            changed = pl.concat(disagreements).join(later.select(ROW, "ship_id", "source_file"), on=ROW)
            found = pl.concat([found, changed.select(found.columns)])
            notes = [*notes, *join_notes]
            if changed.height:
                notes.append(f"replaces {changed.height:,} of the earlier files' values. See row_problems.")
        else:
            ships = reading.ships
        problems = pl.concat([problems, found.select(problems.columns).sort(ROW, "column_name", "action", "reason")])
        sources.append(reading.source)
        warnings += [f"{name}: {note}" for note in notes]
    check_columns_found(settings, paths, sources)
    warnings += unused_settings(settings, paths, sources)
    if not any("ship_type" in source.header.matches for source in sources):
        warnings.append("No file has a column of ship types, so every ship is other. Name it under [input.columns].")
    if ships["ship_type"].has_nulls():
        ships = ships.with_columns(pl.col("ship_type").fill_null(OTHER))
    ships = ships.with_columns(
        pl.when(reported_kind=kind).then("reported_index").alias(column.name)
        for kind, column in REPORTED_BY_KIND.items()
    )
    return Register(ships.select(REGISTER.names), problems, sources, warnings)


def _distinct_names(paths: Sequence[Path]) -> list[str]:
    """Each file's name; a second file of one name is `name (2)`."""
    # A name need not be valid UTF-8, but stored text must be.
    names = [path.name.encode(errors="replace").decode() for path in paths]
    return [f"{name} ({n + 1})" if (n := names[:at].count(name)) else name for at, name in enumerate(names)]


def _with_joint_ids(problems: pl.DataFrame, ships: pl.DataFrame) -> pl.DataFrame:
    renamed = ships.filter(pl.col("ship_id") != pl.col("joint_id"))
    return problems.with_columns(pl.col("ship_id").replace(renamed["ship_id"], renamed["joint_id"]))
