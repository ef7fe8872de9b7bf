import json
import logging
import pickle
import signal
import socket
import traceback
from datetime import timedelta

import pytest

from eedi_fleet import ConfigError
from eedi_fleet.inbox import notify, watch
from eedi_fleet.inbox.records import now
from eedi_fleet.pipeline.config import load_config
from tests.fleets import sql
from tests.inboxes import SECRET, invoke, receiver
from tests.store.crashing import die_at_the_report
from tests.support import cli
from tests.workspaces import analyst, contents, whole_runs

DRIFT = "Run 2: The ship count moved by +50.0% since run 1, from 20 to 30"


@pytest.fixture
def watched(studied_inbox, inbound):
    studied_inbox.configure(inbound.setting)
    return studied_inbox


@pytest.mark.slow
def test_drift_is_sent_a_good_pass_is_not_and_the_address_is_kept_nowhere(watched, inbound, caplog):
    caplog.set_level(logging.DEBUG)
    inbox = watched
    inbox.take()
    assert inbound.messages == []
    inbox.add("b.csv", 30)
    result = invoke("inbox", inbox.folder, "--direct", *inbox.options)
    [message] = inbound.messages
    assert message["type"] == "warning"
    assert "from 20 to 30" in message["message"]
    assert inbox.status()["healthy"]
    assert SECRET not in result.output + caplog.text + "".join(sql(inbox.workspace, "FROM runs")["config"])
    assert not any(SECRET.encode() in data for data in contents(inbox.workspace).values() if data)


@pytest.mark.slow
def test_a_lasting_failure_is_sent_once_a_day_and_a_new_one_at_once(inbox, inbound, monkeypatch):
    inbox.configure(inbound.setting)
    bad = inbox.folder / "bad.csv"
    bad.write_text("")
    inbox.take()
    inbox.take()
    [message] = inbound.messages
    assert (message["type"], str(bad) in message["message"]) == ("failure", True)
    bad.unlink()
    inbox.take()
    bad.write_text("")
    inbox.take()
    # In between, the inbox had turned empty.
    assert [message["type"] for message in inbound.messages] == ["failure", "warning", "failure"]
    monkeypatch.setattr(watch, "now", lambda: now() + timedelta(hours=24))
    inbox.take()
    assert len(inbound.messages) == 4


def test_a_mistake_elsewhere_in_the_study_file_is_sent(inbox, inbound, monkeypatch):
    monkeypatch.setenv("FLEET_HOOK", inbound.url)
    inbox.configure("notify.urls = ['$FLEET_HOOK']\ntittle = 'x'")
    inbox.take()
    assert ["tittle" in message["message"] for message in inbound.messages] == [True]


@pytest.mark.slow
def test_an_alert_waits_for_a_receiver_that_is_down_and_arrives_once(watched, inbound):
    inbound.answer = 500
    watched.add("b.csv", 30)
    result = watched.take()
    assert (result.exit_code, whole_runs(watched.workspace)) == (0, [20, 30])
    assert "Warning: Address 1 of notify.urls got no message" in result.stderr
    assert SECRET not in result.output
    (watched.folder / "bad.csv").write_text("")
    watched.take()
    (watched.folder / "bad.csv").unlink()
    watched.take()
    assert "got no message" in watched.status()["problems"][0]
    assert f"Not yet sent: {DRIFT}" in invoke("status", "--workspace", watched.workspace).stdout
    inbound.answer = 200
    watched.take()
    watched.take()
    failure, drift = (message["message"] for message in inbound.messages)
    assert "bad.csv" in failure and DRIFT in drift
    assert (watched.status()["healthy"], watched.status()["unsent_alerts"]) == (True, [])


def test_an_address_that_has_an_alert_does_not_get_it_again_while_another_is_down(inbox, inbound):
    (inbox.folder / "old").mkdir()
    with receiver() as second:
        inbox.configure(f"notify.urls = ['{inbound.url}', '{second.url}']")
        for second.answer in (500, 500, 200):
            inbox.take()
            assert inbox.status()["healthy"] == (second.answer == 200)
    assert (len(inbound.messages), len(second.messages)) == (1, 1)


@pytest.mark.slow
def test_drift_arrives_although_the_pass_is_killed_while_it_writes_the_report(watched, inbound):
    watched.add("b.csv", 30)
    killed = cli("inbox", watched.folder, "--direct", *watched.options, before=die_at_the_report)
    assert (killed.returncode, whole_runs(watched.workspace), inbound.messages) == (-signal.SIGKILL, [20, 30], [])
    assert DRIFT in watched.status()["unsent_alerts"][0]
    watched.take()
    assert DRIFT in inbound.messages[-1]["message"]


@pytest.mark.slow
def test_drift_arrives_although_another_command_publishes_the_run(watched, inbound):
    watched.add("b.csv", 30)
    with analyst(watched.workspace, read_only=False):
        assert watched.take().exit_code == 1
    invoke("runs", "--workspace", watched.workspace)
    assert "must still deliver 1 alert" in watched.status()["problems"][-1]
    watched.take()
    assert DRIFT in inbound.messages[-1]["message"]
    assert watched.status()["healthy"]


