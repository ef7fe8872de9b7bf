"""The flat reduction below the phase 3 reference that meets a target, for each baseline and ship type of a run."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.columns.names import type_words
from eedi_fleet.columns.phases import LARGEST_REDUCTION_PCT
from eedi_fleet.judging import LATEST_PHASE, ROUNDING_MARGIN
from eedi_fleet.results.doubts import CO2_CUT, doubt_of_index, doubt_of_roro_lines, falls_with_speed, is_thin
from eedi_fleet.results.stored import Row, StoredRun, grouped, total
from eedi_fleet.results.wording import FEW_SHIPS, part_of, percent
from eedi_fleet.store.schema import view_query
from eedi_fleet.text import listed

Floats = NDArray[np.float64]

_STEPS_PER_PCT = 10
_REDUCTIONS_PCT = np.arange(LARGEST_REDUCTION_PCT * _STEPS_PER_PCT + 1) / _STEPS_PER_PCT
# Two percentages this close are equal.
_ROUNDING = 1e-9


class Target(NamedTuple):
    measure: Literal["fail_pct", "co2_cut_pct"]
    pct: float

    @property
    def heading(self) -> str:
        aim = "fails {:g}% of the ships" if self.measure == "fail_pct" else "cuts the ships' CO2 by {:g}%"
        return f"The smallest flat reduction below the phase 3 reference that {aim.format(self.pct)}:"


def calibrate(run: StoredRun, target: Target) -> list[Row]:
    """The smallest reduction, to a tenth of a per cent, that reaches the target, beside what phase 3 already gives.

    It is found from the ships themselves, so a run that has no view `stringency` lacks only the intervals.
    """
    keys = ("baseline", "ship_type")
    bands = grouped(run.query("FROM history.stringency WHERE {run} ORDER BY reduction_pct"), *keys)
    in_phase_3 = grouped(run.query(_ships_by_phase_3_reduction()), *keys)
    rows = []
    for curve, steps in grouped(run.query(_ships_by_first_failing_step()), *keys).items():
        row = dict(zip(keys, curve, strict=True)) | _calibrated(steps, bands.get(curve, []), target)
        rows.append(row | _beside_phase_3(in_phase_3[curve], row["reduction_pct"]))
    return rows


def study_file_table(rows: Sequence[Row]) -> str:
    """The table that applies one baseline's reductions in place of those of phase 3."""
    lines = ["[assess.phase_3_reduction_pct]"]
    for row in rows:
        if not row["reached"]:
            lines.append(f"# {row['ship_type']} keeps its phase 3 reduction: {row['reason']}")
            continue
        line = f"{row['ship_type']} = {row['reduction_pct']:.1f}"
        if row["laxer_than_phase_3"]:
            line += f"  # laxer than phase 3 for {part_of(row['n_laxer_than_phase_3'], row['n_assessed'])}"
        lines.append(line)
    return "\n".join(lines) + "\n"


def limits(run: StoredRun, rows: Sequence[Row]) -> list[str]:
    """What holds for every reduction in these rows."""
    baselines, ship_types = grouped(rows, "baseline"), grouped(rows, "ship_type")
    has_intervals = any(row["n_failing_low"] is not None for row in rows)
    sentences = [
        f"In brackets: the {run.confidence} interval, since a fitted curve is uncertain." if has_intervals else "",
        "Ships of every age are counted, whether or not a next phase would bind them.",
        CO2_CUT,
        *(doubt_of_index(run.index_kind(baseline), ship_types) for baseline in baselines),
        doubt_of_roro_lines(run, baselines, ship_types),
    ]
    return list(dict.fromkeys(filter(None, sentences)))


