"""Modes and owners: what the user set stays, and no other user's run shuts the owner out."""

import os
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from eedi_fleet import WorkspaceError
from tests.workspaces import ARCHIVES, as_user, command, contents, quick_run, unpack, whole_runs

pytestmark = pytest.mark.slow

OWNER, COLLEAGUE, TEAM = 54_321, 54_322, 54_323

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")


@pytest.fixture
def folder(monkeypatch):
    """A folder that every user can write in, which pytest's own are not."""
    with TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        monkeypatch.chdir(name)
        yield Path(name)


def give(path, user, group=None):
    for entry in (path, *path.rglob("*")):
        os.chown(entry, user, group or user)


def mode(path):
    return path.stat().st_mode & 0o777


def test_modes_are_kept_and_a_private_database_makes_new_files_private(folder):
    quick_run(folder, 20)
    workspace = folder / "workspace"
    (workspace / "fleet.duckdb").chmod(0o600)
    command("report")
    assert mode(workspace / "report.html") == 0o600
    (workspace / "report.html").chmod(0o640)
    earlier = set((workspace / "snapshots").iterdir())
    quick_run(folder, 21)
    command("report")
    [snapshot] = set((workspace / "snapshots").iterdir()) - earlier
    assert [mode(path) for path in (workspace / "fleet.duckdb", workspace / "report.html", snapshot)] == [
        0o600,
        0o640,
        0o600,
    ]


@needs_root
def test_what_root_makes_belongs_to_the_owner(folder):
    workspace = folder / "workspace"
    workspace.mkdir()
    give(workspace, OWNER)
    usual = os.umask(0o077)
    try:
        for n_ships in (20, 21):
            quick_run(folder, n_ships)
        command("report")
    finally:
        os.umask(usual)
    assert {(path.stat().st_uid, path.stat().st_gid) for path in workspace.rglob("*")} == {(OWNER, OWNER)}
    give(folder / "20.csv", OWNER)
    with as_user(OWNER):
        quick_run(folder, 20)
    assert whole_runs(workspace) == [20, 21, 20]


@needs_root
@pytest.mark.parametrize("roots", ["files and pending run", "folders too"])
def test_the_owner_gets_past_what_root_left_under_format_1(folder, roots):
    quick_run(folder, 20)
    shutil.rmtree(folder / "workspace")
    workspace = unpack(ARCHIVES[0], folder)
    (workspace / "drafts" / ("d" * 32)).mkdir(0o700)
    give(workspace, 0)
    for path in (workspace, *(workspace.glob("*/") if roots == "files and pending run" else ())):
        if path.is_dir():
            os.chown(path, OWNER, OWNER)
    if roots == "folders too":
        (workspace / "drafts" / ("e" * 32)).mkdir()
    with as_user(OWNER):
        for n_ships in (21, 22):
            quick_run(folder, n_ships)
        command("prune", "--keep", 3)
    assert whole_runs(workspace) == [16, 21, 22]
    assert not list(workspace.glob("pending/[0-9]*")) and not (workspace / "studied").exists()


@needs_root
def test_a_team_can_take_turns_in_a_workspace_of_its_group(folder):
    quick_run(folder, 20)
    workspace = folder / "workspace"
    shutil.rmtree(workspace)
    workspace.mkdir()
    os.chown(workspace, OWNER, TEAM)
    workspace.chmod(0o770)
    for n_ships, user in ((21, OWNER), (22, COLLEAGUE), (23, OWNER)):
        with as_user(user, [TEAM]):
            quick_run(folder, n_ships)
            (workspace / "fleet.duckdb").chmod(0o640)
    assert whole_runs(workspace) == [21, 22, 23]
    assert {path.stat().st_gid for path in workspace.rglob("*")} == {TEAM}


@needs_root
def test_a_format_1_workspace_can_be_read_without_the_right_to_write(folder, capsys):
    commands = [
        ["runs"],
        ["query", "FROM ratings"],
        ["explain", "SYN01", "--run", 1],
        ["diff", 1, 1],
        ["report", "--output", "{}.html"],
        ["export", "{}.xlsx"],
        ["calibrate", "--fail-pct", 50, "--run", 1],
    ]
    unpack(ARCHIVES[0], folder)
    # Root goes first, for the imports.
    command("publish")
    for arguments in commands:
        command(*(str(argument).format("roots") for argument in arguments))
    shutil.rmtree(folder / "workspace")
    workspace = unpack(ARCHIVES[0], folder)
    before = contents(workspace)
    capsys.readouterr()
    with as_user(COLLEAGUE):
        for arguments in commands:
            command(*(str(argument).format("mine") for argument in arguments))
            assert capsys.readouterr().out
        with pytest.raises(WorkspaceError, match="Permission denied"):
            command("publish")
    assert contents(workspace) == before
