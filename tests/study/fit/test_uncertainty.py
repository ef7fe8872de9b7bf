import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.columns.frames import whole_tables
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.study.compare import bootstrap
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.fleet.ships import fleets_by_type
from eedi_fleet.study.method import study
from tests.fleets import arrays, planted_fleet, reference_fit, stored

FLEET = planted_fleet(seed=6, n_series=80, most_sisters=5, wild_share=0.05)
N_SIMULATED_FLEETS = 300


def tables(ships, **config):
    settings = load_config({"default_baselines": ["surface"]} | config)
    return whole_tables(study(conform(ships, settings).lazy(), settings), STORED.values())


def coverage(**fleet):
    """The share of simulated fleets in which each 95% interval holds the planted truth."""
    hits = []
    for seed in range(N_SIMULATED_FLEETS):
        ships = planted_fleet(seed, most_sisters=6, **fleet)
        found = tables(ships, uncertainty={"resamples": 200})
        curve, resampled = (found[name].row(0, named=True) for name in ("baselines", "coefficient_intervals"))
        point = found["curve_points"].row(5, named=True)
        counts = found["failure_intervals"].filter(phase=1).row(0, named=True)
        dwt_t, speed_kn, index = arrays(ships)
        truths = {
            "a": (curve, "a", 20),
            "c": (curve, "c", 0.6),
            "e": (curve, "e", 2),
            "curve": (point, "reference", 20 * point["size"] ** -0.6 * point["speed_kn"] ** 2),
            "bootstrap c": (resampled, "c", 0.6),
            "failures": (counts, "n_failing", (index > 0.9 * 20 * dwt_t**-0.6 * speed_kn**2).sum()),
        }
        hits.append(
            {name: row[f"{key}_low"] <= truth <= row[f"{key}_high"] for name, (row, key, truth) in truths.items()}
        )
    return pl.DataFrame(hits).mean().row(0, named=True)


@pytest.mark.parametrize("fleet", [{"n_series": 120}, {"n_series": 30}, {"n_series": 120, "wild_share": 0.05}], ids=str)
def test_95_percent_intervals_cover_at_about_that_rate(fleet):
    rates = coverage(**fleet)
    print(fleet, {name: f"{rate:.1%}" for name, rate in rates.items()})
    # Three standard errors of a share of 0.95 in 300 trials.
    assert rates == pytest.approx(dict.fromkeys(rates, 0.95), abs=0.038)


def test_standard_errors_are_clustered_by_sister_series():
    dwt_t, speed_kn, index = arrays(FLEET)
    fit = reference_fit(dwt_t, speed_kn, index, "surface")
    design = np.column_stack([np.ones(len(FLEET)), np.log(dwt_t), np.log(speed_kn)])[fit["kept"]]
    residuals = np.log(index / (fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]))[fit["kept"]]
    scores = np.array([residuals[design[:, 1] == size] @ design[design[:, 1] == size] for size in set(design[:, 1])])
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
        assert times_drawn.sum() == 80
        rows = np.repeat(np.arange(len(fleet)), times_drawn[fleet["series"]])
        fit = reference_fit(dwt_t[rows], speed_kn[rows], index[rows], "surface")
        np.testing.assert_allclose(found.coefficients["all"][number], [np.log(fit["a"]), fit["c"], fit["e"]], rtol=1e-8)
        ratio = index / (fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"])
        assert found.failing[number].tolist() == [(ratio > share).sum() for share in (1, 0.9, 0.8, 0.7)]


def test_the_seed_fixes_the_bootstrap():
    first, again, other = (
        tables(FLEET, uncertainty={"resamples": 600, "seed": seed})["coefficient_intervals"] for seed in (1, 1, 2)
    )
    assert_frame_equal(first, again, check_exact=True)
    assert first["n_resamples"].item() == 600
    assert first["c_low"].item() != other["c_low"].item()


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
