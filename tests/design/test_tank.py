"""The Hughes–Prohaska extrapolation against the thesis's model values, and against planted form factors."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from eedi_fleet.design.analyses.tank import analyse_tank
from eedi_fleet.design.remarks import ShipError
from tests.design.ships import example, mentions, remarks_of, run


def planted(form_factor, slope, froudes):
    """The ro-pax model, with runs that obey Prohaska's line up to Fn 0.24 and leave it above."""
    speeds = [froude * math.sqrt(9.81 * 3.78) for froude in froudes]
    forces = []
    for froude, speed in zip(froudes, speeds, strict=True):
        friction = 0.067 / (math.log10(speed * 3.78 / 1.35e-6) - 2) ** 2
        total = form_factor * friction + slope * froude**4 + (0.002 if froude > 0.24 else 0)
        forces.append(total * 500 * speed**2 * 2.9422008)
    return example("ropax-model", tank={"form_factor": None, "model_speed_m_s": speeds, "model_resistance_n": forces})


@pytest.mark.parametrize("name", ["ropax-model", "cases/ropax_model"])
def test_the_ropax_model(name):
    result = run(analyse_tank, example(name))
    assert result.model_wetted_surface_m2 == approx(2.94220, abs=5e-6)
    assert result.model_reynolds_numbers == approx([2_387_077], abs=0.5)
    assert result.model_friction_coefficients == approx([0.00349583], abs=5e-9)
    assert result.model_total_coefficients == approx([0.0280583], abs=5e-8)
    assert result.ship_speeds_kn[0] * 1852 / 3600 == approx(4.26264, abs=5e-6)
    assert result.ship_total_coefficients == approx([0.0263031], abs=5e-8)
    assert result.resistance_kn == approx([450.4], abs=0.05)
    assert result.effective_power_kw == approx([1919.9], abs=0.05)
    assert mentions(remarks_of(analyse_tank, example(name)).warnings, "several times a real hull's")


def test_the_tug_model():
    hull = {"length_m": 32.7, "breadth_m": 14, "draught_m": 5.9, "block_coefficient": 0.6}
    tank = {"model_speed_m_s": [0.501494774], "model_resistance_n": [3.6], "form_factor": 1.16}
    file = example("ropax-model", ship={"ship_type": "tug"}, hull=hull, tank=tank)
    result = run(analyse_tank, file)
    assert result.model_wetted_surface_m2 == approx(0.9642576)
    assert result.model_reynolds_numbers == approx([485_892.714])
    assert result.model_friction_coefficients == approx([0.004929885])
    assert result.model_total_coefficients == approx([0.029689754])
    assert mentions(remarks_of(analyse_tank, file).warnings, "partly laminar")


@pytest.mark.slow
@given(st.floats(1.02, 1.5), st.floats(0.05, 1), st.permutations([0.12, 0.15, 0.18, 0.21, 0.24, 0.27, 0.3]))
def test_a_planted_form_factor_is_recovered_from_the_slow_runs(form_factor, slope, froudes):
    result = run(analyse_tank, planted(form_factor, slope, froudes))
    assert (result.form_factor, result.prohaska_slope) == approx((form_factor, slope))


def test_the_synthetic_example_gives_its_form_factor_and_no_warning():
    file = example("tank-series")
    assert run(analyse_tank, file).form_factor == approx(1.3, abs=5e-4)
    assert remarks_of(analyse_tank, file).warnings == []


def test_through_installed_power_to_the_eedi():
    file = example(
        "ropax-model",
        ship={"ship_type": "refrigerated_cargo", "dwt_t": 4000},
        main_engines=[{"mcr_kw": 1000, "fuel": "hfo", "sfc_g_kwh": 180}],
        auxiliary={"fuel": "diesel", "sfc_g_kwh": 210},
        propulsion={"propulsive_efficiency": 0.6, "shaft_efficiency": 0.97, "sea_margin": 0.1, "engine_margin": 0.2},
    )
    result = run(analyse_tank, file)
    mcr_kw = 1919.9 * 1.1 / (0.6 * 0.97) / 0.8
    index = mcr_kw * (0.75 * 3.114 * 180 + 0.05 * 3.206 * 210) / (4000 * 4.26264 * 3600 / 1852)
    assert [*result.mcr_kw, result.design_mcr_kw] == approx([mcr_kw] * 2, rel=5e-5)
    assert [*result.run_eedi, result.attained_eedi] == approx([index] * 2, rel=5e-5)
    assert [phase.verdict for phase in result.phases] == ["not_applicable", "fail", "fail", "fail"]


def test_a_measured_wetted_surface_replaces_mumfords():
    file = example("ropax-model", tank={"model_wetted_surface_m2": 3}, hull={"block_coefficient": None})
    assert run(analyse_tank, file).ship_wetted_surface_m2 == 1875


def test_a_design_speed_beyond_the_runs_gives_no_eedi():
    file = example("tank-series", ship={"speed_kn": 16})
    result = run(analyse_tank, file)
    assert (result.attained_eedi, result.phases) == (None, [])
    assert mentions(remarks_of(analyse_tank, file).warnings, "is not extrapolated")


def test_a_warning_about_some_runs_names_their_speeds():
    warnings = remarks_of(analyse_tank, example("tank-series", propeller={"area_ratio": 0.46})).warnings
    assert warnings == ["At 14.906, 15.757 kn: 'propeller.area_ratio' is below Keller's minimum: expect cavitation."]


def test_too_few_slow_runs_fit_no_form_factor():
    with pytest.raises(ShipError, match=r"'tank\.form_factor' is missing"):
        run(analyse_tank, planted(1.2, 0.3, [0.1, 0.15, 0.2, 0.3]))


def test_a_form_factor_below_a_flat_plates_is_refused():
    with pytest.raises(ShipError, match="below a flat plate"):
        run(analyse_tank, planted(0.9, 0.3, [0.12, 0.16, 0.2]))


def test_a_resistance_far_below_the_friction_alone_is_refused():
    with pytest.raises(ShipError, match="It is in newtons"):
        run(analyse_tank, example("ropax-model", tank={"model_resistance_n": [0.5]}))
