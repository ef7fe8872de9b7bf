"""Totals that are told by what they add up to."""

import pytest

from tests.registers.invented import rows

HEADER = "Name,Type,DWT,MCR,Speed\n"
A, B = "A,Bulker,81200,9930,14\n", "B,Bulker,181000,16000,14\n"
C, D = "C,Tanker,300000,27000,15\n", "D,Tanker,310000,27000,15\n"


@pytest.mark.parametrize(
    "text",
    [
        f"{A}{B}Сухогрузы,,262200,25930,\n{C}{D}Wet side,Tanker,610000,54000,15\nEverything,,872200,79930,\n",
        f"Dry side,,262200,25930,\n{A}{B}Wet side,,610000,,\n{C}{D}",
        f"{A}Dry fleet (1 vessel),,81200,9930,\n{B}Capes total,Bulker,181000,16000,14\n{C}{D}",
        f"{A}Capes,,81200,9930,\n{B}Bulk carriers,,181000,,14\n{C}x,,300000,,\n{D}y,,310000,,\nAll,,872200,,\n",
        f"{A}{B}{C}Old tankers,Tanker,300000,27000,\n{D}",
        f"{C}{D}{A}{B}Dry side,Bulker,262200,25930,14\n",
    ],
)
def test_a_sum_is_no_ship_and_leaves_no_other_trace(read_text, text):
    register = read_text(HEADER + text)
    assert sorted(register.ships["name"]) == list("ABCD")
    assert register.problems["action"].to_list() == ["skipped"] * (text.count("\n") - 4)
    assert not any("type" in warning or "unusable" in warning for warning in register.warnings)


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
