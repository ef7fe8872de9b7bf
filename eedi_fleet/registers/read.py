"""Read register files into one table of ships and one of problems."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from eedi_fleet.columns.register import REGISTER, REPORTED_BY_KIND, ROW_PROBLEMS, YEARS_AS_READ
from eedi_fleet.errors import EediFleetError, InputError
from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.files import SUFFIXES
from eedi_fleet.registers.grid import ROW
from eedi_fleet.registers.merging import align_ids, join_files
from eedi_fleet.registers.options import InputSettings
from eedi_fleet.registers.source import Source, read_file
from eedi_fleet.registers.tables import spelling_key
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
        with _blaming(path):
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
    _check_columns_found(settings, paths, sources)
    warnings += _unused_settings(settings, paths, sources)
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


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Put the file's name on its faults, and turn what the parsers raise on damaged bytes into one."""
    try:
        yield
    except FileFault as fault:
        fault.args = (f"{path}, row {fault.row}: {fault}" if fault.row else f"{path}: {fault}",)
        raise
    except (EediFleetError, KeyboardInterrupt, SystemExit):
        raise
    except MemoryError as error:
        raise InputError(f"{path}: does not fit in memory. Split it, or leave out unused columns.") from error
    # A Rust library's panic is no Exception, and each library has its own class for it.
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0][:200]}"
        raise InputError(f"{path}: cannot be read and may be damaged ({cause}). Export it again.") from error


def _with_joint_ids(problems: pl.DataFrame, ships: pl.DataFrame) -> pl.DataFrame:
    renamed = ships.filter(pl.col("ship_id") != pl.col("joint_id"))
    return problems.with_columns(pl.col("ship_id").replace(renamed["ship_id"], renamed["joint_id"]))


def _check_columns_found(settings: InputSettings, paths: Sequence[Path], sources: Sequence[Source]) -> None:
    """A misspelt heading must stop the run, or another column would stand in for it unnoticed."""
    for pattern, table in [(None, settings), *settings.files.items()]:
        for name, heading in table.columns.items():
            concerned = [
                (path, source)
                for path, source in zip(paths, sources, strict=True)
                if pattern in (None, *settings.patterns_for(path.name))
                and settings.for_file(path.name).columns[name] == heading
            ]
            matches = [source.header.matches.get(name) for _, source in concerned]
            if heading and concerned and not any(match and match.mapped for match in matches):
                path, source = concerned[0]
                raise InputError(
                    f"{path}: has no column '{heading}', which the study file names for {name}. Its headings are: "
                    f"{' | '.join(filter(None, source.header.headings))[:600]}. Correct the mapping, or put it under "
                    '[input.files."PATTERN".columns] if it is meant for other files.'
                )


def _unused_settings(settings: InputSettings, paths: Sequence[Path], sources: Sequence[Source]) -> Iterator[str]:
    for pattern, table in [(None, settings), *settings.files.items()]:
        where = "input" if pattern is None else f'input.files."{pattern}"'
        concerned = [
            source
            for path, source in zip(paths, sources, strict=True)
            if pattern in (None, *settings.patterns_for(path.name))
        ]
        if not concerned:
            yield f"[{where}] matches none of the files, so it has no effect."
            continue
        for name in table.units:
            if not any(name in source.units for source in concerned):
                yield f"[{where}.units] has no effect on {name}: no file has that column."
        unused = [
            word for word in table.types if not any(spelling_key(word) in source.type_keys for source in concerned)
        ]
        if unused:
            yield f"[{where}.types] names types that no file has: {', '.join(unused)}."
