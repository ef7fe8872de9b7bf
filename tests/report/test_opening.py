"""The page opens on what the run was asked about."""

import csv
import re

import numpy as np
import polars as pl
import pytest

from tests.fleets import planted_fleet
from tests.registers import mrv
from tests.report.pages import Page, counts_in, labels_on, number_in, ship_ids

pytestmark = pytest.mark.slow

PURPLE = "#7b3294"
N_BULKERS, N_TANKERS = 150, 60


@pytest.fixture(scope="module")
def proposal(tmp_path_factory):
    """A line for the 80 tankers, in a fleet that has more bulk carriers, and three thin designs of gas carrier."""

    def others(ship_type, seed, n_series):
        ships = planted_fleet(seed, n_series)
        return ships.with_columns(ship_id=ship_type + pl.col("ship_id"), ship_type=pl.lit(ship_type))

    thin = pl.concat([others("gas_carrier", 2, 3)] * 4).with_columns(ship_id="G" + pl.int_range(12).cast(pl.String))
    ships = pl.concat([planted_fleet(n_series=80, a=17), others("bulk_carrier", 1, 200), thin])
    ours = {"label": "Ours", "lines": {"tanker": {"a": 12.0, "c": 0.6, "e": 2.15}}}
    config = {"default_baselines": ["imo", "line"], "side_by_side": ["imo", "ours"], "baselines": {"ours": ours}}
    return Page(tmp_path_factory.mktemp("proposal"), ships, config)


def test_a_proposal_opens_on_its_type_against_the_current_line_in_a_phase_that_divides(reader, proposal):
    tab = reader.open(proposal).tab
    [(phase, n_failing)] = proposal.sql(
        "SELECT phase, n_failing FROM phase_counts WHERE baseline = 'imo' AND ship_type = 'tanker' "
        "ORDER BY abs(n_failing / n_assessed - 0.5), phase DESC LIMIT 1"
    )
    chosen = [tab.input_value(f"select[name={key}]") for key in ("type", "baseline", "phase", "proposal", "against")]
    assert chosen == ["tanker", "ours", str(phase), "ours", "imo"]
    assert counts_in(reader.chart("opening").title)[1:] == [80, phase, n_failing]
    assert tab.locator("figure.empty:visible, .instead:visible").count() == 0
    assert reader.faults_of_any_choice() == []


def test_the_proposal_has_a_colour_of_its_own_and_one_figure_for_its_level(reader, proposal):
    fleet = reader.open(proposal).chart("fleet")
    colours = {name: trace["line"]["color"] for name, trace in fleet.traces.items() if trace["mode"] == "lines"}
    assert colours["Ours at typical speed"] == PURPLE != colours["IMO's line"]
    assert "Ours at typical speed" in labels_on(fleet)
    caption = reader.chart("shape").caption
    [level] = [row[4].split()[0].lstrip("−") for row in reader.chart_rows("shape") if row[0] == "Ours"]
    assert f"As it stands it is {level} " in caption


def test_a_warning_that_touches_no_finding_is_folded(proposal):
    [(gist, message)] = proposal.sql("SELECT gist, message FROM notes WHERE topic = 'few_designs'")
    assert gist not in proposal.notes_in_sight() and message[:40] in proposal.text


