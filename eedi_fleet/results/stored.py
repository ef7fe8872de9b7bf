"""One stored run as it is read back. Each view is queried once, for all ship types."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from importlib.resources import files
from operator import itemgetter
from typing import Any

from eedi_fleet.columns.measured_keys import BUILT_IN_BASELINES
from eedi_fleet.columns.names import baseline_title, baseline_words, index_title
from eedi_fleet.judging import SQL_TERMS
from eedi_fleet.results.wording import INDEX_WORDS
from eedi_fleet.store.reading import Connection, fetch_rows, quoted

Row = dict[str, Any]

# Views that are slow to work out in a large fleet, and the tables in which a study stores their rows.
_STORED_TWINS = {"loophole_summary": "stored.loophole_counts", "build_year_trend": "stored.build_years"}

# The columns of ship_results that are counted. The view also looks up ratings and files, which takes far longer.
_STORED_OWN_VERDICTS = """(
    SELECT
        s.*, own_index_source AS index_source, own_turned_by_ropax_power AS turned_by_ropax_power, verdict, reason,
        CASE WHEN own_index_source = 'reported_eedi' THEN 'certified' WHEN own_index_value > 0 THEN 'estimated' END
            AS index_basis
    FROM stored.ships AS s JOIN stored.outcomes AS o ON o.run_id = s.run_id AND o.outcome = s.own_outcome)"""

# What to read where it is not the whole view. Binding parameters would make DuckDB import pandas.
_QUERIES = {
    "types": """
        SELECT ship_type, count(*) AS n_ships, min(ship_no) AS first_ship_no,
            count(minimum_power_kw) > 0 AS has_minimum_power,
            count(*) FILTER (mcr_kw < minimum_power_kw) AS n_underpowered,
            count(own_outcome) > 0 AS has_own_outcomes,
            bool_or(size IS DISTINCT FROM dwt_t) AS sized_by_gt
        FROM stored.ships WHERE {run} GROUP BY ALL""",
    "reasons": """
        SELECT ship_type, baseline, phase, reason, outcome, sum(n_ships)::BIGINT AS n_ships
        FROM (
            SELECT *, unnest({phases}) AS phase, unnest({phase_outcomes}) AS outcome
            FROM (SELECT run_id, ship_type, pattern_no, count(*) AS n_ships FROM stored.ships WHERE {run} GROUP BY ALL)
            JOIN stored.patterns USING (run_id, pattern_no)
        )
        JOIN stored.outcomes USING (run_id, outcome) JOIN stored.baseline_definitions USING (run_id, baseline_no)
        WHERE reason IS NOT NULL GROUP BY ALL""",
    "own_verdicts": """
        SELECT ship_type, own_phase, index_basis, index_source, verdict, reason, count(*) AS n_ships,
            count(*) FILTER (own_phase_is_lower_bound OR own_phase_is_upper_bound) AS n_phase_uncertain,
            count(*) FILTER (turned_by_ropax_power) AS n_turned_by_ropax_power
        FROM {source} WHERE {run} GROUP BY ALL""",
    "year_totals": """
        SELECT year, count(*) AS n_ships, sum(round(co2_t)) AS co2_t, count(eeoi) AS n_eeoi, count(aer) AS n_aer
        FROM history.ship_years WHERE {run} GROUP BY ALL""",
    "year_types": "SELECT DISTINCT ship_type FROM history.ship_years WHERE {run}",
    "rating_words": "SELECT DISTINCT coalesce(rating, reason) AS word FROM history.ratings WHERE {run}",
    "scaled_pairs": "SELECT * FROM stored.scaled_pairs WHERE {run}",
    # Intervals from resampling, where the study asked for them, stand in for the quicker ones.
    "phase_counts": """
        SELECT counts.* REPLACE (
            coalesce(resampled.n_failing_low, counts.n_failing_low) AS n_failing_low,
            coalesce(resampled.n_failing_high, counts.n_failing_high) AS n_failing_high
        )
        FROM history.phase_counts AS counts
        LEFT JOIN history.failure_intervals AS resampled USING (run_id, baseline, ship_type, phase) WHERE {run}""",
    "outcomes": "SELECT * FROM stored.outcomes WHERE {run}",
    "loophole_cases": "SELECT * FROM stored.loophole_cases WHERE {run}",
    "plotted_counts": """
        SELECT ship_type, index_name, count(*) AS n_ships, count(corrected_value) AS n_corrected
        FROM stored.design_indices JOIN stored.ships USING (run_id, design_no)
        WHERE {run} AND size IS NOT NULL GROUP BY ALL""",
    "eexi": """
        SELECT ship_type, basis, count(*) AS n_assessed, count(*) FILTER (verdict = 'fail') AS n_failing
        FROM history.eexi WHERE {run} AND verdict IN ('pass', 'fail') GROUP BY ALL""",
    "row_problems": """
        SELECT source_file, column_name, action, count(*) AS n_values
        FROM history.row_problems WHERE {run} GROUP BY ALL""",
    "profile_shares": """
        SELECT index_name, ship_type, count(*) AS n_ships, avg(main_share) AS main_share,
            avg(auxiliary_share) AS auxiliary_share, avg(boiler_share) AS boiler_share
        FROM history.profile_shares JOIN stored.ships USING (run_id, ship_id) WHERE {run} GROUP BY ALL""",
    "profile_modes": """
        SELECT index_name, ship_type, condition, engine_load, sum(time_share) / count(DISTINCT ship_id) AS time_share,
            sum(co2_share) / count(DISTINCT ship_id) AS co2_share
        FROM history.profile_modes JOIN stored.ships USING (run_id, ship_id) WHERE {run} GROUP BY ALL""",
}


def sql_file(package: str, path: str, **values: object) -> str:
    """A query kept in a package, ready for `StoredRun.query`."""
    sql = files(package).joinpath(path).read_text(encoding="utf-8")
    return sql.format(run="{run}", **SQL_TERMS, **values)


def total(rows: Iterable[Row], column: str) -> int:
    return sum(row[column] or 0 for row in rows)


def where(rows: Iterable[Row], **equal: Any) -> list[Row]:
    if not equal:
        return list(rows)
    values_of = itemgetter(*equal)
    wanted = values_of(equal)
    return [row for row in rows if values_of(row) == wanted]


def grouped(rows: Iterable[Row], *columns: str) -> dict[Any, list[Row]]:
    """The rows by the value of one column, or by the tuple of several, in order of appearance."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[columns[0]] if len(columns) == 1 else tuple(row[column] for column in columns)].append(row)
    return dict(groups)


