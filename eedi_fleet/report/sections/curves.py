"""One ship type's curves: their coefficients and intervals, and how they move with the settings."""

from collections.abc import Iterator

from eedi_fleet.columns.names import type_title
from eedi_fleet.judging import PHASES
from eedi_fleet.report.blocks import Block, Cell, Chart, Part, Table, fold
from eedi_fleet.report.cells import PHASE_HEADERS, bracketed, in_group
from eedi_fleet.report.choices import by_type
from eedi_fleet.results.stored import Row, StoredRun, grouped, where
from eedi_fleet.results.wording import UNKNOWN, number, span

COEFFICIENT_FORMATS = {"a": ".6g", "c": "z.4f", "e": "z.3f", "e_unrounded": "z.3f"}
# A fit by subtype can have any number of groups, and the page has to stay readable.
_MOST_ROWS = 200


def parts(run: StoredRun) -> Iterator[Part]:
    has_surface = any(row["e"] for row in run.rows("baselines"))
    yield Part(
        "fleet",
        "The fleet",
        "Where do the ships lie?",
        "A design index is the CO₂ that a ship emits to carry a tonne a mile. A baseline is the usual index for "
        "its size.",
        [
            Chart("fleet"),
            *fold("Table: the curves and their intervals", by_type(run, _coefficients, _resampled, _missing)),
            *fold("Table: under other outlier rules and years", by_type(run, _sensitivity)),
            *fold("Chart: by size and speed", [Chart("surface")] if has_surface else []),
        ],
    )


def with_interval(row: Row, name: str) -> Cell:
    """A coefficient of a curve."""
    return _ranged(row[name], row[f"{name}_low"], row[f"{name}_high"], name)


def _coefficients(run: StoredRun, ship_type: str) -> Iterator[Block]:
    curves = run.of_type("baselines", ship_type)
    note = "Each curve is a · size^−c · V^e, with V in knots."
    if any(row["n_fitted"] for row in curves):
        note += (
            f" In brackets, {run.confidence} confidence intervals. R² is that of each form's own response, and must "
            "not be used to rank the forms. Random error in the speeds makes a fitted e too low."
        )
    coefficients = {"a": "a", "c": "c", "e": "e"}
    if any(row["e_unrounded"] is not None for row in curves):
        coefficients["e_unrounded"] = "e, corrected"
        step_kn = max(row["speed_step_kn"] or 0 for row in curves)
        note += f" The corrected e allows for speeds that are rounded to {step_kn:g} kn."
    for row in curves:
        if row["size_cap"] is not None and row["size_cap"] < float("inf"):
            note += f" Under {run.words(row['baseline'])}, a size above {row['size_cap']:,.0f} counts as that."
        if row["note"]:
            note += f" {run.title(row['baseline'])}: {row['note']}"
    yield from _table(
        "baselines",
        ship_type,
        "the curves",
        ("Baseline", *coefficients.values(), "R²", "Ships fitted", "Sister series", "Outliers"),
        [
            [
                _name(run, row),
                *(with_interval(row, name) for name in coefficients),
                number(row["r2"], "z.4f"),
                *(number(row[column]) for column in ("n_fitted", "n_series", "n_outliers")),
            ]
            for row in curves
        ],
        note,
    )


def _resampled(run: StoredRun, ship_type: str) -> Iterator[Block]:
    yield from _table(
        "coefficient_intervals",
        ship_type,
        f"{run.confidence} intervals from resampling",
        ("Baseline", "a", "c", "e", "Resamples with a curve"),
        [
            [
                _name(run, row),
                *(_interval(row[f"{name}_low"], row[f"{name}_high"], name) or UNKNOWN for name in "ace"),
                number(row["n_resamples"]),
            ]
            for row in run.of_type("coefficient_intervals", ship_type)
        ],
    )


def _missing(run: StoredRun, ship_type: str) -> Iterator[Block]:
    missing = grouped(run.of_type("missing_curves", ship_type), "fit_group", "reason")
    yield from _table(
        "missing_curves",
        ship_type,
        "baselines without a curve",
        ("Baselines", "Why"),
        [
            [in_group(", ".join(run.title(row["baseline"]) for row in rows), group), reason]
            for (group, reason), rows in missing.items()
        ],
        left=(0, 1),
    )


def _sensitivity(run: StoredRun, ship_type: str) -> Iterator[Block]:
    by_curve = grouped(run.of_type("sensitivity", ship_type), "baseline", "fit_group")
    yield from _table(
        "sensitivity",
        ship_type,
        "how far the results move with the settings",
        ("Baseline", "Cases with a curve", "c", "e", *(f"Fail {header.lower()}" for header in PHASE_HEADERS)),
        [[_name(run, rows[0]), *_sensitivity_cells(rows)] for rows in by_curve.values() if where(rows, reason=None)],
        "The study's own value and, in brackets, the range over every combination of outlier reading, σ multiple and "
        "fit window that the settings list. The view `sensitivity` has each case.",
    )


def _sensitivity_cells(rows: list[Row]) -> Iterator[Cell]:
    cases = where(rows, phase=PHASES[0])
    fitted = where(cases, reason=None)
    yield Cell(f"{len(fitted)} of {len(cases)}")
    judged = [row for row in rows if row["n_assessed"]]
    for column, own in (("c", fitted), ("e", fitted), *(("n_failing", where(judged, phase=phase)) for phase in PHASES)):
        values = [row[column] for row in own]
        study_value = next((row[column] for row in own if row["is_study_case"]), None)
        yield _ranged(study_value, min(values, default=None), max(values, default=None), column)


def _name(run: StoredRun, row: Row) -> Cell:
    return in_group(run.title(row["baseline"]), row["fit_group"])


def _interval(low: float | None, high: float | None, column: str) -> str:
    return span(low, high, ".5g" if column == "a" else COEFFICIENT_FORMATS.get(column, ","))


def _ranged(value: float | None, low: float | None, high: float | None, column: str) -> Cell:
    return bracketed(number(value, COEFFICIENT_FORMATS.get(column, ",")), _interval(low, high, column))


def _table(
    view: str,
    ship_type: str,
    title: str,
    headers: tuple[str, ...],
    rows: list[list[str | Cell]],
    note: str = "",
    left: tuple[int, ...] = (0,),
) -> Iterator[Table]:
    if len(rows) > _MOST_ROWS:
        note += f" Only the first {_MOST_ROWS} of {len(rows):,} rows are shown; the view `{view}` has all."
    if rows:
        yield Table(f"{view}-{ship_type}", f"{type_title(ship_type)}: {title}", headers, rows[:_MOST_ROWS], note, left)
