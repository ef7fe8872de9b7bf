"""The arithmetic of one ship's design: its indices, each baseline's reference value, and each phase."""

import math
from collections.abc import Iterator

from eedi_fleet.columns.declaration import INDEX_UNIT
from eedi_fleet.columns.names import baseline_title
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.explain_verdict import UNSAFE_FOR_A_FERRY
from eedi_fleet.results.explain_years import UNSAFE, ShipRows, cell
from eedi_fleet.results.stored import Row
from eedi_fleet.rules.attained import auxiliary_power_kw, main_power_kw
from eedi_fleet.rules.fuels import FUELS
from eedi_fleet.rules.ship_types import CONTAINER_CAPACITY_SHARE, RORO_TYPES, capacity
from eedi_fleet.text import listed, text_table

_FIGURES = {
    "baseline": "baseline",
    "phase": "phase",
    "index": "index_value",
    "reference": "reference_value",
    "reduction %": "reduction_pct",
    "required": "required_value",
}
# Only its certified EEDI in its own phase can fail a ship that has one, so its trials are worded as comparisons.
_AS_COMPARISON = {"pass": "within", "fail": "above"}
_TRIALS = """
    SELECT a.*, d.label, d.index_name, d.origin, b.a, b.c, b.e, b.size_cap, b.note, o.sigma_distance
    FROM (SELECT * FROM history.assessments WHERE this) AS a
    JOIN history.baseline_definitions AS d USING (run_id, baseline)
    JOIN (SELECT run_id, fit_group FROM history.ships WHERE this) AS s USING (run_id)
    LEFT JOIN history.baselines AS b
        ON b.run_id = a.run_id AND b.baseline = a.baseline AND b.ship_type = a.ship_type
        AND b.fit_group = CASE WHEN d.grouped THEN s.fit_group ELSE 'all' END
    LEFT JOIN (SELECT * FROM history.outliers WHERE this) AS o ON o.baseline = a.baseline
    ORDER BY d.baseline_no, a.phase"""


def explain_design(ship: Row, index_settings: dict[str, Row], rows: ShipRows) -> Iterator[str]:
    if ship["size"] is None and ship["mcr_kw"] is None:
        yield (
            "Its design cannot be judged: that takes its size, and either a stated index or an engine power and a "
            "speed. Join a register."
        )
        return
    yield "\n".join(_indices(ship, index_settings, rows))
    trials = rows(_TRIALS)
    yield "\n".join(_reference(ship, row) for row in trials if row["phase"] == LATEST_PHASE)
    is_certified = ship["reported_eedi"] is not None
    introduction = "The study tries every ship against every baseline and phase. "
    if is_certified:
        introduction += "These trials are no verdict on a ship with a certified EEDI."
    else:
        introduction += "These trials use the study's indices and reductions. Its verdict is the one at the top."
    yield f"{introduction}\nRequired = the reference less the reduction. An index above that does not meet it."
    cells = [_trial_cells(row, is_certified) for row in trials]
    yield text_table([*_FIGURES, "result", "reason"], cells, left=len(_FIGURES) + 2)


def _trial_cells(row: Row, is_certified: bool) -> list[str | None]:
    result = _AS_COMPARISON.get(row["verdict"], row["verdict"]) if is_certified else row["verdict"]
    remark = row["reason"]
    if row["extrapolated"]:
        remark = UNSAFE
    elif row["turned_by_ropax_power"]:
        remark = UNSAFE_FOR_A_FERRY
    return [*(cell(row[name]) for name in _FIGURES.values()), result, remark]


def _indices(ship: Row, settings: dict[str, Row], rows: ShipRows) -> Iterator[str]:
    values = {"eiv": ship["eiv"], "attained": ship["attained_eedi"]}
    values |= {row["index_name"]: row["index_value"] for row in rows("SELECT * FROM history.indices WHERE this")}
    profiles = {row["index_name"]: row for row in rows("SELECT * FROM history.profile_shares WHERE this")}
    yield f"Indices, in {INDEX_UNIT}:"
    if mcr_kw := ship["mcr_kw"]:
        yield f"  P_ME = {cell(main_power_kw(mcr_kw))} kW (75% of MCR) and P_AE = {cell(auxiliary_power_kw(mcr_kw))} kW"
    for name, value in values.items():
        index = settings.get(name, {"kind": name})
        if value is None:
            yield f"  {name}: not enough data"
        elif index["kind"] == "reported":
            yield f"  {name} = {cell(value)}, as the register states it ({_stated_kind(ship, value)})"
        elif index["kind"] == "profile":
            mean = profiles[name]
            yield (
                f"  {name} = {cell(mean['co2_t_h'])} t CO2/h / ({cell(ship['size'])} · "
                f"{cell(mean['mean_speed_kn'])} kn) = {cell(value)}; see the view profile_modes"
            )
        else:
            yield from _engine_index(ship, name, index, value)


