"""Sweeps against Ren's sensitivities, against closed forms, and against the same ship typed into a file."""

import math

import pytest
from pytest import approx

from eedi_fleet.design.analyses.sweep import analyse_sweep
from eedi_fleet.design.remarks import ShipError
from eedi_fleet.errors import InputError
from tests.design.ships import example, mentions, plain, remarks_of, run

# P_E = V³ and a fixed efficiency, so that MCR = 2·V³ and each limit has a closed form.
CUBIC = {
    "hull": {"speeds_kn": [10, 17], "effective_power_kw": [1000, 4913]},
    "propulsion": {"propulsive_efficiency": 2 / 3, "shaft_efficiency": 1},
}
CO2_G_PER_MCR_KW = 3.206 * (0.75 * 190 + 0.05 * 215)
REQUIRED = [961.79 * 40_000**-0.477 * share for share in (1, 0.9, 0.8, 0.7)]


def sweep(file, name, start=None, stop=None, count=2):
    return run(analyse_sweep, file, [name], start, stop, count).sweeps[0]


def cubic(ship_type="bulk_carrier"):
    return plain(ship_type, 40_000, 14, **CUBIC)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["handysize", "cases/handysize"])
@pytest.mark.parametrize(
    ("parameter", "start", "stop", "ratio"),
    [("speed", 12.6, 14, 0.777), ("effective_power", 0.9 * 3227.5, 3227.5, 0.878), ("diameter", 6.4, 7.04, 0.957)],
)
def test_rens_three_changes_of_10_percent(name, parameter, start, stop, ratio):
    result = sweep(example(name, main_engines={"sfc_g_kwh": 190}), parameter, start, stop)
    base, other = sorted(result.points, key=lambda point: point.value != result.base_value)
    assert other.attained_eedi / base.attained_eedi == approx(ratio, abs=5e-4)


def test_the_speed_and_power_that_meet_each_phase():
    for solution, required in zip(sweep(cubic(), "speed").solutions, REQUIRED, strict=True):
        speed_kn = math.sqrt(required * 40_000 / (2 * CO2_G_PER_MCR_KW))
        (limit,) = solution.limits
        assert (solution.outcome, limit.bound) == ("part", "at_most")
        assert (limit.point.value, limit.point.mcr_kw) == approx((speed_kn, 2 * speed_kn**3))
        assert limit.point.attained_eedi <= required * (1 + 1e-12)
        assert limit.point.below_minimum_power == (2 * speed_kn**3 < 0.0763 * 40_000 + 3374.3)


def test_deadweight_scales_power_by_the_admiralty_coefficient():
    last = sweep(cubic(), "deadweight", 40_000, 60_000).points[-1]
    assert last.effective_power_kw == approx(14**3 * 1.5 ** (2 / 3))
    assert last.attained_eedi == approx(2 * last.effective_power_kw * CO2_G_PER_MCR_KW / (60_000 * 14))
    assert last.required_eedi[0] == approx(961.79 * 60_000**-0.477)


@pytest.mark.slow
def test_a_larger_propeller_meets_a_phase_or_none_does():
    solutions = sweep(example("handysize"), "diameter").solutions
    assert [solution.outcome for solution in solutions] == ["all", "part", "part", "none"]
    (limit,) = solutions[2].limits
    rebuilt = run(analyse_sweep, example("handysize", propeller={"diameter_m": limit.point.value}), ["speed"], 14, 14.1)
    assert limit.bound == "at_least"
    assert rebuilt.attained_eedi == approx(0.8 * 961.79 * 38_800**-0.477)


def test_every_limit_is_found_across_a_step_in_the_rule():
    hull = {"speeds_kn": [10], "effective_power_kw": [3250]}
    file = plain("containership", 30_000, 10, hull=hull, propulsion=CUBIC["propulsion"])
    # The EEDI is factor · DWT^(−1/3), and phase 3 steps from 30% to 35% at 40,000 DWT.
    factor = 6500 * CO2_G_PER_MCR_KW / (0.7 * 10 * 30_000 ** (2 / 3))
    first, second = ((factor / (share * 174.22)) ** (1 / (1 / 3 - 0.201)) for share in (0.7, 0.65))
    limits = sweep(file, "deadweight", 20_000, 55_000).solutions[3].limits
    assert [limit.bound for limit in limits] == ["at_least", "at_most", "at_least"]
    assert [limit.point.value for limit in limits] == approx([first, 40_000, second])
    assert limits[1].point.value < 40_000


