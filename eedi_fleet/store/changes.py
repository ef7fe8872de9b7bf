"""What changed between two runs."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from eedi_fleet.columns.register import REGISTER, YEARS_AS_READ
from eedi_fleet.store.connection import Connection, quoted
from eedi_fleet.store.curve_moves import design_moves, measured_moves
from eedi_fleet.store.reading import fetch_rows

_NOT_COMPARED = ("ship_id", "year", "source_file", "source_row")


class Changes:
    """Ships are matched by ship_id. One that is only a file and a row says nothing of the ship in another file."""

    def __init__(self, connection: Connection, old: int, new: int, default_config: str) -> None:
        self.connection, self.old, self.new = connection, old, new
        self.settings = _changed_settings(connection, old, new, default_config)
        runs = fetch_rows(connection, f"SELECT input_names, input_sha256s FROM runs WHERE run_id IN ({old:d}, {new:d})")
        rows_are_the_same = runs[0] == runs[-1] and not any(row["key"].startswith("input.") for row in self.settings)
        names = ", ".join(quoted(name) for run in runs for name in run["input_names"])
        by_row = f"regexp_extract(ship_id, '^(.*):[0-9]+$', 1) IN ({names})"
        self._is_unmatched = "false" if rows_are_the_same else by_row

    def unmatched(self) -> dict[str, int]:
        """How many ships of each run are known only by their row, and so are in no list of ships."""
        count = "SELECT count(*) AS n FROM history.ships WHERE run_id = "
        return {
            key: fetch_rows(self.connection, f"{count}{run_id:d} AND {self._is_unmatched}")[0]["n"]
            for key, run_id in (("old", self.old), ("new", self.new))
        }

    def queries(self) -> dict[str, str]:
        """A query for each kind of change, in a stable order of rows."""
        return {
            "added": self._only_in("ships", self.new, self.old, "ship_id", "name, ship_type"),
            "removed": self._only_in("ships", self.old, self.new, "ship_id", "name, ship_type"),
            "changed": self._changed_values("ships", "ship_id", REGISTER.names),
            "curves": design_moves(self.old, self.new),
            "verdicts": f"""
                SELECT baseline, ship_id, phase, o.verdict AS old_verdict, n.verdict AS new_verdict
                FROM {self._matched("assessments", "baseline, ship_id, phase")}
                WHERE o.verdict <> n.verdict ORDER BY 2, 1, 3""",
            "failures": f"""
                SELECT baseline, ship_type, phase, o.n_failing AS old_n_failing, n.n_failing AS new_n_failing
                FROM (FROM history.phase_counts WHERE run_id = {self.old:d}) AS o
                JOIN (FROM history.phase_counts WHERE run_id = {self.new:d}) AS n USING (baseline, ship_type, phase)
                WHERE o.n_failing <> n.n_failing ORDER BY abs(n.n_failing - o.n_failing) DESC, 1, 2, 3""",
        }

    def measured_queries(self) -> dict[str, str]:
        return {
            "ship_years_added": self._only_in("ship_years", self.new, self.old, "ship_id, year", "ship_type"),
            "ship_years_removed": self._only_in("ship_years", self.old, self.new, "ship_id, year", "ship_type"),
            "ship_years_changed": self._changed_values("ship_years", "ship_id, year", YEARS_AS_READ.names),
            "measured_curves": measured_moves(self.old, self.new),
            "ratings": f"""
                SELECT baseline, ship_id, year, o.rating AS old_rating, n.rating AS new_rating
                FROM {self._matched("ratings", "baseline, ship_id, year")}
                WHERE o.rating IS DISTINCT FROM n.rating ORDER BY 2, 1, 3""",
        }

    def _rows(self, view: str, run_id: int) -> str:
        return f"(FROM history.{view} WHERE run_id = {run_id:d} AND NOT ({self._is_unmatched}))"

    def _matched(self, view: str, keys: str) -> str:
        return f"{self._rows(view, self.old)} AS o JOIN {self._rows(view, self.new)} AS n USING ({keys})"

    def _only_in(self, view: str, run_id: int, other: int, keys: str, shown: str) -> str:
        rows = f"{self._rows(view, run_id)} ANTI JOIN {self._rows(view, other)} USING ({keys})"
        return f"SELECT {keys}, {shown} FROM {rows} ORDER BY {keys}"

    def _changed_values(self, view: str, keys: str, names: Sequence[str]) -> str:
        names = [name for name in names if name not in _NOT_COMPARED]
        fields = ", ".join(
            f"{{'column_name': '{name}', 'old_value': o.{name}::VARCHAR, 'new_value': n.{name}::VARCHAR}}"
            for name in names
        )
        any_differs = " OR ".join(f"o.{name} IS DISTINCT FROM n.{name}" for name in names)
        return f"""
            SELECT * FROM (
                SELECT {keys}, unnest([{fields}], recursive := true)
                FROM {self._matched(view, keys)} WHERE {any_differs}
            ) WHERE old_value IS DISTINCT FROM new_value ORDER BY {keys}, column_name"""


def _changed_settings(connection: Connection, old: int, new: int, default_config: str) -> list[dict[str, Any]]:
    """The dotted keys of the study file whose values differ. A key that a run's version lacked has its default."""
    configs = dict(connection.execute("SELECT run_id, config FROM stored.runs").fetchall())
    defaults = dict(_flattened(json.loads(default_config)))
    before, after = (defaults | dict(_flattened(json.loads(configs[run_id]))) for run_id in (old, new))
    return [
        {"key": key, "old_value": before.get(key), "new_value": after.get(key)}
        for key in sorted(before.keys() | after.keys())
        if before.get(key) != after.get(key)
    ]


def _flattened(tables: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tables.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
