"""What format 1 stored in another way, and so cannot follow from the declarations."""

from collections.abc import Collection
from contextlib import suppress

from eedi_fleet.columns.declaration import Table
from eedi_fleet.store.connection import Connection, quoted
from eedi_fleet.store.workspace import Workspace

# In the order in which they were exported.
VIEW_NAMES = (
    "runs", "inputs", "notes", "row_problems", "baseline_definitions", "baselines", "missing_curves", "curve_points",
    "phase_counts", "comparison", "line_gaps", "failure_intervals", "coefficient_intervals", "sensitivity", "ships",
    "indices", "assessments", "outliers", "eexi", "verdict_differences", "speed_loophole", "loophole_summary",
    "build_year_trend", "completeness", "profile_modes", "profile_shares", "side_by_side_curves",
    "side_by_side_failures",
)  # fmt: skip

# Format 1 had one reported index for each ship, beside its kind.
_REPORTED_KINDS = {"reported_eiv": "EIV", "reported_eedi": "EEDI", "reported_eexi": "EEXI"}


def derived_columns(table: Table, present: Collection[str]) -> list[tuple[str, str]]:
    """The table's missing columns that follow from those present, each with its SQL expression."""
    if not {"reported_index", "reported_kind"} <= set(present):
        return []
    return [
        (name, f"(CASE WHEN reported_kind = '{kind}' THEN reported_index END)")
        for name, kind in _REPORTED_KINDS.items()
        if name in table.names and name not in present
    ]


def carry_marks_over(connection: Connection, workspace: Workspace) -> None:
    """Record the pruned runs, of which format 1 kept only a file in `studied/` named by the study key.

    A mark without a run is either that, or is left from a run that was lost when a back-up was restored, whose file has
    to be studied again. The first run's number says how many were pruned, and the marks' times say which.
    """
    runs = connection.execute("SELECT run_id, study_key, epoch(started_at) FROM stored.runs ORDER BY 1").fetchall()
    times = {}
    with suppress(OSError):
        times = {mark.name: mark.stat().st_mtime for mark in workspace.studied.glob("[0-9a-f]" * 64)}
    if not runs or not times:
        return
    (first_run_id, first_key, first_start), last_start = runs[0], runs[-1][2]
    # A restore that does not keep times gives all the back-up's marks the same one.
    first_mark_time = times.get(first_key, first_start)
    likeliest = sorted(
        times.keys() - {key for _, key, _ in runs},
        key=lambda key: (times[key] > last_start, abs(times[key] - first_mark_time)),
    )
    for key in sorted(likeliest[: first_run_id - 1], key=times.__getitem__):
        connection.execute(f"INSERT INTO stored.pruned_runs (study_key) VALUES ({quoted(key)})")
