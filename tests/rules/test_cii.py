"""The CII against IMO's worked example and tables, and values worked out by hand from them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eedi_fleet.rules import cii
from eedi_fleet.rules.ship_types import SHIP_TYPES


def test_the_worked_example_of_mepc_354():
    boundaries = cii.boundaries("bulk_carrier", 80_000)
    assert 10 * boundaries == pytest.approx([8.6, 9.4, 10.6, 11.8])
    assert "ABCDE"[cii.grade(9 / 10, boundaries)] == "B"


def test_a_value_on_a_boundary_takes_the_better_rating():
    boundaries, on = cii.boundaries("bulk_carrier", 80_000), np.array([8.6, 9.4, 10.6, 11.8])
    assert cii.grade(on / 10, boundaries).tolist() == [0, 1, 2, 3]
    assert cii.grade((on + 1e-6) / 10, boundaries).tolist() == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("ship_type", "edge", "below", "from_edge"),
    [
        ("gas_carrier", 65_000, 6.812, 15.523),
        ("lng_carrier", 100_000, 6.248, 9.827),
        ("vehicle_carrier", 30_000, 11.106, 8.280),
    ],
)
def test_the_lines_jump_at_band_edges(ship_type, edge, below, from_edge):
    reference = cii.cii_line(ship_type, np.array([edge - 0.01, edge])).reference
    assert reference == pytest.approx([below, from_edge], abs=5e-4)


@pytest.mark.parametrize(
    ("ship_type", "capacity", "expected"),
    [
        ("bulk_carrier", 80_000, 4745 * 80_000**-0.622),
        ("bulk_carrier", 400_000, 4745 * 279_000**-0.622),
        ("tanker", 400_000, 5247 * 400_000**-0.610),
        ("containership", 50_000, 1984 * 50_000**-0.489),
        ("general_cargo", 19_999, 588 * 19_999**-0.3885),
        ("general_cargo", 20_000, 31948 * 20_000**-0.792),
        ("refrigerated_cargo", 12_000, 4600 * 12_000**-0.557),
        ("combination_carrier", 80_000, 5119 * 80_000**-0.622),
        ("lng_carrier", 20_000, 1.4779e14 * 65_000**-2.673),
        ("lng_carrier", 65_000, 1.4479e14 * 65_000**-2.673),
        ("vehicle_carrier", 75_000, 3627 * 57_700**-0.590),
        ("roro_cargo", 30_000, 1967 * 30_000**-0.485),
        ("roro_passenger", 30_000, 2023 * 30_000**-0.460),
        ("cruise", 100_000, 930 * 100_000**-0.383),
    ],
)
def test_each_line(ship_type, capacity, expected):
    assert cii.cii_line(ship_type, capacity).reference == pytest.approx(expected)


def test_only_ropax_have_a_line_for_high_speed_craft():
    assert cii.cii_line("roro_passenger", 6_000, high_speed=True).a == 4196
    assert cii.cii_line("roro_cargo", 6_000, high_speed=True).a == 1967


def test_boundaries_change_with_size_for_gas_and_lng_carriers():
    assert cii.boundaries("gas_carrier", np.array([64_999, 65_000]))[:, 3].tolist() == [1.25, 1.44]
    assert cii.boundaries("lng_carrier", np.array([99_999, 100_000]))[:, 3].tolist() == [1.37, 1.13]


def test_the_reduction_of_each_year():
    years = (2018, 2019, 2022, 2023, 2026, 2027, 2030)
    assert [cii.reduction_pct(year) for year in years] == [0, 0, 3, 5, 11, 13.625, 21.5]
    assert np.isnan(cii.reduction_pct(2031))


@pytest.mark.slow
@given(st.sampled_from(SHIP_TYPES), st.floats(100, 600_000))
def test_every_type_has_a_line_and_rising_boundaries_with_the_line_in_c(ship_type, capacity):
    boundaries = cii.boundaries(ship_type, capacity)
    assert cii.cii_line(ship_type, capacity).reference > 0
    assert (np.diff(boundaries) > 0).all()
    assert cii.grade(1.0, boundaries) == 2
