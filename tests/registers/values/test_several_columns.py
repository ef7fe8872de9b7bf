"""One field in several columns."""

from datetime import date

import pytest

from tests.registers.invented import problems, rows, warned


def test_a_column_in_another_unit_fills_gaps_and_a_disagreement_is_recorded(read_text):
    register = read_text(
        "Name,Type,BHP,MCR (kW)\nA,Tanker,,9930\nB,Tanker,10000,\nC,Tanker,13501,9930\nD,Tanker,9930,9930\n"
    )
    assert rows(register, "mcr_kw") == [(9930,), (pytest.approx(7354.9875),), (9930,), (9930,)]
    assert problems(register) == [(5, "mcr_kw", "9930", "doubtful")]
    assert warned(register, "'BHP' disagrees with 'MCR (kW)'")


@pytest.mark.parametrize(
    ("headings", "field"), [("Service speed,Speed (km/h)", "speed_kn"), ("MCR,Installed power (hp)", "mcr_kw")]
)
def test_a_column_that_means_something_else_fills_nothing(read_text, headings, field):
    assert rows(read_text(f"Name,Type,{headings}\nA,Tanker,,{25 if field == 'speed_kn' else 9000}\n"), field) == [
        (None,)
    ]


def test_each_kind_of_index_keeps_its_column(read_text):
    register = read_text("Name,Type,EIV,EEXI,EEDI\nA,Tanker,5,,3.61\nB,Tanker,,2.75,\nC,Tanker,5,,\n")
    assert rows(register, "reported_kind", "reported_index", "reported_eiv", "reported_eedi", "reported_eexi") == [
        ("EEDI", 3.61, 5, 3.61, None),
        ("EEXI", 2.75, None, None, 2.75),
        ("EIV", 5, 5, None, None),
    ]


def test_the_indices_that_we_worked_out_do_not_read_back_as_reported(read_text):
    register = read_text("name,ship_type,reported_index,eiv,attained_eedi\nA,tanker,,5,4\n")
    assert rows(register, "reported_index", "reported_eiv", "reported_eedi") == [(None, None, None)]


@pytest.mark.slow
@pytest.mark.parametrize("headings", ["Ship Type,Subtype", "Vessel Type,Type", "Type,Segment"])
@pytest.mark.parametrize(
    ("names", "ship_type", "action"),
    [
        ("Tanker,LPG Tanker", "gas_carrier", "changed"),
        ("Gas carrier,LNG", "lng_carrier", "changed"),
        ("LPG Tanker,Tanker", "gas_carrier", None),
        ("Panamax,Bulker", "bulk_carrier", None),
        ("Tanker,Panamax", "tanker", None),
        (",Reefer", "refrigerated_cargo", None),
        ("Crude Oil Tanker,Container", "tanker", "doubtful"),
    ],
)
def test_the_more_specific_type_wins(read_text, headings, names, ship_type, action):
    register = read_text(f"Name,{headings},DWT\nA,{names},5000\n")
    assert rows(register, "ship_type") == [(ship_type,)]
    assert register.problems["action"].to_list() == ([action] if action else [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "cells", "dates"),
    [
        ("Built,Delivered", "2008,2021-05-14", (2008, None)),
        ("Date of build,Delivery date", "2008-03-01,2021-05-14", (2008, None)),
        ("Built,Delivery year", "2008,2021", (2008, None)),
        ("Built,Delivered", "2019,2020-02-03", (2019, date(2020, 2, 3))),
    ],
)
def test_a_delivery_years_after_the_build_is_a_change_of_owner(read_text, headings, cells, dates):
    assert rows(read_text(f"Name,Type,{headings}\nA,Tanker,{cells}\n"), "build_year", "delivery_date") == [dates]
