import numpy as np
import polars as pl
import pytest

from tests.fleets import FORMS, arrays, planted_fleet, reference_fit, stored

FLEET = planted_fleet(seed=3, n_series=400, most_sisters=4, noise=0.04)


@pytest.fixture(scope="module")
def query(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("comparison"), FLEET)


def references(ships, form):
    dwt_t, speed_kn, index = arrays(ships)
    fit = {"a": 1218.8, "c": 0.488, "e": 0} if form == "imo" else reference_fit(dwt_t, speed_kn, index, form)
    return fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]


def test_a_fleet_whose_index_goes_with_speed_squared_ranks_that_form_and_the_surface_first(query):
    ranked = query("SELECT baseline FROM comparison ORDER BY rank")["baseline"].to_list()
    assert set(ranked[:2]) == {"speed_squared", "surface"}
    assert query("SELECT speed_trend FROM comparison WHERE baseline = 'line'").item() == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize("form", ["imo", *FORMS])
def test_errors_and_trends_are_on_the_logarithm_of_the_index(query, form):
    dwt_t, speed_kn, index = arrays(FLEET)
    errors = np.log(index / references(FLEET, form))
    trends = np.linalg.lstsq(np.column_stack([np.ones(len(FLEET)), np.log(dwt_t), np.log(speed_kn)]), errors)[0]
    found = query(f"SELECT n_ships, rmse, bias, size_trend, speed_trend FROM comparison WHERE baseline = '{form}'")
    assert found.row(0) == pytest.approx(
        (len(FLEET), np.sqrt(np.mean(errors**2)), errors.mean(), *trends[1:]), abs=1e-8
    )


@pytest.mark.parametrize("reading", ["log", "linear", "index_spread"])
def test_cross_validation_leaves_whole_sister_series_out_and_repeats_the_filter(tmp_path, reading):
    # With a fold for each series, the folds are known whatever the seed.
    ships = planted_fleet(seed=8, n_series=25, most_sisters=5, wild_share=0.2)
    dwt_t, speed_kn, index = arrays(ships)
    errors = np.empty(len(ships))
    for series_dwt_t in set(dwt_t):
        out = dwt_t == series_dwt_t
        fit = reference_fit(dwt_t[~out], speed_kn[~out], index[~out], "surface", reading)
        errors[out] = np.log(index / (fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]))[out]
    query = stored(tmp_path, ships, {"uncertainty": {"folds": 25}, "fit": {"outlier_reading": reading}})
    found = query("SELECT cv_rmse FROM comparison WHERE baseline = 'surface'").item()
    assert found == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-8)


def test_baselines_are_compared_over_the_ships_that_all_of_them_cover(tmp_path):
    reported = FLEET.with_columns(
        reported_index=arrays(FLEET)[2], speed_kn=pl.when(pl.int_range(pl.len()) >= 100).then("speed_kn")
    )
    query = stored(tmp_path, reported, {"index": "reported"})
    assert query("SELECT n_fitted + n_outliers FROM baselines WHERE baseline = 'line'").item() == len(FLEET)
    assert query("SELECT n_ships FROM comparison")["n_ships"].to_list() == [len(FLEET) - 100] * 7


def test_the_gap_between_a_refitted_line_and_the_published_one(query):
    gap_pct = 100 * (references(FLEET, "line") / references(FLEET, "imo") - 1)
    ends = gap_pct[[FLEET["dwt_t"].arg_min(), FLEET["dwt_t"].arg_max()]]
    found = query("SELECT COLUMNS('gap_pct') FROM line_gaps WHERE baseline = 'line' AND published_baseline = 'imo'")
    assert found.row(0) == pytest.approx((gap_pct.mean(), gap_pct.min(), gap_pct.max(), *ends))


def test_the_ships_whose_verdict_differs(query):
    index = arrays(FLEET)[2]
    differs = (index > 0.9 * references(FLEET, "line")) != (index > 0.9 * references(FLEET, "surface"))
    found = query("FROM verdict_differences WHERE baseline = 'line' AND other_baseline = 'surface' AND phase = 1")
    assert differs.any()
    assert sorted(found["ship_id"]) == FLEET["ship_id"].filter(differs).to_list()


def test_the_trend_by_build_year(query):
    gap_pct = 100 * (arrays(FLEET)[2] / references(FLEET, "imo") - 1)[FLEET["build_year"] == 2010]
    found = query("SELECT n_ships, median_gap_pct FROM build_year_trend WHERE baseline = 'imo' AND build_year = 2010")
    assert found.row(0) == pytest.approx((len(gap_pct), np.median(gap_pct)))
