"""An inbox with its study file and workspace, and a receiver for its messages."""

import json
import os
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from typer.testing import CliRunner

from eedi_fleet.cli.app import app
from eedi_fleet.errors import EediFleetError
from tests.workspaces import QUICK_TOML, register

SECRET = "s3cr3t-t0ken"
TIME = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d "


def invoke(*arguments):
    """Run a command in this process. An error for the user gives its exit code."""
    result = CliRunner().invoke(app, [str(argument) for argument in arguments])
    if isinstance(result.exception, EediFleetError):
        result.exit_code = result.exception.exit_code
    elif result.exception and not isinstance(result.exception, SystemExit):
        raise result.exception
    return result


class Inbox:
    def __init__(self, root):
        self.folder, self.workspace, self.config = root / "inbox", root / "workspace", root / "study.toml"
        self.folder.mkdir()
        self.configure()
        self.options = ["--config", self.config, "--workspace", self.workspace]
        self.arguments = ["inbox", self.folder, "--direct", "--no-report", *self.options]

    def configure(self, more="", wait_seconds=0.5):
        self.config.write_text(QUICK_TOML.replace("wait_seconds = 0.5", f"wait_seconds = {wait_seconds}") + more)

    def add(self, name, n_ships, age_seconds=0):
        draft = register(self.folder.parent / "draft.csv", n_ships)
        os.utime(draft, (time.time() - age_seconds,) * 2)
        return draft.replace(self.folder / name)

    def take(self, *flags):
        return invoke(*self.arguments, *flags)

    def status(self, *flags):
        result = invoke("status", "--json", "--workspace", self.workspace, *flags)
        found = json.loads(result.stdout)
        assert result.exit_code == (0 if found["healthy"] else 1)
        return found


@contextmanager
def receiver():
    """Has `messages` as received, a `setting` for the study file that names it, and the `answer` that it gives."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            if server.answer == 200 and self.path == f"/{SECRET}":
                server.messages.append(message)
            self.send_response(server.answer)
            self.end_headers()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.messages, server.answer = [], 200
        server.url = f"json://127.0.0.1:{server.server_port}/{SECRET}"
        server.setting = f"notify.urls = ['{server.url}']\n"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
