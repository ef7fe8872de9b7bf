"""The stages of a run after its files are ingested. Each takes what the one before gave, and can be tried again.

readings ─► join_files ─► snapshot ─► study_fleet ─► staged tables ─► publish_results ─► run id ─► write_report
"""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import polars as pl

import eedi_fleet
from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.columns.frames import TablePart, from_rows, in_larger_parts, whole_tables
from eedi_fleet.columns.notes import Note, Topic, note_table
from eedi_fleet.columns.register import ROW_PROBLEMS
from eedi_fleet.columns.runs import INPUTS, RUNS
from eedi_fleet.errors import InputError
from eedi_fleet.pipeline.config import StudyConfig
from eedi_fleet.pipeline.ingest import keep_if_absent
from eedi_fleet.pipeline.plan import RunPlan, study_key
from eedi_fleet.pipeline.result import RESULT_TABLES
from eedi_fleet.pipeline.upkeep import announce, write_workspace_report
from eedi_fleet.registers.read import FileReading, Register, Source, join_readings
from eedi_fleet.store.editing import blank_database
from eedi_fleet.store.publishing import Published, publish
from eedi_fleet.store.reading import open_results
from eedi_fleet.store.staging import Manifest, StagedRun
from eedi_fleet.study.index_choice import choose_index
from eedi_fleet.study.jobs import JobRunner, run_on_threads
from eedi_fleet.study.measured_method import study_years
from eedi_fleet.study.method import study
from eedi_fleet.text import counted

# Each ship type gives a part of some thirty tables. A file for each would cost more than the study of a small fleet.
_LEAST_ROWS_IN_A_FILE = 20_000


@dataclass(frozen=True)
class Snapshot:
    """The joined register. Its ships are on disk, so that the study can load one ship type at a time."""

    staged: StagedRun
    n_ships: int
    is_synthetic: bool
    ship_years: pl.DataFrame
    problems: pl.DataFrame
    notes: list[Note]
    inputs: pl.DataFrame


@dataclass(frozen=True)
class StagedTables:
    """A finished study, as Parquet files that are ready to be published."""

    staged: StagedRun
    # The few small tables that the caller of the run gets back.
    for_caller: dict[str, pl.DataFrame]
    # In a workspace's first run, the empty database that the tables will go into.
    blank_database: Path | None


def join_files(plan: RunPlan, readings: Sequence[FileReading], draft_folder: Path) -> Snapshot:
    """Join the files' rows by ship, and write the ships to a snapshot in `draft_folder`."""
    config, paths = plan.config, [file.path for file in plan.files]
    key = study_key([reading.source.sha256 for reading in readings], config)
    if plan.expected_key not in (None, key):
        raise InputError(f"{paths[-1]} or its settings changed while it was read. The next pass will take it.")
    for reading, file in zip(readings, plan.files, strict=True):
        keep_if_absent(reading, file, config, plan.workspace)
    register = join_readings(readings, paths, config.input, config.own_type_names)

    staged = StagedRun(draft_folder / "run")
    staged.folder.mkdir(exist_ok=True)
    snapshot_name = staged.write_snapshot(register.ships)
    drift = config.drift
    staged.write_manifest(Manifest(plan.run_key, key, snapshot_name, drift.ship_count_pct, drift.curve_pct))
    return Snapshot(
        staged,
        n_ships=len(register.ships),
        is_synthetic=register.ships["synthetic"].any(),
        ship_years=register.ship_years,
        problems=register.problems,
        notes=_reading_notes(register),
        inputs=_inputs(register.sources),
    )


def study_fleet(plan: RunPlan, snapshot: Snapshot, run_jobs: JobRunner = run_on_threads) -> StagedTables:
    """Work out the indices, fits, verdicts, comparisons and ratings, and write their tables beside the snapshot."""
    staged = snapshot.staged
    ships = pl.scan_parquet(staged.snapshot.absolute(), glob=False)
    config, index_notes = choose_index(ships, plan.config)
    resamples = config.uncertainty.resamples
    plan.progress(
        f"Studying {counted(snapshot.n_ships)} under {counted(len(config.all_baselines), 'baseline')}"
        + (f", with {resamples:,} resamples" if resamples else "")
    )
    _discard_earlier_attempt(staged)
    parts = chain(
        _provenance(plan, config, snapshot),
        [note_table([*snapshot.notes, *index_notes])],
        study(ships, config, run_jobs),
        study_years(snapshot.ship_years, ships, config, run_jobs),
    )
    with ThreadPoolExecutor(max_workers=1) as meanwhile:
        blank = meanwhile.submit(blank_database, plan.workspace, staged.folder.parent)
        for_caller = _stage(parts, staged)
    return StagedTables(staged, for_caller, blank.result())


