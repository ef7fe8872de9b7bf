"""Old clients, other machines, and workspaces of other versions."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
from contextlib import closing
from pathlib import Path

import duckdb
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet.columns.catalogue import VIEWS
from eedi_fleet.examples.sample import synthetic_register
from tests.fleets import sql, stored
from tests.support import ROOT, cli
from tests.workspaces import contents, quick_arguments, quick_run, whole_runs

OLD_CLIENT = ROOT / ".venv" / "old-duckdb"
FORMAT_1 = Path(__file__).with_name("format-1.tar.xz")

_READ_EVERY_VIEW = """
import json, sys, duckdb
connection = duckdb.connect()
connection.execute("ATTACH 'copy.duckdb' AS elsewhere (READ_ONLY); USE elsewhere; SET enable_progress_bar = false")
rows = {name: connection.execute(f"FROM elsewhere.{name}").fetchall() for name in sys.argv[1:]}
print(json.dumps({"version": duckdb.__version__, "rows": rows}, default=str))
"""


@pytest.mark.skipif(not OLD_CLIENT.exists(), reason="`make test` installs the DuckDB 1.x client")
def test_a_lone_copy_shows_the_same_views_in_a_1x_client(tmp_path):
    quick_run(tmp_path, 20)
    stored(tmp_path, synthetic_register(150, seed=0), {"baselines": {"mine": {"index": "profile", "form": "line"}}})
    shutil.move(tmp_path / "workspace" / "fleet.duckdb", tmp_path / "copy.duckdb")
    shutil.rmtree(tmp_path / "workspace")
    command = [
        sys.executable,
        "-c",
        _READ_EVERY_VIEW,
        *(f"{schema}.{v}" for v in VIEWS for schema in ("main", "history")),
    ]
    old, new = (
        json.loads(subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": path}))
        for path in (str(OLD_CLIENT), "")
    )
    assert old["version"].startswith("1.")
    assert not new["version"].startswith("1.")
    assert len(old["rows"]["main.assessments"]) == 150 * 8 * 4
    for name in new["rows"]:
        frames = (pl.DataFrame(client["rows"][name], orient="row", infer_schema_length=None) for client in (old, new))
        assert_frame_equal(*frames, check_row_order=False)


@pytest.mark.parametrize("marked_in", ["folder", "database"])
def test_a_newer_format_is_refused_untouched(tmp_path, marked_in):
    quick_run(tmp_path, 20)
    workspace, run = tmp_path / "workspace", quick_arguments(tmp_path, 21)
    if marked_in == "folder":
        (workspace / "FORMAT").write_text("3\n")
    else:
        with closing(duckdb.connect(workspace / "fleet.duckdb")) as connection:
            connection.execute("UPDATE stored.workspace SET format_version = 3")
    before = contents(workspace)
    for arguments in (run, ["inbox", ".", "--direct"], ["query", "SELECT 1"], ["report"], ["prune", "--keep", 1]):
        result = cli(*arguments, cwd=tmp_path)
        assert result.returncode == 2
        assert "has workspace format 3" in result.stderr
    assert contents(workspace) == before


def test_a_format_1_workspace_opens_whole_and_takes_a_new_run(tmp_path):
    """The archive is never rebuilt. tests/store/README.md says what it holds."""
    with tarfile.open(FORMAT_1) as archive:
        archive.extractall(tmp_path, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
    workspace = tmp_path / "workspace"
    assert (
        "0 studied, 1 studied before"
        in cli("inbox", "inbox", "--direct", "--config", "study.toml", cwd=tmp_path).stdout
    )
    quick_run(tmp_path, 20)
    assert whole_runs(workspace) == [60, 16, 20]
    assert sql(workspace, "FROM analysts_own").item() == "kept"
    shown = sorted((tmp_path / "views").glob("*.parquet"))
    assert len(shown) == 28
    for path in shown:
        then = pl.read_parquet(path)
        now = sql(workspace, f"FROM history.{path.stem} WHERE run_id = 1").select(then.columns)
        assert_frame_equal(now, then, check_row_order=False)
    for arguments in (["report", "--run", 1], ["diff", 1, 3], ["explain", "SYN01", "--run", 1]):
        assert cli(*arguments, cwd=tmp_path).returncode == 0
