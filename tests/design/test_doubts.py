"""Each kind of slip is caught with its key named, and no sound ship is doubted."""

import csv
import re

import numpy as np
import pytest

from eedi_fleet.design.analyses.eedi import analyse_eedi, analyse_eexi
from eedi_fleet.design.analyses.match import analyse_match
from eedi_fleet.design.analyses.sweep import analyse_sweep
from eedi_fleet.design.analyses.tank import analyse_tank
from eedi_fleet.design.analyses.trial import analyse_trial
from eedi_fleet.design.doubts import doubt_ship
from eedi_fleet.design.remarks import Remarks, ShipError
from eedi_fleet.errors import ConfigError
from eedi_fleet.rules.eexi import average_mcr_kw, average_speed_kn
from eedi_fleet.rules.ship_types import SHIP_TYPES
from tests.design.ships import example, kamsarmax, mentions, plain
from tests.support import ROOT

MOTOR = {"rated_consumption_kw": 1500, "generator_efficiency": 0.95}
METHANOL = {"gas_fuel": "methanol", "pilot_sfc_g_kwh": 8}
DIESEL = {"fuel": "diesel", "sfc_g_kwh": 190}
# Type, deadweight, gross tonnage, speed and MCR of invented ships at the ends of what is built.
UNUSUAL = {
    "slow steamer": ("bulk_carrier", 82_000, 44_000, 11.5, 5500),
    "low-powered VLCC": ("tanker", 320_000, 160_000, 14.8, 18_500),
    "ore carrier": ("bulk_carrier", 400_000, 200_000, 14.8, 24_000),
    "largest containership": ("containership", 240_000, 235_000, 22, 58_000),
    "slowed containership": ("containership", 100_000, 92_000, 19, 68_000),
    "33-knot containership": ("containership", 27_000, 41_000, 31, 88_000),
    "coaster": ("general_cargo", 1200, 900, 9.5, 600),
    "bunker tanker": ("tanker", 3000, 2200, 9, 2000),
    "fast reefer": ("refrigerated_cargo", 12_000, 13_000, 22, 16_000),
    "fast ro-pax": ("roro_passenger", 6000, 32_000, 28, 50_000),
    "large catamaran": ("roro_passenger", 1000, 10_800, 37, 36_400),
    "50-knot catamaran": ("roro_passenger", 450, 7100, 50, 44_000),
    "small catamaran": ("passenger", 45, 480, 33, 4000),
    "hydrofoil": ("passenger", 30, 270, 42, 5600),
    "double-ended ferry": ("roro_passenger", 400, 2500, 10, 2400),
    "liner": ("cruise", 19_000, 149_000, 27, 86_000),
    "harbour tug": ("tug", 150, 450, 12, 5000),
    "icebreaker": ("other", 3000, 9000, 16, 19_000),
}


