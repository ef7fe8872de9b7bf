import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from eedi_fleet import assess, fit_baselines
from eedi_fleet.examples.sample import synthetic_register
from tests.fleets import FORMS, arrays, planted_fleet, reference_fit, stored

FLEET = planted_fleet(seed=1, n_series=300, most_sisters=4, wild_share=0.08)


def fitted(ships, name="line", **fit):
    return fit_baselines(ships, config={"default_baselines": [name], "fit": fit})


def assert_agrees(row, expected):
    for name in ("a", "c", "e", "r2"):
        assert row[name] == pytest.approx(expected[name], rel=1e-8, abs=1e-12), name
    assert (row["n_fitted"], row["n_outliers"]) == (expected["kept"].sum(), (~expected["kept"]).sum())


@pytest.mark.slow
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("reading", ["log", "linear", "index_spread"])
@pytest.mark.parametrize(("multiple", "passes"), [(2, 1), (1.5, 3), (2, 0)])
def test_agrees_with_an_independent_least_squares(form, reading, multiple, passes):
    row = fitted(FLEET, form, outlier_reading=reading, sigma_multiple=multiple, outlier_passes=passes).row(
        0, named=True
    )
    assert_agrees(row, reference_fit(*arrays(FLEET), form, reading, multiple, passes))
    assert row["outlier_reading"] == reading


@pytest.mark.slow
def test_every_fit_of_a_whole_register_agrees(tmp_path):
    query = stored(tmp_path, synthetic_register(3_000, seed=5))
    rows = query("FROM baselines WHERE baseline <> 'imo'")
    assert len(rows) == 12 * 6
    for row in rows.iter_rows(named=True):
        ships = query(f"FROM ships WHERE ship_type = '{row['ship_type']}' AND gross_tonnage >= 400")
        size = "gross_tonnage" if row["ship_type"] == "cruise" else "dwt_t"
        size_t, speed_kn, index = arrays(ships.drop_nulls(["mcr_kw", "speed_kn"]).with_columns(dwt_t=size))
        index = index / 0.7 if row["ship_type"] == "containership" else index
        assert_agrees(row, reference_fit(size_t, speed_kn, index, row["baseline"]))


@pytest.mark.slow
@settings(max_examples=25)
@given(st.sampled_from(list(FORMS)), st.floats(0.2, 0.7), st.floats(-1, 3), st.integers(0, 1000))
def test_planted_coefficients_are_recovered_exactly_without_noise(form, c, free_e, seed):
    e = FORMS[form][0] * c + FORMS[form][1] if FORMS[form] else free_e
    a = 5 * 80_000**c / 15**e
    row = fitted(planted_fleet(seed, 40, a, c, e, noise=0), form).row(0, named=True)
    assert (row["a"], row["c"], row["e"], row["n_outliers"]) == pytest.approx((a, c, e, 0), rel=1e-8, abs=1e-8)


def test_planted_coefficients_are_recovered_through_noise_and_outliers():
    row = fitted(planted_fleet(n_series=20_000, wild_share=0.05), "surface").row(0, named=True)
    assert (row["a"], row["c"], row["e"]) == pytest.approx((20, 0.6, 2), rel=0.05)
    assert row["c"] == pytest.approx(0.6, abs=0.003)


@pytest.mark.slow
def test_row_order_changes_no_stored_result(tmp_path):
    register = synthetic_register(1_500, seed=2)
    config = {"uncertainty": {"resamples": 20}}
    stored(tmp_path, register, config)
    query = stored(tmp_path, register.sample(fraction=1, shuffle=True, seed=3), config)
    for view in ("baselines", "assessments", "outliers", "comparison", "phase_counts", "failure_intervals"):
        first, second = (
            query(f"SELECT * EXCLUDE run_id FROM history.{view} WHERE run_id = {n} ORDER BY ALL") for n in (1, 2)
        )
        assert len(first)
        assert_frame_equal(first, second, check_exact=True)


