"""Freeze a workspace of today's format as an archive: python -m tests.store.freeze [FOLDER]"""

import sys
import tarfile
import tomllib
from contextlib import closing, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb

from eedi_fleet import WorkspaceError, run_study
from eedi_fleet.columns.catalogue import VIEWS
from eedi_fleet.examples.sample import write_sample
from eedi_fleet.store.workspace import FORMAT_VERSION
from tests.fleets import sql
from tests.support import ROOT

_STUDY = """\
default_baselines = ["imo", "line", "surface"]
baselines.in_service = { index = "profile", form = "line" }
uncertainty.resamples = 20
sensitivity = { enabled = true, windows = [], sigma_multiples = [] }
inbox = { companions = ["yearly.csv"], settle_seconds = 0 }
operation.wait_seconds = 0
"""


def fill(folder):
    workspace, study = folder / "workspace", folder / "study.toml"
    register, yearly = folder / "inbox" / "synthetic.csv", folder / "yearly.csv"
    write_sample(register, 150, 0, yearly)
    study.write_text(_STUDY)
    # A run would store the companion's whole path, and the inbox's settings change no result.
    settings = tomllib.loads(_STUDY) | {"inbox": {}}
    run_study([yearly, register], config=settings, workspace=workspace, report=False)
    (folder / "views").mkdir()
    for view in VIEWS:
        sql(workspace, f"FROM history.{view}").write_parquet(folder / "views" / f"{view}.parquet")
    with closing(duckdb.connect(workspace / "fleet.duckdb")) as analyst, suppress(WorkspaceError):
        analyst.execute("CREATE TABLE analysts_own AS SELECT 'kept' AS word")
        # The analyst's connection keeps this run pending.
        run_study(ROOT / "data" / "published_ships.csv", config=settings, workspace=workspace, report=False)
    assert len(list((workspace / "pending").iterdir())) == 1


def anonymous(member):
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def freeze(destination):
    path = destination / f"format-{FORMAT_VERSION}.tar.xz"
    with TemporaryDirectory() as scratch:
        fill(Path(scratch))
        # An archive that exists is never rebuilt.
        with tarfile.open(path, "x:xz") as archive:
            for entry in sorted(Path(scratch).iterdir()):
                archive.add(entry, entry.name, filter=anonymous)
    return path


if __name__ == "__main__":
    print(freeze(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent))
