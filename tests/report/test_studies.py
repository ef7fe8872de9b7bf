"""Every kind of study gives a page that is true of it."""

import csv
import re
import tarfile
from datetime import date

import numpy as np
import polars as pl
import pytest

import eedi_fleet
from eedi_fleet.report import ships as held_ships
from tests.fleets import planted_fleet
from tests.registers import mrv
from tests.report.pages import Page, by_label, counts_in, number_in, ship_ids
from tests.support import ROOT, shared_file

pytestmark = pytest.mark.slow

BASELINES = ["imo", "line", "surface"]
VERDICTS = ("Passes", "Fails", "No verdict")


def tidy(reader, page, **choice):
    """Open the page, and check that no table stands twice, and that nothing shows a missing value as a word."""
    assert not re.search(r"\b(None|nan|inf)\b", page.text)
    tables = re.findall('<table id="(.*?)"', page.main)
    assert len(tables) == len(set(tables))
    assert reader.open(page, **choice).faults_of_any_choice() == []
    return page


def test_published_lines_on_two_indices_stay_apart(reader, tmp_path):
    page = tidy(reader, Page(tmp_path, ROOT / "data/published_ships.csv", "greece-2010"))
    for baseline, index_name, absent in (("denmark", "eiv_old", "alternate"), ("greece_alternate", "eiv", "Denmark")):
        chart = reader.open(page, type="tanker", baseline=baseline).chart("fleet")
        assert not any(absent in name for name in chart.traces)
        values = page.sql(f"SELECT index_value FROM indices WHERE index_name = '{index_name}' AND ship_type = 'tanker'")
        drawn = [value for name in VERDICTS if name in chart.traces for value in chart.traces[name]["y"]]
        assert sorted(drawn) == pytest.approx(sorted(row[0] for row in values), rel=1e-4)
    assert "Synthetic" not in page.main


def test_the_profile_study_has_its_windows_shares_and_side_by_side_tables(reader, tmp_path):
    page = tidy(reader, Page(tmp_path, planted_fleet(), "ancic-tankers"), baseline="profile_surface")
    assert "The study fits only tankers delivered from 1999-01-01 and before 2009-01-01." in page.text
    for (_, _, *cells), side in zip(page.rows("side-by-side-failures"), ("imo", "profile_surface"), strict=True):
        expected = page.sql(f"SELECT n_failing, n_assessed FROM phase_counts WHERE baseline = '{side}' ORDER BY phase")
        assert [tuple(counts_in(cell)) for cell in cells] == expected
    ((a,),) = page.sql("SELECT a FROM baselines WHERE baseline = 'profile_surface'")
    assert [number_in(row[2]) for row in page.rows("side-by-side-curves")] == pytest.approx([1218.8, a], rel=1e-5)
    modes = page.rows("profile-tanker-profile")
    assert modes[-1][:3] == ["port", "0%", f"{0.45 / 1.01:.1%}"]
    assert sum(number_in(row[3]) for row in modes) == pytest.approx(100, abs=0.5)
    ((boiler_share,),) = page.sql("SELECT avg(boiler_share) FROM profile_shares")
    assert f"the boilers {boiler_share:.1%}" in page.text
    assert "IMO's line" not in reader.chart("fleet").traces


def test_groups_and_a_type_and_line_of_the_users_own(reader, tmp_path):
    subtype = pl.when(pl.col("dwt_t") < 60_000).then(pl.lit("Products Tanker")).otherwise(pl.lit("Crude Oil Tanker"))
    tugs = planted_fleet(seed=1, n_series=12).with_columns(
        ship_id="T" + pl.col("ship_id"), ship_type=pl.lit("Tug"), gross_tonnage=pl.col("dwt_t") / 2
    )
    config = {
        "default_baselines": BASELINES,
        "fit": {"group_by": "subtype"},
        "ship_types": {"tug": {"names": ["Tug"], "size": "gross_tonnage"}},
        "baselines": {"my_own": {"lines": {"tug": {"a": 1, "c": 0.5}}}},
    }
    sisters = pl.concat([planted_fleet(seed=2, n_series=4)] * 4).with_columns(
        ship_id="C" + pl.int_range(16).cast(pl.String), ship_type=pl.lit("Chemical Tanker")
    )
    ships = pl.concat([planted_fleet().with_columns(ship_type=subtype), tugs, sisters], how="diagonal")
    page = tidy(reader, Page(tmp_path, ships, config), baseline="line")
    curve = reader.chart("fleet").traces["Refitted line"]
    crude = [size for size, text in zip(curve["x"], curve["hovertext"], strict=True) if "crude" in text]
    assert curve["x"].count(None) == 3 and min(crude) > 60_000
    # One group of four designs leaves 150 others to choose a formula by.
    assert "too few distinct designs" not in reader.chart("fit").title
    assert min(reader.chart("surface").data[0]["x"]) >= 60_000
    chart = reader.open(page, type="tug", baseline="my_own").chart("fleet")
    assert "My own" in chart.traces and "GT·nm" in chart.layout["yaxis"]["title"]["text"]


