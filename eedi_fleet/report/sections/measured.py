"""What ships emitted in service: their baselines and ratings, and where their CII ratings head."""

from collections.abc import Iterator

from eedi_fleet.columns.measured import BOUNDARIES, GRADES
from eedi_fleet.columns.names import type_title
from eedi_fleet.report.blocks import Absent, Block, Cell, Chart, Choice, Fold, Part, Table, Text, as_folds, fold
from eedi_fleet.report.choices import by_type, measured_choice
from eedi_fleet.report.counts import latest_outlook
from eedi_fleet.report.sections import emissions, rating_comparisons
from eedi_fleet.report.sections.curves import with_interval
from eedi_fleet.report.sections.ranking import standing_cells
from eedi_fleet.results.focus import service_leads
from eedi_fleet.results.stored import Row, StoredRun, grouped
from eedi_fleet.results.wording import UNKNOWN, number

_GRADE_COLUMNS = tuple(f"n_{grade.lower()}" for grade in GRADES)


def parts(run: StoredRun) -> Iterator[Part | Absent]:
    if not run.rows("year_totals"):
        remedy = "add an EU MRV workbook, or your own table of yearly fuel or CO₂ and distance."
        yield Absent("CO₂ in service, and CII ratings", remedy)
        return
    comparisons = list(rating_comparisons.parts(run)) if run.rating else []
    if service_leads(run):
        yield from (emissions.part(run), _ratings_part(run, [], []), *comparisons)
    else:
        folds = as_folds([emissions.part(run), *comparisons])
        yield _ratings_part(run, [measured_choice(run)] if run.rating else [], folds)
    yield _outlook(run)


def _ratings_part(run: StoredRun, choices: list[Choice], folds: list[Fold]) -> Part:
    unrated = Text(
        "No ship-year could be rated. A peer line needs enough ships of one type and year, and IMO's CII needs each "
        "ship's deadweight or gross tonnage. The table gives the reasons."
    )
    return Part(
        "measured",
        "Ratings",
        "How are ships rated in service?",
        "The EEOI is a year's CO₂ per mile and unit of cargo carried. The AER, which IMO's CII rates from A to E, "
        "counts capacity instead of cargo.",
        [
            Chart("measured", choices=choices) if run.rating else unrated,
            *fold("Table: curves and ratings by year", by_type(run, _curves, _ratings, _rivals, _missing)),
            *folds,
        ],
    )


def _outlook(run: StoredRun) -> Part | Absent:
    if not run.rows("cii_outlook"):
        return Absent(
            "CII ratings to 2030", "no ship has a CII rating. Join a register with deadweight and gross tonnage."
        )
    rows = [(type_title(row["ship_type"]), str(row["year"]), *_grade_cells(row)) for row in latest_outlook(run)]
    note = "Each type's ships of its latest rated year. The view `cii_outlook` also counts those last rated earlier."
    table = Table("cii-outlook", "Ships by projected rating", ("Ship type", "Year", "Rated", *GRADES), rows, note)
    return Part(
        "cii",
        "CII to 2030",
        "Where do CII ratings head?",
        "IMO's limit tightens yearly, so an unchanged ship slides towards E. These are estimates.",
        [
            Chart("outlook", run.limits("cii_projection", without="cii_estimate")),
            *fold("Table: every type and year", [table]),
        ],
    )


def _curves(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if curves := run.of_type("measured_baselines", ship_type):
        notes = dict.fromkeys(f"{run.title(row['baseline'])}: {row['note']}" for row in curves if row["note"])
        yield Table(
            f"measured-{ship_type}",
            f"{type_title(ship_type)}: the measured curves",
            ("Baseline", "Year", "a", "c", "e", "R²", "Fitted", "Outliers", "Rating boundaries"),
            [
                (
                    run.title(row["baseline"]),
                    str(row["year"]),
                    *(with_interval(row, name) for name in "ace"),
                    number(row["r2"], "z.4f"),
                    *(number(row[column]) for column in ("n_fitted", "n_outliers")),
                    ", ".join(number(row[column], ".3f") for column in BOUNDARIES),
                )
                for row in curves
            ],
            f"Each curve is a · size^−c · V^e. In brackets, {run.confidence} confidence intervals. The boundaries from "
            "A to E are multiples of the curve, less the year's reduction where there is one. "
            + " ".join([*notes, run.limits(*grouped(curves, "baseline"))]),
        )


def _ratings(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if counts := run.of_type("rating_counts", ship_type):
        yield Table(
            f"ratings-{ship_type}",
            f"{type_title(ship_type)}: ships by rating",
            ("Baseline", "Year", "Rated", *GRADES, "Median over the curve", "Not rated", "Commonest reason"),
            [
                (
                    run.title(row["baseline"]),
                    str(row["year"]),
                    *_grade_cells(row),
                    number(row["median_over_reference"], ".3f"),
                    number(row["n_not_rated"]),
                    row["main_reason"] or "",
                )
                for row in counts
            ],
            "A line that is refitted each year rates 15, 20, 30, 20 and 15% of ships A to E by construction. Only "
            "IMO's CII and a line with a base year can show a change.",
            left=(0, 10),
        )


def _rivals(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if rows := run.of_type("measured_comparison", ship_type):
        yield Table(
            f"measured-comparison-{ship_type}",
            f"{type_title(ship_type)}: which measured baseline fits best",
            ("Baseline", "Year", "Ships", "Rank", "Tied with the best", "Error", "Gap to the best"),
            [
                (run.title(row["baseline"]), str(row["year"]), number(row["n_ships"]), *standing_cells(row))
                for row in rows
            ],
            "Ranks are within one index and year. An error of 0.100 is about 10%, on ships left out of the fit.",
        )


def _missing(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if missing := grouped(run.of_type("missing_measured_curves", ship_type), "baseline", "reason"):
        rows = [
            (run.title(baseline), ", ".join(str(row["year"]) for row in own), reason)
            for (baseline, reason), own in missing.items()
        ]
        title = f"{type_title(ship_type)}: measured baselines without a curve"
        yield Table(f"missing-measured-{ship_type}", title, ("Baseline", "Years", "Why"), rows, left=range(3))


def _grade_cells(row: Row) -> list[str | Cell]:
    return [number(row["n_rated"]), *(number(row[column]) if row["n_rated"] else UNKNOWN for column in _GRADE_COLUMNS)]
