"""Baselines that a study file defines: their emissions, work, size and base year, and the two scopes."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet.columns.measured import BOUNDARIES
from eedi_fleet.errors import ConfigError
from tests.ship_years import invent, on_eeoi_line, one, study_of, warnings_of

N_SHIPS = 60
DWT_T = np.geomspace(20_000, 200_000, N_SHIPS)


def fleet(year=2023, factor=1.0, **columns):
    """Ships that carry half their deadweight over 50,000 miles, and emit a tenth of their CO2 at berth."""
    co2_t = factor * 100 * DWT_T**0.45 * np.exp(np.random.default_rng(0).normal(0, 0.15, N_SHIPS))
    figures = {"co2_t": co2_t, "co2_at_berth_t": co2_t / 10, "fuel_t": co2_t / 3.2, "co2e_t": 1.02 * co2_t}
    sizes = {"dwt_t": DWT_T, "gross_tonnage": 0.6 * DWT_T, "mean_cargo": DWT_T / 2}
    return invent(**{"year": year, "eeoi": 1e6 * co2_t / (25_000 * DWT_T)} | figures | sizes | columns)


def study(*frames, **baseline):
    return study_of(*frames, measured={"default_baselines": ["eeoi_line"], "baselines": {"mine": baseline}})


def mine(tables, view="ratings", **keys):
    return tables[view].filter(baseline="mine", **keys)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("year", "baseline", "grams_per_tonne_of_co2", "work_per_dwt", "unit"),
    [
        (2023, {"index": "eeoi", "emissions": "co2_under_way"}, 0.9e6, 25_000, "g CO2/(t·nm)"),
        (2023, {"index": "eeoi", "emissions": "fuel"}, 1e6 / 3.2, 25_000, "g fuel/(t·nm)"),
        (2023, {"index": "aer", "emissions": "co2e"}, 1.02e6, 50_000, "g CO2e/(dwt·nm)"),
        (2023, {"index": "hours"}, 1e6, 8_760, "g CO2/(dwt·h)"),
        (2024, {"index": "hours", "emissions": "co2_under_way"}, 0.9e6, 8_784, "g CO2/(dwt·h)"),
    ],
)
def test_an_index_is_the_emissions_over_the_work(year, baseline, grams_per_tonne_of_co2, work_per_dwt, unit):
    ships = fleet(year)
    tables = study(ships, **baseline)
    expected = grams_per_tonne_of_co2 * ships["co2_t"].to_numpy() / (work_per_dwt * DWT_T)
    assert mine(tables)["index_value"].to_numpy() == pytest.approx(expected)
    assert mine(tables, "measured_baselines")["index_unit"].item() == unit


def test_a_real_size_takes_the_cargo_off_both_sides_of_an_eeoi_fit():
    loading = np.random.default_rng(1).uniform(0.2, 0.8, N_SHIPS)
    ships = fleet(mean_cargo=loading * DWT_T).with_columns(eeoi=20 * pl.col("co2_t") / pl.col("mean_cargo"))
    baseline = {"index": "eeoi", "size": "gross_tonnage"}
    tables = study_of(ships, measured={"baselines": {"mine": baseline}}, fit={"outlier_passes": 0})
    slope, ln_a = np.polyfit(np.log(0.6 * DWT_T), np.log(ships["eeoi"].to_numpy()), 1)
    curve = one(tables["measured_baselines"], baseline="mine")
    assert (curve["a"], curve["c"]) == pytest.approx((np.exp(ln_a), -slope))
    assert (curve["size_unit"], curve["index_unit"]) == ("GT", "g CO2/(t·nm)")
    assert "peer_benchmark" not in tables["measured_limits"].filter(result="mine")["limit_name"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("baseline", "reasons"),
    [
        (
            {"index": "eeoi", "emissions": "co2_under_way", "size": "capacity"},
            [
                ({"co2_at_berth_t": 0}, None),
                ({"co2_at_berth_t": None}, "no CO2 at berth for the year, so that under way is unknown"),
                ({"co2_at_berth_t": 1e9}, "the CO2 at berth is all of the year's CO2, or more"),
                ({"dwt_t": None}, "no deadweight"),
                ({"co2_t": None, "why_no_co2": "its fuel is a blend"}, "its fuel is a blend"),
            ],
        ),
        (
            {"index": "hours", "emissions": "co2e", "size": "gross_tonnage"},
            [
                ({"co2e_t": None}, "no CO2 equivalent for the year; the EU's files give it from 2024"),
                ({"gross_tonnage": None}, "no gross tonnage, which this baseline goes by"),
                ({"distance_nm": None, "mean_cargo": None}, None),
                ({"distance_nm": 10}, "sailed under 1,000 nautical miles"),
            ],
        ),
        (
            {"index": "aer", "emissions": "fuel", "size": "mean_cargo"},
            [
                ({"fuel_t": None}, "no tonnes of fuel for the year"),
                ({"mean_cargo": None}, "no transport work for the year"),
                ({"co2_t": None}, None),
            ],
        ),
    ],
)
def test_a_ship_year_that_lacks_what_its_baseline_needs_gets_the_reason(baseline, reasons):
    rows = fleet().to_dicts()
    for row, (figures, _) in zip(rows, reasons, strict=False):
        row.update(figures)
    found = mine(study(pl.DataFrame(rows), **baseline))["reason"].to_list()
    assert found == [reason for _, reason in reasons] + [None] * (N_SHIPS - len(reasons))


def test_an_own_baseline_that_rates_no_ship_is_warned_of():
    warnings = warnings_of(study(fleet(co2e_t=None), index="eeoi", emissions="co2e"))
    assert "No ship-year could be rated under “Mine”. The commonest reasons: no CO2 equivalent" in warnings


def test_a_frozen_curve_shows_the_change_that_a_refitted_one_hides():
    tables = study(fleet(2018, 2.0), fleet(2019), fleet(2023, 0.5), index="eeoi", base_year=2019)
    n_a = dict(tables["rating_counts"].group_by("baseline").agg("n_a").rows())
    assert n_a == {"eeoi_line": [9, 9, 9], "mine": [0, 9, N_SHIPS]}
    figures = ("a", "c", "n_fitted", *BOUNDARIES)
    of_2019 = tables["measured_baselines"].filter(baseline="eeoi_line", year=2019).select(figures)
    assert_frame_equal(mine(tables, "measured_baselines").select(figures), pl.concat([of_2019] * 3))
    assert set(mine(tables, "measured_outliers")["year"]) == {2019}
    assert tables["measured_comparison"].is_empty()
    assert "forgives_emptier_ships" in tables["measured_limits"].filter(result="mine")["limit_name"]


def test_reductions_lower_a_frozen_curve_and_a_year_left_out_is_not_taken_for_none():
    years = [fleet(2019), fleet(2020), fleet(2023, 0.8), fleet(2024)]
    tables = study(*years, index="aer", base_year=2019, reductions_pct={"2023": 20})
    letters = dict(mine(tables).group_by("year").agg("rating").rows())
    assert letters[2019] == letters[2020] == letters[2023]
    assert set(letters[2024]) == {None}
    assert "for 2024, for want of a reduction" in warnings_of(tables)


def test_a_base_year_that_the_run_lacks_is_named():
    tables = study(fleet(), index="eeoi", base_year=2019)
    assert set(mine(tables)["reason"]) == {"the baseline has no curve for this ship type in its base year"}
    assert "The run has no figures for 2019, so no ship is rated under “Mine”" in warnings_of(tables)


def test_a_frozen_speed_term_does_not_cross_the_eus_redefinition_of_time_at_sea():
    years = (fleet(year, from_mrv=True, mean_speed_kn=np.resize([10, 12, 13], N_SHIPS)) for year in (2019, 2020))
    counts = mine(study(*years, index="eeoi", e=2, base_year=2019), "rating_counts")
    assert counts["n_rated"].to_list() == [N_SHIPS, 0]


@pytest.mark.parametrize(
    ("baselines", "message"),
    [
        ({"mine": {"index": "eeoi", "reductions_pct": {"2023": 5}}}, "Give that year as 'base_year'"),
        ({"mine": {"index": "eeoi", "emissions": "methane"}}, "co2_under_way"),
        ({"eeoi_line": {"base_year": 2019}}, "only the estimator and label"),
        ({"aer_line": {"emissions": "fuel"}}, "only the estimator and label"),
    ],
)
def test_a_wrong_formulation_is_refused_with_its_remedy(baselines, message):
    with pytest.raises(ConfigError, match=message):
        study_of(fleet(), measured={"baselines": baselines})


def test_impossible_ship_years_get_a_reason_but_move_no_curve_and_stretch_no_chart():
    ships = on_eeoi_line(100, co2_t=3_200.0, fuel_t=1_000.0)
    slip = invent(ship_id="slip", mean_cargo=400_000, eeoi=0.08)
    possible = study_of(ships, slip)
    tables = study_of(ships.with_columns(fuel_t=pl.Series([800.0] + [1_000.0] * 99)), slip)
    assert tables["ratings"].filter(baseline="eeoi_line").drop_nulls("reason").select("ship_id", "reason").rows() == [
        ("ship-00000", "over 3.67 t of CO2 for each tonne of fuel, which no fuel gives"),
        ("slip", "over 10 times its curve, or under 1/10 of it"),
    ]
    assert_frame_equal(tables["measured_baselines"], possible["measured_baselines"])
    curve = one(tables["measured_baselines"], baseline="eeoi_line")
    assert curve["n_fitted"] + curve["n_outliers"] == 101
    assert tables["measured_curve_points"]["size"].max() <= 120_000


@pytest.fixture(scope="module")
def two_scopes():
    """The EU has 2022 and 2023. An owner gives 2023 for twelve of those ships, twice as bad, and for one more."""
    eu = [fleet(year, from_mrv=True) for year in (2022, 2023)]
    own = fleet(2023, 2.0).head(13).with_columns(pl.col("ship_id").replace("ship-00012", "not-in-the-eu"))
    baselines = {"frozen": {"index": "eeoi", "base_year": 2022}, "hours": {"index": "hours"}}
    return study_of(*eu, measured={"baselines": baselines}), study_of(own, *eu, measured={"baselines": baselines})


@pytest.mark.slow
def test_the_whole_year_is_shown_and_gets_the_cii_and_the_eu_row_keeps_its_peer_rating(two_scopes):
    alone, both = two_scopes
    ship = {"ship_id": "ship-00000", "year": 2023}
    assert one(both["ship_years"], **ship)["co2_t"] == 2 * one(both["other_scope_years"], **ship)["co2_t"]
    assert one(both["ratings"], baseline="cii", **ship)["scope"] == "whole_year"
    by_peers = pl.col("baseline") != "cii", pl.col("ship_id") != "not-in-the-eu"
    assert_frame_equal(both["ratings"].filter(*by_peers), alone["ratings"].filter(*by_peers))
    counts = both["rating_counts"]
    assert len(both["ratings"]) == (counts["n_rated"] + counts["n_not_rated"]).sum() == 5 * len(both["ship_years"])


def test_no_change_or_total_is_taken_across_scopes(two_scopes):
    alone, both = two_scopes
    assert_frame_equal(both["year_changes"], alone["year_changes"])
    assert_frame_equal(both["fleet_years"].filter(scope="eu"), alone["fleet_years"])
    assert one(both["rating_stability"], baseline="cii")["n_ships"] == N_SHIPS - 12
    letters = dict(both["ratings"].filter(ship_id="not-in-the-eu").select("baseline", "rating").rows())
    assert (letters["eeoi_line"], letters["frozen"], letters["hours"]) == ("E", None, None)


def test_a_ship_whose_two_rows_differ_in_type_is_rated_once_under_each_baseline():
    own = fleet().head(1).with_columns(ship_type=pl.lit("tanker"))
    ratings = study_of(own, fleet(from_mrv=True))["ratings"].filter(ship_id="ship-00000")
    assert sorted(ratings.select("baseline", "ship_type").rows()) == [
        ("aer_line", "bulk_carrier"),
        ("cii", "tanker"),
        ("eeoi_line", "bulk_carrier"),
    ]
