"""Connections to a DuckDB file that download nothing and that any DuckDB 1.x client can follow."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import duckdb

Connection = duckdb.DuckDBPyConnection

# DuckDB would otherwise download extensions when a query names one.
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
# It would also draw on the terminal, and take a Python variable for a table of the same name.
PLAIN_SESSION = "SET enable_progress_bar = false; SET python_enable_replacements = false"
# The file format that every DuckDB 1.x client opens.
_STORAGE = {"storage_compatibility_version": "v1.0.0"}


def quoted(text: object) -> str:
    """A string literal, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(*names: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def is_held_here(error: duckdb.Error) -> bool:
    """Whether this very process has the file open. Opening and closing it by other means would release that lock."""
    return "file handle conflict" in str(error)


def is_lock_conflict(error: duckdb.Error) -> bool:
    # The last two are how Windows refuses.
    signs = ("Could not set lock", "File is already open in", "used by another process")
    return is_held_here(error) or any(sign in str(error) for sign in signs)


@contextmanager
def attached(path: Path, *, read_only: bool, spill_folder: Path | None = None) -> Iterator[Connection]:
    """The file, under DuckDB's own lock: shared for reading, and sole for writing."""
    spill = {"temp_directory": str(spill_folder.absolute()) if spill_folder else ""}
    # Attached to a fresh instance, since DuckDB would hand back an older file that this process still has open.
    with closing(duckdb.connect(":memory:", config=OFFLINE | _STORAGE | spill)) as connection:
        mode = "READ_ONLY" if read_only else "READ_WRITE"
        connection.execute(f"ATTACH {quoted(path.absolute())} AS fleet (TYPE duckdb, {mode})")
        connection.execute(f"USE fleet; {PLAIN_SESSION}")
        yield connection


@contextmanager
def for_another_thread(connection: Connection) -> Iterator[Connection]:
    """A second connection to the same attached file, since one connection runs one query at a time."""
    with closing(connection.cursor()) as second:
        second.execute("USE fleet")
        yield second


def log_of(database: Path) -> Path:
    """Where DuckDB keeps the changes that are not yet in the file."""
    return database.with_name(database.name + ".wal")
