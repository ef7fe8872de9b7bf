"""In a table of years every column of numbers is used, known to be no fuel, or asked about."""

import pytest

from eedi_fleet.errors import InputError
from tests.registers.invented import warned

# MEPC.364(79), 2.2.1.
HFO, LFO, MGO, LNG = 3.114, 3.151, 3.206, 2.75
BOTH = 5000 * HFO + 900 * MGO


@pytest.fixture
def read_year(read_text):
    def read(headings, cells, above="", below="", **settings):
        lower = f",,,{below}\n" if below else ""
        return read_text(f"{above}Name,Type,Reporting year,{headings}\n{lower}Alder,Bulker,2023,{cells}\n", **settings)

    return read


def figure(register, name="co2_t"):
    return register.ship_years[name].item()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Heavy fuel oil consumed (mt),Marine Gas Oil (t)", "5000,900"),
        ("M/E HFO,A/E HFO,Boiler HFO,A/E MGO", "4000,700,300,900"),
        ("HFO at sea,HFO in port,MGO at sea,MGO in port", "4600,400,,900"),
        ("HFO ME,HFO AE,HFO sea,HFO port,MGO", "4200,800,4600,400,900"),
        ("HFO ME,HFO AE,Total HFO,MGO,Total (t)", "4200,800,5000,900,5900"),
        ("HFO,HFO ME,HFO AE,MDO,LSMGO", "5000,4200,800,500,400"),
        ("HFO (kg),MGO ('000 t)", "5000000,0.9"),
        ("HFO,CO2 HFO,MGO", "5000,15570,900"),
        ("HFO (Cf: 3.114),Diesel/Gas Oil (Cf: 3.206),Other (Cf: 2.9)", "5000,900,"),
        ("HFO,MGO,HFO CF,MGO (t/day),CII (gCO2/dwt-nm),EU ETS CO2 (t),Density (kg/m3)", "5000,900,3.1,2,3.9,9000,991"),
        ("HFO,MGO,Unit", "5000000,900000,kg"),
        ("Fuel unit,HFO,MGO", "kg,5000000,900000"),
        ("HFO Q1,HFO Q2,HFO Q3,HFO Q4,MGO H1,MGO H2", "1000,1500,1200,1300,400,500"),
        ("HFO,MGO,HFO ROB,MGO bunkered (t),HFO price (USD/t),Sulphur %", "5000,900,410,1200,520,0.5"),
        ("HFO,MGO,Cargo carried (t),No. of voyages,Days in port,Attained CII,MMSI", "5000,900,7e5,9,120,3.9,229000001"),
        ("HFO,MGO,VLSFO (t),Other fuel,Last docking", "5000,900,0,-,14.05.2021"),
    ],
)
def test_a_complete_sum_draws_no_question(read_year, headings, cells):
    register = read_year(headings, cells)
    assert (figure(register), figure(register, "fuel_t")) == pytest.approx((BOTH, 5900))
    assert (figure(register, "months_covered"), register.warnings, register.problems.height) == (12, [], 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    "heading",
    [
        *("Fuel oil (t)", "VLSFO 0.5%", "B30", "Schweröl", "Cargo heating (t)", "Boiler (t)", "Bunkers", "LNG (m3)"),
        *("LFO (Cf: 2.2)", "Other (Cf: 2.9)", "Fuel outside ETS (t)", "LNG per day"),
        *("HFO boiler (t)", "HFO/LFO", "LNG bunkered (t)", "Low sulphur fuel", "Fuel", "Other", "Total (t)", "Port"),
    ],
)
def test_a_column_that_may_be_a_fuel_stops_the_sum_and_is_named(read_year, heading):
    register = read_year(f"HFO (t),MGO (t),{heading}", "5000,900,700")
    assert (figure(register), figure(register, "fuel_t")) == (None, None)
    assert warned(register, f"'{heading}'")
    assert f"'{heading}'" in figure(register, "why_no_co2")
    assert figure(read_year(f"HFO (t),MGO (t),{heading}", "5000,900,700", ignore=[heading])) == pytest.approx(BOTH)


