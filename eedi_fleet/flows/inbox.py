"""The inbox as a Prefect flow, and its schedule."""

import hashlib
import logging
import sys
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

from prefect import flow
from prefect.runtime import deployment
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from eedi_fleet.errors import EediFleetError, InputError
from eedi_fleet.flows.study import leave_artifact, log_progress, study_flow
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.pipeline.inbox import study_inbox
from eedi_fleet.store.workspace import Workspace
from eedi_fleet.text import print_in_utf8, printable


@flow(name="eedi-fleet-inbox", persist_result=False)
def inbox_flow(
    folder: str,
    config: str | None = None,
    workspace: str = "workspace",
    report: bool = True,
    overrides: dict[str, Any] | None = None,
) -> str:
    """Study each new file in the folder as a subflow. The run fails, after trying them all, if any file did."""

    def study_files(files: list[Path], key: str) -> None:
        result = study_flow([str(file) for file in files], config, workspace, report, overrides, key)
        print(result.summary, end="\n\n", flush=True)

    # A scheduled run has a process of its own, which the command line has not set up.
    print_in_utf8()
    try:
        settings = load_config(config, overrides)
        result = study_inbox(Path(folder), settings, Workspace(Path(workspace)), study_files, report, log_progress)
    except (EediFleetError, OSError) as error:
        # A scheduled run has no command line above it to print the error.
        if deployment.id:
            log_progress(f"Error: {error}")
        raise
    if result.studied or result.failed:
        leave_artifact("eedi-fleet-inbox", "\n\n".join(map(str, [result, *result.failed.values()])))
    result.raise_if_failed()
    print(result, flush=True)
    return str(result)


def checked_schedule(cron: str, timezone: str) -> Any:
    try:
        return Cron(cron, timezone=ZoneInfo(timezone).key)
    except (ValueError, KeyError, OSError) as error:
        raise InputError(
            f"--cron '{cron}' in --timezone '{timezone}' is no schedule: {error}. "
            "Write five fields in quotes, such as '0 6 * * *', and a zone such as Europe/Athens."
        ) from error


def serve_inbox(schedule: Any, parameters: dict[str, Any]) -> None:
    """Run the inbox flow on the schedule, one run at a time, until stopped."""
    # One deployment for each pair of folders, so that two services on a server do not take each other's runs.
    places = hashlib.sha256(f"{parameters['folder']}\n{parameters['workspace']}".encode()).hexdigest()[:8]
    logging.getLogger("prefect.runner").addHandler(_OneLineErrors(logging.ERROR))
    inbox_flow.serve(
        name=f"inbox-{places}",
        schedule=schedule,
        parameters=parameters,
        limit=1,
        print_starting_message=False,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )


class _OneLineErrors(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        print(printable(f"Error: {record.getMessage()}"), file=sys.stderr, flush=True)
