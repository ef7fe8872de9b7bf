"""Ids, ships repeated within a file, and several files."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.registers import mrv
from tests.registers.invented import as_text, problems, read, rows, warned, write


def test_id_is_the_imo_number_then_own_id_then_unique_name_then_row(read_text):
    register = read_text(
        "IMO,ship_id,Name,Type,DWT\nIMO 1000019,x1,A,Tanker,5000\n,x2,B,Tanker,5000\n,,C,Tanker,5000\n"
        ",,A,Tanker,6000\n,,TBN,Tanker,7000\n,,TBN,Tanker,7000\n"
    )
    assert register.ships["ship_id"].to_list() == ["1000019", "x2", "C", "a.csv:5", "a.csv:6", "a.csv:7"]
    assert problems(register)[0] == (5, "name", "A", "doubtful")


def test_a_wrong_check_digit_is_a_warning(read_text):
    register = read_text("IMO,Type\n1000018,Tanker\n1000019,Tanker\n12345,Tanker\n")
    assert rows(register, "imo_number") == [(1000018,), (1000019,), (None,)]
    assert problems(register) == [(2, "imo_number", "1000018", "doubtful"), (4, "imo_number", "12345", "rejected")]
    assert warned(register, "check digit in 1 of 2")


def test_filler_numbers_merge_no_ships(read_text):
    numbers = [9999999, 9999999, 1234567, 1234567, 1111111, 1111111]
    register = read_text(as_text([("IMO", "Name", "Type"), *zip(numbers, "ABCDEF", ["Tanker"] * 6, strict=True)]))
    assert rows(register, "ship_id", "imo_number") == [(name, None) for name in "ABCDEF"]


def test_a_repeated_ship_counts_once_and_keeps_what_its_rows_agree_on(read_text):
    register = read_text("IMO,Type,DWT,MCR,Speed\n1000019,Tanker,50000,,14\n1000019,Tanker,50000,9000,15\n")
    assert rows(register, "dwt_t", "mcr_kw", "speed_kn") == [(50000, 9000, None)]
    assert [(row, action) for row, _, _, action in problems(register)] == [
        (2, "rejected"),
        (3, "skipped"),
        (3, "rejected"),
    ]
    assert (register.sources[0].n_rows, register.sources[0].n_ships) == (2, 1)


def test_the_later_file_wins_where_it_has_a_value(read_text):
    register = read_text(
        "IMO,Type,DWT,Speed,EEDI\n1000019,Ro-Ro,19000,20,15\n1000021,Tanker,5000,12,\n",
        "IMO,Type,DWT,Speed,EIV\n1000019,Car Carrier,,n/a,17\n1000021,Laker,5000,13,\n1000033,Tanker,6000,,\n",
    )
    assert rows(register, "ship_type", "subtype", "dwt_t", "speed_kn", "reported_kind", "reported_index") == [
        ("vehicle_carrier", "Car Carrier", 19000, 20, "EIV", 17),
        ("tanker", "Tanker", 5000, 13, None, None),
        ("tanker", "Tanker", 6000, None, None, None),
    ]
    assert rows(register, "reported_eedi", "reported_eiv")[0] == (15, 17)
    replaced = [row for row in register.problems.rows(named=True) if row["reason"].startswith("Replaces")]
    assert [(row["ship_id"], row["column_name"], row["reason"].split(",")[0]) for row in replaced] == [
        ("1000019", "ship_type", "Replaces roro_cargo"),
        ("1000021", "speed_kn", "Replaces 12.0"),
    ]


def test_a_join_names_the_fields_that_it_replaced_and_counts_the_ships(read_text):
    register = read_text(
        "IMO,Type,DWT,Speed\n1000019,Tanker,50000,14\n1000021,Tanker,5000,12\n",
        "IMO,Type,DWT,Speed\n1000019,Tanker,51000,15\n1000021,Tanker,5000,13\n",
    )
    assert warned(register, "b.csv: replaces", "speed_kn for 2 ships and dwt_t for 1 ship")


def test_a_broad_type_name_that_replaces_a_specific_one_is_a_warning(read_text):
    specific, broad = "IMO,Type\n1000019,Vehicle carrier\n", "IMO,Type\n1000019,Ro-Ro\n"
    assert warned(read_text(specific, broad), "b.csv: its broad 'Ro-Ro' turns 1 ship from vehicle_carrier into roro")
    assert not warned(read_text(broad, specific), "its broad")


@pytest.mark.slow
@pytest.mark.parametrize("order", [1, -1])
def test_marads_ro_ro_yields_to_a_vehicle_carrier(read_text, order):
    marad = "IMO Number,Ship Type,Gross Tons,Deadweight Tons,Year of Build\n"
    marad += "1000019,Ro-Ro,58000,20000,2016\n1000021,Ro-Ro,30000,14000,2003\n"
    register = read_text(*[as_text(mrv.sheet(2023, mrv.report(2023, ship_type="Vehicle carrier"))), marad][::order])
    assert sorted(rows(register, "imo_number", "ship_type")) == [(1000019, "vehicle_carrier"), (1000021, "roro_cargo")]
    assert problems(register) == [(2, "ship_type", "Ro-Ro", "changed")]


@pytest.mark.parametrize("order", [1, -1])
def test_a_year_never_replaces_a_design_figure(read_text, order):
    design = "IMO,Type,DWT,MCR,Speed,Fuel\n1000019,Bulker,81200,9930,14.2,MDO\n"
    year = "IMO,Reporting year,DWT,GT,MCR,Speed,Fuel type,Fuel consumption (t)\n"
    year += "1000019,2023,60000,44000,7000,11.2,HFO,1000\n"
    register = read_text(*[design, year][::order])
    assert rows(register, "dwt_t", "gross_tonnage", "mcr_kw", "speed_kn", "fuel") == [
        (81200, 44000, 9930, 14.2, "diesel")
    ]
    # The year burnt heavy fuel oil all the same.
    assert register.ship_years["co2_t"].to_list() == [pytest.approx(3114)]
    assert warned(register, "dwt_t for 1 ship, mcr_kw for 1 ship and speed_kn for 1 ship", "design figures are kept")


def test_a_register_with_a_column_for_one_years_co2_keeps_its_design_figures(read_text):
    design = "IMO,Type,DWT,Speed,MCR,CO2 2022\n1000019,Bulker,82000,14.2,9900,17000\n"
    register = read_text(design, "IMO,reporting_year,DWT,Speed,Power,CO2 (t)\n1000019,2023,70000,11.2,5200,18000\n")
    assert rows(register, "dwt_t", "speed_kn", "mcr_kw") == [(82000, 14.2, 9900)]
    assert register.ship_years["co2_t"].to_list() == [17000, 18000]


@pytest.mark.slow
@pytest.mark.parametrize("names", [1, -1])
def test_a_renamed_passenger_ship_is_a_cruise_ship_in_all_its_years(read_text, names):
    first, second = ["Passenger ship", "Passenger ship (Cruise Passenger ship)"][::names]
    register = read_text(
        as_text(
            mrv.sheet(2024, mrv.report(2024, ship_type=first, pax=300), mrv.report(2024, 1000021, "Passenger ship"))
        ),
        as_text(mrv.sheet(2025, mrv.report(2025, ship_type=second, pax=290))),
    )
    assert sorted(rows(register, "imo_number", "ship_type")) == [(1000019, "cruise"), (1000021, "other")]
    renamed = register.ship_years.filter(ship_id="1000019")
    assert renamed.select("ship_type", "eeoi").rows() == [("cruise", 300), ("cruise", 290)]
    assert warned(register, "read as cruise for 1 ship", "cannot be compared between years")


def test_an_own_id_links_to_the_imo_number_of_another_file(read_text):
    register = read_text("ID,Type,DWT,MCR\nx1,Tanker,50000,0\n", "IMO,ID,Speed\n1000019,x1,14\n")
    assert rows(register, "ship_id", "dwt_t", "speed_kn") == [("1000019", 50000, 14)]
    assert register.problems["ship_id"].to_list() == ["1000019"]


def test_ships_joined_by_id_are_a_warning_unless_their_names_agree_too(read_text):
    register = "ID,Name,Type\nx1,Alder,Tanker\n"
    assert read_text(register, "ID,Name,Speed\nx1,ALDER,14\n").warnings == []
    assert warned(read_text(register, "ID,Speed\nx1,14\n"), "1 of its ships is joined by id or name")


def test_files_that_number_their_rows_are_not_joined_by_that(read_text):
    register = read_text("ID,Type,DWT\n1,Bulker,81200\n", "ID,Type,DWT\n1,Tanker,50000\n")
    assert rows(register, "ship_id", "dwt_t") == [("1", 81200), ("b.csv:id:1", 50000)]
    assert warned(register, "kept apart")


def test_a_name_alone_does_not_join_a_ship_with_an_imo_number(read_text):
    register = read_text("IMO,Name,Type\n1000019,Alpha,Tanker\n", "Name,Type\nALPHA,Tanker\n")
    assert register.ships.height == 2
    assert warned(register, "shares a name")


def test_a_file_given_twice_counts_once(read_text):
    text = "Type,DWT\nTanker,5000\nTanker,5000\n"
    assert read_text(text, text).ships.height == 2


ROW = st.tuples(
    st.sampled_from([None, 1000019, 1000021, 1000018]),
    st.sampled_from([None, "x1", "x2"]),
    st.sampled_from(["A", "B", "C"]),
    st.sampled_from(["Tanker", "Oil Tanker", "Bulker", "Laker"]),
    st.sampled_from([None, "5000", "28.074", "181.376", "6000,5"]),
    st.sampled_from([None, "01/02/2016", "23/11/2009", "2016"]),
    st.sampled_from([None, "EIV 5", "EEDI 5", "6"]),
)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.lists(ROW, min_size=1, max_size=6), st.randoms())
def test_row_order_changes_no_ship(tmp_path_factory, ships, random):
    path = tmp_path_factory.mktemp("order") / "fleet.csv"
    # This ship settles the decimal mark and the date order.
    ships = [*ships, (1000033, None, "W", "Tanker", "7000,5", "30/06/2005", None)]
    results = []
    for order in (ships, random.sample(ships, len(ships))):
        write(path, [("IMO", "ship_id", "Name", "Type", "DWT", "Built", "reported_index"), *order])
        found = read(path).ships.drop("source_row")
        results.append(sorted(map(str, found.with_columns(found["ship_id"].str.replace(r":\d+$", "")).rows())))
    assert results[0] == results[1]
