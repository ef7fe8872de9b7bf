"""The table of ships, the ship's card, and the files that the page saves."""

import csv
import io
import tomllib
from datetime import date

import polars as pl
import pytest

from tests.fleets import planted_fleet
from tests.report.pages import HOSTILE_NAMES, Page, by_label, counts_in, number_in

pytestmark = pytest.mark.slow

FORMULAS = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", 'Say "hi", twice']


def required_eedi(dwt_t):
    """A tanker of phase 1: regulation 24's line, less 10%."""
    return 0.9 * 1218.8 * dwt_t**-0.488


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """60 tankers that all fail on their EIV. The first 40 state an EEDI, which passes by 5% in all but four."""
    names = [*FORMULAS, *HOSTILE_NAMES[1:], *(f"Ship {number}" for number in range(10, 60))]
    over_limit = pl.Series([0.95] * 36 + [1.1] * 4 + [None] * 20)
    ships = planted_fleet(n_series=60, a=40).drop("build_year")
    ships = ships.with_columns(
        name=pl.Series(names),
        contract_date=date(2017, 3, 1),
        delivery_date=date(2019, 6, 1),
        reported_index=required_eedi(pl.col("dwt_t")) * over_limit,
        reported_kind=pl.when(over_limit.is_not_null()).then(pl.lit("EEDI")),
    )
    return Page(tmp_path_factory.mktemp("ships"), ships, {"default_baselines": ["imo", "line"]})


def shown(tab, heading):
    headings = tab.locator("#ship-table th").all_text_contents()
    return tab.locator(f"#ship-table td:nth-child({headings.index(heading) + 1})").all_text_contents()


def saved(tab, button):
    with tab.expect_download() as download:
        tab.locator(button).dispatch_event("click")
    return download.value.path().read_text(encoding="utf-8-sig")


def test_certified_and_estimated_ships_are_counted_apart(reader, page):
    opening = reader.open(page).chart("opening")
    assert counts_in(opening.title) == [4, 40, 20, 20]
    assert by_label(opening, "Fail") == {"Tankers, certified": 10, "Tankers, estimated": 100}
    assert counts_in(reader.chart("compliance").title) == [4, 40, 20, 20]
    assert "even for the 40 tankers with a certified EEDI" in reader.chart("fleet").caption
    assert "would fail 36 ships whose EEDI passes" in reader.chart("overstatement").caption


def test_the_card_gives_the_verdict_that_binds_with_its_figures(reader, page):
    [(dwt_t,)] = page.sql("SELECT dwt_t FROM ships WHERE ship_id = 'S00020'")
    limit = required_eedi(dwt_t)
    card = reader.open(page, ship="S00020").tab.locator("#ship")
    assert card.locator("dl div").first.text_content() == (
        f"EEDI, phase 1Passes Its certified EEDI is {0.95 * limit:.3f}, against a limit of {limit:.3f}. "
        "That is 5.0% below it."
    )
    assert "fail" not in card.text_content().lower()
    estimated = reader.open(page, ship="S00050").tab.locator("#ship dl div").first.text_content()
    assert "Fails Our estimate (EIV)" in estimated and "no legal finding" in estimated


def test_the_table_sorts_filters_and_opens_a_card(reader, page):
    tab = reader.open(page, fresh=True).tab
    assert shown(tab, "EEDI") == ["fail"] * 5 and "5 of 60 ships" in tab.text_content("#ship-table .count")
    tab.click("#ship-table .more")
    sizes = [round(size) for (size,) in page.sql("SELECT dwt_t FROM ships ORDER BY dwt_t")]
    for expected in (sizes[:55], sizes[::-1][:55]):
        tab.click("#ship-table th:has-text('Size') button")
        assert list(map(number_in, shown(tab, "Size (t or GT)"))) == expected
    tab.select_option("#ship-table .by-result", "Pass their own phase")
    assert shown(tab, "Basis") == ["certified"] * 36
    tab.fill("#ship-table .by-name", "ship 3")
    assert sorted(shown(tab, "Ship")) == [f"Ship {number}" for number in range(30, 36)]
    tab.click("#ship-table button:text('Ship 31')")
    assert tab.text_content("#ship h3") == "Ship 31 (S00031)"


def test_the_ships_are_saved_whole_and_their_names_stay_text(reader, page):
    tab = reader.open(page, fresh=True).tab
    rows = {row["Id"]: row for row in csv.DictReader(io.StringIO(saved(tab, "#ship-table .save-ships")))}
    assert [rows[f"S0000{at}"]["Ship"] for at in range(5)] == ["'=1+1", "'+SUM(A1)", "'-2+3", "'@cmd", FORMULAS[4]]
    assert {ship_id: row["EEDI"] for ship_id, row in rows.items()} == dict(
        page.sql("SELECT ship_id, verdict FROM ship_results")
    )
    assert rows["S00036"]["Margin"] == "-10.0%" and rows["S00036"]["Size (t or GT)"].isdigit()
    assert sum("Synthetic data" in row["Source"] for row in rows.values()) == 1


def test_every_table_is_saved_as_csv(reader, page):
    tab = reader.open(page, ship="S00020").tab
    reader.chart("next_phase")
    assert tab.locator("table").count() == tab.locator(".csv, .save-ships").count() > 15
    _, line = csv.DictReader(io.StringIO(saved(tab, ".table:has(#table-baselines-tanker) .csv")))
    [(c, c_low)] = page.sql("SELECT c, c_low FROM baselines WHERE baseline = 'line'")
    assert line["Baseline"] == "Refitted line" and float(line["c"]) == pytest.approx(c, abs=1e-4)
    assert line["c: detail"].startswith(f"[{c_low:.4f} to ")
    assert len(saved(tab, "[data-table-of=next_phase] .csv").splitlines()) == 1 + 71


def test_the_study_file_is_offered(reader, page):
    settings = tomllib.loads(saved(reader.open(page).tab, "#study-file"))
    assert settings["default_baselines"] == ["imo", "line"]


def test_where_no_ship_fails_the_chart_shows_by_how_much_they_pass(reader, tmp_path):
    ships = planted_fleet(n_series=4).drop("build_year", "mcr_kw")
    ships = ships.with_columns(
        contract_date=date(2017, 3, 1),
        delivery_date=date(2019, 6, 1),
        reported_index=required_eedi(pl.col("dwt_t")) * pl.Series([0.99, 0.96, 0.8, 0.7]),
        reported_kind=pl.lit("EEDI"),
    )
    page = Page(tmp_path, ships, {"default_baselines": ["imo"]})
    # The median of 1, 4, 20 and 30%.
    assert by_label(reader.open(page).chart("opening"), "Below its limit") == {"Tankers": pytest.approx(12, abs=0.01)}
    assert len(page.rows("own-ships")) == 4 and "statistics" in page.parts and "next-phase" not in page.parts
    assert "no two baselines" in page.absent
