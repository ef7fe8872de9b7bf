"""The page's folded tables against the views. They need no browser."""

import hashlib

import polars as pl
import pytest

from eedi_fleet.columns.names import baseline_title
from eedi_fleet.results.stored import grouped, total
from eedi_fleet.text import share
from tests.fleets import planted_fleet
from tests.report.pages import Page, counts_in, number_in
from tests.results.runs import opened

pytestmark = pytest.mark.slow


def test_it_opens_with_the_caveats_and_ends_with_the_checksum(demo):
    opening = demo.main[: demo.main.index("<nav")]
    assert "Synthetic data" in opening and "screening" in opening
    assert hashlib.sha256((demo.workspace.parent / "sample.csv").read_bytes()).hexdigest() in demo.text
    assert "folds = 5" in demo.table("settings")["uncertainty"][0]
    assert demo.table("definitions")["Size/speed² form"][-1] == "size_over_speed_squared"


def test_failures_are_those_of_the_assessments(demo):
    expected = demo.sql(
        "SELECT baseline, phase, count(*) FILTER (verdict = 'fail'), count(*), "
        "count(*) FILTER (verdict = 'fail' AND phase = own_phase), count(*) FILTER (phase = own_phase) "
        "FROM assessments JOIN ships USING (ship_id) WHERE verdict IN ('pass', 'fail') GROUP BY ALL"
    )
    every, own = demo.table("failures"), demo.table("compliance")
    assert len(expected) == 28
    for baseline, phase, *counts in expected:
        title = baseline_title(baseline)
        assert counts_in(every[title][phase]) + counts_in(own[title][1 + phase]) == counts
    assert all(counts_in(cells[3])[1] + number_in(cells[4]) + number_in(cells[5]) == 5000 for cells in every.values())


def test_reasons_for_no_verdict(demo):
    expected = demo.sql(
        "SELECT reason, count(*) FROM assessments "
        "WHERE ship_type = 'tanker' AND phase = 3 AND baseline = 'imo' AND reason IS NOT NULL GROUP BY ALL"
    )
    shown = {
        (reason, number_in(count))
        for reason, names, count in demo.rows("reasons-tanker")
        if names == "all" or "IMO" in names
    }
    assert expected and shown == set(expected)


def test_coefficients_comparison_and_gaps(demo):
    for table, columns, view, first in (
        ("baselines-tanker", "c, e, e_unrounded, r2, n_fitted, n_series, n_outliers", "baselines", 1),
        (
            "comparison-tanker-eiv",
            "cv_error, gap_to_best, cv_rmse, rmse, bias, size_trend, speed_trend",
            "comparison",
            3,
        ),
    ):
        expected = demo.sql(f"SELECT baseline, {columns} FROM {view} WHERE ship_type = 'tanker' AND baseline <> 'imo'")
        assert len(expected) == 6
        for baseline, *values in expected:
            cells = demo.table(table)[baseline_title(baseline)][first:]
            assert [None if cell == "–" else number_in(cell) for cell in cells] == pytest.approx(values, abs=6e-4)
    (gaps,) = demo.sql(
        "SELECT n_ships, mean_gap_pct, min_gap_pct, max_gap_pct, smallest_ship_gap_pct, largest_ship_gap_pct "
        "FROM line_gaps WHERE baseline = 'line' AND ship_type = 'containership'"
    )
    assert list(map(number_in, demo.table("gaps-eiv")["Containerships"])) == pytest.approx(gaps, abs=0.051)


def test_errors_are_pooled_over_the_types_that_all_baselines_share(demo):
    pooled = demo.sql(
        "SELECT baseline, sum(n_ships)::INT, sqrt(sum(n_ships * cv_rmse ** 2) / sum(n_ships)) FROM comparison "
        "WHERE ship_type IN (SELECT ship_type FROM comparison GROUP BY ALL HAVING count(cv_rmse) = 7) GROUP BY ALL"
    )
    assert demo.table("pooled-eiv") == {baseline_title(name): [f"{n:,}", f"{error:.3f}"] for name, n, error in pooled}


@pytest.mark.parametrize(("ship_type", "leader"), [("tanker", "imo"), ("roro_cargo", "imo"), ("lng_carrier", "line")])
def test_verdict_differences(demo, ship_type, leader):
    expected = demo.sql(
        "SELECT other_baseline, phase, count(*) FILTER (verdict = 'pass'), count(*) FILTER (verdict = 'fail') "
        f"FROM verdict_differences WHERE baseline = '{leader}' AND ship_type = '{ship_type}' GROUP BY ALL"
    )
    shown = [
        (title, phase, *counts_in(cell))
        for title, cells in demo.table(f"differences-{ship_type}").items()
        for phase, cell in enumerate(cells)
        if any(counts_in(cell))
    ]
    assert expected and sorted(shown) == sorted((baseline_title(name), *rest) for name, *rest in expected)


