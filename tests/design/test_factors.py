"""Each correction factor from a ship's particulars, against its formula written out by hand."""

import math

import pytest
from pytest import approx

from eedi_fleet.design.analyses.eedi import analyse_eedi
from eedi_fleet.design.remarks import ShipError
from tests.design.ships import mentions, plain, remarks_of, run

HULL = {"length_m": 180, "breadth_m": 30, "draught_m": 9, "block_coefficient": 0.7}
VOLUME_M3 = 180 * 30 * 9 * 0.7
FROUDE = 0.5144 * 20 / math.sqrt(9.81 * 180)
SLENDERNESS = 180 / VOLUME_M3 ** (1 / 3)
ICE_IA = 1.0099 + 95.1 / 20_000

CASES = {
    "ro-ro cargo": (
        {"ship_type": "roro_cargo", "hull": HULL},
        {"f_j": 1 / (FROUDE**2 * 6**0.5 * (30 / 9) ** 0.75 * SLENDERNESS)},
    ),
    "ro-pax": (
        {"ship_type": "roro_passenger", "dwt_t": 5000, "ship": {"gross_tonnage": 40_000}, "hull": HULL},
        {"f_j": 1 / (FROUDE**2.5 * 20**0.75 * SLENDERNESS), "f_c": 0.5**-0.8},
    ),
    "fast general cargo": (
        {"ship_type": "general_cargo", "hull": HULL},
        {"f_j": 0.174 / ((0.5144 * 20 / math.sqrt(9.81 * VOLUME_M3 ** (1 / 3))) ** 2.3 * 0.7**0.3)},
    ),
    "general cargo above the Froude cap": (
        {"ship_type": "general_cargo", "speed_kn": 25, "hull": HULL},
        {"f_j": 0.174 / (0.6**2.3 * 0.7**0.3)},
    ),
    "cargo gear": (
        {
            "ship_type": "general_cargo",
            "speed_kn": 12,
            "hull": HULL,
            "corrections": {"crane_loads_t": [40, 60], "crane_reaches_m": [25, 20], "dwt_without_ramps_t": 20_200},
        },
        {"f_l": (1 + (0.0519 * 2200 + 2 * 32.11) / 20_000) * 1.01},
    ),
    "ice IA at the least f_j": (
        {"hull": HULL, "corrections": {"ice_class": "ia"}},
        {"f_j": 0.3918 * 20_000**0.0556, "f_i": ICE_IA * 0.80 / 0.7, "f_m": 1.05},
    ),
    "ice IA at f_j0": (
        {"mcr_kw": 6000, "hull": HULL | {"block_coefficient": 0.85}, "corrections": {"ice_class": "ia"}},
        {"f_j": 17.207 * 20_000**0.5705 / 6000, "f_i": ICE_IA, "f_m": 1.05},
    ),
    "ice IA Super reefer": (
        {"ship_type": "refrigerated_cargo", "corrections": {"ice_class": "ia_super"}},
        {"f_j": 0.5254 * 20_000**0.0357, "f_i": 1.0151 + 228.7 / 20_000, "f_m": 1.05},
    ),
    "ice IB tanker with its own reference block": (
        {"ship_type": "tanker", "hull": HULL, "corrections": {"ice_class": "ib", "reference_block_coefficient": 0.8}},
        {"f_j": 0.7783 * 20_000**0.0145, "f_i": (1.0067 + 62.7 / 20_000) * 0.8 / 0.7},
    ),
    "ice IC containership": (
        {"ship_type": "containership", "corrections": {"ice_class": "ic"}},
        {"f_i": 1.0041 + 58.5 / 20_000},
    ),
    "shuttle tanker": (
        {"ship_type": "tanker", "dwt_t": 120_000, "corrections": {"shuttle_tanker": True}},
        {"f_j": 0.77},
    ),
    "structure": (
        {"corrections": {"csr_lightweight_t": 5000, "dwt_without_enhancement_t": 20_400}},
        {"f_i": 1.02 * 1.02},
    ),
    "chemical tanker": (
        {"ship_type": "tanker", "ship": {"cargo_volume_m3": 25_000}, "corrections": {"chemical_tanker": True}},
        {"f_c": 0.8**-0.7 - 0.014},
    ),
    "dense chemical tanker": (
        {"ship_type": "tanker", "ship": {"cargo_volume_m3": 20_000}, "corrections": {"chemical_tanker": True}},
        {},
    ),
    "gas carrier for LNG": (
        {"ship_type": "gas_carrier", "ship": {"cargo_volume_m3": 40_000}, "corrections": {"carries_lng": True}},
        {"f_c": 0.5**-0.56},
    ),
    "gas carrier for LPG": ({"ship_type": "gas_carrier", "ship": {"cargo_volume_m3": 40_000}}, {}),
    "wood-chip carrier": ({"ship": {"cargo_volume_m3": 40_000}}, {"f_c": 0.5**-0.15}),
    "ordinary bulk carrier": ({"ship": {"cargo_volume_m3": 26_000}}, {}),
    "vehicle carrier": ({"ship_type": "vehicle_carrier", "ship": {"gross_tonnage": 70_000}}, {}),
}


@pytest.mark.slow
@pytest.mark.parametrize(("particulars", "earned"), CASES.values(), ids=CASES)
def test_factors_and_their_place_in_the_formula(particulars, earned):
    calculation = run(analyse_eedi, plain(**particulars)).calculation
    factors = dict.fromkeys(("f_j", "f_i", "f_c", "f_l", "f_m"), 1.0) | earned
    assert calculation.factors == approx(factors)

    powers = calculation.powers
    numerator = 3.206 * (factors.pop("f_j") * powers.main_kw[0] * 190 + powers.auxiliary_kw * 215)
    transport = calculation.capacity * particulars.get("speed_kn", 20)
    assert calculation.index == approx(numerator / (math.prod(factors.values()) * transport))


@pytest.mark.parametrize(
    ("ship_type", "expected"),
    [
        ("bulk_carrier", 0.0429 * math.log(20_000) + 0.294),
        ("tanker", 0.0238 * math.log(20_000) + 0.526),
        ("containership", 0.0208 * math.log(14_000) + 0.633),
        ("gas_carrier", None),
    ],
)
def test_standard_weather_factor(ship_type, expected):
    assert run(analyse_eedi, plain(ship_type)).weather_factor == approx(expected)


@pytest.mark.parametrize(
    ("particulars", "words"),
    [
        ({"ship_type": "general_cargo"}, "f_j is taken as 1"),
        ({"ship_type": "tanker", "hull": HULL, "corrections": {"ice_class": "ib"}}, "Sources disagree"),
        (CASES["ro-pax"][0], "electric power table"),
    ],
)
def test_a_doubtful_default_is_a_warning(particulars, words):
    assert mentions(remarks_of(analyse_eedi, plain(**particulars)).warnings, words)


@pytest.mark.parametrize(
    ("particulars", "key"),
    [
        ({"ship_type": "roro_cargo"}, "hull.length_m"),
        ({"ship_type": "roro_passenger", "hull": HULL}, "ship.gross_tonnage"),
        ({"ship_type": "vehicle_carrier"}, "ship.gross_tonnage"),
        ({"ship_type": "tanker", "corrections": {"chemical_tanker": True}}, "ship.cargo_volume_m3"),
        ({"ship_type": "tanker", "corrections": {"shuttle_tanker": True}}, "corrections.shuttle_tanker"),
    ],
)
def test_a_factor_that_cannot_be_worked_out_names_its_key(particulars, key):
    with pytest.raises(ShipError, match=key):
        run(analyse_eedi, plain(**particulars))
