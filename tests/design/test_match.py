"""The B series, Keller's check and the three matching cases."""

import csv
import math
from importlib.resources import files

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from eedi_fleet.design.analyses.match import analyse_match
from eedi_fleet.design.hydro.matching import brake_power_kw, hull_efficiency
from eedi_fleet.design.hydro.propeller import b_series, keller_area_ratio
from eedi_fleet.design.remarks import ShipError
from eedi_fleet.errors import InputError
from tests.design.ships import example, mentions, remarks_of, run

BOTH_FILES = pytest.mark.parametrize("name", ["handysize", "cases/handysize"])
# Straight lines, so that the operating point has a closed form.
ADVANCE_RATIOS = [0.1, 0.3, 0.5, 0.7]
OWN_PROPELLER = {
    "series": None,
    "advance_ratios": ADVANCE_RATIOS,
    "thrust_coefficients": [0.35 - 0.4 * j for j in ADVANCE_RATIOS],
    "torque_coefficients": [0.04 - 0.04 * j for j in ADVANCE_RATIOS],
}


def match(name="handysize", changes=None, **options):
    return run(analyse_match, example(name, **(changes or {})), **options)


def warnings_of(changes=None, **options):
    return remarks_of(analyse_match, example("handysize", **(changes or {})), **options).warnings


@pytest.mark.parametrize(
    ("j", "pitch_ratio", "area_ratio", "blades", "thrust", "torque", "efficiency"),
    [
        (0, 1.0, 0.70, 4, 0.454739, 0.0675384, 0),
        (0.5, 1.0, 0.70, 4, 0.271033, 0.0434326, 0.4966),
        (0.4, 0.7, 0.55, 4, 0.163956, 0.0202513, 0.5154),
        (0.6, 0.8, 0.50, 3, 0.118115, 0.0171774, 0.6566),
        (0.7, 1.0, 0.75, 5, 0.190011, 0.0327597, 0.6462),
        (0.9, 1.2, 0.85, 6, 0.204242, 0.0423623, 0.6906),
    ],
)
def test_b_series(j, pitch_ratio, area_ratio, blades, thrust, torque, efficiency):
    curves = b_series(blades, area_ratio, pitch_ratio)
    assert curves.thrust(j) == approx(thrust, abs=5e-7)
    assert curves.torque(j) == approx(torque, abs=5e-8)
    assert curves.efficiency(j) == approx(efficiency, abs=5e-5)


@pytest.mark.parametrize(("quantity", "count", "checksum"), [("KT", 39, -0.0337731941), ("KQ", 47, 0.0098693749)])
def test_the_b_series_table_is_whole(quantity, count, checksum):
    lines = files("eedi_fleet.design.hydro").joinpath("wageningen_b.csv").read_text(encoding="utf-8").splitlines()
    terms = [float(row[1]) for row in csv.reader(lines) if row[0] == quantity]
    assert (len(terms), sum(terms)) == (count, approx(checksum, abs=5e-11))


@given(st.integers(2, 7), st.floats(0.3, 1.05), st.floats(0.5, 1.4))
def test_b_series_curves_end_where_thrust_does(blades, area_ratio, pitch_ratio):
    curves = b_series(blades, area_ratio, pitch_ratio)
    assert curves.thrust(curves.highest) == approx(0, abs=1e-9)
    assert all(curves.thrust(curves.highest * step / 10) > 0 for step in range(10))


def test_keller():
    assert keller_area_ratio(1.2e6, 7, 4, 9, 1025, single_screw=True) == approx(0.52301, abs=5e-6)
    assert keller_area_ratio(1.2e6, 7, 4, 9, 1025, single_screw=False) == approx(0.42301, abs=5e-6)


def test_rens_power_follows_from_the_energy_chain():
    assert brake_power_kw(3227.5, 0.15, hull_efficiency(0.342, 0.21) * 0.634 * 1.046, 0.99) == approx(4707, rel=1e-3)


