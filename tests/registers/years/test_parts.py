"""A year that is split over rows, columns or sheets."""

import pytest

from eedi_fleet.errors import InputError
from eedi_fleet.registers.values.period_spellings import period_of
from tests.registers.invented import read, rows, warned, write_sheets

BOTH = 5000 * 3.114 + 900 * 3.206
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
BY_FUEL = "Name,Type,Reporting year,Fuel type,Fuel (t),Miles\n"


def years(register, *fields):
    fields = fields or ("co2_t", "distance_nm", "months_covered")
    return [pytest.approx(row) for row in register.ship_years.select(fields).rows()]


def periods(headings, labels):
    """Period n emits 1000 + n tonnes over 4,000 miles."""
    lines = [f"Alder,Bulker,{label},{1000 + n},4000\n" for n, label in enumerate(labels)]
    return f"Name,Type,{headings},CO2 (t),Miles\n" + "".join(lines)


@pytest.mark.parametrize(
    ("spelling", "expected"),
    [
        *((whole, (2023, 0, 12)) for whole in ("2023.0", "2\u202f023", "CY2023", "Jan-Dec 2023", "1-12/2023")),
        *((whole, (2023, 0, 12)) for whole in ("01/01/2023 - 31/12/2023", "2023-01-01 to 2023-12-31", "Total 2023")),
        *((march, (2023, 2, 3)) for march in ("March 2023", "2023-03", "03/2023", "202303", "Mar-23", "2023M03")),
        *((quarter, (2023, 3, 6)) for quarter in ("2023-Q2", "2Q 2023", "2nd quarter 2023", "1 Apr - 30 Jun 2023")),
        ("H2", (None, 6, 12)),
        ("2023 (16/11 - 31/12)", (2023, 10.5, 12)),
        ("2023 YTD", (2023, None, None)),
        *((other, (None, None, None)) for other in ("2022/23", "2022-2023", "23")),
    ],
)
def test_what_a_period_covers(spelling, expected):
    assert period_of(spelling)[:3] == expected


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "labels"),
    [
        ("Period", [f"2023-{month:02}-01" for month in range(1, 13)]),
        ("Period", [f"{month}/1/2023" for month in range(1, 13)]),
        ("Month", [f"{month} 2023" for month in MONTHS]),
        ("Year,Month", [f"2023,{month}" for month in range(1, 13)]),
        ("Reporting year,Zeitraum", [f"2023,{month}" for month in MONTHS]),
        ("Reporting year,Quarter", [f"2023,{quarter}" for quarter in range(1, 5)]),
        ("Reporting year,Period", ["2023,H1", "2023,H2"]),
        ("Reporting period", ["31.03.2023", "30.06.2023", "30.09.2023", "31.12.2023"]),
        ("Start date,End date", ["2023-01-01,2023-05-14", "2023-05-15,2023-12-31"]),
    ],
)
def test_the_parts_of_a_whole_year_are_added_up(read_text, headings, labels):
    register, n = read_text(periods(headings, labels)), len(labels)
    assert years(register) == [(1000 * n + n * (n - 1) / 2, 4000 * n, 12)]
    assert (register.ship_years["year"].item(), register.warnings, register.problems.height) == (2023, [], 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "months"),
    [
        (periods("Reporting year,Quarter", ["2023,Q1", "2023,Q2", "2023,Q4"]), 9),
        (periods("Period", ["2023-01-01"]), 1),
        (periods("Reporting year,From,To", ["2023,01/07/2023,31/12/2023"]), 6),
        (periods("Reporting year,Months", ["2023,7"]), 7),
        (periods("Reporting year,Days covered", ["2023,73"]), 2.4),
        ("First half 2023\n" + periods("Reporting year", ["2023"]), 6),
        (periods("Reporting year,Quarter", ["2023,Q1", "2023,Q2", "2023,Q3"]) + "Alder,Bulker,2023,Q4,,\n", 9),
        ("Name,Type,Reporting year,CO2 Q1,CO2 Q2,CO2 Q3,CO2 Q4\nAlder,Bulker,2023,900,950,,\n", 6),
    ],
    ids=range(8),
)
def test_an_incomplete_year_is_kept_and_marked(read_text, text, months):
    register = read_text(text)
    assert years(register, "year", "months_covered") == [(2023, months)]
    assert warned(register, "kept but not rated")


def test_a_voyage_is_not_taken_for_a_year(read_text):
    register = read_text(periods("Reporting year,Voyage no", ["2023,1"]))
    assert register.ship_years.is_empty()
    assert warned(register, "which part of the year")


