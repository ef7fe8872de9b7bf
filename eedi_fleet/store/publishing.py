"""Put finished runs into the database, each whole or not at all."""

import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.columns.declaration import Table
from eedi_fleet.errors import WorkspaceError
from eedi_fleet.store.access import cannot_write, discard
from eedi_fleet.store.alerts import Alert, keep_alert
from eedi_fleet.store.connection import Connection, quoted
from eedi_fleet.store.drift import drift_warnings
from eedi_fleet.store.editing import editing, finish_upgrade
from eedi_fleet.store.files import move_durably
from eedi_fleet.store.format_1 import derived_columns
from eedi_fleet.store.reading import check_workspace, needs_upgrade
from eedi_fleet.store.schema import latest_run_statement
from eedi_fleet.store.staging import Manifest, StagedRun
from eedi_fleet.store.upgrading import SchemaState
from eedi_fleet.store.workspace import Workspace
from eedi_fleet.text import counted

Progress = Callable[[str], None]


class Published(NamedTuple):
    run_id: int
    run_key: str
    drift: list[str]


def publish(
    workspace: Workspace,
    wait_seconds: float,
    finished: StagedRun | None = None,
    progress: Progress = lambda _: None,
    blank: Path | None = None,
) -> list[Published]:
    """Publish the pending runs, oldest first, with `finished` among them, and upgrade a database that needs it.

    A run's drift is kept as an alert, whoever publishes it. If the database cannot be written the runs all stay
    pending, and the error says so. `blank` is the result of `blank_database`, if one was made ahead.
    """
    if finished is None:
        state = check_workspace(workspace)
        if state is SchemaState.CURRENT and workspace.has_traces_of_format_1():
            # An upgrade was killed just after its rename.
            finish_upgrade(workspace)
        if state is not SchemaState.STALE and not workspace.pending_runs():
            return []
    with workspace.exclusive(workspace.make_folder(workspace.pending)):
        if finished:
            _make_pending(workspace, finished)
        # Another process may have done it all while we waited for the lock.
        if not workspace.pending_runs() and check_workspace(workspace) is not SchemaState.STALE:
            return []
        return _publish_pending(workspace, wait_seconds, progress, blank)


def upgrade_now(workspace: Workspace, wait_seconds: float, progress: Progress) -> None:
    """Upgrade the database if it needs that. Unlike `publish`, wait for an analyst who writes to it, or fail."""
    if needs_upgrade(workspace):
        with workspace.exclusive(workspace.make_folder(workspace.pending)):
            _publish_pending(workspace, wait_seconds, progress)


def _publish_pending(
    workspace: Workspace, wait_seconds: float, progress: Progress, blank: Path | None = None
) -> list[Published]:
    runs = {staged: staged.manifest() for staged in map(StagedRun, workspace.pending_runs())}
    try:
        with editing(workspace, wait_seconds, progress, blank) as connection:
            published = _insert_all(connection, workspace, runs)
    except (WorkspaceError, OSError) as error:
        kind = type(error) if isinstance(error, WorkspaceError) else WorkspaceError
        cause = cannot_write(workspace.database, error) if isinstance(error, OSError) else error
        if runs:
            outlook = (
                f"{counted(len(runs), 'finished run')} {'is' if len(runs) == 1 else 'are'} pending in "
                f"{workspace.pending}, until `eedi-fleet publish` or the next run."
            )
        else:
            outlook = "the workspace is not upgraded yet, and can be read as it is."
        raise kind(f"{cause}\nNothing is lost: {outlook}") from error
    for staged in runs:
        # One that we may not move does no harm: it is known by its key, and never published twice.
        with suppress(PermissionError):
            discard(staged.folder)
    return published


def _make_pending(workspace: Workspace, finished: StagedRun) -> None:
    try:
        workspace.mark_format()
        workspace.move_in(finished.folder, workspace.pending / finished.manifest().run_key)
    except OSError as error:
        raise WorkspaceError(cannot_write(workspace.pending, error)) from error


def _insert_all(connection: Connection, workspace: Workspace, runs: dict[StagedRun, Manifest]) -> list[Published]:
    published = [_insert(connection, staged, manifest) for staged, manifest in runs.items()]
    # Before the database is replaced, so that no run is ever in it without its alert.
    for run in published:
        if run.drift:
            lines = [f"Run {run.run_id}: {text}" for text in run.drift]
            keep_alert(workspace, Alert("drift", lines, run_key=run.run_key))
    for staged, manifest in runs.items():
        if staged.snapshot.exists():
            _keep_snapshot(workspace, staged.snapshot, workspace.root / manifest.snapshot)
    return published


def _keep_snapshot(workspace: Workspace, staged: Path, target: Path) -> None:
    try:
        move_durably(staged, target)
    except PermissionError:
        # Another user left the pending run.
        with workspace.replacing(target) as draft:
            shutil.copyfile(staged, draft)


def _insert(connection: Connection, staged: StagedRun, manifest: Manifest) -> Published:
    # Statements here take no parameters, because binding one makes DuckDB import pandas.
    known = dict(connection.execute("SELECT run_key, run_id FROM stored.runs").fetchall())
    if manifest.run_key in known:
        # A crash came between publishing this run and clearing it away.
        run_id = known[manifest.run_key]
        notes = connection.execute(f"SELECT message FROM stored.notes WHERE run_id = {run_id:d} AND kind = 'drift'")
        return Published(run_id, manifest.run_key, [message for (message,) in notes.fetchall()])
    previous = max(known.values(), default=0)
    run_id = previous + 1
    for table in STORED.values():
        if parts := staged.parts(table.name):
            _insert_table(connection, table, parts, run_id)
    connection.execute(latest_run_statement(run_id))
    limits = manifest.ship_count_drift_pct, manifest.curve_drift_pct
    drift = drift_warnings(connection, previous, run_id, *limits) if previous else []
    for message in drift:
        values = f"{run_id}, 'drift', 'drift', {quoted(message)}, {quoted(message)}"
        connection.execute(f"INSERT INTO stored.notes (run_id, kind, topic, gist, message) VALUES ({values})")
    return Published(run_id, manifest.run_key, drift)


def _insert_table(connection: Connection, table: Table, parts: list[Path], run_id: int) -> None:
    # Brackets keep DuckDB from taking a folder's name as a pattern.
    paths = ", ".join(quoted(re.sub(r"[\[*?]", r"[\g<0>]", str(path.absolute()))) for path in parts)
    source = f"read_parquet([{paths}], union_by_name = true, hive_partitioning = false)"
    columns = [f"{run_id} AS run_id", "*"]
    if parts[0].stem == table.name:
        # Only format 1 left its parts unnumbered.
        present = connection.sql(f"FROM {source}").columns
        columns += (f'{value} AS "{name}"' for name, value in derived_columns(table, present))
    connection.execute(f"INSERT INTO stored.{table.name} BY NAME SELECT {', '.join(columns)} FROM {source}")
