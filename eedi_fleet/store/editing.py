"""Change the database wholly or not at all.

The usual way is to edit a copy and rename it into place, which no reader notices. Copying a large file would take
longer than the run, so one that nobody has open is edited in place instead, in one transaction. An analyst who connects
during that moment is refused.
"""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from eedi_fleet.errors import WorkspaceBusyError, WorkspaceError
from eedi_fleet.store.access import DISK_FULL, cannot_write, discard, is_own
from eedi_fleet.store.connection import Connection, attached, is_lock_conflict, log_of
from eedi_fleet.store.files import attempts, move_durably
from eedi_fleet.store.reading import held_for_writing, opened_to_read
from eedi_fleet.store.upgrading import SchemaState, restore_freed_names, schema_state, upgrade
from eedi_fleet.store.workspace import Workspace

LARGEST_COPIED_BYTES = 64 * 2**20
_COPY_BUFFER_BYTES = 4 * 2**20


@contextmanager
def editing(workspace: Workspace, wait_seconds: float, progress: Callable[[str], None]) -> Iterator[Connection]:
    """A connection to an up-to-date schema, whose changes all appear after the block, or none.

    The caller holds the lock on `pending`.
    """
    was = SchemaState.CURRENT
    try:
        with workspace.draft_folder() as folder, ExitStack() as stack:
            connection = _in_place(workspace, folder, stack)
            if connection is None:
                copy = stack.enter_context(_replacement(workspace, folder / "fleet.duckdb", wait_seconds))
                connection = stack.enter_context(attached(copy, read_only=False, spill_folder=folder / "spill"))
                was = schema_state(connection, workspace)
            warnings = [] if was is SchemaState.CURRENT else upgrade(connection, workspace)
            # The commit then goes straight into the file, so the file opens alone even after a crash.
            connection.execute("SET checkpoint_threshold = '1B'; SET auto_checkpoint_skip_wal_threshold = 0; BEGIN")
            restore_freed_names(connection)
            yield connection
            # Closing would swallow a failure to write.
            connection.execute("COMMIT; CHECKPOINT fleet")
    except duckdb.Error as error:
        raise _failure(workspace, error) from error
    # The database has its own format in it, so this can wait for the next edit if it fails.
    with suppress(OSError, WorkspaceError):
        workspace.mark_format()
        discard(workspace.studied)
    if was is SchemaState.STALE:
        progress(f"Upgraded {workspace.database} for this version of eedi-fleet")
    for warning in warnings:
        progress(f"Warning: {warning}")


def _failure(workspace: Workspace, error: duckdb.Error) -> WorkspaceError:
    for number in DISK_FULL:
        if os.strerror(number) in str(error):
            return WorkspaceError(cannot_write(workspace.database, OSError(number, os.strerror(number))))
    return WorkspaceError(f"{workspace.database} could not be updated. Earlier results are whole: {error}")


def _in_place(workspace: Workspace, folder: Path, stack: ExitStack) -> Connection | None:
    """A connection to the database itself, if it is large, needs no upgrade and is not in use."""
    database = workspace.database
    # If another user, such as root, were killed here, the owner could not clear the log that it left.
    if not (database.exists() and database.stat().st_size > LARGEST_COPIED_BYTES and is_own(database)):
        return None
    if not os.access(database, os.W_OK):
        return None
    with ExitStack() as trial:
        trial.enter_context(workspace.in_place_lock())
        try:
            connection = trial.enter_context(attached(database, read_only=False, spill_folder=folder / "spill"))
        except duckdb.Error as error:
            if is_lock_conflict(error):
                return None
            raise
        if schema_state(connection, workspace) is not SchemaState.CURRENT:
            return None
        stack.push(trial.pop_all())
        return connection


@contextmanager
def _replacement(workspace: Workspace, copy: Path, wait_seconds: float) -> Iterator[Path]:
    """A copy of the database, if there is one, which takes its place after the block. Writers are kept out meanwhile.

    A writer's changes would be lost with the old file, and its write-ahead log would belong to the wrong one.
    """
    database = workspace.database.resolve()
    if not database.exists():
        yield copy
        if database.exists():
            raise held_for_writing(workspace)
        log_of(database).unlink(missing_ok=True)
        workspace.adopt(copy)
        move_durably(copy, database)
        return
    with ExitStack() as holding:
        _keep_writers_out(workspace, wait_seconds, holding)
        # This stays open, since closing any handle to a file releases all of a process's locks on it.
        source = holding.enter_context(database.open("rb"))
        with copy.open("wb") as target:
            shutil.copyfileobj(source, target, _COPY_BUFFER_BYTES)
        yield copy
        if sys.platform == "win32":
            # Windows renames nothing over an open file, so it keeps a writer safe without our lock.
            holding.close()
        try:
            move_durably(copy, database)
        except PermissionError as error:
            raise WorkspaceBusyError(
                f"{workspace.database} could not be replaced ({error.strerror}). On Windows it cannot be while another "
                "program has it open, even read-only. Close it there."
            ) from error


def _keep_writers_out(workspace: Workspace, wait_seconds: float, holding: ExitStack) -> None:
    """Take a reader's lock, at a moment when the file is complete without a log."""
    log = log_of(workspace.database.resolve())
    for _ in attempts(wait_seconds):
        if log.exists():
            _recover_log(workspace.database, log)
        with suppress(WorkspaceBusyError), ExitStack() as trial:
            trial.enter_context(opened_to_read(workspace, wait_seconds=0))
            if not log.exists():
                holding.push(trial.pop_all())
                return
    raise held_for_writing(workspace)


def _recover_log(database: Path, log: Path) -> None:
    """Fold in the log of a writer that crashed, unless the file is in use."""
    try:
        with attached(database, read_only=False) as connection:
            connection.execute("CHECKPOINT fleet")
    except duckdb.Error as error:
        if not is_lock_conflict(error):
            raise WorkspaceError(
                f"{log} holds changes that cannot be recovered: {error}\nCheck its owner and permissions. "
                "Moving it away gives up those changes, and keeps the rest of the database."
            ) from error