@pytest.mark.slow
def test_a_total_beside_its_parts_counts_once(read_text):
    text = periods("Reporting year,Quarter", [f"2023,Q{n}" for n in range(1, 5)])
    assert years(read_text(text + "Alder,Bulker,2023,Total,4006,16000\n")) == [(4006, 16_000, 12)]
    register = read_text(periods("Period", ["H1 2023", "H2 2023"]) + "Alder,Bulker,Total,2001,8000\n")
    assert (years(register), register.warnings) == ([(2001, 8000, 12)], [])


@pytest.mark.slow
@pytest.mark.parametrize("labels", [["Jan-Jul", "Jun-Dec"], ["Q1", "Q2", "Q3", ""], ["H1", "H2", "H2"]])
def test_periods_that_overlap_give_no_figure(read_text, labels):
    register = read_text(periods("Reporting year,Quarter", [f"2023,{label}" for label in labels]))
    assert years(register, "co2_t") == [(None,)]
    assert register.warnings


@pytest.mark.slow
def test_a_month_in_port_is_a_zero_and_a_blank_is_a_gap(read_text):
    header = "Name,Type,Reporting year,Half,HFO,Miles\nA,Bulker,2023,1,900,9000\n"
    assert years(read_text(f"{header}A,Bulker,2023,2,100,0\n")) == [(3114, 9000, 12)]
    register = read_text(f"{header}A,Bulker,2023,2,,8000\n")
    assert years(register) == [(None, 17_000, 12)]
    assert warned(register, "co2_t is lacking for a part of 1 ship-year")


@pytest.mark.slow
def test_ratios_are_worked_out_again_for_the_year(read_text):
    text = "Name,Type,Reporting year,Half,CO2,Miles,Mean speed,EEOI\n"
    text += "A,Bulker,2023,1,6000,10000,10,6\nA,Bulker,2023,2,6000,24000,12,12\n"
    assert years(read_text(text), "mean_speed_kn", "eeoi") == [(34_000 / 3000, 12_000 / 1500)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        f"{BY_FUEL}Alder,Bulker,2023,HFO,5000,55000\nAlder,Bulker,2023,MGO,900,55000\nAlder,Bulker,2023,LNG,,\n",
        "Name,Type,Reporting year,Fuel,Unit,Quantity,Miles\nAlder,Bulker,2023,HFO,t,5000,55000\n,,,MGO,kg,900000,\n",
        f"{BY_FUEL}Alder,Bulker,2023,MGO,900,55000\n,,,HFO,5000,\n",
        f"{BY_FUEL}Alder,Bulker,2023,HFO,5000,\nAlder,Bulker,2023,MGO,900,\nAlder,Bulker,2023,Total,5900,55000\n",
        "Name,Type,Reporting year,Consumer,HFO,MGO,Miles\n"
        "Alder,Bulker,2023,ME,4200,,55000\nAlder,Bulker,2023,AE,800,900,\n",
    ],
    ids=range(5),
)
def test_a_row_for_each_fuel_or_consumer(read_text, text):
    register = read_text(text)
    assert years(register, "co2_t", "fuel_t", "distance_nm") == [(BOTH, 5900, 55_000)]
    assert (register.warnings, register.problems.height) == ([], 0)


def test_one_consumer_is_not_the_ship(read_text):
    register = read_text("Name,Type,Reporting year,Consumer,HFO\nAlder,Bulker,2023,Main engine,4200\n")
    assert years(register, "co2_t") == [(None,)]
    assert warned(register, "only one of the ship's consumers")


def test_a_row_for_each_fuel_and_a_column_for_each_half(read_text):
    text = "Name,Type,Reporting year,Fuel,H1,H2\nAlder,Bulker,2023,HFO,3000,2000\nAlder,Bulker,2023,MGO,900,\n"
    assert years(read_text(text), "co2_t", "months_covered") == [(BOTH, 12)]


@pytest.mark.slow
def test_months_as_sheets_are_added_up_and_nameless_ships_are_not(tmp_path):
    named = [["Name", "Reporting year", "CO2"], ["Alder", 2023, 1400]]
    register = read(write_sheets(tmp_path / "months.xlsx", {"Jan": named, "February": named}))
    assert years(register, "co2_t", "months_covered") == [(2800, 2)]
    nameless = [row[1:] for row in named]
    assert read(write_sheets(tmp_path / "ships.xlsx", {"Alder": nameless, "Birch": nameless})).ships.height == 2