@BOTH_FILES
def test_case_1(name):
    result = match(name)
    assert (result.pitch_ratio, result.advance_ratio) == approx((0.792, 0.483), abs=5e-4)
    assert result.open_water_efficiency == approx(0.5820, abs=5e-5)
    assert result.rpm == approx(92.0, abs=0.05)
    assert result.brake_power_kw == approx(5129, abs=0.5)
    assert result.mcr_kw == approx(5129 / 0.75, abs=1)
    assert result.attained_eedi == approx(3.206 * 5129 * (160.75 + 215 / 15) / (38_800 * 14), rel=1e-4)


@pytest.mark.slow
@BOTH_FILES
@pytest.mark.parametrize(("power_kw", "speed_kn"), [(4575, 13.57), (6408, 14.78)])
def test_case_3(name, power_kw, speed_kn):
    assert match(name, power_kw=power_kw).speed_kn == approx(speed_kn, abs=5e-3)


@settings(max_examples=12)
@given(
    st.floats(12.5, 15.5),
    st.sampled_from([{}, {"pitch_ratio": 0.9}, {"count": 2, "diameter_m": 4.5}, OWN_PROPELLER]),
    st.floats(0, 0.3),
)
@pytest.mark.slow
def test_cases_2_and_3_invert_case_1(speed_kn, propeller, sea_margin):
    changes = {"propeller": propeller, "propulsion": {"sea_margin": sea_margin}}
    first = match(changes=changes, speed_kn=speed_kn)
    second = match(changes=changes, speed_kn=speed_kn, power_kw=first.brake_power_kw)
    third = match(changes=changes, power_kw=first.brake_power_kw)
    assert (first.case, second.case, third.case) == (1, 2, 3)
    for inverse in (second, third):
        assert (inverse.speed_kn, inverse.effective_power_kw) == approx((speed_kn, first.effective_power_kw))
        assert inverse.rpm == approx(first.rpm, rel=1e-4)


@pytest.mark.parametrize("pitch_ratio", [0.5, 0.7, 0.78, 0.8, 1.0, 1.4])
def test_no_other_pitch_is_more_efficient(pitch_ratio):
    assert match(changes={"propeller": {"pitch_ratio": pitch_ratio}}).open_water_efficiency < 0.58205


@pytest.mark.parametrize("count", [1, 2])
def test_an_open_water_table(count):
    result = match(changes={"propeller": OWN_PROPELLER | {"count": count}, "propulsion": {"gear_ratio": 5}})
    speed_m_s = 14 * 1852 / 3600
    advance_m_s, thrust_n = speed_m_s * (1 - 0.342), 1.15 * 3_227_500 / speed_m_s / 0.79 / count
    loading = thrust_n / (1026 * advance_m_s**2 * 6.4**2)
    j = (math.sqrt(0.4**2 + 4 * loading * 0.35) - 0.4) / (2 * loading)
    revolutions = advance_m_s / (j * 6.4)
    torque_nm = (0.04 - 0.04 * j) * 1026 * revolutions**2 * 6.4**5
    assert (result.rpm, result.engine_rpm) == approx((60 * revolutions, 300 * revolutions))
    assert result.brake_power_kw == approx(count * 2 * math.pi * revolutions * torque_nm / (1.046 * 0.99) / 1000)
    least = 2.2 * thrust_n / ((99_047 + 1026 * 9.81 * (9.5 - 3.2)) * 6.4**2) + (0.2 if count == 1 else 0.1)
    assert result.cavitation.least_area_ratio == approx(least)


def test_the_sfc_curve_is_read_at_the_matched_power():
    result = match(changes={"main_engines": {"sfc_curve_kw": [4000, 6000], "sfc_curve_g_kwh": [160, 170]}})
    assert result.attained_eedi == approx(3.206 * 5129 * (165.645 + 215 / 15) / (38_800 * 14), rel=1e-4)


def test_beyond_the_sfc_curve_there_is_no_eedi():
    changes = {"main_engines": {"sfc_curve_kw": [3000, 5000], "sfc_curve_g_kwh": [160, 170]}}
    assert match(changes=changes).attained_eedi is None
    assert mentions(warnings_of(changes), "'main_engines[1].sfc_curve_kw' covers 3000 to 5000 kW")


