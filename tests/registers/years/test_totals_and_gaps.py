"""Totals, blanks and dates that could make a part pass for the year, or count it twice."""

import pytest

from tests.registers.invented import warned

# MEPC.364(79), 2.2.1.
HFO, MGO = 3.114, 3.206
BOTH = 5000 * HFO + 900 * MGO
SHIP = "Alder,Bulker,81200,2023,"


@pytest.fixture
def read_year(read_text):
    def read(headings, lines, above="", below=""):
        """`lines` are the ship's rows, with a semicolon between them."""
        rows = "".join(f"{SHIP}{line}\n" for line in lines.split(";"))
        return read_text(f"{above}Name,Type,DWT,Reporting year,{headings}\n{rows}{below}")

    return read


def figure(register, name="co2_t"):
    return register.ship_years[name].item()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "lines", "co2_t", "months"),
    [
        ("Quarter,CO2", "Q1,1000;Q2,1100;Total,2100", 2100, 6),
        ("Quarter,CO2", "Q1,1000;Q2,1100;Total,4400", 4400, 12),
        ("Period,CO2", "Jan,300;Q1,1000;Q2,1100;Total,2100", 2100, 6),
        ("Period,CO2", "Jan,500;Feb,500;Q1,1000;Q2,1100;H2,2000", 4100, 11),
        ("HFO Q1,HFO Q2,HFO Total", "1000,1100,2100", 2100 * HFO, 6),
        ("HFO Q1,HFO Q2,HFO Q3,HFO Q4,HFO Total", "1000,1100,,n/a,2100", 2100 * HFO, 6),
        ("HFO H1,HFO H2,HFO Total,MGO H1,MGO H2,MGO Total", "2000,3000,5000,900,,900", BOTH, 12),
        ("CO2 Jan,CO2 Feb,CO2 Mar,CO2 Q1,CO2", "300,300,400,1000,1000", 1000, 3),
        ("CO2 Q1,CO2 Total", "1000,4400", 4400, 12),
        ("CO2 Q1,CO2 Q2,CO2 Q3,CO2 Q4", "4000,4100,4200,n/a", 12_300, 9),
    ],
)
def test_a_sum_covers_only_the_months_of_its_parts(read_year, headings, lines, co2_t, months):
    register = read_year(headings, lines)
    assert (figure(register), figure(register, "months_covered")) == pytest.approx((co2_t, months))
    assert warned(register, "not rated") if months < 12 else not register.warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "lines", "co2_t"),
    [
        *(("Consumer,HFO", f"ME,4000;Aux,1000;{label},5000", 5000 * HFO) for label in ("All", "", "Alles")),
        ("Consumer,HFO", "Ship total,5000;Engine A,4000;Engine B,1000", 5000 * HFO),
        ("Consumer,HFO", "ME,2500;Aux,2000;Boiler,500", 5000 * HFO),
        ("Consumer,HFO", "ME total,4000;Aux total,1000;Total,5000", 5000 * HFO),
        ("Consumer,HFO,CO2", "ME 1,1000,3114;ME 2,1000,3114", 6228),
        *(("Fuel type,CO2", f"HFO,15570;MGO,2885;{label},18455", 18_455) for label in ("All fuels", "")),
        ("Fuel type,CO2", "HFO,15570;,15570", 15_570),
        ("Fuel type,Total CO2", "HFO,18455;MGO,18455", 18_455),
        ("Fuel type,Total CO2", "HFO,18455;MGO,18455;Total,18455", 18_455),
        ("Fuel type,Fuel (t),CO2", "HFO,1000,6320;MGO,1000,6320", 6320),
        ("Fuel type,Consumer,Fuel (t)", "HFO,ME,4000;HFO,AE,1000;HFO,All,5000;MGO,All,900;Total,,5900", BOTH),
    ],
)
def test_a_total_of_fuels_or_consumers_counts_once(read_year, headings, lines, co2_t):
    register = read_year(headings, lines)
    assert (figure(register), register.warnings) == (pytest.approx(co2_t), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "lines"),
    [
        ("Consumer,HFO", "ME,4000;Aux,1000;Total,5600"),
        ("Consumer,HFO", "ME,4000;Aux,1000;,5600"),
        ("Consumer,CO2", "ME,9000;Aux 1,700;Aux 2,300;Aux total,1000"),
        ("Consumer,HFO", "Motor,4000;Kessel,1000;Alles,5000"),
        ("Fuel type,Total fuel (t)", "HFO,5900;MGO,5900"),
    ],
)
def test_a_row_that_may_be_a_total_is_asked_about(read_year, headings, lines):
    register = read_year(headings, lines)
    assert (figure(register), figure(register, "fuel_t")) == (None, None)
    assert warned(register, "may be a total")