def test_reported_values_without_speeds_or_dates(reader, tmp_path):
    ships = planted_fleet(n_series=40).select(
        "ship_id",
        "dwt_t",
        ship_type=pl.lit("lng_carrier"),
        reported_index=20_000 / pl.col("dwt_t").sqrt() + pl.col("speed_kn"),
        reported_kind=pl.Series(["EEDI"] * 15 + ["EIV"] * 25),
    )
    page = tidy(reader, Page(tmp_path, ships, {"index": "reported"}), baseline="line")
    assert "the register gives no speed and no power" in page.absent and "two build years" in page.absent
    assert not {"loophole", "trend"} & set(page.parts)
    assert "IMO's line" not in reader.chart("fleet").traces and "CO₂" not in reader.chart("next_phase").title
    assert ship_ids(reader.open(page, baseline="imo").chart("fleet"), *VERDICTS) == ships["ship_id"][:15].to_list()


def test_nothing_assessable_says_why_and_claims_nothing(reader, tmp_path):
    page = tidy(reader, Page(tmp_path, planted_fleet().drop("mcr_kw")), ship="S00003")
    assert page.parts == ["ships", "method"] and "main engine power" in page.absent and "EU MRV" in page.absent
    assert page.table("coverage")["Tankers"] == ["150", "0", "0", "150", "no main engine power (150)"]
    assert reader.tab.locator("#ship h3").text_content() == "S00003"


def test_curves_without_any_verdict(reader, tmp_path):
    page = tidy(reader, Page(tmp_path, planted_fleet(), {"assess": {"ship_types": ["cruise"]}}))
    assert page.parts == ["fleet", "fit", "ships", "method"] and "no ship passes or fails" in page.absent
    assert len(ship_ids(reader.chart("fleet"), "No verdict")) == 150


def test_four_designs_are_called_too_few_and_shape_is_shown_where_it_can_be(reader, tmp_path):
    page = tidy(
        reader, Page(tmp_path, pl.concat([planted_fleet(n_series=4)] * 4).drop("ship_id")), baseline="line", phase=3
    )
    assert all("too few distinct designs" in reader.chart(name).caption for name in ("fleet", "shape", "next_phase"))
    assert reader.chart("fit").title.startswith("There are too few distinct designs")
    assert page.sql("SELECT n_failing FROM phase_counts WHERE baseline = 'line' AND phase = 3") == [(16,)]
    assert "Phase 3 divides too few" in reader.chart("shape").instead
    [(gist,)] = page.sql("SELECT gist FROM notes WHERE topic = 'few_designs'")
    assert gist in page.notes_in_sight()


def test_one_ship_that_passes(reader, tmp_path):
    """There is no refitted line, so the study's own line can be compared with IMO's alone."""
    config = {"baselines": {"ours": {"lines": {"tanker": {"a": 1100, "c": 0.48}}}}}
    page = tidy(reader, Page(tmp_path, planted_fleet(n_series=1, a=5), config), baseline="imo")
    assert "At equal stringency, one curve" in page.text
    assert "no ship fails" in page.absent
    assert len(set(reader.chart("fleet").traces["IMO's line"]["x"]) - {None}) == 2


def test_a_large_run_says_what_is_left_out_and_keeps_the_farthest_outliers(reader, tmp_path, monkeypatch):
    monkeypatch.setattr(held_ships, "_MOST_SHIPS", 5_000)
    monkeypatch.setattr(held_ships, "_MOST_OUTLIERS", 50)
    few = planted_fleet(seed=1, n_series=30).with_columns(ship_id="B" + pl.col("ship_id"), ship_type=pl.lit("bulker"))
    ships = planted_fleet(n_series=9000, wild_share=0.03)
    page = Page(tmp_path, pl.concat([ships, few]), {"default_baselines": ["line"]})
    chart = reader.open(page, phase=3).chart("fleet")
    farthest = page.sql(
        "SELECT ship_id FROM outliers WHERE ship_type = 'tanker' ORDER BY abs(sigma_distance) DESC LIMIT 40"
    )
    assert {row[0] for row in farthest} <= set(ship_ids(chart, "Dropped from the fit"))
    assert len(set(ship_ids(chart, *VERDICTS))) == 4000 and "Thinned to 4,000 of 9,000 ships" in chart.caption
    assert "of 9,000 tankers" in chart.title
    assert np.median(chart.traces["Fails"]["x"]) == pytest.approx(ships["dwt_t"].median(), rel=0.03)
    assert len(ship_ids(reader.open(page, type="bulk_carrier").chart("fleet"), *VERDICTS)) == 30
    reader.tab.fill("#search", "nothing")
    assert re.search(r"holds 5,0\d\d of 9,030 ships", reader.tab.locator("#matches").text_content())