def doubts(run: StoredRun, rows: Sequence[Row]) -> list[str]:
    """A warning for each reason not to trust some of these rows."""
    curves = grouped(run.rows("baselines"), "baseline", "ship_type")
    with_certified = grouped(run.rows("eiv_against_certified"), "ship_type")

    def curves_of(row: Row) -> list[Row]:
        return curves.get((row["baseline"], row["ship_type"]), [])

    applies_to = {
        "A reduction found for {} is laxer than phase 3 for some or all of them: compare the two CO2 cuts.": (
            lambda row: row["laxer_than_phase_3"]
        ),
        "Some {} have no speed. The CO2 cut leaves them out.": lambda row: 0 < row["n_with_speed"] < row["n_assessed"],
        "Some {} have a certified EEDI, but are taken at their EIV. A run with `--index reported` uses the EEDI.": (
            lambda row: row["ship_type"] in with_certified and run.index_kind(row["baseline"]) == "eiv"
        ),
        "Many {} lie well outside the ships that a curve was fitted on. Do not rely on a fitted curve's reduction.": (
            lambda row: row["n_extrapolated"] > row["n_assessed"] / 10
        ),
        "The fitted curves of {} rest on too few distinct designs. Do not rely on their reductions.": (
            lambda row: any(map(is_thin, curves_of(row)))
        ),
        "A fitted curve of {} falls with speed, which points to errors in the speeds. Do not rely on its reduction.": (
            lambda row: any(map(falls_with_speed, curves_of(row)))
        ),
        "There are too few {} to speak for a fleet.": lambda row: row["n_assessed"] < FEW_SHIPS,
    }
    types_by_doubt = {doubt: grouped(filter(applies, rows), "ship_type") for doubt, applies in applies_to.items()}
    return [doubt.format(listed(map(type_words, types))) for doubt, types in types_by_doubt.items() if types]


def _judged_ships() -> str:
    """The ships that pass or fail phase 3. Index · size · speed is in proportion to a ship's CO2 per hour."""
    return f"""
        SELECT *, size * speed_kn AS work FROM ({view_query("assessments")})
        WHERE {{run}} AND phase = {LATEST_PHASE} AND verdict IN ('pass', 'fail')"""


def _ships_by_first_failing_step() -> str:
    """A step is a position in `_REDUCTIONS_PCT`. One beyond the last holds the ships that fail none."""
    return f"""
        SELECT
            baseline_no, baseline, ship_type,
            CAST(greatest(0, least({len(_REDUCTIONS_PCT)},
                floor({100 * _STEPS_PER_PCT} * (1 - index_value / reference_value / (1 + {ROUNDING_MARGIN}))) + 1
            )) AS INTEGER) AS step,
            count(*) AS n_ships,
            count(speed_kn) AS n_with_speed,
            count(*) FILTER (extrapolated) AS n_extrapolated,
            coalesce(sum(index_value * work), 0) AS co2,
            coalesce(sum(reference_value * work), 0) AS reference_co2
        FROM ({_judged_ships()}) GROUP BY ALL ORDER BY baseline_no, ship_type"""


def _ships_by_phase_3_reduction() -> str:
    """The reduction is rounded up to a step, which keeps the rows few and the comparison with a step exact."""
    return f"""
        SELECT
            baseline, ship_type, ceil({_STEPS_PER_PCT} * reduction_pct - {_ROUNDING}) / {_STEPS_PER_PCT} AS step_pct,
            min(reduction_pct) AS min_reduction_pct,
            max(reduction_pct) AS max_reduction_pct,
            count(*) AS n_ships,
            count(*) FILTER (verdict = 'fail') AS n_failing,
            coalesce(sum(index_value * work), 0) AS co2,
            coalesce(sum((index_value - required_value) * work) FILTER (verdict = 'fail'), 0) AS saved_co2
        FROM ({_judged_ships()}) GROUP BY ALL"""


def _beside_phase_3(groups: Sequence[Row], reduction_pct: float | None) -> Row:
    co2, saved_co2 = (sum(group[column] for group in groups) for column in ("co2", "saved_co2"))
    n_laxer = None
    if reduction_pct is not None:
        n_laxer = total((group for group in groups if group["step_pct"] > reduction_pct + _ROUNDING), "n_ships")
    return {
        "phase_3_min_reduction_pct": min(group["min_reduction_pct"] for group in groups),
        "phase_3_max_reduction_pct": max(group["max_reduction_pct"] for group in groups),
        "phase_3_n_failing": total(groups, "n_failing"),
        "phase_3_co2_cut_pct": 100 * saved_co2 / co2 if co2 else None,
        "n_laxer_than_phase_3": n_laxer,
        "laxer_than_phase_3": None if n_laxer is None else n_laxer > 0,
    }


