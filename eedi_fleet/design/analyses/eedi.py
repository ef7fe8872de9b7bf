"""The attained EEDI and EEXI of a ship as its file describes it."""

import math
from dataclasses import dataclass

from eedi_fleet.design.file import ShipFile
from eedi_fleet.design.findings import Findings, MissingInputError
from eedi_fleet.design.index.attained import Calculation, attained_eedi
from eedi_fleet.design.index.compliance import (
    Assessment,
    MinimumPower,
    assess_phases,
    binding_phase,
    check_minimum_power,
)
from eedi_fleet.design.index.eexi import Eexi, eexi_of
from eedi_fleet.design.index.omissions import say_omissions
from eedi_fleet.design.index.powers import powers_of, propulsion_power_kw
from eedi_fleet.design.index.speeds import compare_with_measured, measured_speed_kn, predicted_speed_kn
from eedi_fleet.rules.design_factors import standard_weather_factor

RULE = "MEPC.364(79), as amended by MEPC.410(84)"


@dataclass(frozen=True)
class EediResult:
    """`own_phase` is the phase that binds the ship. `weather_eedi` is the index divided by f_w, and is not judged."""

    attained_eedi: float | None
    attained_eexi: float | None
    rule: str
    phases: list[Assessment]
    own_phase: int | None
    minimum_power: MinimumPower
    weather_factor: float | None
    weather_eedi: float | None
    calculation: Calculation | None
    eexi: Eexi | None


def analyse_eedi(file: ShipFile, findings: Findings) -> EediResult:
    own = Findings()
    try:
        speed_kn = reference_speed_kn(file, own)
        if speed_kn is None and file.ship.limited_speed_kn:
            findings.note("No EEDI: it needs 'ship.speed_kn', the speed without the power limit.")
            return analyse_eexi(file, findings)
        calculation = attained_eedi(file.changed("ship", speed_kn=speed_kn), own)
    except MissingInputError as error:
        if Findings().attempt("EEXI", lambda own: eexi_of(file, own)) is None:
            raise
        raise MissingInputError(f"{error} For an existing ship, --eexi uses IMO's default speed and SFC.") from error
    findings.include(own)
    phases = assess_phases(file, calculation.index, findings)
    if file.has_power_limit:
        findings.note("'power_limit_kw' counts for the EEXI only.")
    eexi = findings.attempt("EEXI", lambda own: eexi_of(file, own))
    say_omissions(file, findings, (calculation, phases), *([(eexi.calculation, [eexi.assessment])] if eexi else []))
    weather_factor = _weather_factor(file, calculation.capacity, findings)
    return EediResult(
        attained_eedi=calculation.index,
        attained_eexi=eexi.calculation.index if eexi else None,
        rule=RULE,
        phases=phases,
        own_phase=binding_phase(file, findings),
        minimum_power=check_minimum_power(file, file.mcr_kw),
        weather_factor=weather_factor,
        weather_eedi=calculation.index / weather_factor if weather_factor else None,
        calculation=calculation,
        eexi=eexi,
    )


def analyse_eexi(file: ShipFile, findings: Findings) -> EediResult:
    """The EEXI alone, for a ship that has no EEDI."""
    if file.ship.speed_kn:
        reference_speed_kn(file, findings)
    eexi = eexi_of(file, findings)
    say_omissions(file, findings, (eexi.calculation, [eexi.assessment]))
    minimum_power = check_minimum_power(file, file.mcr_kw)
    return EediResult(None, eexi.calculation.index, "MEPC.350(78)", [], None, minimum_power, None, None, None, eexi)


def reference_speed_kn(file: ShipFile, findings: Findings) -> float | None:
    """V_ref without a power limit: as stated, else as measured, else as the hull's resistance predicts."""
    if not file.propulsion_mcr_kw:
        return file.ship.speed_kn
    power_kw = propulsion_power_kw(file, powers_of(file, Findings()), Findings())
    if file.ship.speed_kn:
        compare_with_measured(file, file.ship.speed_kn, power_kw, findings)
        return file.ship.speed_kn
    return measured_speed_kn(file, power_kw, findings) or predicted_speed_kn(file, power_kw, findings)


def _weather_factor(file: ShipFile, capacity: float, findings: Findings) -> float | None:
    if file.corrections.weather_factor:
        return file.corrections.weather_factor
    standard = float(standard_weather_factor(file.ship.ship_type, capacity))
    if math.isnan(standard):
        return None
    findings.note("f_w is IMO's standard value for the type and size; 'corrections.weather_factor' replaces it.")
    return standard
