"""Tables and views that set baselines against each other."""

from eedi_fleet.columns import keys
from eedi_fleet.columns.curves import BASELINES
from eedi_fleet.columns.declaration import Column, Part, Table
from eedi_fleet.columns.ships import SHIPS

_SHIP = (keys.SHIP_ID, keys.SHIP_TYPE)
_PAIR = (keys.BASELINE, Column("other_baseline", "VARCHAR", "The baseline that it is set against"))

COMPARISON = Table(
    "comparison",
    "One row per baseline and ship type: errors in ln(index) over the same ships for all baselines of an index.",
    (
        keys.BASELINE,
        keys.SHIP_TYPE,
        keys.INDEX_NAME,
        Column("n_ships", "BIGINT", "Ships of the fit sample that all these baselines cover, outliers included"),
        Column("rank", "INTEGER", "1 for the lowest cv_rmse within the ship type and index"),
        Column("cv_rmse", "DOUBLE", "Root mean square error on ships left out of the fit, sisters together; 0.1 ≈ 10%"),
        Column("rmse", "DOUBLE", "Root mean square error of the final curve"),
        Column("bias", "DOUBLE", "Mean of ln(index / reference); positive where ships lie above the curve"),
        Column("size_trend", "DOUBLE", "Slope of that residual on ln(size), at equal speed where speeds are known"),
        Column("speed_trend", "DOUBLE", "Slope of that residual on ln(speed) at equal size; positive penalises speed"),
    ),
)

LINE_GAPS = Table(
    "line_gaps",
    "One row per fitted baseline, published baseline of the same index, and ship type, over the comparison's ships.",
    (
        keys.BASELINE,
        Column("published_baseline", "VARCHAR", "The published baseline that it is set against"),
        keys.SHIP_TYPE,
        keys.N_SHIPS,
        Column("mean_gap_pct", "DOUBLE", "Mean of fitted / published − 1; negative where the fitted is stricter", "%"),
        Column("min_gap_pct", "DOUBLE", "The lowest gap at any ship", "%"),
        Column("max_gap_pct", "DOUBLE", "The highest gap at any ship", "%"),
        Column("smallest_ship_gap_pct", "DOUBLE", "The gap at the smallest ship", "%"),
        Column("largest_ship_gap_pct", "DOUBLE", "The gap at the largest ship", "%"),
    ),
)

LOOPHOLE_CASES = Table(
    "loophole_cases",
    "The assumptions under which the speed loophole is solved.",
    (keys.POWER_EXPONENT, Column("max_speed_cut_pct", "DOUBLE", "Largest cut in speed that is tried", "%")),
)

VERDICT_DIFFERENCES = Table(
    "verdict_differences",
    "One row per ship and phase that passes under one baseline and fails under another. Pairs appear in both orders.",
    (
        *_PAIR,
        *_SHIP,
        keys.PHASE,
        Column("verdict", "VARCHAR", "pass or fail, under baseline"),
        Column("other_verdict", "VARCHAR", "The opposite, under other_baseline"),
    ),
)

SPEED_LOOPHOLE = Table(
    "speed_loophole",
    "One row per failing ship, baseline, phase and power exponent: could the same design pass by being slower?",
    (
        keys.BASELINE,
        *_SHIP,
        keys.PHASE,
        keys.POWER_EXPONENT,
        *SHIPS.pick("speed_kn", "mcr_kw"),
        Column("outcome", "VARCHAR", "passes, never (not within the largest cut), or unknown (see reason)"),
        Column("passing_speed_kn", "DOUBLE", "The highest speed at which it passes", "kn"),
        Column("speed_cut_pct", "DOUBLE", "The cut in speed that this takes", "%"),
        Column("passing_mcr_kw", "DOUBLE", "The MCR that is left", "kW"),
        *SHIPS.pick("minimum_power_kw"),
        Column("below_minimum_power", "BOOLEAN", "Whether that MCR is under the line; empty where none applies"),
        Column("reason", "VARCHAR", "Why the outcome is unknown; else empty"),
    ),
)

LOOPHOLE_SUMMARY = Table(
    "loophole_summary",
    "One row per baseline, ship type, phase and power exponent with failing ships.",
    (
        keys.BASELINE,
        keys.SHIP_TYPE,
        keys.PHASE,
        keys.POWER_EXPONENT,
        keys.N_FAILING,
        Column("n_pass_by_slowing", "BIGINT", "Failing ships that a cut in speed alone would make pass"),
        Column("n_never", "BIGINT", "Failing ships that no cut within the limit makes pass"),
        Column("n_unknown", "BIGINT", "Failing ships for which this cannot be worked out"),
        Column("n_below_minimum_power", "BIGINT", "Ships that pass by slowing but end under the minimum power line"),
        Column("n_already_below", "BIGINT", "Those of them that were under the line before slowing"),
        Column("median_speed_cut_pct", "DOUBLE", "Median cut among the ships that pass by slowing", "%"),
    ),
)

BUILD_YEAR_TREND = Table(
    "build_year_trend",
    "One row per baseline, ship type and build year, over the ships that pass or fail phase 3.",
    (
        keys.BASELINE,
        keys.SHIP_TYPE,
        keys.BUILD_YEAR,
        keys.N_SHIPS,
        Column("median_gap_pct", "DOUBLE", "Median of index / reference − 1; negative is better than the curve", "%"),
        Column("lower_quartile_gap_pct", "DOUBLE", "Lower quartile of that gap", "%"),
        Column("upper_quartile_gap_pct", "DOUBLE", "Upper quartile of that gap", "%"),
    ),
)

SIDE_BY_SIDE_CURVES = Table(
    "side_by_side_curves",
    "The coefficients of the current and the proposed baseline, in the form of table 4 of Ančić et al.",
    (
        *BASELINES.pick("ship_type", "fit_group"),
        Column("parameter", "VARCHAR", "a, c, e or r2"),
        Column("current_value", "DOUBLE", "Its value under the current baseline"),
        Column("proposed_value", "DOUBLE", "Its value under the proposed baseline"),
    ),
)

SIDE_BY_SIDE_FAILURES = Table(
    "side_by_side_failures",
    "Failures under the current and the proposed baseline, in the form of table 5 of Ančić et al.",
    (
        keys.SHIP_TYPE,
        keys.PHASE,
        Column("current_n_assessed", "BIGINT", "Ships that pass or fail under the current baseline"),
        Column("current_n_failing", "BIGINT", "Ships that fail under the current baseline"),
        Column("proposed_n_assessed", "BIGINT", "Ships that pass or fail under the proposed baseline"),
        Column("proposed_n_failing", "BIGINT", "Ships that fail under the proposed baseline"),
    ),
)

PART = Part(
    shown_as_stored=(COMPARISON, LINE_GAPS),
    stored_only=(LOOPHOLE_CASES,),
    derived=(
        VERDICT_DIFFERENCES,
        SPEED_LOOPHOLE,
        LOOPHOLE_SUMMARY,
        BUILD_YEAR_TREND,
        SIDE_BY_SIDE_CURVES,
        SIDE_BY_SIDE_FAILURES,
    ),
)
