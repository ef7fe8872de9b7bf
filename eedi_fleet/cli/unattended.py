"""The commands for a job that nobody watches: `inbox` and `serve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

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
from eedi_fleet.cli.run import prepare_prefect, run_and_show

if TYPE_CHECKING:
    from eedi_fleet.pipeline.config import StudyConfig

Folder = Annotated[Path, Argument(metavar="DIR", help="The folder where register files arrive.")]


def inbox(
    folder: Folder,
    config: ConfigOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
    index: IndexOption = None,
    direct: DirectOption = False,
    no_report: NoReportOption = False,
) -> None:
    """Study each file not yet studied, oldest first, then exit."""
    settings, parameters = _inbox_parameters(folder, config, workspace, index, no_report)
    if direct:
        from eedi_fleet.pipeline.inbox import study_inbox
        from eedi_fleet.store.workspace import Workspace

        def study_files(files: list[Path], key: str) -> None:
            run_and_show(files, settings, workspace, not no_report, key)
            say()

        result = study_inbox(folder, settings, Workspace(workspace), study_files, not no_report, progress)
        result.raise_if_failed()
        say(str(result))
        return
    prepare_prefect()
    from eedi_fleet.flows.inbox import inbox_flow
    from eedi_fleet.flows.server import prefect_server

    with prefect_server():
        inbox_flow(**parameters)


def serve(
    folder: Folder,
    cron: Annotated[str, Option(metavar="EXPR", help="When to look, such as '0 6 * * *'.")],
    timezone: Annotated[str, Option(metavar="ZONE", help="The time zone of the schedule.")] = "UTC",
    port: Annotated[int | None, Option(min=1, max=65535, help="Of the local server; by default 4200 if free.")] = None,
    config: ConfigOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
    index: IndexOption = None,
    no_report: NoReportOption = False,
) -> None:
    """Work through the inbox on a Prefect schedule, until stopped."""
    _, parameters = _inbox_parameters(folder, config, workspace, index, no_report)
    prepare_prefect()
    from eedi_fleet.flows.inbox import checked_schedule, serve_inbox
    from eedi_fleet.flows.server import prefect_server

    schedule = checked_schedule(cron, timezone)
    with prefect_server(scheduling=True, port=port) as url:
        progress(f"Watching {folder} at '{cron}' ({timezone}) through {url}. Ctrl-C stops.")
        serve_inbox(schedule, parameters)


def _inbox_parameters(
    folder: Path, config: str | None, workspace: Path, index: str | None, no_report: bool
) -> tuple["StudyConfig", dict[str, Any]]:
    """The checked settings, and the inbox flow's parameters with paths that hold in any working folder."""
    from eedi_fleet.pipeline.config import load_config
    from eedi_fleet.pipeline.inbox import check_inbox
    from eedi_fleet.store.workspace import Workspace

    settings = load_config(config, {"index": index})
    check_inbox(folder, settings, Workspace(workspace))
    return settings, {
        "folder": str(folder.absolute()),
        "config": str(Path(config).absolute()) if config and Path(config).exists() else config,
        "workspace": str(workspace.absolute()),
        "report": not no_report,
        "overrides": {"index": index},
    }
