"""Design against service, on invented ship-years whose ratios are known."""

import polars as pl
import pytest

from tests.ship_years import FACTORS, as_read, interval, invent, one, stating, study_of, tables_of


def test_measured_over_stated_keeps_kinds_apart_and_leaves_out_unsound_years():
    eexi = stating("EEXI", 2.0, ship_id=list("abcdefghij"), distance_nm=[500] + [5e4] * 9)
    view = study_of(stating("EEDI", eeoi=8 * FACTORS), eexi)["measured_over_stated"]
    assert interval(one(view, reported_kind="EEDI")) == pytest.approx([1.6, 2, 2.4])
    assert view.select("reported_kind", "n_ships", "ratio").row(1) == ("EEXI", 9, 4)


def test_a_registers_index_serves_ships_that_state_none_in_any_year():
    dated = stating("EEXI", 2.0, ship_id=[f"ship-{number:05}" for number in range(3)], eeoi=8.0, year=2024)
    ship_years, ships = as_read(stating(None, None), dated)
    register = ships.with_columns(pl.col("reported_index").fill_null(4.0), pl.col("reported_kind").fill_null("EEDI"))
    view = tables_of(ship_years, register, {})["measured_over_stated"]
    assert view.select("year", "reported_kind", "n_ships", "ratio").rows() == [
        (2023, "EEDI", 7, 2),
        (2024, "EEXI", 3, 4),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(("ship_type", "unit"), [("cruise", "passengers"), ("lng_carrier", "m3"), ("cruise", "t")])
def test_an_eeoi_in_another_unit_is_not_set_against_a_stated_index(ship_type, unit):
    assert study_of(stating("EEDI", ship_type=ship_type, cargo_unit=unit))["measured_over_stated"].is_empty()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ship_type", "capacity"),
    [("tanker", 20_000), ("containership", 14_000), ("roro_cargo", 20_000), ("cruise", 50_000)],
)
def test_an_aer_is_put_on_the_capacity_of_the_stated_index(ship_type, capacity):
    ship = invent(ship_type=ship_type, dwt_t=20_000, gross_tonnage=50_000, co2_t=14_000, reported_index=10)
    row = one(study_of(ship)["measured_over_stated"], index_name="aer", reported_kind="unstated")
    assert interval(row) == [None, pytest.approx(14e9 / 50_000 / capacity / 10), None]


def test_only_a_later_eedi_is_set_against_an_eiv():
    later = stating(["EEDI"] * 8 + ["EEXI"] * 2, 3.4, ship_type=["tanker"] + ["bulk_carrier"] * 9)
    view = study_of(stating("EEDI", 9.0, year=2018), stating("EIV", year=2019), later)["eedi_against_eiv"]
    assert view.select("ship_type", "from_year", "to_year", "n_ships", pl.col("ratio").round(6)).rows() == [
        ("all", 2019, 2023, 8, 0.85),
        ("bulk_carrier", 2019, 2023, 8, 0.85),
    ]


def test_the_profile_index_meets_the_aer_with_no_setting_where_a_profile_covers_the_type():
    particulars = {"dwt_t": 100_000, "mcr_kw": 12_000, "speed_kn": [15] * 9 + [None], "aer": 4.0}
    tables = study_of(invent(ship_type="tanker", **particulars), invent(ship_id=list("abcdefghij"), **particulars))
    assert tables["profile_against_aer"].select("index_name", "ship_type", "n_ships", "n_series").rows() == [
        ("profile", "tanker", 9, 1)
    ]


def test_the_profile_ratio_by_hand():
    at_sea = {"modes": [{"condition": "laden", "load": 0.75, "share": 1}], "auxiliary_sea_kw": 0, "boiler_sea_kw": 0}
    ships = invent(ship_type="tanker", dwt_t=100_000, mcr_kw=12_000, speed_kn=15, aer=4.0)
    row = one(study_of(ships, indices={"profile": at_sea})["profile_against_aer"], year=2023)
    main_g_h, auxiliary_g_h = 3.1144 * 190 * 9_000, 3.1144 * 215 * 550
    assert row["ratio"] == pytest.approx(4 / (main_g_h / 1.5e6))
    assert row["eiv_ratio"] == pytest.approx(4 / ((main_g_h + auxiliary_g_h) / 1.5e6))
