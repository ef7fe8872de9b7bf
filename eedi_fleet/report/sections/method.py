"""How the numbers were made, and from what."""

import json
from collections.abc import Iterator
from typing import Any

from eedi_fleet.report.blocks import Block, Cell, Chart, Part, StudyFile, Table, Text, fold
from eedi_fleet.report.counts import scaled_pairs
from eedi_fleet.report.sections import failures, ranking, shape
from eedi_fleet.report.sections.coverage import completeness, fleet_coverage
from eedi_fleet.report.sections.extras import operating_profile
from eedi_fleet.report.sections.steps import steps
from eedi_fleet.results.stored import StoredRun
from eedi_fleet.results.wording import UNKNOWN, number

_ORIGINS = {"imo": "IMO's published lines", "published": "Lines from the study file", "fitted": "Fitted to this fleet"}
_MEASURED_INDICES = {"eeoi": "EEOI", "aer": "AER", "hours": "emissions per capacity and hour"}


def parts(run: StoredRun) -> Iterator[Part]:
    coverage = [*fleet_coverage(run), *failures.unassessed(run), *completeness(run)]
    if run.studied_types:
        coverage.append(Chart("completeness"))
    yield Part(
        "method",
        "Method",
        "What does this rest on?",
        "Every number here comes from the run's database.",
        [
            *fold("Which ships the run covers, and what the data lack", coverage),
            *fold("The baselines, and how the numbers are made", [_definitions(run)], map(Text, steps(run))),
            *fold("The error of the one baseline that could be scored", ranking.unranked(run)),
            *([] if scaled_pairs(run) else shape.as_they_stand(run)),
            *fold("The operating profile", operating_profile(run)),
            *fold("Input files, and values in doubt", _inputs(run)),
            *fold("Settings", [_settings(run)]),
            StudyFile(),
        ],
    )


def _definitions(run: StoredRun) -> Table:
    indices = {name: run.index_title(name) for name in run.baselines}
    indices |= {name: f"Measured {_MEASURED_INDICES[row['index_name']]}" for name, row in run.measured.items()}
    rows: list[tuple[str | Cell, ...]] = [
        (
            run.title(name),
            Cell(row["formula"], is_prose=True),
            _ORIGINS[row["origin"]] + (", by group" if row.get("grouped") else ""),
            indices[name],
            Cell(f"`{name}`", is_prose=True),
        )
        for name, row in (run.baselines | run.measured).items()
    ]
    note = "Size is all of the deadweight in tonnes, unless a chart's axis says otherwise. V is the speed in knots."
    headers = ("Baseline", "Form", "Coefficients", "Index", "Name in the database")
    return Table("definitions", "The baselines of this study", headers, rows, note, left=range(5))


def _inputs(run: StoredRun) -> Iterator[Block]:
    yield Table(
        "inputs",
        "The files that were read",
        ("File and SHA-256", "Layout", "Rows", "Ships"),
        [
            (
                Cell(row["source_file"], f"\n{row['sha256']}"),
                row["layout"] or UNKNOWN,
                *map(number, (row["n_rows"], row["n_ships"])),
            )
            for row in run.rows("inputs")
        ],
        "In the order of joining; a later file wins." if len(run.rows("inputs")) > 1 else "",
        left=(0, 1),
    )
    if problems := run.rows("row_problems"):
        yield Table(
            "problems",
            "Values that were rejected, changed, skipped, or kept though doubtful",
            ("File", "Column", "Action", "Values"),
            [
                (row["source_file"], row["column_name"] or UNKNOWN, row["action"], number(row["n_values"]))
                for row in problems
            ],
            "The view `row_problems` lists each.",
            left=range(3),
        )
    else:
        yield Text("No value was rejected, changed or found doubtful.")


def _settings(run: StoredRun) -> Table:
    header = run.header
    rows = [("eedi-fleet version", header["package_version"]), ("study key", header["study_key"])]
    rows += [("snapshot", header["snapshot"]), *_flattened(run.config)]
    note = "By table of the study file. Empty ones are left out."
    return Table("settings", "Every setting in force, defaults included", ("Setting", "Value"), rows, note, left=(0, 1))


def _flattened(config: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in config.items():
        if key in ("indices", "baselines", "ship_types"):
            yield from _flattened({f"{key}.{name}": table for name, table in value.items()})
        elif not _is_empty(value):
            yield key, _written(value).removeprefix("{ ").removesuffix(" }")


def _is_empty(value: Any) -> bool:
    return value is None or value in ([], {})


def _written(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{k} = {_written(item)}" for k, item in value.items() if not _is_empty(item)) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return json.dumps(value, ensure_ascii=False)
