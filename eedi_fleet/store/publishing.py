"""Put finished runs into the database, each whole or not at all."""

import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.errors import WorkspaceError
from eedi_fleet.store.changes import drift_warnings
from eedi_fleet.store.editing import editing
from eedi_fleet.store.files import flush, move_durably
from eedi_fleet.store.reading import PLAIN_SESSION, Connection, check_workspace, quoted
from eedi_fleet.store.schema import latest_run_statement
from eedi_fleet.store.staging import Manifest, StagedRun
from eedi_fleet.store.workspace import Workspace


class Published(NamedTuple):
    run_id: int
    run_key: str
    drift: list[str]


def publish(workspace: Workspace, wait_seconds: float, finished: StagedRun | None = None) -> list[Published]:
    """Publish the pending runs, oldest first, with `finished` among them.

    If the database cannot be written they all stay pending, and the error says so.
    """
    if finished is None:
        if not workspace.pending_runs():
            return []
        check_workspace(workspace)
    with workspace.exclusive(workspace.pending):
        if finished:
            for path in finished.folder.iterdir():
                flush(path)
            move_durably(finished.folder, workspace.pending / finished.manifest().run_key)
        runs = {staged: staged.manifest() for staged in map(StagedRun, workspace.pending_runs())}
        try:
            return _publish_all(workspace, runs, wait_seconds) if runs else []
        except (WorkspaceError, OSError) as error:
            kind = type(error) if isinstance(error, WorkspaceError) else WorkspaceError
            where = "" if isinstance(error, WorkspaceError) else f"{workspace.database} could not be updated: "
            raise kind(
                f"{where}{error}\nNothing is lost: {len(runs)} finished run(s) are pending in {workspace.pending}. "
                "`eedi-fleet publish`, or the next run, will publish them."
            ) from error


def is_studied(workspace: Workspace, study_key: str) -> bool:
    """Whether a run with this key is pending or was ever published."""
    # Pending runs first: one is marked as studied before it stops being pending.
    for folder in workspace.pending_runs():
        with suppress(WorkspaceError):
            if StagedRun(folder).manifest().study_key == study_key:
                return True
    return workspace.database.exists() and (workspace.studied / study_key).exists()


def _publish_all(workspace: Workspace, runs: dict[StagedRun, Manifest], wait_seconds: float) -> list[Published]:
    with editing(workspace, wait_seconds) as connection:
        # Merging the new row groups would write them all a second time, and publishing deletes nothing.
        connection.execute("SET max_vacuum_tasks = 0")
        published = [_insert(connection, staged, manifest) for staged, manifest in runs.items()]
        for staged, manifest in runs.items():
            if staged.snapshot.exists():
                move_durably(staged.snapshot, workspace.root / manifest.snapshot)
        if not workspace.database.exists():
            # These marks belong to a database that was removed.
            for mark in workspace.studied.iterdir():
                mark.unlink()
    with workspace.draft_folder() as bin_folder:
        for staged, manifest in runs.items():
            (workspace.studied / manifest.study_key).touch()
            flush(workspace.studied)
            staged.folder.rename(bin_folder / manifest.run_key)
    return published


def _insert(connection: Connection, staged: StagedRun, manifest: Manifest) -> Published:
    # Statements here take no parameters, because binding one makes DuckDB import pandas.
    known = dict(connection.execute("SELECT run_key, run_id FROM stored.runs").fetchall())
    if manifest.run_key in known:
        # A crash came between publishing this run and clearing it away.
        return Published(known[manifest.run_key], manifest.run_key, [])
    previous = max(known.values(), default=0)
    run_id = previous + 1

    def insert_table(name: str) -> None:
        # Brackets keep DuckDB from taking a folder's name as a pattern.
        paths = [quoted(re.sub(r"[\[*?]", r"[\g<0>]", str(path.absolute()))) for path in staged.parts(name)]
        if not paths:
            return
        source = f"read_parquet([{', '.join(paths)}], union_by_name = true, hive_partitioning = false)"
        with connection.cursor() as cursor:
            cursor.execute(
                f"{PLAIN_SESSION}; INSERT INTO stored.{name} BY NAME SELECT {run_id} AS run_id, * FROM {source}"
            )

    # DuckDB gives one thread to a table of under 122,880 rows.
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(insert_table, STORED))
    connection.execute(latest_run_statement(run_id))
    limits = manifest.ship_count_drift_pct, manifest.curve_drift_pct
    drift = drift_warnings(connection, previous, run_id, *limits) if previous else []
    for message in drift:
        connection.execute(f"INSERT INTO stored.notes VALUES ({run_id}, 'drift', {quoted(message)})")
    return Published(run_id, manifest.run_key, drift)