@pytest.mark.slow
def test_without_addresses_drift_shows_in_status_and_no_alert_waits(watched):
    watched.configure()
    watched.add("b.csv", 30)
    watched.take()
    found = watched.status()
    assert found["healthy"] and DRIFT in found["last_pass"]["drift"][0]
    assert not list((watched.workspace / "alerts").iterdir())
    notes = sql(watched.workspace, "SELECT DISTINCT topic, gist = message FROM notes WHERE kind = 'drift'")
    assert notes.rows() == [("drift", True)]


@pytest.mark.slow
def test_drift_that_the_second_release_could_not_send_arrives(watched, inbound):
    path = watched.workspace / "last-pass.json"
    last = json.loads(path.read_text())["last"] | {"drift": [DRIFT], "undelivered": ["Address 1 got no message."]}
    path.write_text(json.dumps({"running": None, "last": last, "told": None}))
    watched.take()
    watched.take()
    assert [DRIFT in message["message"] for message in inbound.messages] == [True]


@pytest.mark.slow
def test_a_long_message_arrives_whole_in_parts_that_a_chat_service_takes(inbox, inbound):
    inbox.configure(inbound.setting)
    names = [f"register-{number:02}.csv" for number in range(40)]
    for name in names:
        (inbox.folder / name).write_text("")
    inbox.take()
    parts = [message["message"] for message in inbound.messages]
    assert len(parts) > 1 and max(map(len, parts)) <= 2000
    assert all(name in "".join(parts) for name in names)


def be_impatient():
    notify._SEND_SECONDS = 0.2


@pytest.mark.slow
def test_a_receiver_that_never_answers_does_not_keep_the_process_alive(inbox):
    (inbox.folder / "old").mkdir()
    with socket.create_server(("127.0.0.1", 0)) as silent:
        # Apprise would wait for longer than the test does.
        inbox.configure(f"notify.urls = ['json://127.0.0.1:{silent.getsockname()[1]}/?rto=3000']")
        result = cli(*inbox.arguments, before=be_impatient)
    assert result.returncode == 0 and "took longer than 0.2 seconds" in result.stderr
    assert "subfolder old" in inbox.status()["unsent_alerts"][0]


@pytest.mark.parametrize(
    "text",
    [
        "[inbox]\nnotify.urls = ['S']",
        "[baselines.mine]\nurls = ['S']",
        "[input.type_names]\nurls = 'S'",
        "title = ['S']",
        "title.url = 'S'",
        "drift.curve_pct = 'S'",
    ],
)
def test_an_address_in_the_wrong_place_is_neither_shown_nor_stored(inbox, text):
    inbox.workspace.mkdir()
    inbox.config.write_text(text.replace("S", f"mailtos://fleet:{SECRET}@example.invalid"))
    result = inbox.take()
    assert result.exit_code == 2
    record = (inbox.workspace / "last-pass.json").read_text()
    assert "study.toml" in record
    assert SECRET not in record + result.output + "".join(traceback.format_exception(result.exception))


@pytest.mark.parametrize("url", [f"nosuchservice://{SECRET}", SECRET, "$NO_SUCH_VARIABLE", ""])
def test_an_address_that_cannot_work_is_found_before_it_is_needed(inbox, url):
    inbox.configure(f"notify.urls = ['{url}']")
    result = inbox.take()
    assert "Address 1 of notify.urls" in result.stderr
    assert SECRET not in result.output
    assert (result.exit_code, inbox.status()["healthy"]) == (0, False)


@pytest.mark.parametrize(
    "text",
    ["notify = 'S'", "notify = ['S']", "notify.url = 'S'", "notify.urls = [['S']]", "notify.urls.a = 'S'"],
)
def test_no_error_or_traceback_quotes_an_address(inbox, text):
    inbox.configure(text.replace("S", SECRET))
    with pytest.raises(ConfigError, match="notify") as caught:
        load_config(inbox.config)
    assert SECRET not in "".join(traceback.format_exception(caught.value))


def test_an_address_is_no_part_of_the_settings_that_are_shown_compared_or_sent_to_workers():
    config = load_config({"notify": {"urls": SECRET}})
    assert [url.get_secret_value() for url in config.notify.urls] == [SECRET]
    assert SECRET not in repr(config) + config.resolved_json()
    assert SECRET.encode() not in pickle.dumps(config)
    assert config.results_sha256() == load_config(None).results_sha256()


@pytest.mark.slow
def test_run_sends_its_drift_and_its_failure(watched, inbound):
    for path in (watched.add("b.csv", 30), watched.folder / "missing.csv"):
        invoke("run", path, "--direct", "--no-report", *watched.options)
    assert [message["type"] for message in inbound.messages] == ["warning", "failure"]
    assert "missing.csv" in inbound.messages[1]["message"]
