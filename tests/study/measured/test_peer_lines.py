"""Fitted measured baselines on invented ship-years."""

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal
from scipy.optimize import linprog

from eedi_fleet.columns.measured import BOUNDARIES
from eedi_fleet.errors import ConfigError
from tests.ship_years import invent, on_eeoi_line, one, study_of, warnings_of


def own(**baselines):
    return {"baselines": baselines}


def eeoi_ratings(tables):
    return tables["ratings"].filter(baseline="eeoi_line")


@pytest.fixture(scope="module")
def fleet():
    return on_eeoi_line(201)


@pytest.fixture(scope="module")
def tables(fleet):
    return study_of(fleet)


def test_the_eeoi_line_is_least_squares_with_the_two_sigma_filter(fleet, tables):
    x, y = np.log(fleet["mean_cargo"].to_numpy()), np.log(fleet["eeoi"].to_numpy())
    residuals = y - np.polyval(np.polyfit(x, y, 1), x)
    kept = np.abs(residuals) <= 2 * residuals.std(ddof=2)
    slope, ln_a = np.polyfit(x[kept], y[kept], 1)
    quantiles = np.quantile(np.exp(y - ln_a - slope * x), [0.15, 0.35, 0.65, 0.85])

    curve = one(tables["measured_baselines"], baseline="eeoi_line")
    assert [curve[name] for name in ("a", "c", *BOUNDARIES)] == pytest.approx([np.exp(ln_a), -slope, *quantiles])
    assert curve["c_low"] < 0.7 < curve["c_high"]
    assert set(tables["measured_outliers"]["ship_id"]) == set(fleet["ship_id"].filter(~kept)) != set()


def test_a_ship_on_a_boundary_takes_the_better_rating(tables):
    # With 201 ships each boundary is one ship's own ratio: the 31st, 71st, 131st and 171st.
    counts = one(tables["rating_counts"], baseline="eeoi_line")
    assert [counts[f"n_{grade}"] for grade in "abcde"] == [31, 40, 60, 40, 30]
    in_order = eeoi_ratings(tables).sort(pl.col("index_value") / pl.col("reference_value"))
    assert in_order["rating"].is_sorted()


def test_curve_points_follow_the_curve_inside_its_interval(fleet, tables):
    curve, points = one(tables["measured_baselines"], baseline="eeoi_line"), tables["measured_curve_points"]
    assert [points["size"][0], points["size"][-1]] == pytest.approx(
        [fleet["mean_cargo"].min(), fleet["mean_cargo"].max()]
    )
    reference = curve["a"] * points["size"].to_numpy() ** -curve["c"]
    assert points["boundary_de"].to_numpy() == pytest.approx(reference * curve["boundary_de"])
    assert ((points["reference_low"] < reference) & (points["reference_high"] > reference)).all()


def test_without_a_size_there_is_no_aer_curve_and_the_reason_is_given(tables):
    assert tables["missing_measured_curves"].select("baseline", "reason").rows() == [
        ("aer_line", "no deadweight"),
        ("cii", "no deadweight"),
    ]
    assert tables["notes"].is_empty()


def test_the_aer_line_has_the_least_absolute_error():
    random = np.random.default_rng(1)
    dwt_t = np.geomspace(10_000, 200_000, 61)
    aer = 4745 * dwt_t**-0.622 * np.exp(random.laplace(0, 0.1, 61))
    design = np.column_stack([np.ones(61), -np.log(dwt_t), np.eye(61), -np.eye(61)])
    exact = linprog([0, 0] + [1] * 122, A_eq=design, b_eq=np.log(aer), bounds=[(None, None)] * 2 + [(0, None)] * 122).x

    curve = one(study_of(invent(dwt_t=dwt_t, aer=aer))["measured_baselines"], baseline="aer_line")
    assert [np.log(curve["a"]), curve["c"]] == pytest.approx(exact[:2], abs=1e-3)
    assert (curve["estimator"], curve["n_outliers"], curve["size_unit"]) == ("median", 0, "dwt")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("figures", "reason"),
    [
        ({"distance_nm": 999}, "sailed under 1,000 nautical miles"),
        ({"distance_nm": 250_001}, "sailed over 250,000 nautical miles, which is not credible"),
        ({"distance_nm": None}, "no distance for the year"),
        ({"mean_cargo": 99}, "mean cargo under 100"),
        ({"mean_cargo": 450_001}, "mean cargo over 450,000, which is not credible"),
        ({"mean_cargo": 9, "cargo_unit": "passengers"}, "fewer than 10 passengers aboard on average"),
        ({"eeoi": None, "co2_t": 5_000}, "no transport work for the year"),
        ({"cargo_unit": "m3"}, "cargo is counted in another unit than for most ships of this type and year"),
        ({"ship_type": "other"}, "ships of other or unknown types are too unlike each other to share a curve"),
        ({"ship_type": "tanker"}, "the baseline has no curve for this ship type and year"),
    ],
)
def test_an_unsound_ship_year_is_kept_but_neither_fitted_nor_rated(fleet, tables, figures, reason):
    with_odd = study_of(fleet, invent(**{"ship_id": "odd", "mean_cargo": 30_000, "eeoi": 9} | figures))
    odd = one(eeoi_ratings(with_odd), ship_id="odd")
    assert (odd["rating"], odd["reason"]) == (None, reason)
    assert len(with_odd["ship_years"]) == 202
    assert_frame_equal(with_odd["measured_baselines"], tables["measured_baselines"])


