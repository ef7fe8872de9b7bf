"""Remove old runs, when asked."""

from collections.abc import Callable

from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.errors import WorkspaceError
from eedi_fleet.store.access import cannot_write
from eedi_fleet.store.editing import editing
from eedi_fleet.store.reading import open_results
from eedi_fleet.store.schema import PRUNED_RUNS
from eedi_fleet.store.staging import StagedRun
from eedi_fleet.store.workspace import Workspace


def runs_beyond(workspace: Workspace, keep: int, wait_seconds: float) -> list[int]:
    """All runs but the latest `keep`, oldest first."""
    with open_results(workspace, wait_seconds) as connection:
        return [row[0] for row in connection.execute("SELECT run_id FROM stored.runs ORDER BY 1").fetchall()][:-keep]


def remove_runs(workspace: Workspace, up_to_run_id: int, wait_seconds: float, progress: Callable[[str], None]) -> None:
    """Remove these runs and the snapshots that no other run uses. Their files still count as studied."""
    old = f"WHERE run_id <= {up_to_run_id:d}"
    with workspace.exclusive(workspace.make_folder(workspace.pending)):
        try:
            with editing(workspace, wait_seconds, progress) as connection:
                kept = ", ".join(PRUNED_RUNS.names)
                connection.execute(f"INSERT INTO stored.pruned_runs ({kept}) SELECT {kept} FROM stored.runs {old}")
                for name in STORED:
                    connection.execute(f"DELETE FROM stored.{name} {old}")
                used = {row[0] for row in connection.execute("SELECT snapshot FROM stored.runs").fetchall()}
        except OSError as error:
            raise WorkspaceError(f"{cannot_write(workspace.database, error)} No run was removed.") from error
        used |= {StagedRun(folder).manifest().snapshot for folder in workspace.pending_runs()}
        for snapshot in workspace.snapshots.glob("[0-9a-f]" * 64 + ".parquet"):
            if snapshot.relative_to(workspace.root).as_posix() not in used:
                snapshot.unlink()