def warnings_of(file, analyse=None):
    remarks = Remarks()
    doubt_ship(file, remarks)
    if analyse:
        analyse(file, remarks)
    return remarks.warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"main_engines": {"fuel": "methanol"}}, r"'main_engines\[1\].sfc_g_kwh'.* 108% .* 360 g/kWh"),
        ({"main_engines": {"fuel": "ethanol"}}, r"'main_engines\[1\].sfc_g_kwh'.* 80% "),
        ({"auxiliary": {"fuel": "methanol"}}, "'auxiliary.sfc_g_kwh'"),
        ({"main_engines": METHANOL | {"gas_sfc_g_kwh": 140}}, r"'main_engines\[1\].gas_sfc_g_kwh'"),
        ({"main_engines": {"sfc_curve_kw": [4000, 9000], "sfc_curve_g_kwh": [170, 87]}}, "sfc_curve_g_kwh"),
        ({"main_engines": {"power_limit_kw": 65}}, "power_limit_kw.*percentage, write 7150"),
        ({"main_engines": {"power_limit_kw": 7.3}}, "power_limit_kw.*MW, write 7300"),
        ({"main_engines": {"mcr_kw": 11}}, "mcr_kw.*MW"),
        ({"shaft_generator": {"rated_output_kw": 500, "propulsion_limit_kw": 90}}, "propulsion_limit_kw.*write 9900"),
        ({"shaft_motor": MOTOR | {"power_limit_kw": 50}}, "'shaft_motor.power_limit_kw'.*write 750"),
        ({"auxiliary": {"power_kw": 0.53}}, "'auxiliary.power_kw'.*MW, write 530"),
        ({"corrections": {"csr_lightweight_t": 95_000}}, "csr_lightweight_t.*not the displacement"),
        ({"ship": {"limited_speed_kn": 15}}, "'ship.limited_speed_kn' is above"),
    ],
)
def test_the_impossible_is_refused(changes, words):
    with pytest.raises(ShipError, match=words):
        warnings_of(kamsarmax(**changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ship": {"speed_kn": 26.5}}, "'ship.speed_kn'.*km/h, write 14.3"),
        ({"ship": {"speed_kn": 7.36}}, "'ship.speed_kn'.*m/s, write 14.3"),
        ({"ship": {"speed_kn": 26.5}, "main_engines": None}, "'ship.speed_kn'.*km/h"),
        ({"ship": {"dwt_t": 820_000}}, "'ship.dwt_t' is 820,000"),
        ({"ship": {"dwt_t": 500_000}}, "too fast.*kW. Check it, .* and the tonnage"),
        ({"auxiliary": {"power_kw": 53}}, "'auxiliary.power_kw' is 53 kW"),
        ({"ship": {"dwt_t": 8200}}, "'ship.dwt_t'.*a digit"),
        ({"ship": {"dwt_t": 82}}, "'ship.dwt_t' is 82,"),
        ({"ship": {"dwt_t": 44_000, "gross_tonnage": 82_000}}, "gross_tonnage.*swapped"),
        ({"ship": {"cargo_volume_m3": 3_400_000 / 4}}, "cargo_volume_m3.*cubic feet"),
        ({"ship": {"contract_date": "2021-01-01", "keel_date": "2020-01-01"}}, "contract_date.*swapped"),
        ({"ship": {"delivery_date": "2202-01-01"}}, "delivery_date.*2202"),
        ({"ship": {"speed_kn": None}, "main_engines": {"mcr_kw": 11}}, "mcr_kw.*not MW"),
        ({"ship": {"drive": "steam_turbine"}}, "sfc_g_kwh.*boilers"),
        ({"main_engines": {"mcr_kw": 1100}}, "too fast.*mcr_kw"),
        ({"main_engines": {"sfc_g_kwh": 124}}, "horsepower-hour, write 169"),
        ({"main_engines": {"sfc_g_kwh": 360}}, "sfc_g_kwh.* 23% "),
        ({"main_engines": {"power_limit_kw": 1500}}, "power that is left"),
        ({"main_engines": [DIESEL | {"mcr_kw": 11_000}, DIESEL | {"mcr_kw": 5.5}]}, r"\[2\].mcr_kw.*MW"),
        ({"auxiliary": {"power_kw": 0}}, "'auxiliary.power_kw' is 0"),
        ({"auxiliary": {"power_kw": 53_000}}, "'auxiliary.power_kw'.*installed"),
        ({"shaft_generator": {"rated_output_kw": 1.2}}, "rated_output_kw.*not MW"),
        ({"shaft_motor": MOTOR | {"generator_efficiency": 0.42}}, "generator_efficiency"),
        ({"innovations": [{"kind": "mechanical", "power_kw": 5000, "availability": 1}]}, r"innovations\[1\]"),
        ({"fuel_tanks": [{"fuel": "lng", "volume_m3": 600_000}]}, "volume_m3.*litres"),
        ({"fuel_tanks": [{"fuel": "lng", "volume_m3": 600, "density_kg_m3": 991}]}, "density_kg_m3"),
        ({"corrections": {"csr_lightweight_t": 70_000}}, "csr_lightweight_t"),
        ({"corrections": {"dwt_without_enhancement_t": 96_000}}, "dwt_without_enhancement_t"),
        ({"hull": {"length_m": 229, "breadth_m": 14.4, "draught_m": 32.3}}, "breadth_m.*swapped"),
        ({"hull": {"length_m": 590, "breadth_m": 105, "draught_m": 47}}, "in feet"),
    ],
)
def test_the_unlikely_is_a_warning(changes, words):
    assert re.search(words, "\n".join(warnings_of(kamsarmax(**changes))))


@pytest.mark.parametrize(
    "analyse", [analyse_match, analyse_tank, lambda *both: analyse_sweep(*both, ["speed"], count=2)]
)
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"hull": {"wake_fraction": 0.658}}, "1 − w, write 0.342"),
        ({"hull": {"wake_fraction": 0.21, "thrust_deduction": 0.342}}, "swapped"),
        ({"hull": {"thrust_deduction": 0.021}}, "'hull.thrust_deduction'"),
        ({"hull": {"wetted_surface_m2": 82_000}}, "'hull.wetted_surface_m2'"),
        ({"propeller": {"diameter_m": 3.2, "pitch_ratio": 0.8}}, "radius"),
        ({"propulsion": {"engine_margin": 0.65}}, "left unused"),
        ({"propulsion": {"shaft_efficiency": 0.7}}, "'propulsion.shaft_efficiency'"),
        ({"propulsion": {"gear_ratio": 0.2}}, "not the reverse"),
    ],
)
@pytest.mark.slow
def test_every_command_that_sizes_an_engine_doubts_its_inputs(analyse, changes, words):
    remarks = Remarks()
    try:
        analyse(example("tank-series", **changes), remarks)
    except ShipError:
        # Such a slip may also take the calculation out of its range, and the warning is then shown beside the error.
        assert "wetted_surface_m2" in changes["hull"]
    assert mentions(remarks.warnings, words)