@pytest.mark.parametrize("headings", ["HFO ME,MGO ME", "HFO laden,MGO laden", "HFO bunkered,MGO bunkered"])
def test_a_part_is_not_taken_for_the_whole(read_year, headings):
    register = read_year(f"{headings},Miles", "5000,900,50000")
    assert figure(register) is None
    assert warned(register, headings.split(",")[0])


def test_only_the_ships_that_have_an_unknown_fuel_lose_their_co2(read_text):
    register = read_text("Name,Type,Reporting year,HFO,,Miles\nA,Bulker,2023,5000,,1\nB,Bulker,2023,4000,700,1\n")
    assert register.ship_years["co2_t"].to_list() == [pytest.approx(5000 * HFO), None]
    assert warned(register, "'#5'", "1 of 2 rows")


def test_a_stated_co2_stands_beside_an_open_column(read_year):
    register = read_year("CO2 (t),HFO (t),B30 (t)", "17000,5000,700")
    assert (figure(register), figure(register, "fuel_t")) == (17_000, None)
    assert warned(register, "'B30 (t)'", "taken as stated")


def test_mapped_columns_are_added_to_those_that_are_known(read_year):
    columns = {"hfo_t": "VLSFO", "lfo_t": ["ULSFO (kg)", "Leichtöl"]}
    register = read_year("HFO,VLSFO,ULSFO (kg),Leichtöl", "4000,600,200000,100", columns=columns)
    assert (figure(register), register.warnings) == (pytest.approx(4600 * HFO + 300 * LFO), [])
    with pytest.raises(InputError, match="no column 'Leichtöl'"):
        read_year("HFO,VLSFO,ULSFO (kg)", "4000,600,200000", columns=columns)


def test_a_mapped_column_is_not_added_to_the_one_that_it_corrects(read_year):
    register = read_year("HFO,HFO corrected", "4000,4100", columns={"hfo_t": "HFO corrected"})
    assert figure(register) is None
    assert warned(register, "'HFO'")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "offered"), [("VLSFO (t)", ["hfo_t", "lfo_t"]), ("VLSFO (m3)", []), ("B30 (t)", []), ("CO2 xyz", [])]
)
def test_advice_offers_no_mapping_that_gives_a_wrong_number(read_year, heading, offered):
    (warning,) = read_year(f"{heading},Miles", "5000,50000").warnings
    assert [name for name in ("hfo_t", "lfo_t") if name in warning] == offered


@pytest.mark.slow
@pytest.mark.parametrize(
    ("field", "heading", "cell", "value"),
    [
        ("distance_nm", "Strecke in Kilometer", 1852, 1000),
        ("distance_nm", "Run (1000 nm)", 55, 55_000),
        ("distance_nm", "Run (statute miles)", 1852, 1609.344),
        ("distance_nm", "Run (m)", 1852, None),
        ("co2_t", "Ausstoss (million kg)", 18, 18_000),
        ("co2_t", "Ausstoss (t/day)", 80, None),
        ("fuel_t", "Verbrauch (Liter)", 9000, None),
    ],
)
def test_the_unit_of_a_mapped_column_is_obeyed_or_asked_about(read_year, field, heading, cell, value):
    register = read_year(heading, cell, columns={field: heading})
    assert figure(register, field) == pytest.approx(value)
    assert warned(register, heading) == (value is None)


def test_words_in_brackets_that_may_be_a_unit_are_named(read_year):
    assert warned(read_year("Run (leagues)", 900, columns={"distance_nm": "Run (leagues)"}), "'leagues' is no known")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("title", "fields"),
    [
        ("All fuel in kg", ["co2_t"]),
        ("Fuel (m³), distance in km", ["co2_t", "distance_nm"]),
        ("CO2 by fuel", ["co2_t"]),
    ],
)
def test_a_title_with_another_unit_is_asked_about(read_year, title, fields):
    register = read_year("HFO,MGO,Distance", "5000,900,50000", above=f'"{title}"\n')
    assert [name for name in ("co2_t", "distance_nm") if figure(register, name) is None] == fields
    assert warned(register, "title or note")


