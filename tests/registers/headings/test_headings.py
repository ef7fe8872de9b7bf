"""Which column is which, and in which unit."""

import tomllib

import pytest

from eedi_fleet.errors import ConfigError, InputError
from eedi_fleet.registers.options import InputSettings
from eedi_fleet.settings import parse_settings
from tests.registers.invented import rows, warned
from tests.support import ROOT


@pytest.mark.slow
@pytest.mark.parametrize(
    ("heading", "cell", "field", "value"),
    [
        ("Deadweight (t)", "81200", "dwt_t", 81200),
        ("DWT ('000 t)", "81.2", "dwt_t", 81200),
        ("Deadweight (long tons)", "10000", "dwt_t", 10160.469088),
        ("Deadweight¹", "81200", "dwt_t", 81200),
        ("MCR [kW]", "9930", "mcr_kw", 9930),
        ("M/E Power (kW) [1]", "9930", "mcr_kw", 9930),
        ("MCR in MW", "9.930", "mcr_kw", 9930),
        ("BHP", "10000", "mcr_kw", 7354.9875),
        ("MCR (kW)", "10000 hp", "mcr_kw", 7354.9875),
        ("MCR (hp)", "9,93 MW", "mcr_kw", 9930),
        ("Speed, knots", "14.5kts", "speed_kn", 14.5),
        ("Speed (km/h)", "18.52", "speed_kn", 10),
        ("Built", "2016", "build_year", 2016),
        ("SFOC (g/kWh)", "171", "sfc_me_g_kwh", 171),
        ("LBP (ft)", "500", "length_m", 152.4),
        ("Displacement", "10250", "displacement_m3", 10000),
        ("Attained EEXI", "4.5", "reported_kind", "EEXI"),
        ("Aux Power (kW)", "900", "mcr_kw", None),
        ("Max Speed", "17", "speed_kn", None),
        ("Length", "229", "length_m", None),
        ("Engine", "6000", "mcr_kw", None),
    ],
)
def test_headings_and_units_that_people_type(read_column, heading, cell, field, value):
    assert rows(read_column(heading, [cell]), field) == [(pytest.approx(value),)]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Type,Power,Speed\n,,hp,kn\nA,Tanker,10000,14\n",
        "Name,Type,Power,Speed\n\ntext,text,[hp],[kn]\nA,Tanker,10000,14\n",
        "Name,Type,Engine,Service\n,,Power (hp),Speed\nA,Tanker,10000,14\n",
        "Name,Type,Power,Unit,Speed\nA,Tanker,10000,hp,14\n",
        "Name,Type,Power,Speed,Unit of power\nA,Tanker,10000,14,hp\n",
    ],
)
def test_unit_in_a_second_row_or_its_own_column(read_text, text):
    register = read_text(text)
    assert rows(register, "mcr_kw", "speed_kn") == [(pytest.approx(7354.9875), 14)]
    assert register.warnings == []


def test_first_ship_is_not_taken_for_a_row_of_units(read_column):
    assert rows(read_column("EEDI", ["EEDI (5.2 gCO2/t·nm)"]), "reported_index") == [(5.2,)]


def test_units_that_contradict_each_other_stop(read_text):
    with pytest.raises(InputError, match=r"row 2: .*\[input.units\]"):
        read_text("Name,Type,Power (kW)\n,,hp\nA,Tanker,10000\n")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("All powers in BHP\nName,Type,Power\nA,Tanker,9000\n", "mentions BHP"),
        ("Name,Type,Power\nA,Tanker,9000\n* Power in hp\n", "mentions hp"),
        ("Name,Type,DWT,Power\n,,t,kVA\nA,Tanker,50000,9000\n", "'kVA' below 'Power'"),
        ("Name,Type,No. of engines,Power\nA,Tanker,2,9000\n", "one engine"),
        ("Name,Type,Installed power (kW)\nA,Tanker,9000\n", "auxiliary"),
        ("Name,Type,Year\nA,Tanker,2019\n", "year of a report"),
        ("Name,Type,Service Speed,Speed\nA,Tanker,,14\n", "To use 'Speed'"),
        ("Name,Type,MCR\nA,Tanker,\n", "'MCR' is empty"),
        ("Name,DWT\nA,50000\n", "every ship is other"),
    ],
)
def test_a_column_that_may_mean_something_else_is_named(read_text, text, words):
    assert warned(read_text(text), words)


