"""Commands in processes of their own, forked from one that has done the imports, which take longer than most work."""

import atexit
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from eedi_fleet.cli import main
from tests.blank import made_once, start_databases_from

# Not Prefect, which reads its settings as it is imported. Nor `tests`, which starts a thread that no fork would have.
_IMPORTED_ONCE = [
    "duckdb",
    "eedi_fleet.cli.app",
    "eedi_fleet.inbox.passes",
    "eedi_fleet.report.page",
    "pytest",
    "scipy.optimize",
    "scipy.stats",
    "statsmodels.regression.linear_model",
    "statsmodels.regression.quantile_regression",
    "statsmodels.stats.sandwich_covariance",
]
_PATIENCE_SECONDS = 600


def run_forked(arguments, cwd=None, before=None, meanwhile=None):
    """`before` is called in the new process, and so must pickle. `meanwhile` is called here, with the process."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(_IMPORTED_ONCE)
    readers, writers = zip(*(context.Pipe(duplex=False) for _ in range(2)), strict=True)
    process = context.Process(target=_command, args=(arguments, cwd, dict(os.environ), writers, before, made_once()))
    process.start()
    for writer in writers:
        writer.close()
    with ThreadPoolExecutor() as threads:
        outputs = threads.map(_read, readers)
        try:
            if meanwhile:
                meanwhile(process)
            process.join(_PATIENCE_SECONDS)
            assert process.exitcode is not None, "The command hangs."
        finally:
            process.kill()
        return subprocess.CompletedProcess(arguments, process.exitcode, *outputs)


def _read(pipe):
    with pipe, open(pipe.fileno(), encoding="utf-8", closefd=False) as text:
        return text.read()


def _command(arguments, cwd, environment, pipes, before, blank):
    for descriptor, pipe in enumerate(pipes, start=1):
        os.dup2(pipe.fileno(), descriptor)
        pipe.close()
    # The streams that it inherited may take themselves for files that can seek.
    sys.stdout, sys.stderr = os.fdopen(1, "w", closefd=False), os.fdopen(2, "w", buffering=1, closefd=False)
    os.chdir(cwd or ".")
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["eedi-fleet", *arguments]
    start_databases_from(blank)
    # A forked process would skip what is registered for its exit, such as sending Prefect's last events.
    atexit._clear()
    if before:
        before()
    try:
        main()
    finally:
        atexit._run_exitfuncs()
