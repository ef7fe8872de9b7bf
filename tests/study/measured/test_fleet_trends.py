"""The fleet's CO2 and the change in the same ships, on invented ship-years whose ratios are known."""

import numpy as np
import polars as pl
import pytest

from eedi_fleet.study.measured.fleet_trends import _total
from tests.ship_years import FACTORS, interval, invent, one, stating, study_of, warnings_of


def sailing(year, per_mile=1.0, cargo=1.0, kind="EIV", first_id=0, **columns):
    """Ten ships that emit 12,000 t over 50,000 miles with 30,000 t aboard, times these factors."""
    per_mile = np.broadcast_to(per_mile, 10)
    figures = {"co2_t": 12_000 * per_mile, "mean_cargo": 30_000 * cargo, "eeoi": 8 * per_mile / cargo}
    return stating(kind, year=year, ship_id=[f"s{first_id + n:02}" for n in range(10)], **figures | columns)


def test_the_totals_of_the_ships_present_throughout_ignore_those_that_come_go_or_change_type():
    later = sailing(2023, 0.5, first_id=2, ship_type=["tanker"] + ["bulk_carrier"] * 9)
    view = study_of(sailing(2019), later)["fleet_years"]
    assert view.select("ship_type", "year", "n_ships", "co2_t", "n_ships_throughout", "co2_throughout_t").rows() == [
        ("bulk_carrier", 2019, 10, 120_000, 7, 84_000),
        ("bulk_carrier", 2023, 9, 54_000, 7, 42_000),
        ("tanker", 2023, 1, 6_000, 0, None),
    ]


def test_a_total_is_the_same_to_the_last_digit_in_any_order():
    co2_t = np.random.default_rng(0).uniform(1_000, 90_000, 500).round(1)
    rows = pl.DataFrame({"year": np.arange(500) % 5, "co2_t": co2_t})
    orders = (rows.sample(fraction=1, shuffle=True, seed=seed).lazy() for seed in range(5))
    totals = {
        tuple(each.group_by("year").agg(_total(pl.col("co2_t"))).sort("year").collect()["co2_t"]) for each in orders
    }
    assert totals == {tuple(round(co2_t[year::5].sum(), 1) for year in range(5))}


def test_an_incomplete_year_is_counted_but_neither_rated_nor_compared():
    part = sailing(2024, 0.5, dwt_t=50_000, months_covered=[6] * 3 + [12] * 7)
    tables = study_of(sailing(2023, dwt_t=50_000), part)
    totals = one(tables["fleet_years"], year=2024)
    assert (totals["n_ships"], totals["n_incomplete"], totals["n_ships_throughout"]) == (10, 3, 7)
    assert set(tables["fleet_changes"]["n_ships"]) == {7}
    assert set(tables["ratings"].filter(ship_id="s00", year=2024)["reason"]) == {
        "the figures cover only part of the year"
    }


def test_a_change_in_the_eeoi_is_split_into_co2_per_mile_and_cargo():
    tables = study_of(sailing(2019), sailing(2023, 0.9 * FACTORS, cargo=0.9))
    for row in (one(tables["year_changes"], from_kind="any"), one(tables["fleet_changes"], index_name="eeoi")):
        assert interval(row, "per_mile_ratio") == pytest.approx([0.72, 0.9, 1.08])
        assert (row["cargo_ratio"], row["measured_ratio"]) == pytest.approx((0.9, 1))


def test_ships_that_changed_their_kind_of_index_stand_beside_those_that_kept_it():
    earlier = [sailing(2019), sailing(2019, first_id=10), sailing(2019, kind="EEDI", first_id=20)]
    later = [
        sailing(2023, 0.8, kind="EEXI"),
        sailing(2023, FACTORS, first_id=10),
        sailing(2023, 0.5, kind="EEDI", first_id=20),
    ]
    row = one(study_of(*earlier, *later)["year_changes"], from_kind="EIV", to_kind="EEXI")
    assert (row["n_kept"], row["per_mile_ratio"], row["kept_per_mile_ratio"]) == pytest.approx((10, 0.8, 1))
    assert interval(row, "per_mile_over_kept") == pytest.approx([0.8 / 1.2, 0.8, 0.8 / 0.8])