def _stated_kind(ship: Row, value: float) -> str:
    if value == ship["reported_eedi"]:
        return "EEDI"
    return "EIV" if value == ship["reported_eiv"] else "kind unstated"


def _engine_index(ship: Row, name: str, index: Row, stored_value: float) -> Iterator[str]:
    """The plain formula, and then the same with the hull's correction factors if this index has any."""
    is_eiv = index["kind"] == "eiv"
    constants = index if is_eiv else ship | FUELS[ship["fuel"]]._asdict()
    plain_text, plain = _formula(ship, constants)
    yield f"  {name} = {plain_text}"

    factors = _hull_factors(ship)
    if is_eiv and (ship["ship_type"] not in RORO_TYPES or ship["hull_power_factor"] is None):
        # Of the EIVs only a ro-ro ship's is corrected, and that takes its dimensions.
        factors = {}
    if factors:
        corrected_text, _ = _formula(ship, constants, ship["hull_power_factor"], ship["hull_capacity_factor"])
        named = listed(f"{factor} = {cell(value)}" for factor, value in factors.items())
        purpose = ", for IMO's line" if is_eiv else ""
        yield f"    with {named}{purpose}: {corrected_text}"
    elif not math.isclose(plain, stored_value):
        # An older run did not store the factors.
        yield f"    with the hull's correction factors: {cell(stored_value)}"
    if name == "eiv" and ship["eiv_with_ropax_power"]:
        yield (
            "    with IMO's P_AE for ro-ro passenger ships too, which we recall as 0.866 · GT^0.732 and do not "
            f"judge by: {cell(ship['eiv_with_ropax_power'])}"
        )


def _hull_factors(ship: Row) -> dict[str, float]:
    """By the names that IMO gives them."""
    power_name = "f_jRoRo" if ship["ship_type"] in RORO_TYPES else "f_j"
    factors = {power_name: ship["hull_power_factor"], "f_cRoPax": ship["hull_capacity_factor"]}
    return {name: value for name, value in factors.items() if value is not None}


def _formula(
    ship: Row, constants: Row, power_factor: float | None = None, capacity_factor: float | None = None
) -> tuple[str, float]:
    """The EEDI formula written out with this ship's figures, and its value."""
    share = constants.get("container_capacity_share", CONTAINER_CAPACITY_SHARE)
    tonnes = capacity(ship["ship_type"], ship["size"], share)
    main = [power_factor, constants["sfc_me_g_kwh"], main_power_kw(ship["mcr_kw"])]
    auxiliary = [constants["sfc_ae_g_kwh"], auxiliary_power_kw(ship["mcr_kw"])]
    work = [capacity_factor, tonnes, ship["speed_kn"]]
    (main_text, main_g_h), (auxiliary_text, auxiliary_g_h), (work_text, work_t_kn) = map(
        _product, (main, auxiliary, work)
    )
    value = constants["carbon_factor"] * (main_g_h + auxiliary_g_h) / work_t_kn
    text = f"{cell(constants['carbon_factor'])} · ({main_text} + {auxiliary_text}) / ({work_text}) = {cell(value)}"
    if tonnes != ship["size"]:
        text += f", at {share:.0%} of the deadweight"
    return text, value


def _product(terms: list[float | None]) -> tuple[str, float]:
    known = [float(term) for term in terms if term is not None]
    return " · ".join(map(cell, known)), math.prod(known)


def _reference(ship: Row, row: Row) -> str:
    label = f"{row['baseline']} ({baseline_title(row['baseline'], row['label'])}, on the index {row['index_name']})"
    if row["reference_value"] is None:
        return f"{label}: no reference value"
    if row["origin"] == "imo" and ship["stated_required_eedi"] and ship["stated_phase"] is not None:
        return f"{label}: reference = {cell(row['reference_value'])}, worked back from its stated required EEDI"
    size = min(ship["size"], row["size_cap"] or ship["size"])
    speed = f" · {cell(ship['speed_kn'])}^{cell(row['e'])}" if row["e"] else ""
    # A vehicle carrier's a is its own.
    a = row["a"] if row["e"] else row["reference_value"] * size ** row["c"]
    text = f"{label}: reference = {cell(a)} · {cell(size)}^{cell(-row['c'])}{speed} = {cell(row['reference_value'])}"
    if row["sigma_distance"] is not None:
        text += f"; dropped from the fit at {row['sigma_distance']:+.2f}σ"
    return f"{text}. {row['note']}" if row["note"] else text
