"""Crashes, full disks and other users of the file, with real processes."""

import errno
import itertools
import random
import shutil
import signal
import subprocess
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import duckdb
import pytest

from eedi_fleet import WorkspaceError
from eedi_fleet.errors import WorkspaceBusyError
from eedi_fleet.store import editing
from eedi_fleet.store.workspace import FORMAT_VERSION, Workspace
from tests.fleets import sql
from tests.store.crashing import with_faults
from tests.support import COMMAND, cli
from tests.workspaces import (
    ARCHIVES,
    analyst,
    change,
    command,
    quick_arguments,
    quick_run,
    unpack,
    whole_runs,
)


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    quick_run(folder, 20)
    change(folder / "workspace", "CREATE TABLE mine AS SELECT 42 AS answer; CREATE VIEW my_view AS FROM ships, mine")
    return folder / "workspace"


@pytest.fixture
def workspace(first_run, tmp_path):
    """One run of 20 ships, and an analyst's own table and view."""
    return shutil.copytree(first_run, tmp_path / "workspace")


@pytest.fixture
def large(monkeypatch):
    """Every database counts as too large to copy."""
    monkeypatch.setattr(editing, "LARGEST_COPIED_BYTES", 0)


def leave_pending(workspace, n_ships):
    with closing(duckdb.connect(workspace / "fleet.duckdb")), pytest.raises(WorkspaceError, match="pending"):
        quick_run(workspace.parent, n_ships, operation={"wait_seconds": 0})


def assert_next_run_cleans_up(workspace):
    quick_run(workspace.parent, 40)
    assert whole_runs(workspace) in ([20, 40], [20, 30, 40])
    assert sql(workspace, "SELECT sum(answer)::INTEGER FROM my_view").item() == 42 * 40
    assert not [*(workspace / "drafts").iterdir(), *(workspace / "pending").iterdir()]


def fresh_copies(workspace):
    original = shutil.copytree(workspace, workspace.with_name("original"))
    for number in itertools.count(1):
        shutil.rmtree(workspace)
        shutil.copytree(original, workspace)
        yield number


def killed_at_each_step(workspace, *arguments):
    """Yield after each of the command's deaths, until it gets through."""
    for step in fresh_copies(workspace):
        code = cli(*arguments, before=partial(with_faults, fatal_rename=step)).returncode
        if code == 0:
            return
        assert code == -signal.SIGKILL
        yield


def test_sigkill_before_each_step_of_a_run(workspace):
    seen = set()
    for _ in killed_at_each_step(workspace, *quick_arguments(workspace.parent, 30)):
        seen.add(tuple(whole_runs(workspace)))
        assert_next_run_cleans_up(workspace)
    assert seen == {(20,), (20, 30)}


def test_sigkill_before_each_step_of_an_upgrade(tmp_path):
    workspace, formats = unpack(ARCHIVES[0], tmp_path), set()
    for _ in killed_at_each_step(workspace, "publish", "--workspace", workspace):
        version = sql(workspace, "SELECT format_version FROM stored.workspace").item()
        assert whole_runs(workspace) == ([60] if version == 1 else [60, 16])
        formats.add(version)
        command("publish", "--workspace", workspace)
        assert whole_runs(workspace) == [60, 16]
        assert sql(workspace, "FROM analysts_own").item() == "kept"
        assert not (workspace / "studied").exists()
    assert formats == {1, FORMAT_VERSION}


@pytest.mark.parametrize("size", ["small", "large"])
def test_sigkill_while_duckdb_writes(workspace, size):
    leave_pending(workspace, 30)
    delays = random.Random(0)

    def kill(process):
        while process.is_alive() and not any((workspace / "drafts").iterdir()):
            time.sleep(0.002)
        time.sleep(delays.uniform(0.03, 0.2))
        process.kill()

    for _ in itertools.islice(fresh_copies(workspace), 3):
        cli("publish", "--workspace", workspace, before=partial(with_faults, large=size == "large"), meanwhile=kill)
        assert whole_runs(workspace) in ([20], [20, 30])
        assert_next_run_cleans_up(workspace)


@pytest.mark.parametrize("room", ["none", "for a few bytes", "for the staged run", "for the copy"])
def test_a_disk_that_takes_no_more(workspace, room):
    size = (workspace / "fleet.duckdb").stat().st_size
    limit = {"none": 0, "for a few bytes": 3_000, "for the staged run": size // 2, "for the copy": size}[room]
    result = cli(*quick_arguments(workspace.parent, 30), before=partial(with_faults, largest_file_bytes=limit))
    assert result.returncode == 1
    assert "Error: " in result.stderr
    assert str(workspace) in result.stderr.partition("Error: ")[2].splitlines()[0]
    assert "Traceback" not in result.stderr
    assert whole_runs(workspace) == [20]
    assert_next_run_cleans_up(workspace)


def test_a_full_disk_leaves_a_large_database_whole_and_able_to_open_alone(workspace):
    leave_pending(workspace, 30)
    size = (workspace / "fleet.duckdb").stat().st_size
    result = cli("publish", "--workspace", workspace, before=partial(with_faults, large=True, largest_file_bytes=size))
    assert result.returncode == 1 and "1 finished run(s) are pending" in result.stderr
    alone = shutil.copytree(workspace, workspace.with_name("alone"), ignore=shutil.ignore_patterns("*.wal"))
    assert whole_runs(workspace) == whole_runs(alone) == [20]
    assert_next_run_cleans_up(workspace)
    assert whole_runs(workspace) == [20, 30, 40]


def test_only_a_large_database_that_nobody_has_open_is_changed_in_place(workspace, monkeypatch):
    def is_replaced_by(n_ships):
        before = (workspace / "fleet.duckdb").stat().st_ino
        quick_run(workspace.parent, n_ships)
        return (workspace / "fleet.duckdb").stat().st_ino != before

    assert is_replaced_by(21)
    monkeypatch.setattr(editing, "LARGEST_COPIED_BYTES", 0)
    assert not is_replaced_by(22)
    with analyst(workspace, read_only=True) as execute:
        assert is_replaced_by(23)
        assert execute("SELECT count(*) FROM ships") == "[(22,)]"
    assert whole_runs(workspace) == [20, 21, 22, 23]
    assert not (workspace / "fleet.duckdb.wal").exists()


def test_a_command_waits_for_a_change_in_place(workspace, large):
    arguments = [*COMMAND, "query", "SELECT answer FROM mine", "--format", "csv", "--workspace", workspace]
    with editing.editing(Workspace(workspace), 0, print) as connection:
        connection.execute("UPDATE mine SET answer = 43")
        process = subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True)
        # Longer than it would wait for an analyst.
        time.sleep(3)
    assert process.communicate()[0] == "answer\n43\n"