def _calibrated(steps: Sequence[Row], band: Sequence[Row], target: Target) -> Row:
    """One baseline and ship type. `band` is its rows of `stringency`, from which the intervals come."""
    n_ships = total(steps, "n_ships")
    curves = _at_each_reduction(steps)
    aimed, to_pct = ("n_failing", 100 / n_ships) if target.measure == "fail_pct" else ("co2_cut_pct", 1.0)
    reason = _why_not(to_pct * curves[aimed], target)
    row: Row = {
        "reached": reason is None,
        "reason": reason,
        "n_with_speed": total(steps, "n_with_speed"),
        "n_extrapolated": total(steps, "n_extrapolated"),
        "n_assessed": n_ships,
        "fail_pct": None,
        **{f"{name}{end}": None for name in ("reduction_pct", *curves) for end in ("", "_low", "_high")},
    }
    step = _first_step(to_pct * curves[aimed], target)
    if reason or step is None:
        return row
    curves |= _interval_curves(curves, band)
    for name, curve in curves.items():
        if not np.isnan(curve[step]):
            row[name] = round(curve[step]) if name.startswith("n_failing") else float(curve[step])
    row["reduction_pct"] = float(_REDUCTIONS_PCT[step])
    row["fail_pct"] = 100 * row["n_failing"] / n_ships
    # If the higher curve is the true one, a smaller reduction reaches the target.
    for end, opposite in (("low", "high"), ("high", "low")):
        curve_at_end = curves.get(f"{aimed}_{opposite}")
        if curve_at_end is not None and (at := _first_step(to_pct * curve_at_end, target)) is not None:
            row[f"reduction_pct_{end}"] = float(_REDUCTIONS_PCT[at])
    return row


def _at_each_reduction(steps: Sequence[Row]) -> dict[str, Floats]:
    """The failures and the CO2 cut at each of `_REDUCTIONS_PCT`. The cut is NaN if no ship has a speed."""

    def of_failing(column: str) -> Floats:
        by_step = np.bincount([row["step"] for row in steps], [row[column] for row in steps], len(_REDUCTIONS_PCT))
        return by_step.cumsum()[: len(_REDUCTIONS_PCT)]

    allowed_co2 = (1 - _REDUCTIONS_PCT / 100) * of_failing("reference_co2")
    saved_co2 = np.maximum(of_failing("co2") - allowed_co2, 0)
    all_co2 = sum(row["co2"] for row in steps) or np.nan
    return {"n_failing": of_failing("n_ships"), "co2_cut_pct": 100 * saved_co2 / all_co2}


def _interval_curves(curves: dict[str, Floats], band: Sequence[Row]) -> dict[str, Floats]:
    """The ends of each curve's interval, interpolated between the whole percentages at which they are stored."""
    stored_pct = [row["reduction_pct"] for row in band]
    ends = {}
    for name, curve in curves.items():
        if band and band[0][f"{name}_low"] is not None:
            for end, outermost in (("low", np.minimum), ("high", np.maximum)):
                between = np.interp(_REDUCTIONS_PCT, stored_pct, [row[f"{name}_{end}"] for row in band])
                ends[f"{name}_{end}"] = outermost(between, curve)
    return ends


def _first_step(reached_pct: Floats, target: Target) -> int | None:
    enough = np.flatnonzero(reached_pct >= target.pct - _ROUNDING)
    return int(enough[0]) if len(enough) else None


def _why_not(reached_pct: Floats, target: Target) -> str | None:
    says = "{} of the ships fail" if target.measure == "fail_pct" else "the CO2 cut is {}"
    if np.isnan(reached_pct[0]):
        return "no ship has a speed, which its CO2 needs"
    if reached_pct[0] > target.pct + _ROUNDING:
        return f"{says.format(percent(reached_pct[0], 1))} with no reduction at all"
    if reached_pct[-1] < target.pct - _ROUNDING:
        return f"{says.format(percent(reached_pct[-1], 1))} even at a reduction of {LARGEST_REDUCTION_PCT}%"
    return None