def test_a_year_with_no_cargo_or_size_is_compared_per_mile():
    tables = study_of(sailing(2019), sailing(2023), sailing(2024, 0.9, eeoi=None, mean_cargo=None, cargo_unit=None))
    for view in (tables["year_changes"].filter(from_kind="any"), tables["fleet_changes"]):
        assert view.select("from_year", "to_year", "index_name", pl.col("measured_ratio").round(9)).rows() == [
            (2019, 2023, "eeoi", 1),
            (2019, 2024, "per_mile", 0.9),
            (2023, 2024, "per_mile", 0.9),
        ]


def test_the_types_that_the_eu_redefined_in_2025_are_marked_and_warned_of():
    eu = {"from_mrv": True, "ship_type": ["general_cargo"] * 5 + ["tanker"] * 5}
    widened = sailing(2025, in_widened_type=[True] * 5 + [False] * 5, **eu)
    renamed = invent(ship_id="liner", ship_type="cruise", year=2025, co2_t=9e4, from_mrv=True)
    tables = study_of(sailing(2024, **eu), widened, renamed)
    marked = tables["fleet_years"].filter("redefined").select("ship_type", "year").rows()
    assert marked == [("cruise", 2025), ("general_cargo", 2025)]
    assert "counts of cruise ships and general cargo ships" in warnings_of(tables)
    assert "2025" not in warnings_of(study_of(widened, renamed)).replace("in 2025", "")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("years", "names"), [((2019, 2020), set()), ((2020, 2021), {"uk_left"}), ((2024, 2025), {"wider_scope"})]
)
def test_a_change_in_the_eus_scope_is_a_limit_only_where_the_years_span_it(years, names):
    limits = study_of(*(sailing(year, from_mrv=True) for year in years))["measured_limits"]
    assert set(limits.filter(result="fleet_years")["limit_name"]) == {"eu_voyages", *names}


def test_year_changes_pair_the_same_ships_in_every_pair_of_years():
    retyped = stating("EEXI", 3.0, year=2024, ship_type=["tanker"] + ["bulk_carrier"] * 9)
    view = study_of(stating("EIV", year=2019), stating("EEXI", 3.2, eeoi=8 * FACTORS), retyped)["year_changes"]
    assert view.filter(from_kind="any").select("from_year", "to_year", "n_ships").rows() == [
        (2019, 2023, 10),
        (2019, 2024, 9),
        (2023, 2024, 9),
    ]
    row = one(view, from_year=2019, to_year=2023, from_kind="EIV", to_kind="EEXI")
    assert interval(row, "measured_ratio") == pytest.approx([0.8, 1, 1.2])
    assert (row["n_stating"], row["stated_ratio"]) == (10, pytest.approx(0.8))


def test_year_changes_serve_an_owner_who_has_no_cargo_figures_and_never_mix_units():
    first = stating(None, None, dwt_t=50_000, aer=5.0, year=2022)
    view = study_of(first, stating(None, None, dwt_t=50_000, aer=4.5, cargo_unit="dwt"))["year_changes"]
    assert view.select("index_name", "from_kind", "measured_ratio", "n_stating").rows() == [
        ("aer", "any", pytest.approx(0.9), 0)
    ]


@pytest.mark.parametrize(("from_mrv", "expected"), [(True, [None, None, 0.9]), (False, [1.25, 1.125, 0.9])])
def test_mrv_speeds_are_not_compared_across_2020(from_mrv, expected):
    speeds = {2019: 8, 2020: 10, 2021: 9}
    tables = study_of(*(stating("EIV", year=year, mean_speed_kn=kn, from_mrv=from_mrv) for year, kn in speeds.items()))
    assert tables["year_changes"].filter(from_kind="any")["speed_ratio"].to_list() == pytest.approx(expected)
    assert ("time_at_sea" in tables["measured_limits"].filter(result="year_changes")["limit_name"]) == from_mrv
