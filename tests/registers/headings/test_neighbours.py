"""A heading is read with the rows above and below it, the columns before it, and a count of engines."""

import pytest
import xlsxwriter

from tests.registers.invented import nearly, problems, read, rows, warned

BIRCH = [nearly(("Birch", "tanker", 157_400, 16_780, 15.1))]
PARTICULARS = ("name", "ship_type", "dwt_t", "mcr_kw", "speed_kn")


def with_power(read_text, headings, cells, **settings):
    return read_text(f"Name,Type,DWT,Speed,{headings}\nBirch,Tanker,157400,15.1,{cells}\n", **settings)


@pytest.mark.parametrize(
    "text",
    [
        "Name,Type,Deadweight,,Main engine power (kW),,Speed,\n,,Winter,Summer,NCR,MCR,Ballast,Laden\n"
        "Birch,Tanker,153600,157400,15100,16780,15.8,15.1\n",
        ",,Winter,Summer,Auxiliary engines,,Main engine (BHP),,Performance\n"
        "Name,Type,DWT,DWT,No.,Power,Type,Power,Speed\n"
        "Birch,Tanker,153600,157400,3,900,6G70,22814,15.1\n",
        "Ship,,Deadweight,Deadweight,Main engine,,,Speed,\nName,Type,Design,Scantling,MCR,,NCR,Eco,Design\n"
        ",,t,t,rpm,kW,kW,kn,kn\nBirch,Tanker,145000,157400,91,16780,15100,12,15.1\n",
        "Name,Type,DWT,Power (hp),,Speed\n,,,85% MCR,100% MCR,\nBirch,Tanker,157400,19392,22814,15.1\n",
        "Name,Type,DWT (winter),DWT (summer),Engine speed,Speed laden (kn),ME power MCR (kW)\n"
        "Birch,Tanker,153600,157400,91,15.1,16780\n",
        "Ship type,all\nName,Type,DWT,MCR,Speed\nBirch,Tanker,157400,16780,15.1\n",
    ],
)
def test_the_right_one_of_several_columns(read_text, text):
    register = read_text(text)
    assert (rows(register, *PARTICULARS), problems(register)) == (BIRCH, [])


def test_a_merged_title_holds_for_its_own_columns_only(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("C1:D1", "Generators")
        sheet.merge_range("G1:H1", "EEDI")
        sheet.write_row(1, 0, ["Name", "Type", "No.", "kW", "BHP", "DWT", "Required", "Attained"])
        sheet.write_row(2, 0, ["Birch", "Tanker", 3, 900, 22_814, 157_400, 3.19, 2.87])
    register = read(tmp_path / "a.xlsx")
    assert rows(register, "mcr_kw", "reported_eedi") == [(pytest.approx(16_780, abs=1), 2.87)]
    assert register.warnings == []


@pytest.mark.parametrize("lower", [",,,Contract,Charter", ",,,Ballast,"])
def test_a_qualifier_that_is_not_understood_is_a_question(read_text, lower):
    text = f"Name,Type,DWT,Speed,\n{lower}\nBirch,Tanker,157400,15.1,14\n"
    register, heading = read_text(text), f"Speed {lower.split(',')[3]}"
    assert rows(register, "speed_kn") == [(None,)]
    assert (1, "speed_kn", heading, "rejected") in problems(register)
    assert warned(register, "No ship has a speed", heading)
    register = read_text(text, columns={"speed_kn": heading})
    assert rows(register, "speed_kn") == [(15.1,)]
    assert not warned(register, "Speed")


def test_a_title_that_is_not_understood_is_named(read_text):
    text = ",,Particulars,,Machinery,Charter party\nName,Type,DWT,GT,MCR,Speed\nBirch,Tanker,157400,81000,16780,15.1\n"
    assert warned(read_text(text), "it stands under 'Charter party'")


def test_a_mapping_can_name_a_heading_without_its_row_of_units(read_text):
    register = read_text("Name,Type,Leistung\n,,PS\nBirch,Tanker,22814\n", columns={"mcr_kw": "Leistung"})
    assert rows(register, "mcr_kw") == [(pytest.approx(16_780, abs=1),)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Main engine,BHP,Generators,kW", "6G70,22814,3,980"),
        ("Generators,kW,Main engine,kW", "3,980,6G70,16780"),
        ("Main engine,No.,kW each,Aux engines,No.,kW each", "6S50,2,8390,6EY,3,980"),
        ("No. of main engines,Power (kW each)", "2,8390"),
        ("Main engines,MCR/engine (hp)", "2 x MAN 6S50,11407"),
        ("Engines,Total power (kW),Power per engine", "twin,,8390"),
        ("Engines,Power", "2,2 x 8390"),
        ("Engines,Power each", "2,2 x 8390"),
        ("Engines,Total MCR", "2,16780"),
        ("Engines,Power", "1,16780"),
        ("Engines,Power", "2,16780"),
        ("Cranes,Power", "4,16780"),
        ("Bow thruster,Power (kW)", "yes,16780"),
        ("No. ME,kW/engine", "2,8390"),
        ("Nr of M/E,kW each", "2 x,8390"),
        ("Main engine,Sets,kW each", "6S50,2,8390"),
    ],
)
def test_the_power_of_all_main_engines(read_text, headings, cells):
    register = with_power(read_text, headings, cells)
    assert (rows(register, *PARTICULARS), problems(register)) == (BIRCH, [])


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("Aux. engines,Power (kW)", "3,980", "machinery in the column before"),
        ("MCR each", "8390", "their number is not given"),
        ("No. of engines,Engine power", "2,8390", "one engine or of all"),
        ("Qty,Main engine kW", "2,8390", "one engine or of all"),
        ("No. of engines,MCR each", "20,8390", "more than the plausible"),
    ],
)
def test_a_power_that_may_be_another_is_left_empty(read_text, headings, cells, words):
    register = with_power(read_text, headings, cells)
    assert rows(register, "mcr_kw") == [(None,)]
    assert words in register.problems.filter(column_name="mcr_kw")["reason"].item()