def test_the_limits_are_inclusive_and_can_be_set(fleet):
    edge = invent(ship_id=["a", "b"], distance_nm=[1_000, 250_000], mean_cargo=[100, 450_000], eeoi=[400, 1.3])
    assert eeoi_ratings(study_of(fleet, edge))["rating"].null_count() == 0
    stricter = eeoi_ratings(study_of(fleet, edge, measured={"min_distance_nm": 1_500, "max_cargo": 4e5}))
    assert sorted(stricter["reason"].drop_nulls()) == [
        "mean cargo over 400,000, which is not credible",
        "sailed under 1,500 nautical miles",
    ]


def test_more_passengers_than_any_ship_holds_are_neither_fitted_nor_rated():
    ferries = on_eeoi_line(100, ship_type="roro_passenger", cargo_unit="passengers")
    tables = study_of(ferries)
    assert eeoi_ratings(tables)["rating"].count() == (ferries["mean_cargo"] <= 10_000).sum()
    assert one(tables["measured_baselines"], baseline="eeoi_line")["max_size"] <= 10_000
    assert "more than 10,000 passengers" in warnings_of(tables)


@pytest.mark.slow
def test_a_later_year_changes_no_earlier_result():
    sisters = {"dwt_t": np.repeat(np.arange(1.0, 21) * 9_000, 3), "mcr_kw": 9_000, "speed_kn": 14, "co2_t": 9_000}
    first = on_eeoi_line(60, year=2022, **sisters)
    later = on_eeoi_line(60, seed=1, year=2023, ship_type=["tanker"] * 20 + ["bulk_carrier"] * 40, **sisters)
    alone, extended = study_of(first), study_of(first, later)
    for name in ("measured_baselines", "ratings", "measured_outliers", "measured_curve_points"):
        assert_frame_equal(extended[name].filter(year=2022), alone[name], check_row_order=False)


def test_an_own_baseline_finds_the_speed_exponent_and_a_bad_speed_costs_only_that_rating(fleet):
    speed_kn = np.random.default_rng(2).uniform(9, 15, len(fleet))
    ships = fleet.with_columns(
        eeoi=pl.col("eeoi") * speed_kn**2 / 100, mean_speed_kn=pl.Series(speed_kn).scatter(0, None)
    )
    tables = study_of(ships, measured=own(mine={"index": "eeoi", "form": "surface", "label": "With speed"}))
    curve = one(tables["measured_baselines"], baseline="mine")
    assert 1.7 < curve["e_low"] < 2 < curve["e_high"] < 2.3
    reasons = dict(tables["ratings"].filter(ship_id="ship-00000").select("baseline", "reason").rows())
    assert (reasons["mine"], reasons["eeoi_line"]) == ("no mean speed", None)
    assert one(tables["measured_definitions"], baseline="mine")["label"] == "With speed"
    assert tables["measured_limits"].filter(limit_name="mean_speed")["result"].to_list() == ["mine"]
    assert tables["measured_curve_points"].filter(baseline="mine")["speed_kn"].is_between(11, 13).all()


@pytest.mark.slow
@pytest.mark.parametrize("e", [0, 2])
def test_one_mistyped_speed_does_not_decide_between_rival_forms(fleet, tables, e):
    speed_kn = pl.Series(np.random.default_rng(2).uniform(9, 15, len(fleet)))
    typed = speed_kn.clone().scatter([0, 1], [1.2, None])
    ships = fleet.with_columns(eeoi=pl.col("eeoi") * (speed_kn / 12) ** e, mean_speed_kn=typed)
    rivals = own(squared={"index": "eeoi", "e": 2}, median={"index": "eeoi", "estimator": "median"})
    view = study_of(ships, measured=rivals)["measured_comparison"]
    assert set(view.filter("tied_with_best")["baseline"]) == ({"squared"} if e else {"eeoi_line", "median"})
    assert set(view["n_ships"]) == {200}
    assert view["cv_error"].min() == pytest.approx(0.15, abs=0.02)
    assert tables["measured_comparison"].is_empty()