@pytest.mark.parametrize(
    ("headings", "lines", "name", "cause"),
    [
        ("CO2,Laden miles,Ballast miles", "16000,30000,n/a", "distance_nm", "'Ballast miles'"),
        ("CO2,Laden miles,Ballast miles", "16000,30000,", "distance_nm", "'Ballast miles'"),
        ("CO2 ME,CO2 AE", ",2500", "co2_t", "'CO2 ME'"),
        ("CO2 HFO,CO2 MGO,Miles", ",2500,55000", "co2_t", "'CO2 HFO'"),
        ("Consumer,CO2", "ME,;AE,2500", "co2_t", "has no CO2"),
    ],
)
def test_a_blank_part_is_no_zero(read_year, headings, lines, name, cause):
    register = read_year(headings, lines)
    assert figure(register, name) is None
    assert warned(register, cause)


def test_a_dash_and_the_co2_of_a_fuel_not_burnt_are_none(read_year):
    register = read_year("CO2 HFO,CO2 LNG,Laden miles,Ballast miles", "16000,,55000,-")
    assert (figure(register), figure(register, "distance_nm"), register.warnings) == (16_000, 55_000, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "line", "below", "co2_t"),
    [
        ("HFO,MGO,Miles", "5000,0,55000", ",,,,0,900,", BOTH),
        ("HFO,MGO,Miles", ",900,55000", "-,Bulker,81200,2023,5000,-,55000", BOTH),
        ("HFO,MGO,MDO,Miles", "5000,500,,55000", ",,,,,,400,", BOTH),
        ("Fuel type,Fuel (t),Miles", "HFO,5000,55000", ",Bulker,81200,2023,MGO,900,", BOTH),
        ("HFO,MGO,Miles", "5000,900,55000", ",,,,5000,900,55000", BOTH),
        ("MGO,VLSFO,Miles", "900,,55000", ",,,,,5000,", None),
        ("HFO,MGO,Miles", "5000,100,55000", ",,,,,800,", None),
    ],
)
def test_a_row_that_continues_the_ship_above(read_year, headings, line, below, co2_t):
    register = read_year(headings, line, below=f"{below}\n")
    assert (figure(register), figure(register, "distance_nm")) == (pytest.approx(co2_t), 55_000)
    assert bool(register.warnings) == (co2_t is None)


TWO_SHIPS = "Name,Reporting year,Consumer,HFO\nAlder,2023,{0},500\n,,{1},4000\nBirch,2023,{0},400\n,,{1},3000\n"


@pytest.mark.slow
@pytest.mark.parametrize("consumers", [("Aux", "ME"), ("Hilfsdiesel", "Hauptmaschine")])
def test_a_fleets_total_under_an_unknown_label_is_not_added_to_the_last_ship(read_text, consumers):
    ships = TWO_SHIPS.format(*consumers)
    assert read_text(ships).ship_years["co2_t"].to_list() == pytest.approx([4500 * HFO, 3400 * HFO])
    register = read_text(f"{ships},,Whole company,7900\n")
    assert register.ship_years["co2_t"].to_list() == [pytest.approx(4500 * HFO), None]
    assert warned(register, "one may be a total")


def test_a_nameless_fuel_below_a_blank_line_is_asked_about(read_year):
    register = read_year("Fuel type,Fuel (t)", "HFO,5000", below="\n,,,,MGO,900\n")
    assert warned(register, "Name the ship in each of its rows")


def test_a_nameless_ship_of_another_size_continues_none(read_year):
    assert read_year("Fuel type,Fuel (t)", "HFO,5000", below=",Bulker,35000,2023,MGO,900\n").ships.height == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "lines", "months"),
    [
        ("Period From,Period To", "2022-10-01,2023-03-31,900", []),
        ("Period From,Period To", "2022-01-01,2023-12-31,900", []),
        ("Period From,Period To", "2023-07-01,,900", []),
        ("Period From,Period To", "2022-12-31,2023-03-31,900", [3]),
        ("From,To", "Jan,Mar,900", [3]),
        ("From,To", "2021-05-01,2025-04-30,900", [12]),
        ("From,To", "Santos,Qingdao,900", [12]),
        ("Period End", "2023-03-31,900", []),
        ("Period End", "2023-09-30,900;2023-12-31,800", []),
        ("Period End", "2023-12-31,900", [12]),
        ("Start Date", "2023-07-01,900", []),
    ],
)
def test_what_dates_cover(read_year, headings, lines, months):
    register = read_year(f"{headings},CO2", lines)
    assert register.ship_years["months_covered"].to_list() == months
    assert bool(register.warnings) == (months != [12])
    assert months or warned(register, f"'{headings.split(',')[0]}'")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("title", "months"),
    [
        ("Monthly fuel report January 2023", [1]),
        ("Six months to 30 June 2023", [6]),
        ("Quarter ended 31 December 2023", [3]),
        ("Period 01.01.2023 - 31.03.2023", [3]),
        ("Fuel as of 09/30/2023", [9]),
        ("Q1 2023 (printed 2024)", [3]),
        ("12 months to June 2023", []),
        ("October 2022 to March 2023", []),
        ("1 January 2023 to 31 December 2023", [12]),
        ("Year ended 31 December 2023", [12]),
        ("Fuel report 2023 - printed 15 March 2024", [12]),
    ],
)
def test_what_a_title_covers(read_year, title, months):
    register = read_year("CO2", "900", above=f"{title}\n")
    assert register.ship_years["months_covered"].to_list() == months
    assert not register.warnings if months == [12] else warned(register, title)