def test_loophole_shares_leave_out_the_ships_that_they_cannot_speak_of(demo):
    ((n_unknown, *counts),) = demo.sql(
        "SELECT count(reason), count(passing_speed_kn), count(*) FILTER (outcome <> 'unknown'), "
        "count(*) FILTER (below_minimum_power AND was_above), count(below_minimum_power) FILTER (was_above) "
        "FROM speed_loophole JOIN (SELECT ship_id, mcr_kw >= minimum_power_kw AS was_above FROM stored.ships) "
        "USING (ship_id) WHERE phase = 3 AND baseline = 'imo' AND power_exponent = 4"
    )
    cells = demo.table("loophole")["IMO's line"]
    assert n_unknown and counts_in(cells[1]) == [n_unknown]
    assert counts_in(cells[3])[:4] == counts


def test_eexi_and_completeness(demo):
    (eexi,) = demo.sql(
        "SELECT count(*) FILTER (verdict = 'fail'), count(*) FROM eexi "
        "WHERE ship_type = 'tanker' AND basis = 'estimated' AND verdict IN ('pass', 'fail')"
    )
    assert tuple(counts_in(demo.table("eexi")["Tankers"][0])) == eexi
    (known,) = demo.sql(
        "SELECT count(*), count(dwt_t), count(mcr_kw), count(speed_kn), count(build_year), count(eiv) FROM ships "
        "WHERE ship_type = 'tanker'"
    )
    assert tuple(map(number_in, demo.table("completeness")["Tankers"])) == known


def test_ratings_are_counted_by_year(demo):
    grades = ", ".join(f"count(*) FILTER (rating = '{grade}')" for grade in "ABCDE")
    expected = demo.sql(
        f"SELECT year, count(rating), {grades} FROM ratings WHERE ship_type = 'tanker' AND baseline = 'cii' "
        "GROUP BY year ORDER BY year"
    )
    shown = [tuple(map(number_in, row[1:8])) for row in demo.rows("ratings-tanker") if row[0] == "IMO's CII"]
    assert expected and shown == expected


def test_resampled_intervals_and_sensitivity(tmp_path):
    sensitivity = {"enabled": True, "outlier_readings": ["log"], "sigma_multiples": [3], "windows": []}
    config = {"default_baselines": ["line"], "uncertainty": {"resamples": 20}, "sensitivity": sensitivity}
    page = Page(tmp_path, planted_fleet(wild_share=0.1), config)
    (counts,) = page.sql(
        "SELECT n_failing, n_assessed, n_failing_low, n_failing_high FROM failure_intervals WHERE phase = 0"
    )
    assert tuple(counts_in(page.table("failures-tanker")["Refitted line"][0])) == counts
    ((c_low,),) = page.sql("SELECT c_low FROM coefficient_intervals")
    assert number_in(page.table("coefficient_intervals-tanker")["Refitted line"][1]) == pytest.approx(c_low, abs=1e-4)
    (moved,) = page.sql(
        "SELECT max(n_failing) FILTER (is_study_case), min(n_failing), max(n_failing) FROM sensitivity WHERE phase = 0"
    )
    assert set(counts_in(page.table("sensitivity-tanker")["Refitted line"][3])) == set(moved)


@pytest.mark.parametrize(("part", "expected"), [(0, "0%"), (1, "<1%"), (500, "50%"), (999, ">99%"), (1000, "100%")])
def test_a_share_is_never_rounded_to_none_or_all(part, expected):
    assert share(part, 1000) == expected


def test_the_counts_of_binding_verdicts_are_those_of_the_view(demo):
    keys = ("ship_type", "own_phase", "index_basis", "verdict", "reason")
    with opened(demo.workspace) as run:
        counted = {key: total(rows, "n_ships") for key, rows in grouped(run.rows("own_verdicts"), *keys).items()}
    in_view = demo.sql(f"SELECT {', '.join(keys)}, count(*) FROM ship_results GROUP BY ALL")
    assert counted == {row[:-1]: row[-1] for row in in_view}


def test_a_report_with_impossible_co2_is_no_large_emitter_and_the_page_says_so(tmp_path):
    years = {"name": ["Alder", "Birch"], "ship_type": "tanker", "reporting_year": 2023, "distance_nm": 50_000}
    page = Page(tmp_path, pl.DataFrame(years | {"fuel_t": 5_000, "co2_t": [15_570, 155_700]}))
    assert list(page.table("largest-emitters")) == ["Alder"]
    assert "1 ship with more CO₂ than any fuel can give" in page.text
