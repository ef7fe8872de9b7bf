"""A sea trial, a matched propeller and a tank test as tables."""

from collections.abc import Sequence

from eedi_fleet.cli.design.index_tables import number, show_assessments, show_minimum_power
from eedi_fleet.cli.output import say, show_table
from eedi_fleet.columns.declaration import INDEX_UNIT
from eedi_fleet.design.analyses.match import MatchResult
from eedi_fleet.design.analyses.tank import TankResult
from eedi_fleet.design.analyses.trial import TrialResult
from eedi_fleet.design.file import ShipFile
from eedi_fleet.design.remarks import need

_CASES = {1: "power from speed and resistance", 2: "effective power from speed and power", 3: "speed from power"}


def show_trial(file: ShipFile, result: TrialResult) -> None:
    trial = need(file.trial, "trial", "its table")
    _show_runs(
        ("Power kW", trial.power_kw, 0),
        ("SFC g/kWh", trial.sfc_g_kwh or [], 1),
        ("Speed kn", trial.speed_kn, 3),
        (f"Index {INDEX_UNIT}", result.run_indices, 3),
    )
    if result.power_exponent:
        interval = result.power_exponent_interval
        spread = f" (95% interval {interval[0]:.3f} to {interval[1]:.3f})" if interval else ""
        say(f"Power–speed exponent: {result.power_exponent:.3f}{spread}")
        say(f"Reference speed: {result.reference_speed_kn:.2f} kn at {result.reference_power_kw:,.0f} kW\n")
    if result.attained_eedi:
        say(f"Attained EEDI: {result.attained_eedi:.3f} {INDEX_UNIT}\n")
    show_assessments(file, result.phases)


def show_match(file: ShipFile, result: MatchResult) -> None:
    quantities = [
        ("Speed, kn", result.speed_kn, 2),
        ("Effective power in calm water, kW", result.effective_power_kw, 0),
        ("Brake power with the sea margin, kW", result.brake_power_kw, 0),
        ("MCR with the engine margin, kW", result.mcr_kw, 0),
        ("Propeller speed, rpm", result.rpm, 1),
        ("Engine speed, rpm", result.engine_rpm, 1),
        ("Propeller diameter, m", result.diameter_m, 3),
        ("Pitch ratio P/D", result.pitch_ratio, 3),
        ("Advance ratio J", result.advance_ratio, 3),
        ("K_T", result.thrust_coefficient, 4),
        ("K_Q", result.torque_coefficient, 5),
        ("Open-water efficiency", result.open_water_efficiency, 4),
        ("Hull efficiency", result.hull_efficiency, 4),
        ("Thrust per propeller, kN", result.thrust_per_propeller_n / 1000, 1),
    ]
    rows = [(label, number(value, decimals)) for label, value, decimals in quantities]
    show_table(["Quantity", "Value"], rows, title=f"Case {result.case}: {_CASES[result.case]}")
    if check := result.cavitation:
        verdict = "pass" if check.passes else "fail"
        say(
            f"Keller's check: {verdict}, area ratio {check.area_ratio:g} against at least {check.least_area_ratio:.3f}."
        )
    show_minimum_power(result.minimum_power)
    if result.attained_eedi:
        say(f"EEDI with that MCR and {result.speed_kn:.2f} kn as V_ref: {result.attained_eedi:.3f} {INDEX_UNIT}\n")
    show_assessments(file, result.phases)
    if (calm := result.calm_water) and calm.reference_speed_kn != result.speed_kn:
        speed = f"{calm.reference_speed_kn:.2f} kn in calm water at P_ME"
        say(f"EEDI with that MCR and IMO's own V_ref, {speed}: {calm.attained_eedi:.3f} {INDEX_UNIT}\n")
        show_assessments(file, calm.phases)


def show_tank(file: ShipFile, result: TankResult) -> None:
    origin = "given" if result.prohaska_slope is None else "fitted by Prohaska's regression"
    say(f"Form factor 1 + k: {result.form_factor:.3f}, {origin}")
    say(
        f"Wetted surface: model {result.model_wetted_surface_m2:.4f} m², ship {result.ship_wetted_surface_m2:,.1f} m²\n"
    )
    _show_runs(
        ("Fn", result.froude_numbers, 3),
        ("Model Re", result.model_reynolds_numbers, 0),
        ("C_F0m", result.model_friction_coefficients, 6),
        ("C_Tm", result.model_total_coefficients, 6),
        ("C_W", result.wave_coefficients, 6),
        ("C_F0s", result.ship_friction_coefficients, 6),
        ("C_Ts", result.ship_total_coefficients, 6),
    )
    _show_runs(
        ("Speed kn", result.ship_speeds_kn, 2),
        ("Resistance kN", result.resistance_kn, 1),
        ("Effective kW", result.effective_power_kw, 1),
        ("Brake kW", result.brake_power_kw, 0),
        ("MCR kW", result.mcr_kw, 0),
        ("EEDI", result.run_eedi, 3),
    )
    if result.design_mcr_kw:
        index = f", EEDI {result.attained_eedi:.3f} {INDEX_UNIT}" if result.attained_eedi else ""
        say(f"At {result.design_speed_kn:.2f} kn: MCR {result.design_mcr_kw:,.0f} kW{index}\n")
    show_assessments(file, result.phases)
    if result.minimum_power:
        show_minimum_power(result.minimum_power)


def _show_runs(*columns: tuple[str, Sequence[float | None], int]) -> None:
    """Each column is a heading, its value in each run, and its decimals."""
    cells = [[number(value, decimals) for value in values] for _, values, decimals in columns]
    rows = [(run, *row) for run, row in enumerate(zip(*cells, strict=True), start=1)]
    show_table(["Run", *(heading for heading, _, _ in columns)], rows)