@pytest.mark.slow
def test_the_ships_fuel_is_the_one_most_burnt(read_text):
    assert rows(read_text(f"{BY_FUEL}A,Bulker,2023,MGO,900,1\nA,Bulker,2023,LNG,5000,1\n"), "fuel") == [("lng",)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("co2_t", "expected"), [((15_000, 3000), 18_000), ((18_000, 18_000), 18_000), ((18_000, ""), BOTH)]
)
def test_a_co2_beside_each_fuel_is_its_own_or_the_total(read_text, co2_t, expected):
    text = BY_FUEL.replace("Miles", "CO2") + "A,Bulker,2023,HFO,5000,{}\nA,Bulker,2023,MGO,900,{}\n".format(*co2_t)
    assert years(read_text(text), "co2_t") == [(expected,)]


@pytest.mark.slow
@pytest.mark.parametrize("line", ["2023,VLSFO,900", "2023,MGO,some", "2O23,MGO,900", "2023,HFO,900", "2023,,900"])
def test_one_unusable_fuel_leaves_the_year_without_co2(read_text, line):
    register = read_text(f"{BY_FUEL}Alder,Bulker,2023,HFO,5000,55000\nAlder,Bulker,{line},55000\n")
    assert years(register, "co2_t") == [(None,)]
    assert register.warnings


@pytest.mark.slow
@pytest.mark.parametrize(
    "header",
    [
        "Name,Type,HFO 2022,Miles 2022,HFO (2023),Miles (2023)\n",
        "Name,Type,2022,,2023,\n,,HFO,Miles,HFO,Miles\n",
        ",,2022,,2023,\nName,Type,HFO,Miles,HFO,Miles\n",
    ],
)
def test_years_as_columns(read_text, header):
    register = read_text(f"{header}Alder,Bulker,1000,11000,2000,22000\nBirch,Tanker,,,3000,33000\n")
    assert years(register, "ship_id", "year", "fuel_t", "distance_nm") == [
        *(("Alder", 2022, 1000, 11_000), ("Alder", 2023, 2000, 22_000), ("Birch", 2023, 3000, 33_000))
    ]
    assert (register.ships.height, register.warnings, register.problems.height) == (2, [], 0)


def test_years_under_each_figure(read_text):
    register = read_text("Name,Type,CO2 (kt),,Distance,\n,,2022,2023,2022,2023\nAlder,Bulker,16,17,50000,51000\n")
    assert years(register) == [(16_000, 50_000, 12), (17_000, 51_000, 12)]


def test_an_unknown_fuel_stops_its_own_year_and_one_mapping_serves_all(read_text):
    text = "Name,Type,HFO 2021,HFO 2022,VLSFO 2022,HFO 2023,VLSFO 2023\nAlder,Bulker,1000,600,400,300,700\n"
    assert years(read_text(text), "co2_t") == [(3114,), (None,), (None,)]
    assert years(read_text(text, columns={"hfo_t": "VLSFO 2022"}), "co2_t") == [(3114,)] * 3


@pytest.mark.slow
def test_years_as_sheets_may_have_different_columns(tmp_path):
    sheets = {
        "2022": [["IMO", "Type", "HFO (t)", "Miles"], [1000019, "Bulker", 1000, 11_000]],
        "Fuel 2023": [["IMO", "Type", "Miles", "HFO (t)", "MGO (t)"], [1000021, "Tanker", "many", 5000, 900]],
    }
    register = read(write_sheets(tmp_path / "years.xlsx", sheets))
    assert years(register, "year", "co2_t", "distance_nm") == [(2022, 3114, 11_000), (2023, BOTH, None)]
    assert register.problems.select("ship_id", "source_row").rows() == [("1000021", 2)]
    assert register.problems["reason"].item().startswith("Sheet Fuel 2023: ")


@pytest.mark.slow
def test_two_sheets_with_one_ships_year_are_a_question(tmp_path):
    table = [["IMO", "Reporting year", "CO2"], [1000019, 2023, 16_000]]
    with pytest.raises(InputError, match="several sheets: Draft, Final"):
        read(write_sheets(tmp_path / "years.xlsx", {"Draft": table, "Final": table}))


@pytest.mark.slow
def test_a_whole_year_is_not_replaced_by_a_later_files_part_of_it(read_text):
    register = read_text(periods("Reporting year", ["2023"]), periods("Period", ["Q1 2023"]).replace("4000", "900"))
    assert years(register) == [(1000, 4000, 12)]
