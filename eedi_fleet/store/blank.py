"""A database with no runs. Making one takes as long as loading 100,000 ships, so the user's cache keeps a copy."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

import duckdb

from eedi_fleet.store.access import is_own
from eedi_fleet.store.connection import attached
from eedi_fleet.store.files import replacing
from eedi_fleet.store.schema import schema_sha256
from eedi_fleet.store.upgrading import upgrade
from eedi_fleet.store.workspace import Workspace

# What a cache that is missing, damaged or closed to us raises, and a user without a home. None of that is a fault.
_NO_CACHE = (OSError, RuntimeError, duckdb.Error)


def write_blank(path: Path, workspace: Workspace) -> None:
    with suppress(*_NO_CACHE):
        if is_own(_cached()):
            shutil.copyfile(_cached(), path)
            with attached(path, read_only=True) as connection:
                connection.execute("FROM stored.workspace").fetchall()
            return
    path.unlink(missing_ok=True)
    with attached(path, read_only=False) as connection:
        upgrade(connection, workspace)
        connection.execute("CHECKPOINT fleet")
    with suppress(*_NO_CACHE):
        # Under sudo the home can be another user's, whose cache root must not take.
        if is_own(next(folder for folder in _cached().parents if folder.exists())):
            with replacing(_cached()) as draft:
                shutil.copyfile(path, draft)


def _cached() -> Path:
    folder = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
    return Path(folder, "eedi-fleet", f"blank-{duckdb.__version__}-{schema_sha256()[:16]}.duckdb").absolute()
