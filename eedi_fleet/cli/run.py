"""The command `run`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from eedi_fleet.cli.options import (
    DEFAULT_WORKSPACE,
    ConfigOption,
    DirectOption,
    IndexOption,
    NoReportOption,
    WorkspaceOption,
)
from eedi_fleet.cli.output import progress, say
from eedi_fleet.errors import InputError

if TYPE_CHECKING:
    from eedi_fleet.pipeline.config import StudyConfig


def run(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="Registers, joined by ship; a later file wins.")],
    config: ConfigOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
    index: IndexOption = None,
    resamples: Annotated[int | None, Option(metavar="N", help="Bootstrap the failure counts; 1000 is usual.")] = None,
    sensitivity: Annotated[bool, Option("--sensitivity", help="Also try other outlier rules and windows.")] = False,
    direct: DirectOption = False,
    no_report: NoReportOption = False,
) -> None:
    """Fit the baselines to a register and count the ships that fail."""
    from eedi_fleet.pipeline.config import load_config

    overrides = {"index": index, "uncertainty.resamples": resamples, "sensitivity.enabled": sensitivity or None}
    settings = load_config(config, overrides)
    if direct:
        run_and_show(files, settings, workspace, not no_report)
        return
    # Starting Prefect takes a while, so the commonest slip is caught first.
    if missing := [file for file in files if not file.exists()]:
        raise InputError(f"{missing[0]}: no such file. Check the path.")
    prepare_prefect()
    from eedi_fleet.flows.server import prefect_server
    from eedi_fleet.flows.study import study_flow

    with prefect_server():
        result = study_flow([str(file) for file in files], config, str(workspace), not no_report, overrides)
    say(result.summary)


def run_and_show(
    files: list[Path], settings: "StudyConfig", workspace: Path, report: bool, key: str | None = None
) -> None:
    from eedi_fleet.pipeline.run import run_directly

    result = run_directly(files, settings, workspace, report, progress, key)
    for line in result.warning_lines:
        progress(line)
    say(result.summary)


def prepare_prefect() -> None:
    """Leave the terminal to our own messages. Prefect's log of each run, tracebacks included, goes to its server."""
    progress("Starting Prefect")
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