def publish_results(plan: RunPlan, tables: StagedTables) -> Published:
    """Put the run into the database, after any earlier runs that had to wait."""
    plan.progress(f"Publishing to {plan.workspace.database}")
    # After a failed attempt the run is already among the pending ones.
    staged = tables.staged if tables.staged.folder.exists() else None
    runs = publish(plan.workspace, plan.config.operation.wait_seconds, staged, plan.progress, tables.blank_database)
    published = {run.run_key: run for run in runs}
    this_run = published.pop(plan.run_key, None)
    announce(published.values(), plan.progress)
    return this_run or _published_by_another_process(plan)


def write_report(plan: RunPlan, published: Published) -> Path:
    plan.progress(f"Writing the report of run {published.run_id}")
    return write_workspace_report(plan.workspace, plan.config.operation.wait_seconds)


def _inputs(sources: Sequence[Source]) -> pl.DataFrame:
    rows = [
        {
            "position": position,
            "source_file": source.name,
            "sha256": source.sha256,
            "layout": source.layout,
            "n_rows": source.n_rows,
            "n_ships": source.n_ships,
        }
        for position, source in enumerate(sources, start=1)
    ]
    return from_rows(INPUTS, rows)


def _reading_notes(register: Register) -> list[Note]:
    notes = [Note("warning", Topic.READING, message, message) for message in register.warnings]
    actions = register.problems["action"].value_counts().sort("action").rows()
    if counts := ", ".join(f"{count:,} {action}" for action, count in actions):
        gist = f"Register values with a problem: {counts}."
        notes.append(Note("warning", Topic.ROW_PROBLEMS, gist, f"{gist} See row_problems."))
    return notes


def _provenance(plan: RunPlan, config: StudyConfig, snapshot: Snapshot) -> Iterator[TablePart]:
    """The tables that say what was read, under which settings, and what was wrong with it."""
    manifest = snapshot.staged.manifest()
    run = {
        "run_key": manifest.run_key,
        "study_key": manifest.study_key,
        "snapshot": manifest.snapshot,
        "started_at": plan.started_at,
        "title": config.title,
        "input_names": snapshot.inputs["source_file"].to_list(),
        "input_sha256s": snapshot.inputs["sha256"].to_list(),
        "config": config.resolved_json(),
        "package_version": eedi_fleet.__version__,
        "n_ships": snapshot.n_ships,
        "synthetic": snapshot.is_synthetic,
    }
    yield TablePart.of_rows(RUNS, [run])
    yield TablePart(INPUTS, snapshot.inputs)
    yield TablePart(ROW_PROBLEMS, snapshot.problems)


def _stage(parts: Iterable[TablePart], staged: StagedRun) -> dict[str, pl.DataFrame]:
    """Write the parts as they come, and give the tables that the caller of the run gets back."""
    for_caller = []
    for part in in_larger_parts(parts, _LEAST_ROWS_IN_A_FILE):
        staged.add_part(part.table.name, part.frame)
        if part.table in RESULT_TABLES:
            for_caller.append(part)
    return whole_tables(for_caller, RESULT_TABLES)


def _discard_earlier_attempt(staged: StagedRun) -> None:
    for name in STORED:
        for path in staged.parts(name):
            path.unlink()


def _published_by_another_process(plan: RunPlan) -> Published:
    with open_results(plan.workspace, plan.config.operation.wait_seconds) as connection:
        [(run_id,)] = connection.execute("SELECT run_id FROM stored.runs WHERE run_key = ?", [plan.run_key]).fetchall()
        drift = connection.execute("SELECT message FROM history.notes WHERE run_id = ? AND kind = 'drift'", [run_id])
        return Published(run_id, plan.run_key, [message for (message,) in drift.fetchall()])
