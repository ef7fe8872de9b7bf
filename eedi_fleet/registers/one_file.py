"""One file to its ships and problems."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.formats.files import read_grid
from eedi_fleet.registers.formats.grid import ROW
from eedi_fleet.registers.headings.header import Header
from eedi_fleet.registers.options import FileSettings, Limits
from eedi_fleet.registers.ships.column_doubts import column_warnings, heading_warnings
from eedi_fleet.registers.ships.notes_and_totals import drop_other_rows
from eedi_fleet.registers.ships.plausibility import contradictions, fleet_warnings
from eedi_fleet.registers.ships.repeats import merge_repeats
from eedi_fleet.registers.ships.ship_ids import with_ship_ids
from eedi_fleet.registers.ships.slipped_rows import without_slipped_values
from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.field_columns import column_unit, field_columns
from eedi_fleet.registers.values.typed_rows import typed_rows
from eedi_fleet.registers.values.words import OwnTypes, meanings_of, users_words
from eedi_fleet.registers.vocabulary import spelling_key
from eedi_fleet.registers.vocabulary.fields import FIELDS

_MAX_NOTES = 20


@dataclass(frozen=True)
class Source:
    """A file as it was read. Its `n_rows` filled rows below the header are `n_ships` ships and the skipped rows."""

    name: str
    sha256: str
    layout: str
    n_rows: int
    n_ships: int
    header: Header
    # Format, encoding, separator, sheet, decimal mark and date order, where they apply.
    dialect: dict[str, str]
    # The unit in which each field with one was read.
    units: dict[str, str]
    # The keys of the type names that the file uses.
    type_keys: frozenset[str]


@dataclass(frozen=True)
class FileReading:
    source: Source
    # ship_type is empty where it is unknown.
    ships: pl.DataFrame
    problems: pl.DataFrame
    warnings: list[str]


def read_file(
    path: Path, name: str, settings: FileSettings, limits: Limits, own_types: OwnTypes, copies: Mapping[str, str]
) -> FileReading:
    """`copies` names the files already read by their checksum, so that a copy's ships get the same ids."""
    own_words = {field: users_words(field, settings, own_types) for field in FIELDS if FIELDS[field].kind == "word"}
    grid, sha256 = read_grid(path, settings, limits)
    n_rows = grid.cells.height
    if not n_rows:
        raise FileFault("has a header but no ships. Export it again with its rows.")
    cells = field_columns(grid)
    type_names = _distinct(cells, "ship_type")
    known = [word for word, meaning in meanings_of("ship_type", type_names, own_words["ship_type"]).items() if meaning]
    has_type = _has_type(cells, known, len(known) == len(type_names))
    cells, skipped = drop_other_rows(cells, grid, has_type)
    if cells.is_empty():
        raise FileFault("has only notes or totals below its header, and no ships. Check `header_row` and `sheet`.")
    columns = {
        field: Cells(FIELDS[field], match.heading, column_unit(field, match, settings), cells[field], cells[ROW])
        for field, match in grid.header.matches.items()
    }
    rows = typed_rows(columns, grid, settings, own_words)
    problems = [skipped, *(problem for column in columns.values() for problem in column.problems)]
    if grid.ragged.height:
        rows, problems = without_slipped_values(rows, problems, grid)
    warnings = [*grid.warnings, *(warning for column in columns.values() for warning in column.warnings)]
    notes = " ".join([grid.header.title, *skipped["value"].drop_nulls().head(_MAX_NOTES)])
    warnings += heading_warnings(columns, grid.header, settings, notes)
    contradicted = contradictions(rows)
    warnings += [*column_warnings(columns, settings), *fleet_warnings(rows, columns, contradicted)]
    if skipped.height > max(_MAX_NOTES, n_rows / 10):
        warnings.append(f"{skipped.height:,} of its {n_rows:,} rows are skipped as notes or totals. See row_problems.")
    rows, id_problems = with_ship_ids(rows, copies.get(sha256, name))
    ships, repeat_problems = merge_repeats(rows)
    if n_repeats := rows.height - ships.height:
        warnings.append(
            f"{n_repeats:,} of its rows repeat a ship. Values on which a ship's rows disagree are not used."
        )
    found = pl.concat([*problems, contradicted, *id_problems, *repeat_problems])
    ids = rows.select(ROW, "ship_id").filter(pl.col(ROW).is_in(found[ROW].implode()))
    source = Source(
        name,
        sha256,
        grid.header.layout,
        n_rows,
        ships.height,
        grid.header,
        grid.dialect | _detected(columns),
        {field: column.unit.name for field, column in columns.items() if column.unit},
        frozenset(map(spelling_key, [*type_names, *_distinct(cells, "subtype")])),
    )
    return FileReading(
        source, ships.with_columns(source_file=pl.lit(name)), found.join(ids, on=ROW, how="left"), warnings
    )


def _distinct(cells: pl.DataFrame, field: str) -> list[str]:
    return cells[field].cast(pl.String).unique().drop_nulls().to_list() if field in cells.columns else []


def _has_type(cells: pl.DataFrame, known: list[str], all_known: bool) -> pl.Series:
    if "ship_type" not in cells.columns:
        return pl.repeat(False, cells.height, eager=True)
    text = cells["ship_type"].cast(pl.String)
    return text.is_not_null() if all_known else text.is_in(known).fill_null(False)


def _detected(columns: Mapping[str, Cells]) -> dict[str, str]:
    keys = sorted({key for column in columns.values() for key in column.detected})
    return {
        key: ", ".join(sorted({column.detected[key] for column in columns.values() if key in column.detected}))
        for key in keys
    }
