"""The stored rows and the names from which the browser draws whatever the reader chooses."""

import json
import math
from typing import Any

from eedi_fleet.columns.curves import CURVE_POINTS
from eedi_fleet.columns.declaration import INDEX_UNIT, Table
from eedi_fleet.columns.keys import FEW_SERIES, WHOLE_TYPE
from eedi_fleet.columns.measured import GRADES, MEASURED_CURVE_POINTS
from eedi_fleet.columns.measured_keys import ANY_KIND, UNSTATED_KIND, fifth_words
from eedi_fleet.columns.names import type_title, type_words
from eedi_fleet.columns.phases import STRINGENCY
from eedi_fleet.judging import PHASES
from eedi_fleet.report import counts
from eedi_fleet.report.panels import panels
from eedi_fleet.report.ships import rated_columns
from eedi_fleet.results import doubts
from eedi_fleet.results.focus import proposal, service_leads
from eedi_fleet.results.own_ships import own_ship_ids
from eedi_fleet.results.stored import Row, StoredRun, total
from eedi_fleet.results.study_file import study_file
from eedi_fleet.results.wording import FEW_SHIPS, ship_word

_CONSTANTS = {
    "PHASES": PHASES,
    "GRADES": GRADES,
    "WHOLE_TYPE": WHOLE_TYPE,
    "FEW_SHIPS": FEW_SHIPS,
    "FEW_SERIES": FEW_SERIES,
    "ANY_KIND": ANY_KIND,
    "UNSTATED_KIND": UNSTATED_KIND,
    "FIFTHS": {by: [fifth_words(by, fifth) for fifth in range(1, 6)] for by in ("size", "distance")},
}
_DOUBTS = {
    "too_few_ships": doubts.TOO_FEW_SHIPS,
    "thin_curve": doubts.THIN_CURVE,
    "eexi_estimate": doubts.EEXI_ESTIMATE,
    "ropax_power": doubts.ropax_power_turns("this verdict"),
    "minimum_power": doubts.MINIMUM_POWER,
}
_VIEWS = (
    "baselines",
    "build_year_trend",
    "comparison",
    "completeness",
    "compliance",
    "eiv_against_certified",
    "loophole_cases",
    "loophole_summary",
    "measured_baselines",
    "measured_over_stated",
    "missing_curves",
    "missing_measured_curves",
    "outcomes",
    "phase_counts",
    "plotted_counts",
    "profile_against_aer",
    "rating_bias",
    "rating_counts",
    "rating_differences",
    "rating_stability",
    "rating_words",
    "reasons",
    "year_changes",
)
# These hold most of the rows, and DuckDB writes their JSON many times faster than Python.
_LARGE_VIEWS = (CURVE_POINTS, MEASURED_CURVE_POINTS, STRINGENCY)
# Their columns that no chart reads.
_UNREAD = ("co2_t_h", "phase_3_n_failing", "phase_3_min_reduction_pct", "phase_3_max_reduction_pct")


def views_json(run: StoredRun) -> str:
    """Each view by its name, as a list for each column."""
    views = {name: run.rows(name) for name in _VIEWS} | {
        "panels": list(panels(run)),
        "types": list(run.types.values()),
        "own_verdicts": counts.own_verdicts(run),
        "scaled_pairs": counts.scaled_pairs(run),
        "emissions": counts.drawn_emissions(run),
        "latest_outlook": counts.latest_outlook(run),
    }
    texts = {name: _json(_columns(rows)) for name, rows in views.items()}
    texts |= {view.name: _columns_json(run, view) for view in _LARGE_VIEWS}
    return "{" + ",".join(f'"{name}":{text}' for name, text in texts.items()) + "}"


def run_json(run: StoredRun, source: str) -> str:
    pair = proposal(run)
    data = {
        "constants": _CONSTANTS,
        "doubts": _DOUBTS,
        "sides": pair._asdict() if pair else None,
        "service_leads": service_leads(run),
        "own_ship_ids": own_ship_ids(run),
        "base_year": next((row["base_year"] for row in run.measured.values() if row["base_year"]), None),
        "n_ships": run.header["n_ships"],
        "source": source,
        "study_file": study_file(run),
        "confidence": run.confidence,
        "leader": run.leader,
        "assessing": run.assessing(),
        "types": {name: _ship_type(run, name) for name in run.all_types},
        "baselines": {name: _baseline(run, row) for name, row in run.baselines.items()},
        "measured": {name: _measured(run, name) | {"rating_no": at} for at, name in enumerate(run.rating)},
    }
    return _json(data)


def _json(data: Row) -> str:
    return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def _ship_type(run: StoredRun, name: str) -> Row:
    sized_by_gt = name in run.types and run.types[name]["sized_by_gt"]
    size_title, size_unit = ("Gross tonnage", "GT") if sized_by_gt else ("Deadweight", "t")
    return {
        "title": type_title(name),
        "words": type_words(name),
        "word": ship_word(name),
        "label": "Other" if name == "other" else ship_word(name),
        "size_title": f"{size_title} ({size_unit})",
        "size_unit": size_unit,
        "index_unit": INDEX_UNIT.replace("(t", f"({size_unit}").replace("CO2", "CO₂"),
        "leader": run.leading(run.assessing(name) or run.baselines),
        "n_certified": total(run.of_type("eiv_against_certified", name), "n_ships"),
        "roro_doubt": doubts.doubt_of_roro_lines(run, run.baselines, [name]),
    }


def _baseline(run: StoredRun, row: Row) -> Row:
    return row | {
        "title": run.title(row["baseline"]),
        "words": run.words(row["baseline"]),
        "index_title": run.index_title(row["baseline"]),
        "index_words": run.index_words(row["baseline"]),
        "index_no": list(run.index_kinds).index(row["index_name"]),
    }


def _measured(run: StoredRun, name: str) -> Row:
    value_column, size_column = rated_columns(run, name)
    return run.measured[name] | {
        "title": run.title(name),
        "words": run.words(name),
        "limits": run.limits(name),
        "value_column": value_column,
        "size_column": size_column,
    }


def _columns(rows: list[Row]) -> Row:
    names = [name for name in rows[0] if name != "run_id"] if rows else []
    return {name: _rounded([row[name] for row in rows]) for name in names}


def _rounded(values: list[Any]) -> list[Any]:
    """Six significant figures keep the page small. JSON has no infinity, so that becomes null."""
    if float not in map(type, values):
        return values
    return [float(f"{value:.6g}") if value is not None and math.isfinite(value) else None for value in values]


def _columns_json(run: StoredRun, view: Table) -> str:
    """The same as `_columns`, by DuckDB."""
    columns = ", ".join(
        f"CASE WHEN isfinite({column.name}) THEN printf('%.6g', {column.name})::DOUBLE END AS {column.name}"
        if column.sql_type == "DOUBLE"
        else column.name
        for column in view.columns
        if column.name not in _UNREAD
    )
    rows = f"SELECT {columns} FROM history.{view.name} WHERE {{run}} ORDER BY ALL"
    [row] = run.query(f"SELECT to_json(lists) AS json FROM (SELECT list(COLUMNS(*)) FROM ({rows})) AS lists")
    return str(row["json"])
