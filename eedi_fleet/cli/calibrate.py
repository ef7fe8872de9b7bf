"""The `calibrate` command."""

import json
from collections.abc import Sequence
from typing import Annotated, Any

from typer import Option

from eedi_fleet.cli.options import DEFAULT_WORKSPACE, RunOption, WorkspaceOption
from eedi_fleet.cli.output import say, show_table, warn
from eedi_fleet.cli.results import stored_run
from eedi_fleet.columns.names import type_title
from eedi_fleet.errors import InputError
from eedi_fleet.results.wording import number, span
from eedi_fleet.text import suggestion

Row = dict[str, Any]

_HEADINGS = ("Ships", "Reduction,\n%", "Failing", "Failing,\n%", "CO2 cut,\n%", "Phase 3\nasks, %", "Phase 3\ncuts, %")


def calibrate(
    fail_pct: Annotated[float | None, Option(metavar="N", help="The share of the ships that is to fail.")] = None,
    co2_cut_pct: Annotated[float | None, Option(metavar="N", help="The share of the CO2 that is to be saved.")] = None,
    baseline: Annotated[str | None, Option(metavar="NAME", help="This baseline only.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print one JSON object.")] = False,
    run: RunOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Find the reduction that a next phase needs to fail a share of the ships, or to cut their CO2 by one."""
    from eedi_fleet.results import calibration
    from eedi_fleet.results.stored import StoredRun

    if fail_pct is not None and co2_cut_pct is None:
        target = calibration.Target("fail_pct", fail_pct)
    elif co2_cut_pct is not None and fail_pct is None:
        target = calibration.Target("co2_cut_pct", co2_cut_pct)
    else:
        raise InputError("Give one target: --fail-pct N or --co2-cut-pct N.")
    if not 0 <= target.pct <= 100:
        raise InputError(f"--{target.measure.replace('_', '-')} is {target.pct:g}. Give a percentage from 0 to 100.")
    with stored_run(workspace, run) as (connection, run_id):
        stored = StoredRun(connection, run_id)
        if baseline is not None and baseline not in stored.baselines:
            raise InputError(f"Run {run_id} has no baseline '{baseline}'. {suggestion(baseline, stored.baselines)}")
        rows = [row for row in calibration.calibrate(stored, target) if baseline in (None, row["baseline"])]
        doubts, limits = calibration.doubts(stored, rows), calibration.limits(stored, rows)
    if not rows:
        under = f" under '{baseline}'" if baseline else ""
        raise InputError(f"Run {run_id} assessed no ship in phase 3{under}. The view assessments says why.")
    by_baseline = {name: own for name in stored.baselines if (own := [row for row in rows if row["baseline"] == name])}
    tables = {name: calibration.study_file_table(own) for name, own in by_baseline.items()}
    confidence = stored.config["uncertainty"]["confidence"]
    for doubt in doubts:
        warn(doubt)
    if as_json:
        head = {"run_id": run_id, "synthetic": stored.header["synthetic"], "confidence": confidence}
        print(json.dumps(head | {"target": {target.measure: target.pct}, "reductions": rows, "study_file": tables}))
        return
    say(f"Run {run_id}{' (synthetic data)' if stored.header['synthetic'] else ''}")
    say(f"{target.heading}\n")
    for name, own in by_baseline.items():
        _show(stored.title(name), own)
    say("\n".join(limits))
    first = next(iter(tables))
    others = " (--baseline NAME gives another's)" if len(tables) > 1 else ""
    say(f"\n# For {stored.words(first)}{others}. Add this to the run's study file and run again.")
    say("# If it has this table already, as an exported one does, set the values there.")
    say(tables[first].rstrip())


def _show(title: str, rows: Sequence[Row]) -> None:
    cells = [
        [
            type_title(row["ship_type"]),
            number(row["n_assessed"]),
            _with_interval(row, "reduction_pct", ".1f"),
            _with_interval(row, "n_failing", ","),
            number(row["fail_pct"], ".1f"),
            _with_interval(row, "co2_cut_pct", ".1f"),
            span(row["phase_3_min_reduction_pct"], row["phase_3_max_reduction_pct"], ".1f"),
            number(row["phase_3_co2_cut_pct"], ".1f"),
        ]
        for row in rows
        if row["reached"]
    ]
    if cells:
        show_table([title, *_HEADINGS], cells)
    if unreached := [row for row in rows if not row["reached"]]:
        lines = (f"  {type_title(row['ship_type'])}: {row['reason']}." for row in unreached)
        say("\n".join([f"{title}: the target cannot be reached for", *lines]) + "\n")


def _with_interval(row: Row, name: str, spec: str) -> str:
    value, low, high = (number(row[name + end], spec) for end in ("", "_low", "_high"))
    if row[f"{name}_low"] is None:
        return value
    if row[f"{name}_high"] is None:
        return f"{value} ({low} or more)"
    return f"{value} ({low} to {high})"
