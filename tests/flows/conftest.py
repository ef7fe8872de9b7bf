import os
import socket
import subprocess
import sys

import httpx
import pytest

from tests.processes import eventually, running

_SERVER = """
import sys
from eedi_fleet.flows.serving.server import prefect_server
with prefect_server(scheduling=True, port=int(sys.argv[1])) as url:
    print(url, flush=True)
    sys.stdin.read()
"""


class _PatientTransport(httpx.HTTPTransport):
    """The server answers 503 while its database is locked. Prefect's own client then asks again, and so does this."""

    def handle_request(self, request):
        return eventually(lambda: self._answer_unless_busy(request))

    def _answer_unless_busy(self, request):
        response = super().handle_request(request)
        if response.status_code != httpx.codes.SERVICE_UNAVAILABLE:
            return response
        response.close()
        return None


@pytest.fixture(scope="session", autouse=True)
def prefect_home(tmp_path_factory):
    """No test uses the developer's own Prefect profile or server."""
    home = tmp_path_factory.mktemp("prefect")
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("PREFECT_") and "ANALYTICS" not in name]:
            patch.delenv(name)
        patch.setenv("PREFECT_HOME", str(home))
        patch.setenv("PREFECT_RUNNER_POLL_FREQUENCY", "1")
        patch.setenv("PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS", "2")
        patch.setenv("no_proxy", "127.0.0.1")
        yield home


@pytest.fixture(scope="package")
def shared_server(prefect_home):
    """A signed-in client of one server for this folder, started as `serve` starts its own. Even idle, it costs time."""
    command = [sys.executable, "-c", _SERVER, _free_port()]
    with running(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        url = process.stdout.readline().strip()
        password = (prefect_home / "eedi-fleet-password").read_text().strip()
        auth = tuple(password.split(":"))
        with httpx.Client(
            base_url=url, auth=auth, transport=_PatientTransport(), trust_env=False, timeout=60
        ) as client:
            client.settings = {"PREFECT_API_URL": url, "PREFECT_API_AUTH_STRING": password}
            yield client


@pytest.fixture
def server(shared_server, monkeypatch):
    """The same, with the commands under test set to use it."""
    for name, value in shared_server.settings.items():
        monkeypatch.setenv(name, value)
    return shared_server


@pytest.fixture
def free_port():
    return _free_port()


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]
