"""Numbers, dates and words, one column at a time."""

from datetime import date

import pytest

from eedi_fleet.errors import ConfigError, InputError
from eedi_fleet.registers.vocabulary import spelling_key, table
from tests.registers.invented import problems, rows, warned


@pytest.mark.parametrize(
    ("cells", "dwt_t"),
    [
        (["28.074", "181.376"], [28074, 181376]),
        (["28,074", "181,376"], [28074, 181376]),
        (["181.376", "5.000,5"], [181376, 5000.5]),
        (["181.376", "5000.5"], [181.376, 5000.5]),
        (["28 074", "28\u00a0074", "28\u202f074", "28'074", "28’074"], [28074] * 5),
        (["1,81,376", "2.8074E+04", "２８０７４", " 28074 ", '="28074"'], [181376, *[28074] * 4]),
    ],
)
def test_marks_are_settled_by_the_column(read_column, cells, dwt_t):
    assert read_column("DWT", cells).ships["dwt_t"].to_list() == dwt_t


def test_marks_are_settled_by_another_column(read_text):
    assert rows(read_text("Name;DWT;Speed\nA;181.376;14,5\n"), "dwt_t", "speed_kn") == [(181376, 14.5)]
    assert rows(read_text("Name;DWT;MCR\nA;181.376;17.164\n"), "dwt_t", "mcr_kw") == [(181376, 17164)]


@pytest.mark.slow
@pytest.mark.parametrize("speed", ["14", "14.5"])
def test_an_unsettled_mark_stops_and_names_the_setting(read_text, speed):
    text = f"Name;DWT;Speed\nA;181.376;{speed}\nB;205.000;14\n"
    with pytest.raises(InputError, match=r"row 2: '181.376' in 'DWT'.*decimal = "):
        read_text(text)
    assert rows(read_text(text, decimal=","), "dwt_t") == [(181376,), (205000,)]
    assert rows(read_text(text, decimal="."), "dwt_t") == [(181.376,), (205,)]


def test_one_ambiguous_cell_is_rejected_and_not_guessed(read_text):
    register = read_text("Name,Type,DWT,Speed\nA,Tanker,181.376,14.5\nB,Tanker,205000,14\nC,Tanker,25000,14\n")
    assert rows(register, "dwt_t") == [(None,), (205000,), (25000,)]
    assert problems(register) == [(2, "dwt_t", "181.376", "rejected")]


@pytest.mark.slow
@pytest.mark.parametrize(
    "cell",
    [
        "0",
        "-9000",
        "99",
        "150001",
        "n/a",
        "-",
        "NaN",
        "inf",
        "#REF!",
        "2 x 3000 + 2 x 1500",
        "9000 kW @ 85% MCR",
        "over 9000",
        "9000-9500",
        "9000 kn",
        "9000²",
        "90 00",
        "1e999",
    ],
)
def test_a_bad_value_is_a_problem_and_the_ship_stays(read_column, cell):
    register = read_column("MCR", [cell, "100", "150000", ""])
    assert rows(register, "mcr_kw") == [(None,), (100,), (150000,), (None,)]
    assert problems(register) == [(2, "mcr_kw", cell, "rejected")]
    assert register.problems.select("ship_id", "source_file").row(0) == ("Ship 0", "a.csv")


def test_a_range_can_be_widened(read_column):
    assert rows(read_column("DWT", ["50"], ranges={"dwt_t": (10, 1000)}), "dwt_t") == [(50,)]


@pytest.mark.slow
@pytest.mark.parametrize(
    "cell",
    [
        "2016-03-23",
        "2016/3/23",
        "20160323",
        "23.03.2016",
        "23/3/2016",
        "03/23/2016",
        "23-Mar-16",
        "23MAR2016",
        "March 23rd, 2016",
        "23. März 2016",
        "2016年3月23日",
        "2016-03-23T23:30:00+02:00",
        "3/23/16 1:00 PM",
        "42452",
    ],
)
def test_date_spellings(read_column, cell):
    assert rows(read_column("Delivered", [cell]), "delivery_date", "build_year") == [(date(2016, 3, 23), 2016)]


@pytest.mark.slow
@pytest.mark.parametrize("cell", ["2016-03", "201603", "03/2016", "Mar-16", "March 2016", "20160300"])
def test_a_month_stands_for_its_first_day(read_column, cell):
    assert rows(read_column("Delivered", [cell]), "delivery_date") == [(date(2016, 3, 1),)]


def test_a_year_is_never_made_a_date(read_column):
    assert rows(read_column("Delivered", ["2016"]), "delivery_date", "build_year") == [(None, 2016)]
    assert problems(read_column("Contract Date", ["2016"])) == [(2, "contract_date", "2016", "rejected")]


@pytest.mark.slow
@pytest.mark.parametrize("cell", ["2016-02-30", "1899-12-30", "9999-12-31", "Q3 2016", "1998/2005", "TBC", "0"])
def test_a_bad_date_is_a_problem(read_column, cell):
    register = read_column("Delivered", [cell])
    assert rows(register, "delivery_date", "build_year") == [(None, None)]
    assert problems(register) == [(2, "delivery_date", cell, "rejected")]


