import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet.pipeline.config import load_config
from eedi_fleet.study.compare import bootstrap
from eedi_fleet.study.fit.draws import Shifts
from eedi_fleet.study.fleet.by_type import fleets_by_type
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.fleet.sisters import sister_series
from tests import fleets
from tests.fleets import apart, arrays, planted_fleet, reference_fit, stored
from tests.study.simulation import Case, coverage, fitted_e
from tests.study.trials import Trial, records, too_narrow_or_wide

FLEET = planted_fleet(seed=6, n_series=80, most_sisters=5, wild_share=0.05)


def tables(ships, **config):
    return fleets.tables(ships, **{"default_baselines": ["surface"]} | config)


@pytest.mark.slow
@pytest.mark.parametrize("case", [Case(), Case(estimator="median")], ids=["two_sigma", "median"])
def test_the_intervals_hold_the_truth_and_are_no_wider_than_that_takes(case):
    assert too_narrow_or_wide(coverage(case, n_fleets=100), least_coverage=0.89, widths=(0.8, 1.25)) == {}


@pytest.mark.slow
def test_so_do_those_of_the_bootstrap():
    assert too_narrow_or_wide(coverage(Case(resamples=100), n_fleets=50), widths=(0.75, 1.3)) == {}


@pytest.mark.slow
def test_so_does_the_band_around_a_curve():
    def trials(seed):
        points = tables(Case().ships(seed), compare={"enabled": False})["curve_points"]
        points = points.with_columns(
            reference="reference_value", truth=20 * pl.col("size") ** -0.6 * pl.col("speed_kn") ** 2
        )
        rows = {"smallest": points.row(0, named=True), "middle": points.row(20, named=True)}
        return {name: Trial.of(row, "reference", row["truth"], scale=np.log) for name, row in rows.items()}

    assert too_narrow_or_wide(records(map(trials, range(25))), least_coverage=0.8, widths=(0.65, 1.5)) == {}


def test_random_error_in_speed_lowers_e_and_the_run_says_so():
    # The index has 1/V in it, so it is e + 1 that shrinks, by the true share of the speeds' variance.
    assert fitted_e(0.02) == pytest.approx(3 * 0.05**2 / (0.05**2 + 0.02**2) - 1, abs=0.03)
    for baseline, is_said in (("surface", True), ("speed_squared", False)):
        caveats = fleets.notes(tables(FLEET, default_baselines=[baseline]), "caveat")
        assert any("error in the register's speeds" in caveat for caveat in caveats) == is_said


@pytest.mark.slow
def test_a_default_run_gives_failure_counts_the_interval_that_resampling_gives():
    ships = apart(planted_fleet(seed=2, n_series=600, noise=0.15, most_sisters=4))
    config = {"default_baselines": ["imo", "line", "surface"]}
    counts = tables(ships, **config)["phase_counts"]
    assert counts.filter(baseline="imo")["n_failing_low"].is_null().all()
    resampled = tables(ships, **config, uncertainty={"resamples": 500})["failure_intervals"]
    both = counts.join(resampled, on=["baseline", "phase"], suffix="_resampled").filter(pl.col("phase") < 2)
    assert len(both) == 4
    for row in both.iter_rows(named=True):
        assert row["n_failing_low"] < row["n_failing"] < row["n_failing_high"]
        width = row["n_failing_high_resampled"] - row["n_failing_low_resampled"]
        for end in ("n_failing_low", "n_failing_high"):
            assert row[end] == pytest.approx(row[f"{end}_resampled"], abs=0.2 * width)


@pytest.mark.parametrize("scales", [(0.01, 0.01, 0.01), (0.3, 0.001, 0.05), (0.02, 0, 0)])
def test_counting_only_the_ships_near_their_limit_misses_none(scales):
    random = np.random.default_rng(0)
    parameters, excess = random.standard_t(3, (100, 3)) * scales, random.normal(0, 0.3, 5_000)
    regressors = np.column_stack([np.ones(5_000), random.normal(1, 1, (5_000, 2))])
    excess[::7] = np.nan
    every_ship = (excess > parameters @ regressors.T).sum(axis=1)
    np.testing.assert_array_equal(Shifts(parameters, regressors).count_above(excess), every_ship)


def test_the_groups_of_a_type_add_up_their_doubts():
    twice = pl.concat(FLEET.with_columns(subtype=pl.lit(name)) for name in "ab").drop("ship_id")
    one, both = (
        tables(ships, fit={"group_by": "subtype"})["phase_counts"].row(0, named=True) for ships in (FLEET, twice)
    )
    assert both["n_failing_low"] < both["n_failing"] == 2 * one["n_failing"] < both["n_failing_high"]
    ratio = (both["n_failing_high"] - both["n_failing_low"]) / (one["n_failing_high"] - one["n_failing_low"])
    assert ratio == pytest.approx(2**0.5, abs=0.25)