@pytest.mark.parametrize(
    "config", [{"fit": {"estimator": "median"}}, {"measured": own(eeoi_line={"estimator": "median"})}]
)
def test_the_estimator_of_the_eeoi_line_can_be_chosen(fleet, config):
    curve = one(study_of(fleet, **config)["measured_baselines"], baseline="eeoi_line")
    assert (curve["estimator"], curve["n_fitted"]) == ("median", 201)


def test_ratings_far_outside_the_fitted_sizes_are_marked():
    # The four large ships lie far to both sides of the line, so the filter leaves a curve of small ships.
    cargo = np.array([*np.linspace(8_000, 12_000, 40), *[150_000] * 4])
    eeoi = 12_000 * cargo**-0.7 * np.array([*[0.97, 1.03] * 20, *[0.5, 2] * 2])
    tables = study_of(invent(mean_cargo=cargo, eeoi=eeoi))
    assert eeoi_ratings(tables).filter("extrapolated")["size"].to_list() == [150_000] * 4
    assert "far outside the sizes" in warnings_of(tables)


def test_sisters_are_one_observation_only_where_a_register_shows_them():
    designs = np.repeat([30_000.0, 45_000, 60_000, 90_000], 5)
    ships = invent(mean_cargo=designs * np.tile(np.linspace(0.55, 0.6, 5), 4), eeoi=np.repeat([13.0, 9, 8.5, 6], 5))
    shown = study_of(ships.with_columns(dwt_t=designs + np.tile(np.arange(5), 4) * 7, mcr_kw=9_000, speed_kn=14))
    unknown = study_of(ships, fit={"outlier_passes": 0})
    assert one(shown["measured_baselines"], baseline="eeoi_line")["n_series"] == 4
    assert "fewer than 10 distinct designs: the EEOI peer line for bulk carriers (2023)" in warnings_of(shown)
    assert one(unknown["measured_baselines"], baseline="eeoi_line")["n_series"] == 20
    assert not warnings_of(unknown)


def test_a_run_in_which_nothing_is_rated_says_why():
    tables = study_of(on_eeoi_line(5))
    assert "too few ships" in one(tables["missing_measured_curves"], baseline="eeoi_line")["reason"]
    assert "No ship-year could be rated" in warnings_of(tables)


def test_without_ship_years_there_is_nothing(fleet):
    assert all(frame.is_empty() for frame in study_of(fleet.clear()).values())


@pytest.mark.parametrize(
    ("measured", "message"),
    [
        (own(cii={"index": "aer"}), "IMO's line and is not fitted"),
        (own(eeoi_line={"index": "aer"}), "only the estimator and label"),
        (own(mine={"index": "eeoi", "form": "surfac"}), "Did you mean 'surface'"),
        (own(mine={"index": "eeoi", "form": "line", "e": 2}), "not both"),
        (own(line={"index": "eeoi"}), "name of a design baseline"),
        (own(Mine={"index": "eeoi"}), "lower-case"),
        ({"min_distance_nm": 3e5}, "must be less than 'max_distance_nm'"),
    ],
)
def test_a_wrong_setting_is_refused_with_its_remedy(fleet, measured, message):
    with pytest.raises(ConfigError, match=message):
        study_of(fleet, measured=measured)


@pytest.mark.slow
@settings(max_examples=12)
@given(st.integers(0, 1_000), st.integers(1, 60))
def test_every_ship_year_has_a_rating_or_a_reason_whatever_is_missing_and_in_any_order(seed, n_ships):
    random = np.random.default_rng(seed)
    ships = on_eeoi_line(
        n_ships,
        seed,
        ship_type=random.choice(["bulk_carrier", "cruise", "other"], n_ships, p=[0.8, 0.1, 0.1]),
        year=random.choice([2018, 2023, 2031], n_ships, p=[0.1, 0.8, 0.1]),
        **{name: random.uniform(500, 90_000, n_ships) for name in ("dwt_t", "gross_tonnage", "co2_t", "distance_nm")},
    )
    ships = ships.with_columns(
        pl.when(pl.Series(random.random(n_ships) > 0.1)).then(name) for name in ships.select(pl.col(pl.Float64)).columns
    )
    tables = study_of(ships)
    ratings, counts = tables["ratings"], tables["rating_counts"]
    assert len(ratings) == (counts["n_rated"] + counts["n_not_rated"]).sum() == 3 * n_ships
    assert (ratings["rating"].is_null() != ratings["reason"].is_null()).all()
    assert (ratings["rating"].is_null() == ratings["required_value"].is_null()).all()
    assert_frame_equal(study_of(ships.reverse())["ratings"], ratings)
