"""How the numbers were made, and from what."""

import json
from collections.abc import Iterator
from typing import Any

from eedi_fleet.columns.names import index_title
from eedi_fleet.report.blocks import Block, Cell, Table, Text, section
from eedi_fleet.report.sections.coverage import selections
from eedi_fleet.report.stored import StoredRun
from eedi_fleet.report.wording import UNKNOWN, number

_ORIGINS = {"imo": "IMO's published lines", "published": "Lines from the study file", "fitted": "Fitted to this fleet"}
_READINGS = {
    "log": "σ is that of the logarithmic residuals",
    "linear": "σ is that of the residuals of the index itself",
    "index_spread": "σ is the standard deviation of the index itself",
}


def baseline_table(run: StoredRun) -> Table:
    rows = [
        (
            name,
            row["formula"],
            _ORIGINS[row["origin"]] + ", by group" * row["grouped"],
            index_title(row["index_name"], row["index_kind"]),
        )
        for name, row in run.baselines.items()
    ]
    caption = (
        "Size is all of the deadweight in tonnes, or gross tonnage where a figure says so. V is the speed in knots."
    )
    return Table("definitions", ("Baseline", "Form", "Coefficients", "Index"), rows, caption, left=range(4))


def method(run: StoredRun) -> Iterator[Block]:
    yield from section("How the numbers are made", map(Text, _steps(run)))
    yield from section("Inputs", _inputs(run))
    yield from section("Settings", [_settings(run)])


def _steps(run: StoredRun) -> Iterator[str]:
    fit, uncertainty = run.config["fit"], run.config["uncertainty"]
    if any(map(run.is_fitted, run.baselines)):
        passes = fit["outlier_passes"]
        outliers = (
            f"Ships more than {fit['sigma_multiple']:g}σ from the curve are dropped and the fit is repeated, "
            f"{'once' if passes == 1 else f'up to {passes} times'}; {_READINGS[fit['outlier_reading']]}. A dropped "
            "ship is still assessed."
            if passes
            else "No outliers are dropped."
        )
        yield (
            f"Each fitted curve is a least-squares fit on logarithms, for one ship type or group with at least "
            f"{fit['min_ships']} ships. Ships known to be under 400 GT stay out. {outliers}"
        )
        yield (
            f"Cross-validation uses {uncertainty['folds']} folds. Sister ships, of the same type, deadweight, power "
            "and speed, are not independent: they share a fold, and confidence intervals treat them as one series. "
            "A confidence band shows how well the curve is known, not where the ships lie."
        )
        if resamples := uncertainty["resamples"]:
            yield (
                f"The bootstrap draws sister series {resamples:,} times, with seed {uncertainty['seed']}, and repeats "
                "the fit and its outlier filter each time."
            )
    source = (
        "the study's flat reduction"
        if run.config["assess"]["reductions_pct"]
        else "the reduction that MARPOL Annex VI regulation 24 sets for its type and size"
        + ", or that the study file sets for a type of its own" * bool(run.config["ship_types"])
    )
    yield " ".join(
        [
            f"A ship fails a phase when its index is above (1 − X/100) times the baseline. X is {source}.",
            *selections(run),
        ]
    )
    yield (
        "To test slowing down, a failing ship keeps its hull and size while its speed falls and its engine shrinks as "
        "a power of that speed. The baseline is not refitted; one with speed in it is taken at the new speed."
    )


def _inputs(run: StoredRun) -> Iterator[Block]:
    yield Table(
        "inputs",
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
            ("File", "Column", "Action", "Values"),
            [
                (row["source_file"], row["column_name"] or UNKNOWN, row["action"], number(row["n_values"]))
                for row in problems
            ],
            "Values that were rejected, changed, skipped, or kept though doubtful. The view `row_problems` lists each.",
            left=range(3),
        )
    else:
        yield Text("No value was rejected, changed or found doubtful.", "quiet")


def _settings(run: StoredRun) -> Table:
    header = run.header
    rows = [("eedi-fleet version", header["package_version"]), ("study key", header["study_key"])]
    rows += [("snapshot", header["snapshot"]), *_flattened(run.config)]
    caption = "Every setting in force, defaults included, by table of the study file. Empty ones are left out."
    return Table("settings", ("Setting", "Value"), rows, caption, left=(0, 1))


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