@pytest.mark.parametrize(("field", "mcr_kw"), [("mcr_kw", 8390), ("mcr_per_engine_kw", 16_780)])
def test_a_mapping_says_whether_the_power_is_of_one_engine(read_text, field, mcr_kw):
    assert rows(with_power(read_text, "Engines,Power", "2,8390", columns={field: "Power"}), "mcr_kw") == [(mcr_kw,)]


@pytest.mark.parametrize("titles", ["Vessel,,Acme Shipping Limited,,", "Vessel,,,Main engine,"])
def test_a_title_that_names_no_condition_costs_no_value(read_text, titles):
    register = read_text(f"{titles}\nName,Type,DWT,Power,Speed\nBirch,Tanker,157400,16780,15.1\n")
    assert rows(register, *PARTICULARS) == BIRCH


def test_a_speed_in_knots_is_filled_from_one_in_another_unit(read_text):
    register = read_text("Name,Type,Speed (km/h),Speed (kn)\nAlder,Bulker,18.52,\nBirch,Tanker,,15.1 kn on 50 mt\n")
    assert rows(register, "speed_kn") == [(pytest.approx(10),), (15.1,)]


def test_an_unused_column_is_named_if_it_looks_like_a_field_that_is_lacking(read_text):
    register = with_power(read_text, "MCR,Flag,Builder,NCR (kW),Launched,TrialSpeed,Lloyds IMO nr", "16780,,,,,,")
    assert [warning.split(". ")[0] for warning in register.warnings] == [
        "a.csv: did not use 'Lloyds IMO nr'",
        "a.csv: did not use 'Launched'",
    ]


def test_a_second_engines_power_is_named(read_text):
    assert warned(with_power(read_text, "Main engine (kW),Main engine 2 (kW)", "8390,8390"), "'Main engine 2 (kW)'")


def test_a_needed_field_that_no_file_has_names_the_headings_considered(read_text):
    text = "IMO,Type,DWT,Speed,Flag,Moc\n1000019,Tanker,157400,15.1,MT,16780\n"
    assert warned(read_text(text), "No ship has a power. Considered: 'Flag', 'Moc'")
    assert read_text(text, "IMO,MCR\n1000019,16780\n").warnings == []