def test_a_type_without_a_line_has_nothing_to_meet():
    assert {solution.outcome for solution in sweep(cubic("tug"), "speed").solutions} == {"not_applicable"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("parameter", "base_value", "ratios"),
    [
        ("length", 205, (1.1, 1, 1, 1)),
        ("breadth", 32, (1, 1.1, 1, 1)),
        ("draught", 10, (1, 1, 1.1, 1)),
        ("length_breadth", 205 / 32, (1.1**0.5, 1.1**-0.5, 1, 1)),
        ("breadth_draught", 3.2, (1, 1.1**0.5, 1.1**-0.5, 1)),
        ("prismatic", 37_500 / (65_600 * 0.98), (1, 1, 1, 1.1)),
    ],
)
def test_a_hull_sweep_gives_the_ship_that_the_manual_describes(parameter, base_value, ratios):
    length, breadth, draught, fullness = ratios
    volume = math.prod(ratios)
    hull = {
        "length_m": 205 * length,
        "breadth_m": 32 * breadth,
        "draught_m": 10 * draught,
        "displacement_m3": 37_500 * volume,
        "waterplane_coefficient": 0.75 + 2 / 3 * 37_500 / 65_600 * (fullness - 1),
        "bulb_area_m2": 20 * breadth * draught,
        "bulb_height_m": 4 * draught,
        "transom_area_m2": 16 * breadth * draught,
    }
    typed = run(analyse_sweep, example("holtrop-hull", hull=hull, ship={"dwt_t": 27_000 * volume}), ["speed"])
    base, varied = sweep(example("holtrop-hull"), parameter, base_value, 1.1 * base_value).points
    assert base.effective_power_kw == approx(23_063, rel=1e-3)
    assert (varied.dwt_t, varied.attained_eedi) == approx((27_000 * volume, typed.attained_eedi))


def test_holtrop_is_scaled_to_a_given_curve():
    curve = {"speeds_kn": [25], "effective_power_kw": [20_000]}
    estimated, scaled = (sweep(example("holtrop-hull", hull=hull), "length", 205, 230).points for hull in ({}, curve))
    assert scaled[0].effective_power_kw == approx(20_000)
    assert scaled[1].effective_power_kw == approx(estimated[1].effective_power_kw * 20_000 / 23_063, rel=1e-3)


def test_a_curve_far_from_holtrops_is_doubted():
    file = example("holtrop-hull", hull={"speeds_kn": [25], "effective_power_kw": [60_000]})
    assert mentions(remarks_of(analyse_sweep, file, ["length"]).warnings, "far from the given curve")


def test_a_point_outside_holtrops_range_carries_its_warning():
    shallow, base = sweep(example("holtrop-hull"), "draught", 7.5, 10).points
    assert mentions(shallow.warnings, "B/T is outside Holtrop and Mennen's range")
    assert base.warnings == []


def test_speeds_beyond_the_curve_are_left_out_and_named():
    result = sweep(cubic(), "speed", 8, 20, 7)
    assert [point.value for point in result.points] == [10, 12, 14, 16]
    assert result.searched == (10, 17)
    assert mentions(remarks_of(analyse_sweep, cubic(), ["speed"], 8, 20, 7).warnings, "Speed 8, 18, 20 kn: Left out.")


@pytest.mark.slow
def test_by_default_every_sweep_that_the_file_allows_is_run():
    assert [each.parameter for each in run(analyse_sweep, cubic()).sweeps] == ["speed", "effective_power", "deadweight"]
    assert mentions(remarks_of(analyse_sweep, cubic()).notes, "No sweep of diameter: 'propeller' is missing")
    assert len(run(analyse_sweep, example("holtrop-hull")).sweeps) == 9


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ((["lenght"],), InputError, "Did you mean 'length'"),
        (([], 10, 12), InputError, "exactly one --vary"),
        ((["speed"], 15, 12), InputError, "must be below --to"),
        ((["speed"], math.nan, 12), InputError, "must be below --to"),
        ((["speed"], 18, 20), ShipError, "is not extrapolated"),
        ((["length"],), ShipError, "hull.length_m"),
    ],
)
def test_refusals(arguments, error, words):
    with pytest.raises(error, match=words):
        run(analyse_sweep, cubic(), *arguments)