@pytest.mark.parametrize("analyse", [analyse_trial, analyse_eexi])
@pytest.mark.parametrize(("key", "factor", "words"), [("speed_kn", 1.852, "km/h"), ("power_kw", 0.001, "in MW")])
def test_a_trial_in_other_units(analyse, key, factor, words):
    runs = {key: [value * factor for value in getattr(example("sea-trial").trial, key)]}
    assert mentions(warnings_of(example("sea-trial", trial=runs), analyse), words)


def test_a_resistance_in_kilonewtons_is_no_effective_power():
    hull = {"effective_power_kw": [345, 375, 409, 448, 494, 550, 617]}
    assert mentions(warnings_of(example("handysize", hull=hull), analyse_match), "'hull.effective_power_kw'")


@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("auxiliary_in_mw", "auxiliary.power_kw"),
        ("limit_as_percentage", "power_limit_kw"),
        ("methanol_with_diesel_sfc", "sfc_g_kwh"),
        ("speed_in_kmh", "ship.speed_kn"),
    ],
)
def test_the_shared_slips(name, key):
    try:
        said = warnings_of(example(f"cases/ships/{name}"))
    except ConfigError as error:
        said = [str(error)]
    assert mentions(said, key)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "analyse"),
    [
        *((name, analyse_eedi) for name in ("handysize", "dual-fuel", "holtrop-hull", "tank-series", "eexi-file")),
        ("handysize", analyse_match),
        ("handysize", lambda *both: analyse_sweep(*both, ["speed"], count=3)),
        ("sea-trial", analyse_trial),
        ("sea-trial", analyse_eexi),
        ("tank-series", analyse_tank),
        ("tank-series", analyse_match),
    ],
)
def test_no_bundled_example_is_doubted(name, analyse):
    assert warnings_of(example(name), analyse) == []


@pytest.mark.slow
def test_no_published_ship_is_doubted():
    with (ROOT / "data" / "published_ships.csv").open(encoding="utf-8") as text:
        ships = [(row["ship_type"], row["dwt_t"], row["speed_kn"], row["mcr_kw"]) for row in csv.DictReader(text)]
    # IMO's sample technical file.
    for ship in [*ships, ("bulk_carrier", 150_000, 14.25, 15_000)]:
        assert warnings_of(plain(*ship), analyse_eedi) == []
    # The plain ship of IACS PR 38, which has no type.
    for ship_type in ("bulk_carrier", "containership", "general_cargo", "other"):
        assert warnings_of(plain(ship_type)) == []


@pytest.mark.parametrize("name", UNUSUAL)
def test_no_unusual_ship_is_doubted(name):
    ship_type, dwt_t, gross_tonnage, speed_kn, mcr_kw = UNUSUAL[name]
    assert warnings_of(plain(ship_type, dwt_t, speed_kn, mcr_kw, ship={"gross_tonnage": gross_tonnage})) == []


@pytest.mark.parametrize(("ship_type", "fuel", "sfc"), [("lng_carrier", "lng", 285), ("tanker", "hfo", 340)])
def test_a_steam_ship_is_not_doubted(ship_type, fuel, sfc):
    changes = {"ship": {"drive": "steam_turbine"}, "main_engines": {"fuel": fuel, "sfc_g_kwh": sfc}, "auxiliary": None}
    assert warnings_of(plain(ship_type, 75_000, 19, 27_000, **changes), analyse_eedi) == []


@pytest.mark.parametrize("ship_type", SHIP_TYPES)
def test_ships_around_imos_averages_are_sound_in_knots_and_doubted_in_kmh(ship_type):
    sizes = {
        "bulk_carrier": (10_000, 400_000),
        "tanker": (4000, 320_000),
        "containership": (8000, 220_000),
        "combination_carrier": (20_000, 200_000),
        "lng_carrier": (20_000, 130_000),
        "gas_carrier": (3000, 60_000),
        "roro_passenger": (1000, 10_000),
        "cruise": (25_000, 200_000),
        "vehicle_carrier": (10_000, 30_000),
    }.get(ship_type, (4000, 20_000))
    # From the best two-stroke engines to ordinary four-stroke ones.
    sfcs = {"diesel": (155, 220), "hfo": (165, 230), "lng": (130, 185), "methanol": (320, 450), "ethanol": (240, 330)}
    random, caught = np.random.default_rng(0), 0
    for _ in range(40):
        size, pace = np.exp(random.uniform(*np.log(sizes))), random.uniform(0.75, 1.1)
        speed_kn = float(average_speed_kn(ship_type, size) * pace)
        mcr_kw = float(average_mcr_kw(ship_type, size) * pace**3 * random.uniform(0.75, 1.35))
        fuel = str(random.choice(list(sfcs)))
        changes = {"main_engines": {"fuel": fuel, "sfc_g_kwh": random.uniform(*sfcs[fuel])}}
        if ship_type == "cruise":
            changes["ship"] = {"dwt_t": None, "gross_tonnage": size}
        assert warnings_of(plain(ship_type, size, speed_kn, mcr_kw, **changes)) == []
        caught += mentions(warnings_of(plain(ship_type, size, 1.852 * speed_kn, mcr_kw, **changes)), "km/h")
    assert caught == 40
