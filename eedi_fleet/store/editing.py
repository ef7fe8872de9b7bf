"""Change the database wholly or not at all: edit a copy and rename it into place, which no reader notices."""

import os
import shutil
import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb

from eedi_fleet.errors import WorkspaceBusyError, WorkspaceError
from eedi_fleet.progress import WarningLine
from eedi_fleet.store.access import DISK_FULL, cannot_write, discard
from eedi_fleet.store.connection import Connection, attached, log_of
from eedi_fleet.store.files import flush, move_durably
from eedi_fleet.store.reading import held_for_writing, opened_to_read
from eedi_fleet.store.upgrading import SchemaState, restore_freed_names, schema_state, upgrade
from eedi_fleet.store.workspace import Workspace

_COPY_BUFFER_BYTES = 4 * 2**20


@contextmanager
def editing(
    workspace: Workspace, wait_seconds: float, progress: Callable[[str], None], blank: Path | None = None
) -> Iterator[Connection]:
    """A connection to an up-to-date schema, whose changes all appear after the block, or none.

    The caller holds the lock on `pending`. A workspace that has no database yet starts from `blank`, if it is given.
    """
    try:
        with workspace.draft_folder() as folder, ExitStack() as stack:
            copy = stack.enter_context(_replacement(workspace, folder / "fleet.duckdb", wait_seconds))
            if blank and not copy.exists():
                shutil.copyfile(blank, copy)
            connection = stack.enter_context(attached(copy, read_only=False, spill_folder=folder / "spill"))
            was = schema_state(connection, workspace)
            warnings = [] if was is SchemaState.CURRENT else upgrade(connection, workspace)
            # The commit then goes straight into the file, and is not written to a log first.
            connection.execute("SET checkpoint_threshold = '1B'; SET auto_checkpoint_skip_wal_threshold = 0; BEGIN")
            restore_freed_names(connection)
            yield connection
            # Closing would swallow a failure to write.
            connection.execute("COMMIT; CHECKPOINT fleet")
    except duckdb.Error as error:
        raise _failure(workspace, error) from error
    finish_upgrade(workspace)
    if was is SchemaState.STALE:
        progress(f"Upgraded {workspace.database} for this version of eedi-fleet")
    for warning in warnings:
        progress(WarningLine.of(warning))


def blank_database(workspace: Workspace, draft_folder: Path) -> Path | None:
    """Make a database that has every table and view, and no run. None if that fails, or if the workspace needs none.

    It takes about a second, so a first run has it made while the ships are studied.
    """
    if workspace.database.exists():
        return None
    path = draft_folder / f"blank-{uuid.uuid4().hex}.duckdb"
    try:
        with attached(path, read_only=False) as connection:
            upgrade(connection, workspace)
            connection.execute("CHECKPOINT fleet")
    except (OSError, duckdb.Error):
        # `editing` will try again, and say what is wrong.
        return None
    return path


def finish_upgrade(workspace: Workspace) -> None:
    """Bring the folder in line with a database of today's format.

    The database states its own format, so this can wait for the next command if it fails.
    """
    with suppress(OSError, WorkspaceError):
        workspace.mark_format()
        discard(workspace.studied)


def _failure(workspace: Workspace, error: duckdb.Error) -> WorkspaceError:
    for number in DISK_FULL:
        if os.strerror(number) in str(error):
            return WorkspaceError(cannot_write(workspace.database, OSError(number, os.strerror(number))))
    return WorkspaceError(f"{workspace.database} could not be updated. Earlier results are whole: {error}")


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
        if log_of(database).exists():
            # No writer is alive, so a killed one left this log. DuckDB folds it into the copy on opening that.
            shutil.copyfile(log_of(database), log_of(copy))
        yield copy
        if sys.platform == "win32":
            # Windows renames nothing over an open file, so it keeps a writer safe without our lock.
            holding.close()
        try:
            _replace_with_its_log(database, copy)
        except PermissionError as error:
            raise WorkspaceBusyError(
                f"{workspace.database} could not be replaced ({error.strerror}). On Windows it cannot be while another "
                "program has it open, even read-only. Close it there."
            ) from error


def _keep_writers_out(workspace: Workspace, wait_seconds: float, holding: ExitStack) -> None:
    """Take a reader's lock. If nobody has the file open, let DuckDB first recover the log of a killed writer."""
    database = workspace.database.resolve()
    if log_of(database).exists():
        # Whatever stops this, such as a reader or a log of another user's, the log is recovered in the copy instead.
        with suppress(duckdb.Error), attached(database, read_only=False) as connection:
            connection.execute("CHECKPOINT fleet")
    holding.enter_context(opened_to_read(workspace, wait_seconds))
    _restore_log(database)


def _replace_with_its_log(database: Path, copy: Path) -> None:
    """The copy has the log's changes, and must never be found beside that log, which would apply them again.

    So the log is set aside first. If the second rename does not follow, `_restore_log` undoes the first.
    """
    set_aside = _log_set_aside(database)
    flush(copy)
    if log_of(database).exists():
        log_of(database).rename(set_aside)
        flush(database.parent)
    try:
        move_durably(copy, database)
    except OSError:
        _restore_log(database)
        raise
    set_aside.unlink(missing_ok=True)


def _restore_log(database: Path) -> None:
    if _log_set_aside(database).exists() and not log_of(database).exists():
        _log_set_aside(database).rename(log_of(database))


def _log_set_aside(database: Path) -> Path:
    """Named for the file as it is now, since a log fits no other state of it."""
    return database.with_name(f".{log_of(database).name}-{database.stat().st_mtime_ns}")