def test_setting_the_unit_answers_the_title(read_year):
    register = read_year("HFO,Distance", "500000,50000", above="All fuel in kg\n", units={"hfo_t": "kg"})
    assert (figure(register), register.warnings) == (pytest.approx(500 * HFO), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "below", "cells", "co2_t"),
    [
        ("CO2 emissions (t),,Distance", "HFO,MGO,", "15570,2885,50000", 18_455),
        ("Fuel consumption (kg),,Distance", "HFO,MGO,", "5000000,900000,50000", BOTH),
        ("Main engine,,Aux engines,,Distance", "HFO,MGO,HFO,MGO,", "4000,100,1000,800,50000", BOTH),
        ("Bunkered,,Consumed,,Distance", "HFO,MGO,HFO,MGO,", "5300,1000,5000,900,50000", BOTH),
        ("Tank capacity,,Distance", "HFO,MGO,", "2400,300,50000", None),
    ],
)
def test_a_title_holds_for_each_fuel_below_it(read_year, headings, below, cells, co2_t):
    register = read_year(headings, cells, below=below)
    assert (figure(register), figure(register, "distance_nm")) == (pytest.approx(co2_t), 50_000)


@pytest.mark.parametrize(("headings", "miles"), [("Laden miles,Ballast miles", 50_000), ("Laden miles,Days", None)])
def test_laden_and_ballast_miles_are_added_up(read_year, headings, miles):
    register = read_year(f"CO2,{headings}", "18000,30000,20000")
    assert figure(register, "distance_nm") == miles
    assert warned(register, "Laden miles") == (miles is None)


def test_co2_at_sea_and_in_port_are_added_up(read_year):
    register = read_year("CO2 at sea (t),CO2 in port (t)", "15000,3455")
    assert (figure(register), figure(register, "co2_at_berth_t")) == (18_455, 3455)


def test_a_table_with_nothing_but_an_unknown_fuel_is_asked_about(read_year):
    assert warned(read_year("VLSFO", 5000), "'VLSFO'", "grade decides")
    assert warned(read_year("Schweröl", 5000), "'Schweröl'", "may be a fuel")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hfo", "mgo", "co2_t"), [("", 900, None), ("n/a", 900, None), (0, 900, 900 * MGO), ("", 5000, 5000 * MGO)]
)
def test_a_blank_fuel_is_a_gap_if_the_rest_is_too_little(read_year, hfo, mgo, co2_t):
    register = read_year("DWT,HFO,MGO,Miles", f"81200,{hfo},{mgo},55000")
    assert figure(register) == pytest.approx(co2_t)
    assert warned(register, "'HFO' is blank") == (co2_t is None)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "is_amount"),
    [
        *((cell, True) for cell in ("800-900", "900t MGO", "MGO 900", "#REF!")),
        *((cell, False) for cell in ("6S50MC", "2021-05-14")),
    ],
)
def test_what_may_be_an_amount_under_an_unknown_heading(read_year, cell, is_amount):
    assert (figure(read_year("HFO,Misc", f"5000,{cell}")) is None) == is_amount


def test_an_unreadable_fuel_oil_is_not_passed_over(read_year):
    assert figure(read_year("Fuel oil (t),MGO (t)", "5000-5500,900")) is None


def test_three_decimals_beside_unmarked_thousands(read_year):
    assert figure(read_year("HFO,MGO", "5012,312.125"), "fuel_t") == 5324.125


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "hours"), [("4900:30", 4900.5), ("1900-07-22 04:30:00", 4900.5), ("1900-01-02 12:00:00", 60)]
)
def test_a_duration_gives_its_hours(read_year, cell, hours):
    assert figure(read_year("CO2,Hours underway", f"18000,{cell}"), "hours_at_sea") == hours


def test_a_bare_speed_beside_no_engine_is_the_years_mean(read_year):
    register = read_year("CO2,Speed (kn)", "18000,11.2")
    assert (figure(register, "mean_speed_kn"), register.ships["speed_kn"].item()) == (11.2, None)
