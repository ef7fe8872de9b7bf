"""Trade names, remarks in cells, and months after a point."""

from datetime import date

import pytest

from tests.registers.invented import problems, rows, warned

TRADE_NAMES = {
    "bulk_carrier": "Kamsarmax|Capesize|Panamax bulker|Ultramax (geared)|Ore carrier (VLOC)|LNG-fuelled bulk carrier",
    "tanker": "Suezmax Tanker|MR2|Aframax/LR2|Product/Chemical Tanker|Chem/Oil IMO II|Handy tanker|Liquid bulk carrier",
    "gas_carrier": "VLGC|LPG/Ammonia Tanker|Tanker (LPG)|Fully refrigerated LPG",
    "lng_carrier": "Gas Carrier (LNG)|Q-Flex",
    "containership": "Post-Panamax Container|Feeder 1700 TEU",
    "combination_carrier": "Ore/Oil",
    "roro_passenger": "Car ferry|Ro-Ro/Passenger",
    "vehicle_carrier": "RoRo Vehicle",
    "other": "Other ship types (Offshore)",
}


def test_trade_names(read_text):
    expected = [(name, ship_type) for ship_type, names in TRADE_NAMES.items() for name in names.split("|")]
    register = read_text("Type;GT\n" + "".join(f"{name};5000\n" for name, _ in expected))
    assert (rows(register, "subtype", "ship_type"), register.warnings) == (expected, [])


@pytest.mark.parametrize(
    ("name", "offer"),
    [
        ("Panamax", '"bulk_carrier" or "tanker" or "containership"'),
        ("Handysize", '"bulk_carrier" or "tanker"'),
        ("Reefer container", '"containership" or "refrigerated_cargo"'),
        ("Oil recovery vessel", '"tanker" or "other"'),
        ("ex-tanker", '"tanker" or "other"'),
        ("Contianer", '"containership"'),
        ("Coaster", '"TYPE", where TYPE is one of bulk_carrier, '),
    ],
)
def test_an_unclear_name_stays_unknown_and_its_remedy_offers_the_likely_types(read_text, name, offer):
    register = read_text(f"Name,Type\nA,{name}\n")
    assert rows(register, "ship_type") == [("other",)]
    assert warned(register, f'"{name}" = {offer}')


def test_a_type_from_a_part_of_its_name_is_used_with_a_warning(read_text):
    register = read_text("Name,Type\nA,Arctic tanker\n")
    assert (rows(register, "ship_type"), problems(register)) == (
        [("tanker",)],
        [(2, "ship_type", "Arctic tanker", "doubtful")],
    )
    assert warned(register, '"Arctic tanker" = "tanker"')


@pytest.mark.parametrize(
    ("heading", "cells", "field", "value"),
    [
        (
            "MCR",
            "2 x 8,390 kW|2×8390|8390 kW x 2|16,780 kW @ 90 rpm|16780 x 91 RPM|16,780 kW (22,814 hp)",
            "mcr_kw",
            16_780,
        ),
        ("DWT", "81,200 MTS|81200 tdw|abt. 81200|81200 mt on 14.45 m SSW|81200*", "dwt_t", 81_200),
        ("Speed", "abt 14.2|~14.2 kts|ca. 14.2 knots (laden)", "speed_kn", 14.2),
    ],
)
def test_remarks_around_a_number(read_column, heading, cells, field, value):
    register = read_column(heading, cells.split("|"), separator=",")
    assert (set(register.ships[field]), problems(register)) == ({value}, [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("other", "month"), [("2018.03", 10), ("2018.10", 1), ("2018.3", None), ("2018", None), ("2018.75", None)]
)
def test_a_month_after_a_point_may_have_lost_its_zero(read_column, other, month):
    register = read_column("Delivered", ["2015.1", other])
    assert rows(register, "build_year", "delivery_date")[0] == (2015, month and date(2015, month, 1))
    assert ((2, "delivery_date", "2015.1", "doubtful") in problems(register)) == (month is None)
