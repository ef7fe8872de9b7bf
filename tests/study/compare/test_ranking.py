import numpy as np
import polars as pl
import pytest

from eedi_fleet import read_register
from eedi_fleet.study.compare.scoring import score_rivals
from tests.fleets import FORMS, arrays, notes, planted_fleet, reference_fit, stored, tables
from tests.study.compare.simulation import TRUTHS, TYPOS, demo_ships, tie_rates, untidy_fleet, winners_tied
from tests.study.simulation import RoundedCase
from tests.support import shared_file

FLEET = planted_fleet(seed=3, n_series=400, most_sisters=4, noise=0.04)


@pytest.fixture(scope="module")
def query(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("comparison"), FLEET)


def references(ships, form):
    dwt_t, speed_kn, index = arrays(ships)
    fit = {"a": 1218.8, "c": 0.488, "e": 0} if form == "imo" else reference_fit(dwt_t, speed_kn, index, form)
    return fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]


@pytest.mark.slow
def test_a_fleet_whose_index_goes_with_speed_squared_ranks_that_form_and_the_surface_first(query):
    ranked = query("SELECT baseline FROM comparison ORDER BY rank")["baseline"].to_list()
    assert set(ranked[:2]) == {"speed_squared", "surface"}
    assert query("SELECT speed_trend FROM comparison WHERE baseline = 'line'").item() == pytest.approx(2, abs=0.15)


@pytest.mark.slow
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
def test_cross_validation_leaves_whole_sister_series_out_and_repeats_the_filter(reading):
    # With a fold for each series, the folds are known whatever the seed.
    ships = planted_fleet(seed=8, n_series=25, most_sisters=5, wild_share=0.2)
    dwt_t, speed_kn, index = arrays(ships)
    errors = np.empty(len(ships))
    for series_dwt_t in set(dwt_t):
        out = dwt_t == series_dwt_t
        fit = reference_fit(dwt_t[~out], speed_kn[~out], index[~out], "surface", reading)
        errors[out] = np.log(index / (fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]))[out]
    found = tables(ships, default_baselines=["surface"], uncertainty={"folds": 25}, fit={"outlier_reading": reading})
    assert found["comparison"]["cv_rmse"].item() == pytest.approx(np.sqrt(np.mean(errors**2)), rel=1e-8)


def test_baselines_are_compared_over_the_ships_that_all_of_them_cover():
    reported = FLEET.with_columns(
        reported_index=arrays(FLEET)[2], speed_kn=pl.when(pl.int_range(pl.len()) >= 100).then("speed_kn")
    )
    found = tables(reported, index="reported")
    assert sum(found["baselines"].filter(baseline="line").select("n_fitted", "n_outliers").row(0)) == len(FLEET)
    assert found["comparison"]["n_ships"].to_list() == [len(FLEET) - 100] * 7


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


@pytest.mark.slow
@pytest.mark.parametrize("typo", ["speed 10 kn short", "power tenfold"])
def test_one_typo_does_not_overturn_the_ranking_and_its_ship_is_named(typo):
    clean, spoilt = (untidy_fleet(1, typo=slip) for slip in (None, TYPOS[typo]))
    [victim] = spoilt.join(clean, on=["dwt_t", "mcr_kw", "speed_kn"], how="anti", nulls_equal=True)["ship_id"]
    before, after = tables(clean), tables(spoilt)
    ranks = dict(after["comparison"].select("baseline", "rank").rows())
    assert ranks["speed_squared"] <= 2 < 5 <= ranks["line"]
    np.testing.assert_allclose(after["comparison"]["cv_error"], before["comparison"]["cv_error"], rtol=0.1)
    assert before["dominant_errors"].is_empty()
    assert set(after["dominant_errors"]["ship_id"]) == {victim}
    assert [victim in note for note in notes(after, "warning")].count(True) == 1


@pytest.mark.slow
def test_the_shared_typo_case():
    found = tables(read_register(shared_file("cases/study/one_typo.csv")).ships)
    ranked = found["comparison"].sort("rank")
    assert (ranked["baseline"][0], ranked.filter(baseline="line")["tied_with_best"].item()) == ("speed_squared", False)
    assert set(found["dominant_errors"]["ship_id"]) == {"S00000"}


