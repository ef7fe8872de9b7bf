"""The attained index and its verdicts as tables."""

from eedi_fleet.cli.output import say, show_table
from eedi_fleet.columns.declaration import INDEX_UNIT
from eedi_fleet.design.analyses.eedi import EediResult
from eedi_fleet.design.file import ShipFile
from eedi_fleet.design.index.attained import Calculation
from eedi_fleet.design.index.compliance import (
    FAIL,
    NOT_APPLICABLE,
    NOT_ASSESSED,
    Assessment,
    MinimumPower,
    binding_phase,
)
from eedi_fleet.design.index.eexi import Eexi
from eedi_fleet.design.particulars import size_key
from eedi_fleet.design.remarks import Remarks

_VERDICT_WORDS = {NOT_APPLICABLE: "no requirement", NOT_ASSESSED: "not assessed"}


def number(value: float | None, decimals: int) -> str:
    return "–" if value is None else f"{value:,.{decimals}f}"


def phase_label(phase: int, own_phase: int | None) -> str:
    return f"{phase} (binds this ship)" if phase == own_phase else str(phase)


def show_eedi(file: ShipFile, result: EediResult) -> None:
    if result.calculation:
        say(f"Attained EEDI: {result.calculation.index:.3f} {INDEX_UNIT}, by {result.rule}\n")
        _show_calculation(file, result.calculation)
        show_assessments(file, result.phases)
    if result.weather_eedi:
        say(f"With f_w = {result.weather_factor:.3f} the index is {result.weather_eedi:.3f}, which is not judged.")
    show_minimum_power(result.minimum_power)
    if result.eexi:
        _show_eexi(file, result.eexi, with_terms=result.eexi.calculation != result.calculation)


def show_assessments(file: ShipFile, assessments: list[Assessment]) -> None:
    own_phase = binding_phase(file, Remarks())
    rows = [
        (
            "EEXI" if each.phase is None else f"Phase {phase_label(each.phase, own_phase)}",
            number(each.reference_value, 3),
            number(each.reduction_pct, 1),
            number(each.required_value, 3),
            number(each.margin_pct, 1),
            _VERDICT_WORDS.get(each.verdict, each.verdict),
        )
        for each in assessments
    ]
    if rows:
        show_table(["Requirement", "Reference", "Reduction %", "Required", "Margin %", "Verdict"], rows)


def show_minimum_power(check: MinimumPower) -> None:
    if check.required_kw is None:
        say("Minimum power: no line for this ship.\n")
        return
    remark = " The level 2 assessment may still pass it." if check.verdict == FAIL else ""
    against = f"MCR {check.installed_kw:,.0f} kW against at least {check.required_kw:,.0f} kW"
    say(f"Minimum power, level 1: {check.verdict}, {against}.{remark}\n")


def _show_eexi(file: ShipFile, eexi: Eexi, with_terms: bool) -> None:
    say(f"Attained EEXI: {eexi.calculation.index:.3f} {INDEX_UNIT}\n")
    if with_terms:
        _show_calculation(file, eexi.calculation)
    show_assessments(file, [eexi.assessment])
    if limit := eexi.power_limit:
        kind = "An engine" if file.main_engines else "A motor"
        remark = " That is below the minimum power line." if limit.below_minimum_power else ""
        say(
            f"{kind} power limit of {limit.limit_kw:,.0f} kW ({limit.share_of_mcr:.1%} of MCR) would meet it, "
            f"at {limit.reference_speed_kn:.2f} kn.{remark}\n"
        )


def _show_calculation(file: ShipFile, calculation: Calculation) -> None:
    rows = []
    for engine in calculation.engines:
        totals = [engine.key, number(engine.power_kw, 1), number(engine.co2_g_kwh, 2)]
        for use in engine.fuels:
            rows.append(
                [*totals, use.fuel, number(use.carbon_factor, 3), number(use.sfc_g_kwh, 2), f"{use.weight:.4g}"]
            )
            totals = [""] * len(totals)
    show_table(["Engine", "Power kW", "g CO2/kWh", "Fuel", "C_F", "SFC g/kWh", "Weight"], rows)

    powers, emissions = calculation.powers, calculation.emissions_g_h
    optional = [
        ("P_AE from shaft generators, kW", powers.generator_supply_kw, 1),
        ("P_PTI, shaft motors, kW", powers.shaft_motor_kw, 1),
        ("f_eff·P_AEeff, electrical innovations, kW", powers.electrical_saving_kw, 1),
        ("f_eff·P_eff, mechanical innovations, kW", powers.mechanical_saving_kw, 1),
        ("f_DFgas", calculation.gas_availability, 4),
    ]
    terms = [(label, number(value, decimals)) for label, value, decimals in optional if value]
    terms += [
        ("Main engines, with f_j, g CO2/h", number(emissions["main"], 0)),
        ("+ auxiliaries", number(emissions["auxiliary"], 0)),
        ("+ shaft motors less electrical innovations", number(emissions["shaft_motors"], 0)),
        ("− mechanical innovations", number(emissions["innovative"], 0)),
        ("= numerator", number(emissions["total"], 0)),
        ("Capacity, " + ("t" if size_key(file) == "dwt_t" else "GT"), number(calculation.capacity, 0)),
        ("V_ref, kn", number(calculation.reference_speed_kn, 3)),
    ]
    for symbol, product in calculation.factors.items():
        terms.append((symbol, number(product, 4)))
        terms += [
            (f"  {each.reason}", number(each.value, 4)) for each in calculation.corrections if each.symbol == symbol
        ]
    show_table(["Term", "Value"], terms)