def test_an_earlier_run_is_reported_as_it_was(tmp_path):
    first = Page(tmp_path, planted_fleet(), {"default_baselines": BASELINES})
    planted_fleet(seed=2, n_series=60).write_parquet(tmp_path / "later.parquet")
    eedi_fleet.run_study(tmp_path / "later.parquet", workspace=first.workspace)
    assert "Change since the run before" in first.path.read_text(encoding="utf-8")
    assert Page(tmp_path, run_id=1).html == first.html


def test_a_run_of_the_first_release_shows_what_it_has(reader, tmp_path):
    with tarfile.open(ROOT / "tests/store/format-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    page = tidy(reader, Page(tmp_path), type="tanker", baseline="imo", phase=3)
    counts = pl.read_parquet(tmp_path / "views/phase_counts.parquet").filter(
        baseline="imo", phase=3, ship_type="tanker"
    )
    assert counts_in(reader.chart("fleet").title)[:2] == [counts["n_failing"].item(), counts["n_assessed"].item()]
    assert "the lead is untested" in reader.chart("fit").title
    assert "could pass by slowing down alone" in reader.chart("loophole").title
    assert "A next phase: an earlier version stored this run without it" in page.absent


def test_a_run_of_the_second_release_has_its_ships_and_their_co2(reader, tmp_path):
    with tarfile.open(ROOT / "tests/store/format-2.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    page = tidy(reader, Page(tmp_path))
    years = pl.read_parquet(tmp_path / "views/ship_years.parquet")
    latest_co2_t = sum(number_in(row[-1]) for row in page.rows("co2-by-type") if row[-1] != "–")
    assert latest_co2_t == pytest.approx(years.filter(year=years["year"].max())["co2_t"].sum(), rel=1e-5)
    n_ships = len(pl.read_parquet(tmp_path / "views/ships.parquet"))
    assert f"of {n_ships} ships" in reader.tab.text_content("#ship-table .count")


def test_the_chart_of_own_phases_counts_no_other_ships_in_its_caption(reader, tmp_path):
    """The line is fitted to small ships. The large ones lie far outside it, but they predate the EEDI."""
    is_large, at = pl.col("dwt_t") > 50_000, pl.int_range(pl.len())
    ships = planted_fleet().with_columns(
        build_year=pl.when(at == 0).then(2020).when(is_large).then(2010).when(at % 2 == 0).then(2020).otherwise(2005),
        mcr_kw=pl.when(at > 0).then("mcr_kw"),
    )
    config = {"default_baselines": ["imo", "line"], "fit": {"delivered_before": date(2009, 1, 1)}}
    page = Page(tmp_path, ships, config)
    assert re.search(r"\d+ verdicts lie well outside", reader.open(page, baseline="line").chart("fleet").caption)
    caption = reader.chart("compliance").caption
    assert "well outside" in caption and counts_in(caption) == []
    assert "and 1 ship without enough data" in reader.open(page, baseline="imo").chart("compliance").caption


def test_a_study_without_comparisons_says_so(reader, tmp_path):
    page = tidy(reader, Page(tmp_path, planted_fleet(), {"compare": {"enabled": False}}))
    assert "To test gaming" not in page.text
    assert page.parts == ["fleet", "compliance", "ships", "method"]
    assert "compare.enabled = false" in page.absent and "earlier version" not in page.absent
    assert reader.tab.locator("figure.empty:visible").count() == 0
    assert reader.open(page, baseline="line").chart("compliance").title.startswith("This run did not count")


def test_a_few_mrv_ships_get_their_credit_and_no_ratings(reader, tmp_path):
    files = []
    for year, index in ((2019, "EIV (5 gCO₂/t·nm)"), (2023, "EEXI (4 gCO₂/t·nm)")):
        rows = mrv.sheet(year, *(mrv.report(year, imo, index=index, mass=8) for imo in (1000019, 1000021)))
        files.append(tmp_path / f"{year}.csv")
        with files[-1].open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    page = tidy(reader, Page(tmp_path, files))
    assert "THETIS-MRV" in page.main[: page.main.index("</header>")]
    assert "No ship-year could be rated" in page.text and "deadweight" in page.absent
    assert by_label(reader.chart("stated"), "Measured over stated") == {"EEOI over EEXI": 2}
    assert "too few ships" in reader.chart("change").caption


def test_a_total_of_co2_says_which_reports_it_leaves_out_and_which_are_partial(reader, tmp_path):
    with (tmp_path / "eu.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(mrv.sheet(2023, mrv.report(2023)))
    months = [(2022, month) for month in range(1, 13)] + [(2023, month) for month in range(1, 7)]
    rows = "".join(f"Ours,tanker,50000,{year},{month},1000,4000\n" for year, month in months)
    (tmp_path / "ours.csv").write_text("name,ship_type,dwt_t,reporting_year,month,co2_t,distance_nm\n" + rows)
    page = tidy(reader, Page(tmp_path, [tmp_path / "eu.csv", tmp_path / "ours.csv"]), type="tanker")
    assert page.table("co2-by-type") == {"Tankers": ["12,000", "6,000"]}
    caption = reader.chart("type_emissions").caption
    assert "−50.0%" in caption and "2023 holds only part of the year for 1 ship" in caption
    assert "Not counted: 1 yearly report of EU voyages only" in caption and "EU MRV covers only" not in caption


@pytest.mark.parametrize("full_years", [[2022, 2023], [2023]])
def test_a_year_that_few_ships_reach_is_not_drawn_as_a_fall_in_co2(reader, tmp_path, full_years):
    reports = [(ship, year) for ship in range(12) for year in full_years] + [(0, 2024)]
    rows = "".join(f"Ship {ship},tanker,{year},10000,40000\n" for ship, year in reports)
    (tmp_path / "years.csv").write_text("name,ship_type,reporting_year,co2_t,distance_nm\n" + rows)
    page = tidy(reader, Page(tmp_path, tmp_path / "years.csv"), type="tanker")
    fleet, tankers = reader.chart("opening"), reader.chart("type_emissions")
    assert fleet.title == "12 ships reported 120,000 t of CO₂ for 2023"
    assert "2024, with figures for only 1 ship" in fleet.caption
    assert "for 2024" not in tankers.title and "−91.7%" not in tankers.caption
    assert "The largest emitters of 2023" in page.text
    assert page.table("co2-by-type")["Tankers"][-2:] == ["120,000", "10,000"]


def test_the_chart_of_co2_has_one_line_for_all_other_ships(reader, tmp_path):
    types = ["other", "tanker", "bulk_carrier", "containership", "gas_carrier", "cruise", "general_cargo", "reefer"]
    reports = [(at, name, year) for at, name in enumerate(types) for year in (2022, 2023)]
    rows = "".join(f"Ship {at},{name},{year},{9000 - 1000 * at},40000\n" for at, name, year in reports)
    (tmp_path / "years.csv").write_text("name,ship_type,reporting_year,co2_t,distance_nm\n" + rows)
    lines = reader.open(Page(tmp_path, tmp_path / "years.csv")).chart("opening").traces
    assert [name for name in lines if "other" in name] == ["All other types"]
    assert lines["All other types"]["y"] == [9000 + 3000 + 2000] * 2


def test_marad_with_two_mrv_years(reader, tmp_path):
    files = [shared_file(f"data/{name}.xlsx") for name in ("marad-us-flag-2023", "eu-mrv-2019", "eu-mrv-2023")]
    page = tidy(reader, Page(tmp_path, files), type="containership", rated_by="cii", year=2023)
    assert counts_in(reader.chart("measured").title)[:2] == [2, 24]
    assert "only voyages to, from and within the EU" in reader.chart("measured").caption
    reader.open(page, type="bulk_carrier", rated_by="eeoi_line", year=2023)
    peers, stated, change = map(reader.chart, ("measured", "stated", "change"))
    assert "twice the cargo" not in peers.title and "Mean cargo is not deadweight" in peers.caption
    assert by_label(stated, "Measured over stated")["EEOI over EEDI"] == pytest.approx(1.735, abs=1e-3)
    # The whole type leads, and both parts of its EEOI are named. The figures are an independent calculation's.
    assert change.title.endswith("CO₂ per mile fell 3.7% and cargo fell 5.0%") and "1.7" not in stated.title
    assert by_label(change, "CO₂ per mile")["EIV, then EEXI"] == pytest.approx(-4.54, abs=0.05)
