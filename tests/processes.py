"""Processes that a test starts, waits for and stops."""

import subprocess
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

_PATIENCE_SECONDS = 400


@contextmanager
def running(command, **options):
    """A process in a group of its own, as a shell starts it. It and its children are stopped after the block."""
    with psutil.Popen([str(part) for part in command], start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            family = [process]
            with suppress(psutil.NoSuchProcess, psutil.TimeoutExpired, subprocess.TimeoutExpired):
                family += process.children(recursive=True)
                process.terminate()
                process.wait(30)
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()


def has_ended(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def eventually(condition, ignoring=()):
    """The first true value of `condition`."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(ignoring):
            if value := condition():
                return value
        time.sleep(0.1)
    pytest.fail("What the test waited for did not happen.")