@pytest.mark.parametrize(("witness", "day"), [("23/11/2009", date(2016, 2, 1)), ("11/23/2009", date(2016, 1, 2))])
def test_day_and_month_are_settled_by_the_column_or_the_file(read_column, read_text, witness, day):
    assert read_column("Delivered", ["01/02/2016", witness]).ships["delivery_date"][0] == day
    assert rows(read_text(f"Name,Contract,Delivered\nA,{witness},01/02/2016\n"), "delivery_date") == [(day,)]


@pytest.mark.parametrize("others", [[], ["23/11/2009", "24/11/2009", "11/23/2009"]])
def test_unsettled_day_and_month_stop_and_name_the_setting(read_column, others):
    cells = ["01/02/2016", "03/04/2016", *others]
    with pytest.raises(InputError, match=r"row 2: '01/02/2016'.*date_order"):
        read_column("Delivered", cells)
    assert read_column("Delivered", cells, date_order="mdy").ships["delivery_date"][1] == date(2016, 3, 4)


def test_dates_half_converted_by_a_spreadsheet_are_doubted(read_column):
    assert warned(read_column("Delivered", ["2016-01-03", "2012-05-07", "2010-12-02", "23/11/2009"]), "swapped")


TYPE_NAMES = {
    "bulk_carrier": "Bulk Carrier|Bulker|Dry Bulk|Ore Carrier|Wood Chips Carrier|Chip Carrier|Cement Carrier|"
    "Aggregates Carrier|BULK CARRIERS|A21A2BC",
    "tanker": "Crude Oil Tanker|Products Tanker|Product Carrier|Crude/Oil Products Tanker|Chemical/Products Tanker|"
    "Chemical & Oil Carrier|Chemical Parcel Tanker|Shuttle Tanker|Asphalt/Bitumen Tanker|Oil tanker",
    "gas_carrier": "LPG Tanker|LPG Carrier|Ethylene/LPG|CO2 Tanker",
    "lng_carrier": "LNG Tanker|LNG Carrier",
    "containership": "Container Ship (Fully Cellular)|Fully Cellular Container|Container ship",
    "general_cargo": "General Cargo Ship|Multi-Purpose",
    "refrigerated_cargo": "Refrigerated Cargo Ship|Reefer",
    "combination_carrier": "Ore/Oil Carrier|Bulk/Oil Carrier (OBO)",
    "vehicle_carrier": "Vehicles Carrier|Pure Car Carrier",
    "roro_cargo": "Ro-Ro Cargo Ship|Ro-Ro",
    "roro_passenger": "Passenger/Ro-Ro Ship (Vehicles)|Pass./Car Ferry",
    "cruise": "Passenger/Cruise",
    "other": "Tug|Offshore Supply Ship|FPSO|Livestock Carrier|Heavy Load Carrier|Yacht|Passenger ship",
}


def test_type_names(read_text):
    expected = [(name, ship_type) for ship_type, names in TYPE_NAMES.items() for name in names.split("|")]
    register = read_text("Type;DWT\n" + "".join(f"{name};5000\n" for name, _ in expected))
    assert (rows(register, "subtype", "ship_type"), register.warnings) == (expected, [])


@pytest.mark.parametrize("field", ["ship_type", "fuel", "status", "propulsion"])
def test_no_word_has_two_meanings(field):
    meanings = {
        (spelling_key(word), value) for value, words in table("words")[field].items() for word in (value, *words)
    }
    assert len(meanings) == len(dict(meanings))


def test_an_unknown_type_is_other_until_mapped(read_text):
    text = "Name,Type,DWT\nA,Laker,30000\nB,Laker,31000\nC,Tug,300\nD,,5000\n"
    register = read_text(text)
    assert rows(register, "ship_type", "subtype") == [*[("other", "Laker")] * 2, ("other", "Tug"), ("other", None)]
    assert warned(register, "'Laker' (2)", '[input.types]: "Laker" = ')
    assert warned(register, "no ship type in 1 of 4")
    register = read_text(text, types={"laker": "bulk_carrier"}, own_types={"tug": ["Tug"]})
    assert register.ships["ship_type"].to_list() == ["bulk_carrier", "bulk_carrier", "tug", "other"]
    with pytest.raises(ConfigError, match="Did you mean 'bulk_carrier'"):
        read_text(text, types={"Laker": "bulk carrier"})


def test_an_unknown_word_is_empty_until_mapped(read_column):
    register = read_column("Fuel", ["MGO", "VLSFO"])
    assert rows(register, "fuel") == [("diesel",), (None,)]
    assert warned(register, "'VLSFO' (1)", "[input.words.fuel]")
    assert rows(read_column("Fuel", ["VLSFO"], words={"fuel": {"VLSFO": "lfo"}}), "fuel") == [("lfo",)]
