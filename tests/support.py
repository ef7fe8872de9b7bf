"""What tests of every part share."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests.forking import run_forked

ROOT = Path(__file__).parent.parent
COMMAND = [sys.executable, "-m", "eedi_fleet"]


def cli(*arguments, env=None, **options):
    """Run the command line in a process of its own. With `env`, that is a new Python; see `run_forked` for the rest."""
    arguments = [str(argument) for argument in arguments]
    if env is None and sys.platform != "win32":
        return run_forked(arguments, **options)
    return subprocess.run([*COMMAND, *arguments], env=env, capture_output=True, text=True, timeout=600, **options)


def shared_file(name):
    """A file that the project may not redistribute; the test skips where it is absent."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"{name} is not redistributed with the project; put it in ../shared to run this test")
    return path
