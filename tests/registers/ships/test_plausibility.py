"""Doubts about a whole column, and about values that contradict each other."""

import pytest

from tests.registers.invented import as_text, problems, rows, warned

# Size-class averages of EE-WG 1/2/7: type, deadweight, speed and power.
AVERAGES = [
    ("Bulker", 181376, 14.71, 17164),
    ("Tanker", 107754, 14.89, 13521),
    ("Tanker", 156643, 15.21, 18093),
    ("Tanker", 305815, 15.76, 27187),
]


def fleet(dwt=1, gt=0.55, speed=1, power=1):
    ships = [
        (kind, f"{t * dwt:.1f}", round(t * gt), f"{kn * speed:.1f}", f"{kw * power:.1f}")
        for kind, t, kn, kw in AVERAGES
    ]
    return as_text([("Type", "DWT", "GT", "Speed", "MCR (kW)"), *ships])


def test_an_ordinary_fleet_raises_no_alarm(read_text):
    assert read_text(fleet()).warnings == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ({"power": 1.36}, 'mcr_kw = "hp"'),
        ({"power": 0.001}, 'mcr_kw = "MW"'),
        ({"power": 0.5}, "all main engines"),
        ({"speed": 1.852}, 'speed_kn = "km/h"'),
        ({"dwt": 0.001}, 'dwt_t = "kt"'),
        ({"dwt": 0.55, "gt": 1}, "swap"),
    ],
)
def test_a_column_in_another_unit_is_named(read_text, factors, words):
    assert warned(read_text(fleet(**factors)), words)


def test_the_suggested_unit_mends_the_column(read_text):
    register = read_text(fleet(power=1 / 0.73549875), units={"mcr_kw": "hp"})
    assert register.ships["mcr_kw"].to_list() == pytest.approx([17164, 13521, 18093, 27187], abs=0.1)
    assert len(register.warnings) == 1
    assert warned(register, "against its heading")


def test_contradicting_values_are_kept_and_doubted(read_text):
    register = read_text(
        "Name,Type,DWT,MCR,Contract,Delivered\nA,Tanker,500,9000,,\nB,Tug,200,4000,2017-01-01,2016-01-01\n"
    )
    assert rows(register, "dwt_t") == [(500,), (200,)]
    assert problems(register) == [(2, "dwt_t", "500.0", "doubtful"), (3, "contract_date", "2017-01-01", "doubtful")]