def test_naming_a_column_ends_the_doubt(read_column):
    assert read_column("Year", ["2019"], columns={"build_year": "Year"}).warnings == []


@pytest.mark.parametrize("step", [1, -1])
def test_preference_decides_and_position_does_not(read_text, step):
    headings, cells = ["Speed", "Service Speed", "MCR (hp)", "MCR (kW)", "Power"], ["15", "14", "999", "9000", "500"]
    register = read_text(f"Name,{','.join(headings[::step])}\nA,{','.join(cells[::step])}\n")
    assert rows(register, "speed_kn", "mcr_kw") == [(14, 9000)]


def test_equal_claims_are_a_question_that_a_mapping_answers(read_text):
    text = "Name,Type,Speed,Speed\nA,Tanker,14,15\n"
    with pytest.raises(InputError, match=r"column 3.*column 4.*speed_kn = \"#3\""):
        read_text(text)
    assert rows(read_text(text, columns={"speed_kn": "#4"}), "speed_kn") == [(15,)]
    assert rows(read_text(text, columns={"speed_kn": ""}), "speed_kn") == [(None,)]


def test_any_column_and_unit_can_be_mapped(read_text):
    text = "Schiff;Art;Tragfähigkeit (long tons);Leistung\nA;Massengut;10000;10000\n"
    with pytest.raises(InputError, match=r"Schiff \| Art.*\[input.columns\]"):
        read_text(text)
    columns = {"name": "schiff", "ship_type": "Art", "dwt_t": "Tragfähigkeit (long tons)", "mcr_kw": "Leistung"}
    register = read_text(text, columns=columns, units={"mcr_kw": "PS"}, types={"Massengut": "bulk_carrier"})
    assert rows(register, *columns) == [("A", "bulk_carrier", pytest.approx(10160.469088), pytest.approx(7354.9875))]


def test_a_misspelt_mapping_stops_the_run(read_column):
    with pytest.raises(InputError, match="no column 'Sped'"):
        read_column("Speed", ["14"], columns={"speed_kn": "Sped"})


def test_settings_for_one_file_leave_the_other_alone(read_text):
    texts = "IMO,Type,MCR\n1000019,Tanker,10000\n", "IMO,Type,MCR\n1000021,Tanker,10000\n"
    register = read_text(*texts, files={"B.*": {"units": {"mcr_kw": "hp"}}, "*.xlsx": {"sheet": "Fleet"}})
    assert rows(register, "mcr_kw") == [(10000,), (pytest.approx(7354.9875),)]
    assert warned(register, '"*.xlsx"', "no effect")


def test_header_row_picks_one_of_two_tables(read_text):
    text = "Type,DWT,GT,Ships\nTanker,60000,35000,2\n\nName,Type,DWT,GT\nA,Tanker,50000,30000\n"
    with pytest.raises(InputError, match=r"row 4: starts a second table.*header_row"):
        read_text(text)
    assert rows(read_text(text, header_row=4), "name", "dwt_t") == [("A", 50000)]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"seperator": ";"}, "Did you mean 'separator'"),
        ({"separator": ";;"}, "one character"),
        ({"encoding": "klingon"}, "not a text encoding"),
        ({"columns": {"dwt": "Size"}}, "Did you mean 'dwt_t'"),
        ({"units": {"mcr_kw": "knots"}}, "kW, MW, hp"),
        ({"words": {"status": {"Sold": "gone"}}}, "in_service"),
        ({"ranges": {"dwt_t": [5, 1]}}, "lowest, highest"),
    ],
)
def test_wrong_settings_say_what_is_right(table, words):
    with pytest.raises(ConfigError, match=words):
        parse_settings(InputSettings, table, "study.toml")


def test_the_documented_settings_are_valid_and_complete():
    example = tomllib.loads((ROOT / "docs/input.md").read_text(encoding="utf-8").split("```toml")[1].split("```")[0])
    assert set(example["input"]) == set(InputSettings.model_fields)
    assert parse_settings(InputSettings, example["input"], "input.md").limits == InputSettings().limits
