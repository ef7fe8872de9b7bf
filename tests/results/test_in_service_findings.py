"""The findings on ships in service, on invented fleets whose truth is known."""

import numpy as np
import polars as pl
import pytest

from eedi_fleet.results.explain import explain_ship
from eedi_fleet.results.findings.in_service import measured_findings
from tests.fleets import planted_fleet
from tests.results.runs import MOST_WORDS, ONE_WITH_A_PLURAL, numbers_in, opened, studied

pytestmark = pytest.mark.slow

N_SHIPS = 300


def findings_of(folder, *frames, **config):
    """Every finding on ships in service, shown or not, as text by its key."""
    with opened(studied(folder, *frames, **config).workspace) as run:
        found = {finding.key: str(finding) for finding in measured_findings(run)}
    for text in found.values():
        assert len(text.split()) <= MOST_WORDS, text
        assert not ONE_WITH_A_PLURAL.search(text)
    return found


def imo_numbers(first, count):
    stems = np.arange(100_000 + 100 * first, 100_000 + 100 * (first + count), 100)
    return 10 * stems + sum(stems // 10**place % 10 * (place + 2) for place in range(6)) % 10


def eu_year(year, per_mile=1.0, cargo=1.0, stated="EIV (5 gCO₂/t·nm)", ship_type="Oil tanker", first=0):
    """Invented ships under the EU's headings. The fewer a ship's miles, the more of its CO2 is at berth."""
    of_ship, of_year = np.random.default_rng(first), np.random.default_rng(year)
    usual_cargo, miles = np.exp(of_ship.uniform(9, 11.5, N_SHIPS)), of_ship.uniform(5e3, 8e4, N_SHIPS)
    scatter = np.exp(of_ship.normal(0, 0.15, N_SHIPS) + of_year.normal(0, 0.02, N_SHIPS))
    at_berth = 4_000 / miles
    kg_per_mile = 12 * usual_cargo**0.3 * scatter * per_mile * (1 + at_berth)
    co2_t = kg_per_mile * miles / 1e3
    return pl.DataFrame(
        {
            "IMO Number": imo_numbers(first, N_SHIPS),
            "Ship type": ship_type,
            "Reporting Period": year,
            "Technical efficiency": stated,
            "Total CO₂ emissions [m tonnes]": co2_t,
            "CO₂ emissions which occurred within ports under a MS jurisdiction at berth [m tonnes]": (
                co2_t * at_berth / (1 + at_berth)
            ),
            "CO₂ emissions per distance [kg CO₂ / n mile]": kg_per_mile,
            "CO₂ emissions per transport work (mass) [g CO₂ / m tonnes · n miles]": (
                1e3 * kg_per_mile / (usual_cargo * cargo)
            ),
        }
    )


@pytest.fixture(scope="module")
def reviewed(tmp_path_factory):
    """By 2023 all emit 10% less per mile and carry 10% less. Half take an EEXI 20% below their EIV."""
    stated = ["EEXI (4 gCO₂/t·nm)", "EIV (5 gCO₂/t·nm)"] * (N_SHIPS // 2)
    years = [eu_year(2018), eu_year(2019), eu_year(2023, 0.9, 0.9, stated)]
    baselines = {
        "under_way": {"index": "eeoi", "emissions": "co2_under_way"},
        "frozen": {"index": "eeoi", "base_year": 2019},
    }
    return findings_of(tmp_path_factory.mktemp("review"), *years, measured={"baselines": baselines})


def test_what_the_study_asked_comes_first_and_nothing_true_by_arithmetic_is_said(reviewed):
    assert list(reviewed)[:5] == ["who_changes", "least_sailed", "same_ships", "against_base_year", "fleet_co2"]
    assert not [text for text in reviewed.values() if "twice the" in text or "times" in text]


def test_two_changes_that_cancel_are_both_given(reviewed):
    finding = reviewed["same_ships"]
    assert numbers_in(finding.replace("CO2", ""))[:5] == pytest.approx([2019, 2023, N_SHIPS, 10, 10], abs=0.5)
    assert "cargo aboard fell 10.0%; CO2 per unit of cargo and mile did not clearly change" in finding


def test_ships_that_restate_their_index_come_with_those_that_did_not(reviewed):
    finding = reviewed["restated"]
    assert "150 tankers swapped an EIV for an EEXI: their stated index fell 20.0%" in finding
    assert "For 150 that kept their EIV it fell" in finding
    assert "the gap could be chance" in finding


def test_the_berth_is_said_to_punish_the_ships_that_sail_least(reviewed):
    n_ships, _, before, after, _, low, high = numbers_in(reviewed["least_sailed"])
    assert (n_ships, before > 55, after < 45, low < high < 0) == (60, True, True, True)
    assert (
        "of the fifth that sailed least in each type get a D or an E for 2023, against 35% of all" in reviewed["bias"]
    )


def test_better_letters_on_a_frozen_line_are_not_called_a_gain(reviewed):
    assert "against 105 (35%) of the same ships for 2019" in reviewed["against_base_year"]
    assert "forgives ships that sail emptier" in reviewed["against_base_year"]
    assert "lost UK ports in 2021" in reviewed["fleet_co2"]


@pytest.mark.parametrize(
    ("earlier", "later", "n_changing"), [("EIV", "EEDI", N_SHIPS // 10), ("EEDI", "EIV", N_SHIPS // 2)]
)
def test_the_whole_fleet_leads_and_neither_a_few_ships_nor_a_step_back_is_a_finding(
    tmp_path, earlier, later, n_changing
):
    stated = [f"{later} (4 gCO₂/t·nm)"] * n_changing + [f"{earlier} (5 gCO₂/t·nm)"] * (N_SHIPS - n_changing)
    found = findings_of(tmp_path, eu_year(2019, stated=f"{earlier} (5 gCO₂/t·nm)"), eu_year(2020, stated=stated))
    assert next(iter(found.values())).startswith("From 2019 to 2020, for the same 300 ships")
    assert "restated" not in found


def test_a_last_year_without_cargo_does_not_hide_that_ships_sail_emptier(tmp_path):
    extract = eu_year(2024, 0.9).select(pl.exclude("^.*transport work.*$"))
    found = findings_of(tmp_path, eu_year(2019), eu_year(2023, 0.9, 0.9), extract)
    assert found["same_ships"].startswith("From 2019 to 2023")
    assert found["fleet_co2"].startswith("For 2024")


def test_the_wider_scope_of_2025_is_not_taken_for_growth(tmp_path):
    small_ships = eu_year(2025, ship_type="General cargo ship", first=N_SHIPS)
    found = findings_of(tmp_path, eu_year(2024), pl.concat([eu_year(2025, 0.9), small_ships]))
    _, n_ships, _, n_throughout, change_pct, _ = numbers_in(found["fleet_co2"].replace("CO2", ""))
    assert (n_ships, n_throughout, change_pct) == (600, 300, pytest.approx(10, abs=0.5))
    assert "more" not in found["fleet_co2"]


def owners_year(ships, year, aer):
    co2_t = aer * pl.col("dwt_t") * 50_000 / 1e6
    return ships.select("ship_id", "synthetic", reporting_year=year, distance_nm=50_000, co2_t=co2_t)


def test_the_cii_is_counted_now_and_in_2030_over_the_same_ships_and_explained_for_each(tmp_path):
    """Half the tankers are 5% over IMO's CII line and half 20% under it. Ten have no figures for 2023."""
    ships = planted_fleet(n_series=70).drop("mcr_kw", "speed_kn")
    aer = 5247 * pl.col("dwt_t") ** -0.610 * pl.Series([1.05, 0.80] * 35)
    years = pl.concat([owners_year(ships, 2019, aer), owners_year(ships, 2023, aer * 0.99).head(60)])
    found = findings_of(tmp_path, ships, years)
    # D starts at 1.08 times the required value: 1.026 of the line in 2023, and 0.848 in 2030.
    assert "30 of 60 ships would get a D or an E for 2023; if none improved, 30 would in 2030" in found["cii"]
    assert found["cii"].endswith("This estimate has none of IMO's corrections.")

    with opened(tmp_path / "workspace") as run:
        text = explain_ship(run.connection, 1, "S00000")
    rows = [line.split() for line in text.splitlines()]
    assert [(row[2], row[6]) for row in rows if row[:2] == ["IMO's", "CII"]] == [("2019", "C"), ("2023", "D")]
    # 1.04 of the line is above 1.28 times the required value from 2029.
    assert "2028 D, 2029 E, 2030 E." in text
    assert "It is not a forecast" in text


def test_one_ships_change_is_given_as_it_is_and_called_too_few(tmp_path):
    ship = planted_fleet(n_series=1)
    found = findings_of(
        tmp_path, ship.drop("mcr_kw"), pl.concat([owners_year(ship, 2023, 5.0), owners_year(ship, 2024, 4.5)])
    )
    assert (
        "for the one ship in both years, CO2 per unit of capacity and mile fell 10.0%. These are too few"
        in found["same_ships"]
    )
    assert "the one ship rated would get" in found["cii"]
