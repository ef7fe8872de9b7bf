"""A run's fits and failures as plain text, for the terminal and the Prefect artifact."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from eedi_fleet.columns.keys import PHASES, WHOLE_TYPE
from eedi_fleet.text import printable, text_table

_FIT_HEADERS = ("a", "c", "e", "R²", "fitted", "dropped")


def summary_text(result: Any) -> str:
    counts = result.phase_counts
    parts = [f"Run {result.run_id}: {result.n_ships:,} ships. Each curve is a · size^−c · V^e."]
    if rows := list(_rows_by_type(result)):
        parts.append(text_table(("", *_FIT_HEADERS, "assessed", *(f"fail {phase}" for phase in PHASES)), rows))
        parts.append(
            "'fail N' counts the ships that fail phase N, and 'assessed' those that pass or fail phase 3.\n"
            "R² is that of each form's own response: rank the forms by the view `comparison`."
        )
    totals = counts.group_by("baseline", "phase", maintain_order=True).agg(pl.col("n_failing", "n_assessed").sum())
    fleet_rows = [
        (name, *(f"{row['n_failing']:,} of {row['n_assessed']:,}" for row in phases.iter_rows(named=True)))
        for (name,), phases in totals.group_by("baseline", maintain_order=True)
    ]
    parts.append(text_table(("Ships that fail", *(f"phase {phase}" for phase in PHASES)), fleet_rows))
    parts.append("\n".join(result.notes.filter(kind="caveat")["message"]))
    parts.append(f"Results: {result.database}" + (f"\nReport:  {result.report}" if result.report else ""))
    return printable("\n\n".join(parts))


def _rows_by_type(result: Any) -> Iterator[tuple[Any, ...]]:
    no_fit, no_counts = [None] * len(_FIT_HEADERS), [None] * (len(PHASES) + 1)
    curves: dict[tuple[str, str], dict[str, list[Any]]] = {}
    for curve in result.baselines.iter_rows(named=True):
        curves.setdefault((curve["ship_type"], curve["baseline"]), {})[curve["fit_group"]] = _fit_cells(curve)
    counted = result.phase_counts.group_by("ship_type", "baseline", maintain_order=True).agg("n_assessed", "n_failing")
    shown_type = None
    for ship_type, baseline, assessed, failing in counted.rows():
        groups = curves.get((ship_type, baseline), {})
        if not any(assessed) and not any(cells[-1] for cells in groups.values()):
            continue
        if ship_type != shown_type:
            shown_type = ship_type
            yield (ship_type, *no_fit, *no_counts)
        failures = (f"{n_failing:,}" if n else "–" for n, n_failing in zip(assessed, failing, strict=True))
        yield (f"  {baseline}", *groups.pop(WHOLE_TYPE, no_fit), f"{assessed[-1]:,}", *failures)
        for group, cells in groups.items():
            yield (f"    {group}", *cells, *no_counts)


def _fit_cells(curve: dict[str, Any]) -> list[str | None]:
    formats = {"a": ".6g", "c": ".4f", "e": ".3f", "r2": ".4f", "n_fitted": ",", "n_outliers": ","}
    return [None if curve[name] is None else format(curve[name], spec) for name, spec in formats.items()]
