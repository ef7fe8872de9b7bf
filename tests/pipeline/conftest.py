import pytest

from tests.inboxes import Inbox, receiver


@pytest.fixture
def inbox(tmp_path):
    return Inbox(tmp_path)


@pytest.fixture
def inbound(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with receiver() as server:
        yield server
