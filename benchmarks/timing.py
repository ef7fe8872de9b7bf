"""Time and memory of whole processes."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

Command = Sequence[object]


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:,.0f} MB"

    def against(self, other: "Cost") -> str:
        return f"{self.seconds / other.seconds:.2f}× the time, {self.megabytes / other.megabytes:.2f}× the memory"


def measure(command: Command) -> Cost:
    """Wall-clock time and peak resident memory of one process."""
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen([str(part) for part in command], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            log.seek(0)
            sys.exit(f"{command} failed:\n{log.read().decode()}")
    return Cost(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))


def in_turns(commands: dict[str, Command], repeats: int) -> dict[str, Cost]:
    """Each command's median. They take turns, so that a slow spell hits all alike. `out-NAME` is emptied first."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            shutil.rmtree(f"out-{name}", ignore_errors=True)
            costs[name].append(measure(command))
    return {name: Cost(*map(median, zip(*runs, strict=True))) for name, runs in costs.items()}
