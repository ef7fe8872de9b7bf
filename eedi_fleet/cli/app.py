"""The list of commands."""

from typing import Annotated

import typer

from eedi_fleet.cli import (
    calibrate,
    design,
    diff,
    examples,
    export,
    inspect,
    query,
    results,
    run,
    status,
    unattended,
    upkeep,
)

app = typer.Typer(
    help="Fit and compare EEDI reference lines on a fleet register, and work out one ship's EEDI.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    run.run,
    examples.sample,
    examples.examples,
    inspect.inspect,
    query.query,
    results.explain,
    calibrate.calibrate,
    results.report,
    export.export,
    results.runs,
    diff.diff,
    unattended.inbox,
    unattended.serve,
    status.status,
    upkeep.publish,
    upkeep.prune,
):
    app.command()(command)
app.add_typer(design.app, name="design")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"eedi-fleet {version('eedi-fleet')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