def imo_number(at):
    digits = str(100_001 + at)
    return (
        int(digits) * 10 + sum(int(digit) * weight for digit, weight in zip(digits, range(7, 1, -1), strict=True)) % 10
    )


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    """Two invented years in the EU's layout, with three of the ships in an owner's register. Gives the CO2 too."""
    folder, random = tmp_path_factory.mktemp("service"), np.random.default_rng(0)
    types = ["Bulk carrier"] * N_BULKERS + ["Oil tanker"] * N_TANKERS
    cargo_t = np.exp(random.uniform(np.log(10_000), np.log(100_000), len(types)))
    co2_t = {}
    for year in (2022, 2023):
        miles = random.uniform(8_000, 50_000, len(types))
        eeoi = 5_000 * cargo_t**-0.6 * random.lognormal(0, 0.15, len(types))
        co2_t[year] = (eeoi * cargo_t * miles / 1e6).round()
        rows = []
        for at, ship_type in enumerate(types):
            row = mrv.report(year, imo_number(at), ship_type, hours=round(miles[at] / 11), mass=eeoi[at])
            emitted = co2_t[year][at]
            row[1], row[5:8], row[9] = f"SHIP {at}", [emitted / 3.114, emitted, 0.1 * at], 1e3 * emitted / miles[at]
            rows.append(row)
        with (folder / f"{year}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(mrv.sheet(year, *rows))
    pl.DataFrame({"imo_number": map(imo_number, range(3)), "dwt_t": 1.6 * cargo_t[:3]}).write_csv(folder / "mine.csv")
    page = Page(
        folder,
        [folder / name for name in ("2022.csv", "2023.csv", "mine.csv")],
        {"measured": {"baselines": {"under_way": {"index": "eeoi", "emissions": "co2_under_way"}}}},
    )
    return page, co2_t


def test_a_run_of_ships_in_service_opens_with_their_co2(reader, service):
    page, co2_t = service
    tab = reader.open(page).tab
    assert tab.text_content("h1") == "CO₂ of ships in service, 2022 to 2023"
    assert page.parts[:5] == ["emissions", "measured", "differences", "stability", "bias"]
    opening = reader.chart("opening")
    assert opening.traces["Tankers"]["y"] == pytest.approx([co2_t[year][N_BULKERS:].sum() for year in co2_t], rel=1e-5)
    assert sorted(labels_on(opening)) == ["Bulk carriers", "Tankers"]
    largest = np.argsort(-co2_t[2023])[:10]
    assert [(row[0], number_in(row[2])) for row in page.rows("largest-emitters")] == [
        (f"SHIP {at}", co2_t[2023][at]) for at in largest
    ]
    assert tab.locator("figure.empty:visible").count() == 0 and reader.faults_of_any_choice() == []


def test_who_changes_stability_and_bias_are_those_of_the_ratings(reader, service):
    page, _ = service
    reader.open(page, type="bulk_carrier", year=2023, rated_by="eeoi_line", instead_by="under_way")
    rated = "(SELECT * FROM ratings WHERE ship_type = 'bulk_carrier' AND rating IS NOT NULL)"

    def pairs(condition, counted):
        [counts] = page.sql(
            f"SELECT count(*) FILTER ({counted}), count(*) FROM {rated} AS a JOIN {rated} AS b USING (ship_id) "
            f"WHERE a.baseline = 'eeoi_line' AND a.year = 2023 AND {condition}"
        )
        return list(counts)

    changed = pairs("b.baseline = 'under_way' AND b.year = 2023", "a.rating <> b.rating")
    assert counts_in(reader.chart("differences").title)[:2] == changed
    kept = pairs("b.baseline = 'eeoi_line' AND b.year = 2022", "a.rating = b.rating")
    assert counts_in(reader.chart("stability").title)[:2] == kept
    poor_pct = page.sql(
        "SELECT 100 * avg((rating >= 'D')::INT) FROM (SELECT *, ntile(5) OVER (ORDER BY size) AS fifth "
        f"FROM {rated} WHERE baseline = 'eeoi_line' AND year = 2023) GROUP BY fifth ORDER BY fifth"
    )
    assert reader.chart("bias").traces["By size"]["y"] == pytest.approx([pct for (pct,) in poor_pct], abs=1e-3)


def test_ships_are_drawn_at_the_index_that_the_chosen_baseline_rates(reader, service):
    page, _ = service
    chart = reader.open(page, type="tanker", year=2023, rated_by="under_way").chart("measured")
    rated = page.sql(
        "SELECT ship_id, index_value FROM ratings WHERE ship_type = 'tanker' AND year = 2023 "
        "AND baseline = 'under_way' AND rating = 'E' ORDER BY size"
    )
    assert ship_ids(chart, "E") == sorted(ship_id for ship_id, _ in rated)
    assert chart.traces["E"]["y"] == pytest.approx([value for _, value in rated], abs=1e-3)


def test_the_least_gap_between_an_e_and_an_a_is_not_rounded_up(reader, service):
    page, _ = service
    curves = page.sql(
        "SELECT ship_type, year, baseline, boundary_de / boundary_ab FROM measured_baselines "
        "WHERE baseline = 'eeoi_line'"
    )
    assert len(curves) == 4
    for ship_type, year, baseline, ratio in curves:
        title = reader.open(page, type=ship_type, year=year, rated_by=baseline).chart("measured").title
        assert ratio - 0.01 < float(re.search(r"at least ([\d.]+) times", title)[1]) <= ratio


def test_the_change_of_the_steady_ships_names_its_own_years(reader, service):
    page, co2_t = service
    change_pct = 100 * (co2_t[2023][N_BULKERS:].sum() / co2_t[2022][N_BULKERS:].sum() - 1)
    caption = reader.open(page, type="tanker").chart("type_emissions").caption
    assert f"the change from 2022 to 2023 is {change_pct:+.1f}%".replace("-", "−") in caption


def test_an_owners_ships_come_first_by_name_and_are_ringed_among_their_peers(reader, service):
    page, _ = service
    own = ["SHIP 0", "SHIP 1", "SHIP 2"]
    tab = reader.open(page, fresh=True).tab
    assert sorted(row[0] for row in page.rows("own-ships")) == own
    assert page.main.index('id="own-ships"') < page.main.index('id="findings"')
    assert tab.locator("#ship-table .ship").all_text_contents()[:3] == own
    assert len(reader.chart("measured").traces["Your ships"]["x"]) == 3
