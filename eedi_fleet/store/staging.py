"""A run on its way to the database: a folder of Parquet files, with its snapshot and a manifest."""

import hashlib
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from eedi_fleet.errors import WorkspaceError

if TYPE_CHECKING:
    import polars as pl

# Row groups of any other size would be copied once more on their way in.
_DUCKDB_ROW_GROUP = 122_880


@dataclass(frozen=True)
class Manifest:
    run_key: str
    study_key: str
    # Relative to the workspace.
    snapshot: str
    # A change from the previous run beyond these gives a warning.
    ship_count_drift_pct: float
    curve_drift_pct: float


@dataclass(frozen=True)
class StagedRun:
    folder: Path

    @property
    def snapshot(self) -> Path:
        return self.folder / "snapshot.parquet"

    def parts(self, name: str) -> list[Path]:
        """The files of a table, in the order written. Format 1 had one for each, with no number."""
        return sorted([*self.folder.glob(f"{name}.parquet"), *self.folder.glob(f"{name}.*.parquet")])

    def write_snapshot(self, ships: "pl.DataFrame") -> str:
        """Write the ships as read, and return the name that their content gives the file."""
        with _writing(self.snapshot), self.snapshot.open("w+b") as file:
            ships.write_parquet(file, compression="snappy", statistics=False)
            file.seek(0)
            return f"snapshots/{hashlib.file_digest(file, 'sha256').hexdigest()}.parquet"

    def add_part(self, name: str, frame: "pl.DataFrame") -> None:
        """Add rows to a table. An empty column is left out; it is empty in the database too."""
        if frame.is_empty():
            return
        frame = frame.drop(column.name for column in frame if column.null_count() == len(frame))
        path = self.folder / f"{name}.{len(self.parts(name)):05}.parquet"
        with _writing(path), path.open("wb") as file:
            frame.write_parquet(file, compression="lz4", statistics=False, row_group_size=_DUCKDB_ROW_GROUP)

    def write_manifest(self, manifest: Manifest) -> None:
        with _writing(self.folder / "manifest.json"):
            (self.folder / "manifest.json").write_text(json.dumps(asdict(manifest)))

    def manifest(self) -> Manifest:
        try:
            return Manifest(**json.loads((self.folder / "manifest.json").read_text()))
        except PermissionError as error:
            raise WorkspaceError(
                f"The pending run {self.folder} cannot be read. Give it to the workspace's owner, or move it away."
            ) from error
        except (OSError, ValueError, TypeError) as error:
            raise self._damaged(error) from error

    def inputs(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The names and the SHA-256s of the run's files."""
        import polars as pl

        try:
            run = pl.read_parquet(self.parts("runs")[0].absolute(), glob=False).row(0, named=True)
        except (OSError, IndexError, pl.exceptions.PolarsError) as error:
            raise self._damaged(error) from error
        return tuple(run["input_names"]), tuple(run["input_sha256s"])

    def _damaged(self, error: Exception) -> WorkspaceError:
        return WorkspaceError(f"The pending run {self.folder} is damaged ({error}). Move it away.")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    from polars.exceptions import ComputeError

    try:
        yield
    except (OSError, ComputeError) as error:
        raise WorkspaceError(
            f"{path} could not be written: {error}. Earlier results are whole. Free some disk space and run again."
        ) from error
