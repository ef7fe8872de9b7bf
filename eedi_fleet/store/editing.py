"""Change the database by editing a copy and renaming it into place.

A crash or a full disk then touches only the copy, and analysts who have the old file open read-only keep reading it.
"""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import duckdb

from eedi_fleet.errors import WorkspaceError
from eedi_fleet.store.files import attempts, move_durably
from eedi_fleet.store.reading import (
    OFFLINE,
    PLAIN_SESSION,
    Connection,
    check_format,
    held_for_writing,
    is_lock_conflict,
)
from eedi_fleet.store.schema import create_schema
from eedi_fleet.store.workspace import Workspace

# The file format that every DuckDB 1.x client opens.
_STORAGE = {"storage_compatibility_version": "v1.0.0"}
_COPY_BUFFER_BYTES = 4 * 2**20


@contextmanager
def editing(workspace: Workspace, wait_seconds: float) -> Iterator[Connection]:
    """A connection whose changes all appear after the block, or none. The caller holds the lock on `pending`."""
    database = workspace.database.resolve()
    with workspace.draft_folder() as folder, _copied(workspace, folder / "fleet.duckdb", wait_seconds) as existed:
        copy = folder / "fleet.duckdb"
        try:
            with closing(_connect(copy)) as connection:
                if not check_format(connection, workspace):
                    create_schema(connection)
                yield connection
                # Closing would swallow a failure to write.
                connection.execute("CHECKPOINT")
        except duckdb.Error as error:
            raise WorkspaceError(f"{workspace.database} could not be updated, and is as it was: {error}") from error
        if not existed:
            if database.exists():
                raise held_for_writing(workspace)
            _log_of(database).unlink(missing_ok=True)
        move_durably(copy, database)


def _connect(path: Path) -> Connection:
    connection = duckdb.connect(path.absolute(), config=OFFLINE | _STORAGE)
    # One checkpoint, at the end, is enough for a copy.
    connection.execute(f"{PLAIN_SESSION}; SET checkpoint_threshold = '1TB'")
    return connection


@contextmanager
def _copied(workspace: Workspace, copy: Path, wait_seconds: float) -> Iterator[bool]:
    """Copy the database, if there is one, and keep writers out of it during the block.

    A writer's changes would be lost with the old file, and its write-ahead log would belong to the wrong one.
    """
    database = workspace.database.resolve()
    if not database.exists():
        yield False
        return
    for _ in attempts(wait_seconds):
        if _open_for_writing_here(database) or not _recover_log(database):
            continue
        with database.open("rb") as source:
            try:
                # The kind of lock that DuckDB's own readers take.
                fcntl.lockf(source, fcntl.LOCK_SH | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                continue
            if _log_of(database).exists():
                continue
            with copy.open("wb") as target:
                shutil.copyfileobj(source, target, _COPY_BUFFER_BYTES)
            shutil.copymode(database, copy)
            with suppress(PermissionError):
                os.chown(copy, -1, database.stat().st_gid)
            yield True
            return
    raise held_for_writing(workspace)


def _log_of(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


def _recover_log(database: Path) -> bool:
    """Fold in the log of a writer that crashed. False if the file is in use."""
    log = _log_of(database)
    if log.exists():
        try:
            with closing(duckdb.connect(database, config=OFFLINE)) as connection:
                connection.execute("CHECKPOINT")
        except duckdb.Error as error:
            if is_lock_conflict(error) or isinstance(error, duckdb.ConnectionException):
                return False
            raise WorkspaceError(f"{log} holds changes that cannot be recovered: {error}") from error
    return True


def _open_for_writing_here(database: Path) -> bool:
    """Whether this very process is the writer, which a lock cannot tell."""
    wanted = database.stat()
    for entry in Path("/dev/fd").iterdir():
        with suppress(OSError):
            descriptor = int(entry.name)
            writable = fcntl.fcntl(descriptor, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
            if writable and os.path.samestat(os.fstat(descriptor), wanted):
                return True
    return False
