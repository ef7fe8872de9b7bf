import os

import pytest
from hypothesis import settings

from tests.blank import made_once, start_databases_from
from tests.inboxes import Inbox, receiver
from tests.report.pages import Page
from tests.support import cli

os.environ["PREFECT_SERVER_ANALYTICS_ENABLED"] = "false"
os.environ["DO_NOT_TRACK"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """For `--dist loadgroup`: tests that share a file's fixtures, the Prefect server or the demo go to one worker."""
    files_with_demo = {item.path for item in items if "demo_commands" in item.fixturenames}
    for item in items:
        if item.path.parent.name == "flows":
            group = "flows"
        elif item.path in files_with_demo:
            group = "demo"
        else:
            group = f"{item.path.parent.name}.{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session", autouse=True)
def schema_made_once():
    start_databases_from(made_once())


@pytest.fixture
def inbox(tmp_path):
    return Inbox(tmp_path)


@pytest.fixture
def inbound(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with receiver() as server:
        yield server


@pytest.fixture(scope="session")
def demo_commands(tmp_path_factory):
    """The README's demo: its folder, and how each of its two commands ended."""
    folder = tmp_path_factory.mktemp("demo")
    sample = cli("sample", "sample.csv", "--yearly", "yearly.csv", cwd=folder)
    run = cli("run", "sample.csv", "yearly.csv", "--direct", cwd=folder)
    assert (sample.returncode, run.returncode) == (0, 0), sample.stderr + run.stderr
    return folder, sample, run


@pytest.fixture(scope="session")
def demo(demo_commands):
    folder, *_ = demo_commands
    return Page(folder, written=True)