@pytest.mark.slow
def test_outliers_are_listed_with_their_distance_and_still_assessed(tmp_path):
    expected = reference_fit(*arrays(FLEET), "line")
    query = stored(tmp_path, FLEET)
    found = query(
        "FROM outliers JOIN assessments USING (baseline, ship_id) WHERE baseline = 'line' AND phase = 0"
    ).sort("ship_id")
    assert found["ship_id"].to_list() == FLEET["ship_id"].filter(~expected["kept"]).to_list()
    np.testing.assert_allclose(found["sigma_distance"], expected["distances"][~expected["kept"]], rtol=1e-8)
    assert set(found["verdict"]) == {"pass", "fail"}


def test_the_fit_window_includes_its_first_day_and_not_its_last():
    row = fitted(FLEET, delivered_from="1999-01-01", delivered_before="2009-01-01").row(0, named=True)
    assert_agrees(row, reference_fit(*arrays(FLEET.filter(pl.col("build_year").is_between(1999, 2008))), "line"))


@pytest.mark.parametrize(
    ("column", "value", "fit"),
    [
        ("gross_tonnage", 399, {}),
        ("status", "scrapped", {"exclude": ["scrapped"]}),
        ("status", "on_order", {"exclude": ["on_order", "scrapped"]}),
        ("propulsion", "non_conventional", {"exclude": ["non_conventional"]}),
    ],
)
def test_ships_kept_out_of_the_fit(column, value, fit):
    marked = FLEET.with_columns(pl.when(pl.int_range(pl.len()) < 100).then(pl.lit(value)).alias(column))
    assert_agrees(fitted(marked, **fit).row(0, named=True), reference_fit(*arrays(FLEET[100:]), "line"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fit", "groups"),
    [({"group_by": "subtype"}, ["crude", "products"]), ({"groups": {"dirty": ["CRUDE"]}}, ["dirty", "other"])],
)
def test_each_group_gets_and_is_judged_by_its_own_curve(fit, groups):
    crude = planted_fleet(1, a=1500, c=0.5, e=0, noise=0).with_columns(subtype=pl.lit("Crude"))
    products = planted_fleet(2, a=600, c=0.4, e=0, noise=0).with_columns(subtype=pl.lit("Products"))
    ships = pl.concat([crude, products]).drop("ship_id")
    curves = fitted(ships, **fit)
    assert curves["fit_group"].to_list() == groups
    np.testing.assert_allclose(curves.select("a", "c"), [[1500, 0.5], [600, 0.4]])
    verdicts = assess(ships, config={"default_baselines": ["line"], "fit": fit})
    np.testing.assert_allclose(verdicts["reference_value"], verdicts["index_value"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ships", "baseline", "reason"),
    [
        (planted_fleet(n_series=9), "line", "too few ships have the data for this fit: 9, and fit.min_ships is 10"),
        (FLEET.with_columns(dwt_t=pl.lit(50_000.0)), "line", "too little spread in size"),
        (FLEET.with_columns(speed_kn=pl.lit(14.0)), "surface", "too little spread in speed"),
        (FLEET.with_columns(speed_kn=8 * pl.col("dwt_t") ** 0.05), "surface", "too little spread in speed"),
    ],
)
def test_no_curve_comes_with_its_reason(tmp_path, ships, baseline, reason):
    query = stored(tmp_path, ships)
    assert query(f"FROM baselines WHERE baseline = '{baseline}'").is_empty()
    assert reason in query(f"SELECT reason FROM missing_curves WHERE baseline = '{baseline}'").item()
    assert query(f"SELECT DISTINCT verdict FROM assessments WHERE baseline = '{baseline}'").item() == "not_assessed"


def test_ten_ships_are_enough():
    assert len(fitted(planted_fleet(n_series=10))) == 1


def test_a_form_of_the_users_own():
    config = {"default_baselines": [], "baselines": {"mine": {"e": 0.5, "e_per_c": 3}}}
    row = fit_baselines(planted_fleet(a=15, c=0.5, e=2, noise=0), config=config).row(0, named=True)
    assert (row["a"], row["c"], row["e"]) == pytest.approx((15, 0.5, 2))