def test_in_calm_water_the_same_propeller_takes_p_me():
    result = match(changes={"propulsion": {"engine_margin": 0.1}})
    calm = {"propulsion": {"sea_margin": 0}, "propeller": {"pitch_ratio": result.pitch_ratio}}
    speed_kn = result.calm_water.reference_speed_kn
    assert match(changes=calm, speed_kn=speed_kn).brake_power_kw == approx(0.75 * 5129 / 0.9, rel=1e-4)
    assert result.calm_water.attained_eedi == approx(result.attained_eedi * 14 / speed_kn)


def test_a_sparse_curve_follows_its_power_law():
    hull = {"speeds_kn": [10, 20], "effective_power_kw": [1000, 8000]}
    assert match(changes={"hull": hull}).effective_power_kw == approx(14**3)


def test_a_tank_test_feeds_the_match():
    # The fourth run: 1.16 m/s at 1:30.
    speed_m_s = 1.16 * math.sqrt(30)
    friction = 0.067 / (math.log10(speed_m_s * 179.95 / 1.1883e-6) - 2) ** 2
    total = 1.3 * friction + 0.5 * (speed_m_s**2 / (9.81 * 179.95)) ** 2 + 0.0004
    expected_kw = total * 0.5 * 1025 * 179.95 * (1.7 * 9.5 + 0.82 * 32) * speed_m_s**3 / 1000
    assert match("tank-series", speed_kn=speed_m_s * 3600 / 1852).effective_power_kw == approx(expected_kw, rel=2e-4)


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({}, {"speed_kn": 15}, "Keller's minimum"),
        ({}, {"speed_kn": 14, "power_kw": 3000}, "The hull needs 3,228 kW"),
        ({}, {"speed_kn": 17, "power_kw": 3000}, "is not extrapolated"),
        ({"propeller": {"diameter_m": 10}}, {}, "exceeds 'hull.draught_m'"),
        ({"propeller": {"diameter_m": 15}}, {}, "edge of the B series"),
        ({"propulsion": {"engine_margin": 0.1, "sea_margin": 0}}, {}, "understated"),
        ({"propeller": OWN_PROPELLER | {"thrust_coefficients": [0.031, 0.23, 0.15, 0.07]}}, {}, "rises with J"),
    ],
)
def test_warnings(changes, options, words):
    assert mentions(warnings_of(changes, **options), words)


def test_a_point_within_every_range_has_no_warning():
    assert warnings_of(speed_kn=13) == []


@pytest.mark.parametrize(
    ("changes", "options", "words"),
    [
        ({}, {"speed_kn": 12.4}, "'hull.speeds_kn' covers 12.5 to 15.5 kn"),
        ({}, {"power_kw": 9000}, "not extrapolated"),
        ({"propeller": None}, {}, "'propeller' is missing"),
        ({"propeller": {"area_ratio": 0.2}}, {}, "'propeller.area_ratio' is outside the B series"),
        ({"propeller": {"blades": None}}, {}, "'propeller.blades' is missing"),
        ({"hull": {"wake_fraction": None}}, {}, "'hull.wake_fraction' is missing"),
        ({"propeller": OWN_PROPELLER | {"diameter_m": 0.8}}, {}, "beyond the open-water curves"),
        ({"propeller": OWN_PROPELLER | {"torque_coefficients": [0.36, 0.28, 0.2, 0.12]}}, {}, "not 10·K_Q"),
    ],
)
def test_refusals(changes, options, words):
    with pytest.raises(ShipError, match=words):
        match(changes=changes, **options)


@pytest.mark.parametrize("options", [{"case": 1, "power_kw": 5000}, {"case": 3, "speed_kn": 14}])
def test_an_option_that_the_case_would_ignore_is_refused(options):
    with pytest.raises(InputError, match="Leave out"):
        match(**options)
