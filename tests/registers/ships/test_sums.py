"""Totals that are told by what they add up to."""

import pytest

from tests.registers.invented import rows

HEADER = "Name,Type,DWT,MCR,Speed\n"
A, B = "A,Bulker,81200,9930,14\n", "B,Bulker,181000,16000,14\n"
C, D = "C,Tanker,300000,27000,15\n", "D,Tanker,310000,27000,15\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        f"{A}{B}Сухогрузы,,262200,25930,\n{C}{D}Wet side,Tanker,610000,54000,\nEverything,,872200,79930,\n",
        f"Dry side,,262200,25930,\n{A}{B}Wet side,,610000,,\n{C}{D}",
        f"{A}Dry fleet (1 vessel),,81200,9930,\n{B}Capes total,Bulker,181000,16000,\n{C}{D}",
        f"{A}Capes,,81200,9930,\n{B}Bulk carriers,,181000,,\n{C}x,,300000,,\n{D}y,,310000,,\nAll,,872200,,\n",
        f"{A}{B}{C}Old tankers,Tanker,300000,27000,\n{D}",
        f"{C}{D}{A}{B}Dry side,Bulker,262200,25930,\n",
    ],
)
def test_a_sum_is_no_ship_and_leaves_no_other_trace(read_text, text):
    register = read_text(HEADER + text)
    assert sorted(register.ships["name"]) == list("ABCD")
    assert register.problems["action"].to_list() == ["skipped"] * (text.count("\n") - 4)
    assert not any("type" in warning or "unusable" in warning for warning in register.warnings)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        f"{C}Total Spirit,Tanker,300000,27000,15\n",
        f"{C}Total Spirit,Tanker,300000,27000,\n",
        f"{C}Sister,Tankers,300000,27000,15\n",
        f"{C}Sister,,300000,27000,15\n",
        f"{A}{B}Near miss,,262300,25930,\n",
        "E,Bulker,40000,6000,14\nF,Bulker,40000,6000,14\nRound,Bulker,80000,12000,14\n",
        "E,Bulker,40000,6000,14\nF,Bulker,40000,6000,14\nRound,Bulker,80000,,\n",
    ],
)
def test_a_sister_or_a_coincidence_is_a_ship(read_text, text):
    assert len(rows(read_text(HEADER + text))) == text.count("\n")


@pytest.mark.parametrize("line", ["Hull 412,Bulker,262200,,14.5", "Dry total,Bulker,262200,25930,14"])
def test_a_named_row_with_a_speed_is_doubted_and_kept(read_text, line):
    register = read_text(f"{HEADER}{A}{B}{line}\n{C}Everything,,562200,,\n")
    assert register.ships.height == 4
    assert register.problems.select("source_row", "action").rows() == [(4, "doubtful"), (6, "skipped")]


def test_a_sister_whose_name_ends_in_fleet_is_a_ship_beyond_doubt(read_text):
    register = read_text(f"{HEADER}{A}Ocean Fleet,Bulker,81200,9930,14\n")
    assert (register.ships.height, register.problems.height) == (2, 0)


def test_each_years_total_is_no_ship(read_text):
    ships = "A,2022,5010,41000\nA,2023,5230,43500\nB,2022,7100,52000\nB,2023,6900,50100\n"
    register = read_text(
        f"Name,Reporting year,HFO (t),Miles\n{ships}Flotte,2022,12110,93000\nFlotte,2023,12130,93600\n"
    )
    assert register.ship_years["ship_id"].to_list() == list("AABB")
