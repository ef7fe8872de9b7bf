import errno
import json
import os
import subprocess
import sys
from datetime import timedelta
from functools import partial
from types import SimpleNamespace

import pytest

from eedi_fleet.inbox import status
from eedi_fleet.inbox.records import Process, now
from eedi_fleet.store.workspace import Workspace
from tests.inboxes import invoke
from tests.processes import eventually
from tests.store.crashing import with_faults
from tests.support import COMMAND, cli
from tests.workspaces import analyst, contents


def test_a_workspace_without_a_pass_is_an_alarm_and_is_not_created(inbox):
    assert "No pass" in inbox.status()["problems"][0]
    assert not inbox.workspace.exists()


@pytest.mark.slow
def test_it_follows_the_last_pass(inbox):
    inbox.add("good.csv", 20)
    (inbox.folder / "bad.csv").write_text("")
    inbox.take()
    last = inbox.status()["last_pass"]
    assert (last["outcome"], last["studied"], list(last["refused"])) == ("failed", ["good.csv"], ["bad.csv"])
    text = invoke("status", "--workspace", inbox.workspace)
    assert (text.exit_code, text.stdout[:8]) == (1, "PROBLEM:")
    assert "Refused: bad.csv" in text.stdout
    (inbox.folder / "bad.csv").unlink()
    inbox.take()
    assert inbox.status()["healthy"]


def test_a_pass_that_cannot_begin_counts_as_failed(inbox):
    inbox.take()
    inbox.configure("tittle = 'x'")
    assert inbox.take().exit_code == 2
    assert "unknown key 'tittle'" in inbox.status()["problems"][0]


def test_the_maximum_age(inbox, monkeypatch):
    inbox.take()
    monkeypatch.setattr(status, "now", lambda: now() + timedelta(hours=25))
    ages = ["24h", "26h", "1d", "2d", "1400m"]
    assert [inbox.status("--max-age", age)["healthy"] for age in ages] == [False, True, False, True, False]
    assert inbox.status()["age_seconds"] == pytest.approx(25 * 3600, abs=600)
    assert invoke("status", "--max-age", "26", "--workspace", inbox.workspace).exit_code == 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows which files other processes have open")
def test_a_file_that_never_finishes_arriving_becomes_an_alarm(inbox, monkeypatch):
    with inbox.add("slow.csv", 20).open("a"):
        with monkeypatch.context() as patch:
            patch.setattr("eedi_fleet.inbox.watch.Watch.begin", lambda _: now() - timedelta(hours=3))
            inbox.take()
        inbox.take()
    assert inbox.status("--max-age", "4h")["healthy"]
    assert "slow.csv had to wait" in inbox.status("--max-age", "2h")["problems"][0]


@pytest.mark.slow
def test_a_killed_pass_is_seen_at_once_and_the_next_one_sends_word(studied_inbox, inbound):
    inbox = studied_inbox
    inbox.configure(inbound.setting, wait_seconds=600)
    inbox.add("b.csv", 21)

    def kill_while_it_waits(process):
        eventually(lambda: inbox.status()["n_pending_runs"])
        assert inbox.status()["healthy"]
        assert inbox.status()["running_since"]
        process.kill()

    with analyst(inbox.workspace, read_only=False):
        cli(*inbox.arguments, meanwhile=kill_while_it_waits)
    found = inbox.status()
    assert (found["healthy"], found["last_pass"]["outcome"], found["running_since"]) == (False, "killed", None)
    assert "eedi-fleet publish" in found["problems"][1]
    assert "was killed" in inbox.take().stderr
    assert ["was killed" in message["message"] for message in inbound.messages] == [True]
    assert inbox.status()["healthy"]


def test_a_later_process_with_the_same_number_is_not_the_pass():
    assert Process().is_alive()
    assert not Process(started_at=now() - timedelta(days=900)).is_alive()


@pytest.mark.slow
@pytest.mark.parametrize("damage", [b"", b"[1]", b"\xff\xfe", b'{"last": {"outcome": "ok"}}'])
def test_a_damaged_record_is_an_alarm_until_the_next_pass(inbox, damage):
    inbox.take()
    (inbox.workspace / "last-pass.json").write_bytes(damage)
    assert not inbox.status()["healthy"]
    inbox.take()
    assert inbox.status()["healthy"]


@pytest.mark.slow
def test_a_record_that_cannot_be_written_does_not_stop_the_pass(inbox):
    (inbox.workspace / "last-pass.json").mkdir(parents=True)
    inbox.add("a.csv", 20)
    result = inbox.take()
    assert "1 studied" in result.stdout
    assert "last-pass.json could not be written" in result.stderr


@pytest.mark.slow
def test_a_disk_that_takes_no_record_is_named_as_the_cause(inbox, monkeypatch):
    inbox.take()
    cli(*inbox.arguments, before=partial(with_faults, largest_file_bytes=0))
    [problem] = inbox.status()["problems"]
    assert "could not write" in problem and "full disk" in problem
    (inbox.workspace / "last-pass.json").unlink()
    monkeypatch.setattr(status.shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    assert "is full" in inbox.status()["problems"][0]


def test_a_disk_that_only_lets_the_record_be_overwritten_keeps_the_outcome(inbox, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    inbox.take()
    monkeypatch.setattr(Workspace, "replacing", refuse)
    inbox.take()
    found = inbox.status()
    assert found["last_pass"]["outcome"] == "ok" and "No space left" in found["problems"][0]


def test_a_newer_workspace_gets_no_record(inbox):
    inbox.workspace.mkdir()
    (inbox.workspace / "FORMAT").write_text("99")
    before = contents(inbox.workspace)
    assert inbox.take().exit_code == 2
    assert contents(inbox.workspace) == before


@pytest.mark.slow
def test_it_loads_no_heavy_library(inbox):
    inbox.take()
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "status", "--json", "--workspace", inbox.workspace]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert json.loads(result.stdout)["healthy"]
    assert "psutil" in loaded
    assert not loaded & {"prefect", "duckdb", "polars", "numpy", "apprise"}