def test_a_curve_answers_for_the_ships_that_it_judges_outside_its_fit():
    # Like-sized ships whose slope happens to point the wrong way, and far larger ones. All are near IMO's line.
    dwt_t = np.append(np.linspace(45_000, 51_000, 40), np.linspace(280_000, 320_000, 200))
    index = 1218.8 * dwt_t**-0.488 * np.where(dwt_t < 60_000, (dwt_t / 48_000) ** 0.9, 1)
    index *= np.random.default_rng(0).lognormal(0, 0.02, 240)
    ships = pl.DataFrame({"ship_type": "tanker", "dwt_t": dwt_t, "reported_index": index})
    ships = ships.with_columns(build_year=np.where(dwt_t < 60_000, 2005, 2015))
    found = tables(ships, index="reported", fit={"delivered_before": "2009-01-01"})
    rows = found["comparison"].select("baseline", "rank", "tied_with_best", "n_ships", "n_scored").rows()
    assert rows == [("imo", 1, True, 40, 240), ("line", 2, False, 40, 240)]
    assert found["line_gaps"]["mean_gap_pct"].item() > 300


def test_a_gap_and_its_interval_match_a_clustered_regression():
    from statsmodels.regression.linear_model import OLS

    random = np.random.default_rng(0)
    series = np.repeat(np.arange(3000), random.integers(1, 5, 3000))
    best, rival = (random.uniform(-reach, reach, 3000)[series] for reach in (0.1, 0.12))
    first, second, unknown = score_rivals([best, rival, rival * np.nan], series, 0.95)
    fit = OLS(rival**2 - best**2, np.ones(len(series))).fit(cov_type="cluster", cov_kwds={"groups": series})
    roots = np.sqrt([np.mean(best**2), np.mean(rival**2)])
    assert (first.cv_error, second.cv_error) == pytest.approx(roots)
    assert (second.gap_to_best_low, second.gap_to_best_high) == pytest.approx(fit.conf_int()[0] / roots.sum(), rel=2e-3)
    assert [score.tied_with_best for score in (first, second, unknown)] == [True, False, None]


@pytest.mark.slow
@pytest.mark.parametrize("truth, typo", [("speed_squared", "speed 10 kn short"), ("line", "speed a tenth")])
def test_the_true_form_is_tied_with_the_best_and_a_wrong_one_is_not(truth, typo):
    coefficients, wrong_form = TRUTHS[truth]
    rates = tie_rates(untidy_fleet(seed, coefficients, typo=TYPOS[typo]) for seed in range(20))
    assert rates[truth] >= 0.9
    assert rates[wrong_form] <= 0.1


@pytest.mark.slow
def test_the_line_is_not_tied_where_speeds_are_rounded_and_spread_little():
    rates = tie_rates(map(RoundedCase(n_series=100, speed_spread=0.03).ships, range(20)))
    assert rates["speed_squared"] >= 0.9
    assert rates["line"] <= 0.1
    # IMO's line happens to lie close to these ships, and it too takes e to be 0.
    assert rates["imo"] <= 0.1


def test_a_form_is_not_tied_if_the_interval_of_e_excludes_it_though_its_errors_are_close():
    found = tables(RoundedCase(n_series=80, speed_spread=0.03).ships(seed=0))
    assert found["baselines"].filter(baseline="surface")["e_low"].item() > 0
    line, squared = (found["comparison"].filter(baseline=name).row(0, named=True) for name in ("line", "speed_squared"))
    assert line["gap_to_best_low"] < 0
    assert (line["e_ruled_out"], line["tied_with_best"]) == (True, False)
    assert (squared["e_ruled_out"], squared["tied_with_best"]) == (False, True)


def test_a_form_is_ruled_out_by_any_group_that_has_another_exponent():
    crude, products = (planted_fleet(seed, a=20 * 15 ** (2 - e), e=e) for seed, e in ((1, 2), (2, 0)))
    ships = pl.concat([crude.with_columns(subtype=pl.lit("crude")), products.with_columns(subtype=pl.lit("products"))])
    found = tables(
        ships.drop("ship_id"), default_baselines=["line", "surface", "speed_squared"], fit={"group_by": "subtype"}
    )
    assert found["comparison"]["e_ruled_out"].to_list() == [True, False, True]


def test_rounding_does_not_rule_out_the_true_form():
    found = tables(RoundedCase(n_series=3000, speed_spread=0.03).ships(seed=0))
    assert found["baselines"].filter(baseline="surface")["e_high"].item() < 1.9
    ruled_out = found["comparison"].filter("e_ruled_out")["baseline"]
    assert set(ruled_out) == {"imo", "line", "speed_cubed", "size_over_speed", "size_over_speed_squared"}


@pytest.mark.slow
def test_a_form_that_wins_under_one_seed_is_tied_under_the_others():
    winners = winners_tied(demo_ships().filter(pl.col("ship_type").is_in(["lng_carrier", "gas_carrier"])), 20)
    assert len(winners) > 2
    assert winners["tied"].min() >= 0.95