def test_with_too_few_series_a_count_has_no_interval():
    two_designs = pl.concat([planted_fleet(n_series=2).drop("ship_id")] * 6)
    counts = tables(two_designs, default_baselines=["line"])["phase_counts"]
    assert counts["n_assessed"].to_list() == [12] * 4
    assert counts["n_failing_high"].is_null().all()


def test_standard_errors_are_clustered_by_sister_series():
    dwt_t, speed_kn, index = arrays(FLEET)
    fit = reference_fit(dwt_t, speed_kn, index, "surface")
    design = np.column_stack([np.ones(len(FLEET)), np.log(dwt_t), np.log(speed_kn)])[fit["kept"]]
    residuals = np.log(index / (fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]))[fit["kept"]]
    series = sister_series(FLEET, "dwt_t")[fit["kept"]]
    scores = np.array([residuals[series == number] @ design[series == number] for number in set(series)])
    bread = np.linalg.inv(design.T @ design)
    small_sample = len(scores) / (len(scores) - 1) * (len(design) - 1) / (len(design) - 3)
    expected = np.sqrt(np.diag(small_sample * bread @ scores.T @ scores @ bread))
    found = tables(FLEET)["baselines"]
    np.testing.assert_allclose(found.select("se_ln_a", "se_c", "se_e").row(0), expected, rtol=1e-7)
    assert found["n_series"].item() == len(scores)
    assert found["sigma"].item() == pytest.approx(np.sqrt(residuals @ residuals / (len(design) - 3)), rel=1e-9)


def test_more_sisters_do_not_narrow_an_interval():
    once, fivefold = (tables(pl.concat([FLEET.drop("ship_id")] * n), fit={"outlier_passes": 0}) for n in (1, 5))
    assert fivefold["baselines"]["c_high"].item() == pytest.approx(once["baselines"]["c_high"].item())


def test_each_resample_is_the_filtered_fit_of_the_series_drawn():
    settings = load_config({"default_baselines": ["surface"], "uncertainty": {"resamples": 20}})
    [fleet] = fleets_by_type(conform(FLEET, settings).lazy(), settings)
    found = bootstrap.resample((fleet, 0))["surface"]
    dwt_t, speed_kn, index = arrays(fleet.ships)
    for number, times_drawn in enumerate(bootstrap._draw(fleet, 0, 20)):
        assert times_drawn.sum() == fleet.n_series
        rows = np.repeat(np.arange(len(fleet)), times_drawn[fleet["series"]])
        fit = reference_fit(dwt_t[rows], speed_kn[rows], index[rows], "surface")
        np.testing.assert_allclose(found.coefficients["all"][number], [np.log(fit["a"]), fit["c"], fit["e"]], rtol=1e-8)
        ratio = index / (fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"])
        assert found.failing[number].tolist() == [(ratio > share).sum() for share in (1, 0.9, 0.8, 0.7)]


@pytest.mark.slow
def test_the_seed_fixes_the_bootstrap():
    first, again, other = (
        tables(FLEET, uncertainty={"resamples": 600, "seed": seed})["coefficient_intervals"] for seed in (1, 1, 2)
    )
    assert_frame_equal(first, again, check_exact=True)
    assert first["n_resamples"].item() == 600
    assert first["c_low"].item() != other["c_low"].item()


@pytest.mark.slow
def test_each_sensitivity_case_is_the_fit_under_its_settings(tmp_path):
    query = stored(tmp_path, FLEET, {"default_baselines": ["line"], "sensitivity": {"enabled": True}})
    cases = query("FROM sensitivity WHERE phase = 1")
    assert (len(cases), cases["is_study_case"].sum()) == (3 * 3 * 3, 1)
    dwt_t, _, index = arrays(FLEET)
    for case in cases.iter_rows(named=True):
        first_year = case["delivered_from"].year if case["delivered_from"] else 0
        last_year = case["delivered_before"].year - 1 if case["delivered_before"] else 9999
        sample = FLEET.filter(pl.col("build_year").is_between(first_year, last_year))
        fit = reference_fit(*arrays(sample), "line", case["outlier_reading"], case["sigma_multiple"])
        assert (case["a"], case["c"]) == pytest.approx((fit["a"], fit["c"]), rel=1e-8)
        assert case["n_failing"] == (index > 0.9 * fit["a"] * dwt_t ** -fit["c"]).sum()
