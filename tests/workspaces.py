"""Small runs, and other processes around a workspace."""

import hashlib
import os
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import duckdb
from polars.testing import assert_frame_equal

from eedi_fleet import run_study
from eedi_fleet.cli.app import app
from eedi_fleet.columns.catalogue import STORED
from tests.fleets import planted_fleet, sql
from tests.support import ROOT, cli

ARCHIVES = sorted((ROOT / "tests" / "store").glob("format-*.tar.xz"))
OLD_CLIENT = ROOT / ".venv" / "old-duckdb"

# Published lines need no statsmodels, whose import would take most of each process's time.
QUICK = {"default_baselines": ["imo"], "inbox": {"settle_seconds": 0}, "operation": {"wait_seconds": 0.5}}
QUICK_TOML = 'default_baselines = ["imo"]\ninbox.settle_seconds = 0\noperation.wait_seconds = 0.5\n'

_HOLDER = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print("open", flush=True)
for statement in sys.stdin:
    print(connection.execute(statement).fetchall(), flush=True)
connection.close()
"""


def register(path, n_ships, seed=0):
    planted_fleet(seed, n_ships).write_csv(path)
    return path


def quick_run(folder, n_ships, **config):
    """Study so many ships into `folder`/workspace."""
    path = register(folder / f"{n_ships}.csv", n_ships)
    return run_study(path, config=QUICK | config, workspace=folder / "workspace", report=False)


def quick_arguments(folder, n_ships):
    """The same, as arguments of the command line."""
    (folder / "quick.toml").write_text(QUICK_TOML)
    path = register(folder / f"{n_ships}.csv", n_ships)
    options = ["--direct", "--no-report", "--config", folder / "quick.toml", "--workspace", folder / "workspace"]
    return [str(argument) for argument in ("run", path, *options)]


def command(*arguments):
    """Run a command in this process. A failure is raised, and `capsys` has the output."""
    assert not app([str(argument) for argument in arguments], standalone_mode=False)


def at_once(*commands):
    """Run the commands side by side, each in a process of its own."""
    with ThreadPoolExecutor(len(commands)) as threads:
        return list(threads.map(lambda arguments: cli(*arguments), commands))


def unpack(archive, folder):
    """Give the workspace of an archive. tests/store/README.md says what else it holds."""
    with tarfile.open(archive) as packed:
        packed.extractall(folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
    return folder / "workspace"


def change(workspace, statements):
    """Write to the database as an analyst does."""
    with closing(duckdb.connect(workspace / "fleet.duckdb")) as connection:
        connection.execute(statements)


@contextmanager
def as_user(user_id, groups=()):
    """Act as another user, which takes root. Import beforehand what is needed, since Python may be closed to them."""
    own_groups = os.getgroups()
    os.setgroups(groups)
    os.setresgid(user_id, user_id, 0)
    os.setresuid(user_id, user_id, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)
        os.setresgid(0, 0, 0)
        os.setgroups(own_groups)


def whole_runs(workspace):
    """The ship count of each run, after checking that its tables, its snapshot and the latest views are all there."""
    runs = sql(
        workspace,
        """
        SELECT n_ships, snapshot,
            (SELECT count(*) FROM history.ships WHERE run_id = r.run_id) AS in_ships,
            (SELECT count(*) // 4 FROM history.assessments WHERE run_id = r.run_id AND baseline = 'imo') AS in_verdicts,
            (SELECT count(*) FROM history.eexi WHERE run_id = r.run_id) AS in_eexi,
            (SELECT count(*) FROM ships) AS in_latest
        FROM runs AS r ORDER BY run_id
        """,
    )
    for n_ships, snapshot, *counts, in_latest in runs.rows():
        assert counts == [n_ships] * 3
        assert hashlib.sha256((workspace / snapshot).read_bytes()).hexdigest() in snapshot
        assert in_latest == runs["n_ships"][-1]
    return runs["n_ships"].to_list()


def assert_same_results(first, second):
    """Every stored result of two workspaces is equal, to the last digit."""
    for table in STORED.keys() - {"runs"}:
        frames = (sql(workspace, f"FROM stored.{table} ORDER BY ALL") for workspace in (first, second))
        assert_frame_equal(*frames, check_exact=True)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@contextmanager
def analyst(workspace, read_only):
    """Another process with the database open. Gives a function that runs a statement there."""
    command = [sys.executable, "-c", _HOLDER, workspace / "fleet.duckdb", str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "open\n"

        def execute(statement):
            print(statement, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        execute.process = process
        yield execute
