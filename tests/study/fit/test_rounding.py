"""Speeds that a register has rounded, or got wrong."""

import numpy as np
import polars as pl
import pytest

from tests import fleets
from tests.fleets import apart, arrays, planted_fleet, reference_fit
from tests.study.simulation import RoundedCase, rounded_coverage
from tests.study.trials import too_narrow_or_wide


def surface(ships, **config):
    """The surface's row of `baselines`, and the warnings by their topics."""
    found = fleets.tables(ships, default_baselines=["surface"], compare={"enabled": False}, **config)
    warnings = found["notes"].filter(kind="warning")
    return found["baselines"].row(0, named=True), dict(warnings.select("topic", "message").rows())


def rounded(ships, step_kn):
    return ships.with_columns((pl.col("speed_kn") / step_kn).round() * step_kn)


@pytest.mark.slow
@pytest.mark.parametrize(("rounded_to", "step_kn"), [(1, 1), (0.5, 0.5), (0.1, 0.1), (0.01, None), (1e-9, None)])
def test_the_step_is_found_from_the_speeds(rounded_to, step_kn):
    row, _ = surface(rounded(planted_fleet(n_series=60, most_sisters=6), rounded_to))
    assert row["speed_step_kn"] == step_kn
    assert (row["e_unrounded"] is None) == (step_kn is None)


def test_in_a_mixed_register_it_is_the_step_that_causes_most_of_the_error():
    assert surface(RoundedCase(n_series=300, finer_share=0.6).ships(seed=0))[0]["speed_step_kn"] == 0.5


def test_a_large_series_at_a_round_speed_is_no_rounding():
    ships = rounded(planted_fleet(n_series=40), 0.1).drop("ship_id")
    series = ships.head(1).with_columns(speed_kn=pl.col("speed_kn").round())
    assert surface(pl.concat([ships, *[series] * 15]))[0]["speed_step_kn"] == 0.1


@pytest.mark.parametrize(("index_name", "k"), [("eiv", 1), ("reported", 0)])
def test_the_corrected_exponent_solves_its_equation(index_name, k):
    ships = RoundedCase(n_series=300, index=index_name).ships(seed=1)
    dwt_t, speed_kn, index = arrays(ships)
    index = index if k else ships["reported_index"].to_numpy()
    kept = reference_fit(dwt_t, speed_kn, index, "surface")["kept"]
    design = np.column_stack([np.ones(len(ships)), np.log(dwt_t), np.log(speed_kn)])[kept]
    variance, u = np.sum(0.5**2 / 12 / speed_kn[kept] ** 2), np.array([0, 0, 1])
    solved = np.linalg.solve(
        design.T @ design - variance * np.outer(u, u), design.T @ np.log(index[kept]) + k * variance * u
    )
    assert surface(ships, index=index_name)[0]["e_unrounded"] == pytest.approx(solved[2], rel=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", [RoundedCase(600, 0.025), RoundedCase(600, 0.02, index="reported")], ids=["estimated", "certified"]
)
def test_the_corrected_interval_holds_the_truth_where_the_fitted_one_does_not(case):
    found, _ = rounded_coverage(case, n_fleets=40)
    assert found.pop("e").coverage < 0.4
    assert too_narrow_or_wide(found, widths=(0.75, 1.35)) == {}


def test_the_run_warns_only_where_rounding_moves_e_by_more_than_the_interval():
    row, warnings = surface(RoundedCase(n_series=2000, speed_spread=0.03).ships(seed=0))
    assert row["e"] < row["e_unrounded_low"] < 2 < row["e_unrounded_high"]
    for words in ("0.5 kn", f"fitted as {row['e']:.2f}", f"is {row['e_unrounded']:.2f} ({row['e_unrounded_low']:.2f}"):
        assert words in warnings["rounded_speeds"]
    row, warnings = surface(RoundedCase(n_series=60, speed_spread=0.06).ships(seed=0))
    assert row["e_unrounded_low"] < row["e"] < row["e_unrounded"]
    assert warnings == {}


def test_speeds_that_differ_by_little_more_than_their_rounding_get_no_correction_and_a_warning():
    row, warnings = surface(rounded(planted_fleet(n_series=300, speed_spread=0.015), 1))
    assert (row["speed_step_kn"], row["e_unrounded"]) == (1, None)
    assert "cannot be corrected" in warnings["rounded_speeds"]


@pytest.mark.parametrize(("e", "sign"), [(2, "positive"), (0, "unclear")])
def test_the_sign_of_e_goes_by_its_interval(e, sign):
    row, warnings = surface(planted_fleet(a=20 * 15 ** (2 - e), e=e))
    assert (row["e_sign"], warnings) == (sign, {})


def test_speeds_that_are_mere_noise_give_the_minus_one_of_the_index_itself_and_a_warning():
    ships = apart(planted_fleet(speed_spread=0, most_sisters=3))
    ships = ships.with_columns(pl.col("speed_kn") * np.random.default_rng(0).lognormal(0, 0.05, len(ships)))
    row, warnings = surface(ships)
    assert row["e_low"] < -1 < row["e_high"]
    assert row["e_sign"] == "negative"
    assert "errors in the speeds" in warnings["negative_exponent"]