def test_a_rename_refused_under_a_reader_leaves_the_run_pending(workspace, monkeypatch):
    """As on Windows."""
    rename = Path.replace

    def refuse_for_the_database(source, target):
        if target.name == "fleet.duckdb":
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", refuse_for_the_database)
        with pytest.raises(WorkspaceBusyError, match=r"(?s)even read-only.*1 finished run\(s\) are pending"):
            quick_run(workspace.parent, 30)
    assert whole_runs(workspace) == [20]
    command("publish", "--workspace", workspace)
    assert whole_runs(workspace) == [20, 30]


def test_runs_at_once_all_land_even_in_a_new_workspace(tmp_path):
    commands = [[*COMMAND, *quick_arguments(tmp_path, n_ships)] for n_ships in (21, 22, 23)]
    processes = [subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) for arguments in commands]
    summaries = [process.communicate()[0] for process in processes]
    assert [process.returncode for process in processes] == [0, 0, 0]
    runs = whole_runs(tmp_path / "workspace")
    for n_ships, summary in zip((21, 22, 23), summaries, strict=True):
        assert summary.startswith(f"Run {runs.index(n_ships) + 1}: {n_ships} ships")


def test_a_run_succeeds_beside_a_read_only_analyst(workspace):
    with analyst(workspace, read_only=True) as execute:
        quick_run(workspace.parent, 30)
        assert execute("SELECT count(*) FROM assessments") == "[(80,)]"
        assert whole_runs(workspace) == [20, 30]
    assert_next_run_cleans_up(workspace)


@pytest.mark.parametrize("later_command", ["publish", "runs"])
def test_a_run_stays_pending_under_a_writer_and_a_later_command_publishes_it(workspace, capsys, large, later_command):
    with analyst(workspace, read_only=False) as execute:
        execute("CREATE TABLE during AS SELECT 1 AS n")
        with pytest.raises(WorkspaceBusyError, match=r"(?s)open for writing.*1 finished run\(s\) are pending"):
            quick_run(workspace.parent, 30)
        with pytest.raises(WorkspaceBusyError, match="open for writing"):
            command("prune", "--keep", 1, "--wait", 0, "--workspace", workspace)
        execute("INSERT INTO during VALUES (2)")
    command("query", "FROM ships", "--workspace", workspace)
    assert "pending" in capsys.readouterr().err
    command(later_command, "--workspace", workspace)
    assert whole_runs(workspace) == [20, 30]
    assert sql(workspace, "FROM during").rows() == [(1,), (2,)]


def test_a_run_waits_for_a_writer_that_leaves_in_time(workspace):
    arguments = quick_arguments(workspace.parent, 30)
    (workspace.parent / "quick.toml").write_text('default_baselines = ["imo"]\noperation.wait_seconds = 120')
    with analyst(workspace, read_only=False):
        process = subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        assert any(line.startswith(b"Publishing") for line in process.stderr)
        time.sleep(1)
        assert process.poll() is None
    process.communicate()
    assert (process.returncode, whole_runs(workspace)) == (0, [20, 30])


def test_what_a_crashed_analyst_had_committed_survives(workspace):
    with analyst(workspace, read_only=False) as execute:
        execute("CREATE TABLE unsaved AS SELECT 7 AS n")
        execute.process.kill()
    assert (workspace / "fleet.duckdb.wal").exists()
    assert_next_run_cleans_up(workspace)
    assert sql(workspace, "FROM unsaved").item() == 7


def test_a_writer_in_the_same_process_is_respected(workspace, large):
    with closing(duckdb.connect(workspace / "fleet.duckdb")) as connection:
        with pytest.raises(WorkspaceError, match="pending"):
            quick_run(workspace.parent, 30)
        with pytest.raises(AssertionError), analyst(workspace, read_only=False):
            pytest.fail("The run has released this process's lock on the file.")
        connection.execute("UPDATE mine SET answer = 43")
    quick_run(workspace.parent, 40)
    assert whole_runs(workspace) == [20, 30, 40]
    assert sql(workspace, "FROM mine").item() == 43


def test_a_reader_in_the_same_process_does_not_block_a_run(workspace, large):
    with closing(duckdb.connect(workspace / "fleet.duckdb", read_only=True)):
        assert quick_run(workspace.parent, 30).run_id == 2
    assert whole_runs(workspace) == [20, 30]


def test_a_damaged_database_is_named_and_left_alone(workspace):
    (workspace / "fleet.duckdb").write_bytes(b"not a database" * 1000)
    with pytest.raises(WorkspaceError, match=r"fleet\.duckdb cannot be opened"):
        quick_run(workspace.parent, 30)
    assert (workspace / "fleet.duckdb").read_bytes() == b"not a database" * 1000