def only_type(rows: Iterable[Row]) -> str | None:
    """The ship type of these rows, if they all have the same one."""
    ship_types = {row["ship_type"] for row in rows}
    return ship_types.pop() if len(ship_types) == 1 else None


class StoredRun:
    """One run of an open database. What it reads is kept, so asking twice costs nothing."""

    def __init__(self, connection: Connection, run_id: int) -> None:
        self.connection = connection
        self.run_id = run_id
        self._views: dict[str, list[Row]] = {}
        self._by_type: dict[str, dict[str, list[Row]]] = {}
        (self.header,) = self.query("SELECT * FROM history.runs WHERE {run}")
        self.config: Row = json.loads(self.header["config"])
        definitions = self.query("SELECT * FROM history.baseline_definitions WHERE {run} ORDER BY baseline_no")
        self.baselines = {row["baseline"]: row for row in definitions}
        self.index_kinds: dict[str, str] = {row["index_name"]: row["index_kind"] for row in definitions}
        self.types = {row["ship_type"]: row for row in self.query(_QUERIES["types"] + " ORDER BY first_ship_no")}
        measured = self.query("SELECT * FROM history.measured_definitions WHERE {run} ORDER BY baseline_no")
        self.measured = {row["baseline"]: row for row in measured}
        self._type_places = {name: at for at, name in enumerate(self.types)}
        self._baseline_places = {name: at for at, name in enumerate([*self.baselines, *self.measured])}

    def query(self, sql: str) -> list[Row]:
        """Rows of a query in which {run} stands for the filter on this run."""
        return fetch_rows(self.connection, self.with_filter(sql))

    def with_filter(self, sql: str) -> str:
        return sql.replace("{run}", f"run_id = {self.run_id:d}")

    def rows(self, view: str) -> list[Row]:
        """A view's rows in the study's order of ship types and baselines, and then by their other columns."""
        if view not in self._views:
            sql = _QUERIES.get(view, "SELECT * FROM {source} WHERE {run}")
            rows = self.query(sql.format(run="{run}", source=self._source(view), **SQL_TERMS) + " ORDER BY ALL")
            self._views[view] = sorted(rows, key=self._position)
        return self._views[view]

    def of_type(self, view: str, ship_type: str) -> list[Row]:
        if view not in self._by_type:
            self._by_type[view] = grouped(self.rows(view), "ship_type")
        return self._by_type[view].get(ship_type, [])

    def assessing(self, ship_type: str | None = None) -> list[str]:
        """The baselines under which a ship passes or fails."""
        counts = self.of_type("phase_counts", ship_type) if ship_type else self.rows("phase_counts")
        found = {row["baseline"] for row in counts if row["n_assessed"]}
        return [name for name in self.baselines if name in found]

    def leading(self, names: Iterable[str]) -> str:
        """Which of these baselines speaks for the rule: a published one, and among equals the study's current one."""
        rows = [self.baselines[name] for name in names]
        return min(rows, key=lambda row: (row["origin"] == "fitted", row["side"] != "current"))["baseline"]

    def title(self, baseline: str) -> str:
        return baseline_title(baseline, self._label(baseline))

    def words(self, baseline: str) -> str:
        """The title as it stands inside a sentence."""
        return baseline_words(baseline, self._label(baseline))

    def index_title(self, baseline: str) -> str:
        return index_title(self.baselines[baseline]["index_name"], self.baselines[baseline]["index_kind"])

    def index_kind(self, baseline: str) -> str:
        return str(self.baselines[baseline]["index_kind"])

    def index_words(self, baseline: str) -> str:
        """A baseline's index as it stands inside a sentence."""
        settings = self.config["indices"].get(self.baselines[baseline]["index_name"], {})
        if settings.get("reported_kinds") == ["EEDI"]:
            return "the certified EEDI"
        return INDEX_WORDS[self.index_kind(baseline)]

    def limits(self, *results: str, without: str = "") -> str:
        """What these measured baselines or views cannot show."""
        rows = [row for row in self.rows("measured_limits") if row["limit_name"] not in ("mrv_credit", without)]
        return " ".join(dict.fromkeys(row["sentence"] for row in rows if row["result"] in results))

    def is_fitted(self, baseline: str) -> bool:
        return self.baselines[baseline]["origin"] == "fitted"

    def uses_speed(self, baseline: str) -> bool:
        return bool(self.baselines[baseline]["uses_speed"])

    def has_free_exponent(self, baseline: str) -> bool:
        """Whether the baseline's speed exponent e is fitted, and not fixed or tied to c."""
        return self.config["baselines"].get(baseline, {"form": baseline}).get("form") == "surface"

    @property
    def leader(self) -> str:
        """The baseline that the fleet as a whole is judged by."""
        return self.leading(self.assessing() or self.baselines)

    @property
    def confidence(self) -> str:
        return f"{100 * self.config['uncertainty']['confidence']:g}%"

    @property
    def own_verdicts(self) -> list[Row]:
        """The counts of ships that pass or fail the phase that binds them."""
        return [row for row in self.rows("own_verdicts") if row["verdict"] in ("pass", "fail")]

    @cached_property
    def studied_types(self) -> list[str]:
        """The ship types with a verdict or a fitted curve."""
        fitted = {row["ship_type"] for row in self.rows("baselines") if self.is_fitted(row["baseline"])}
        return [ship_type for ship_type in self.types if ship_type in fitted or self.assessing(ship_type)]

    @cached_property
    def all_types(self) -> list[str]:
        """The types of the ships and of their years."""
        return list(dict.fromkeys([*self.types, *(row["ship_type"] for row in self.rows("year_types"))]))

    @cached_property
    def shown_types(self) -> list[str]:
        """The types that the reader can choose."""
        return [name for name in self.all_types if name in self.studied_types or self.of_type("year_types", name)]

    @cached_property
    def rating(self) -> list[str]:
        """The measured baselines under which a ship-year is rated."""
        return [name for name in self.measured if total(where(self.rows("rating_counts"), baseline=name), "n_rated")]

    @property
    def own_ratings(self) -> list[str]:
        """Those of `rating` that the study file defines."""
        return [name for name in self.rating if name not in BUILT_IN_BASELINES]

    @cached_property
    def verdict_differences(self) -> dict[str, list[Row]]:
        """By ship type, the ships whose verdict differs from that of the type's leading baseline."""
        leaders = {name: self.leading(found) for name in self.types if len(found := self.assessing(name)) > 1}
        pairs = ", ".join(
            f"({quoted(name)}, {self.baselines[leader]['baseline_no']})" for name, leader in leaders.items()
        )
        return grouped(
            self.query(sql_file("eedi_fleet.results", "queries/differences.sql", leaders=pairs)), "ship_type"
        )

    @property
    def is_of_first_release(self) -> bool:
        """Every later run stores a label for each of its baselines."""
        return all(row["label"] is None for row in self.baselines.values())

    def _source(self, view: str) -> str:
        """Where a view's rows are quickest to get. An older run has some of them only through the view itself."""
        if view == "own_verdicts":
            is_stored = all(row["has_own_outcomes"] for row in self.types.values())
            return _STORED_OWN_VERDICTS if is_stored else "history.ship_results"
        return _STORED_TWINS[view] if view in _STORED_TWINS and not self.is_of_first_release else f"history.{view}"

    def _label(self, baseline: str) -> str | None:
        return (self.baselines.get(baseline) or self.measured[baseline]).get("label")

    def _position(self, row: Row) -> tuple[int, int]:
        type_place = self._type_places.get(row.get("ship_type", ""), -1)
        return type_place, self._baseline_places.get(row.get("baseline", ""), 0)
