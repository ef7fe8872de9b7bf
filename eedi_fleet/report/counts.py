"""Rows that the page's charts and tables share, and that no view holds as they are needed."""

from eedi_fleet.columns.measured import GRADES
from eedi_fleet.columns.yearly_input import EU, WHOLE_YEAR
from eedi_fleet.results.findings.bases import large_years
from eedi_fleet.results.stored import Row, StoredRun, grouped, total, where
from eedi_fleet.text import counted

_EMISSIONS_OF_OLDER_RUNS = """
    SELECT ship_type, year, count(*) AS n_ships, sum(round(co2_t)) AS co2_t, NULL AS scope, NULL AS redefined,
        NULL AS n_ships_throughout, NULL AS co2_throughout_t, NULL AS n_incomplete
    FROM history.ship_years WHERE {run} GROUP BY ALL ORDER BY ALL"""


def own_verdicts(run: StoredRun) -> list[Row]:
    """The verdicts of `ship_results`, counted by ship type, own phase and basis of the index."""
    counts = []
    by_group = grouped(run.rows("own_verdicts"), "ship_type", "own_phase", "index_basis")
    for (ship_type, own_phase, index_basis), rows in by_group.items():
        judged = [row for row in rows if row["verdict"] in ("pass", "fail")]
        counts.append(
            {
                "ship_type": ship_type,
                "own_phase": own_phase,
                "index_basis": index_basis,
                "n_assessed": total(judged, "n_ships"),
                "n_failing": total(where(rows, verdict="fail"), "n_ships"),
                "n_not_applicable": total(where(rows, verdict="not_applicable"), "n_ships"),
                "n_not_assessed": total(where(rows, verdict="not_assessed"), "n_ships"),
                "n_phase_uncertain": total(judged, "n_phase_uncertain"),
                "n_turned": total(judged, "n_turned_by_ropax_power"),
            }
        )
    return counts


def scaled_pairs(run: StoredRun) -> list[Row]:
    """Every pair of baselines at equal stringency. The two views share their rows if IMO's line is the current one."""
    rows = [*run.rows("equal_stringency"), *run.rows("equal_stringency_imo")]
    return [same[0] for same in grouped(rows, "current_baseline", "baseline", "ship_type", "phase").values()]


def emissions(run: StoredRun) -> list[Row]:
    """CO2 by type and year. Figures of two scopes must not be added up, so only the scope with more reports is kept."""
    if not run.rows("year_totals"):
        return []
    by_scope = grouped(run.rows("fleet_years") or run.query(_EMISSIONS_OF_OLDER_RUNS), "scope")
    return [row for row in max(by_scope.values(), key=lambda rows: total(rows, "n_ships")) if row["co2_t"]]


def drawn_emissions(run: StoredRun) -> list[Row]:
    """The rows of `emissions` that a chart shows. A year that few ships reach would look like a collapse."""
    rows = emissions(run)
    drawn_years = large_years(rows, "year", "n_ships")
    return [row for row in rows if row["year"] in drawn_years]


def drawn_emissions_limits(run: StoredRun) -> str:
    drawn_years = {row["year"] for row in drawn_emissions(run)}
    left_out = [
        f"{year}, with figures for only {counted(total(own, 'n_ships'))}"
        for year, own in sorted(grouped(emissions(run), "year").items())
        if year not in drawn_years
    ]
    not_drawn = f" Not drawn: {'; '.join(left_out)}." if left_out else ""
    return f"{emissions_limits(run)}{not_drawn}".strip()


def emissions_limits(run: StoredRun) -> str:
    """What the rows of `emissions` cannot show, and what they leave out."""
    rows = emissions(run)
    if not rows or not run.rows("fleet_years"):
        return run.limits("ship_years")
    scope = rows[0]["scope"]
    sentences = [run.limits("fleet_years")] if scope == EU else []
    if n_left_out := total(where(run.rows("fleet_years"), scope=WHOLE_YEAR if scope == EU else EU), "n_ships"):
        covered = "all voyages" if scope == EU else "EU voyages only"
        sentences.append(f"Not counted: {counted(n_left_out, 'yearly report')} of {covered}.")
    for year, own in sorted(grouped(rows, "year").items()):
        if n_incomplete := total(own, "n_incomplete"):
            sentences.append(f"The total for {year} holds only part of the year for {counted(n_incomplete)}.")
    return " ".join(sentences)


def latest_outlook(run: StoredRun) -> list[Row]:
    """The projected CII ratings, of only those ships of each type that were rated in its latest rated year."""
    if not run.rows("cii_outlook"):
        return []
    grades = ", ".join(f"count(*) FILTER (rating = '{grade}') AS n_{grade.lower()}" for grade in GRADES)
    return run.query(
        f"SELECT ship_type, from_year, year, count(rating) AS n_rated, {grades} FROM history.cii_projection "
        "WHERE {run} GROUP BY ship_type, from_year, year "
        "QUALIFY from_year = max(from_year) OVER (PARTITION BY ship_type) ORDER BY ALL"
    )
