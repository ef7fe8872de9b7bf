"""Which rows are ships, and how they are numbered."""

import pytest

from eedi_fleet.errors import InputError
from tests.registers.invented import problems, rows, warned

HEADER = "Name,Type,DWT,MCR,Speed\n"
A, B = "A,Bulker,81200,9930,14\n", "B,Tanker,50000,9000,15\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "Total,,131200,18930,",
        "TOTAL,2,131200,18930,14.5",
        "Average,Bulker,65600,9465,14.5",
        "Tanker total,,50000,9000,",
        ",Tanker average,50000,9000,15",
        "2 ships,,131200,18930,",
        "Max,,81200,9930,15",
        ",,131200,18930,",
        "-,-,-,-,-",
        "Tankers,,,,",
        ",Tankers,,,",
        "Source: our own list,March 2026,,,",
        "* estimated,see note 2,,,",
        "Supplied in 2026, for internal use only.",
        "# C,Tanker,50000,9000,15",
        HEADER.strip(),
    ],
)
def test_a_row_that_is_no_ship_is_skipped_and_counted(read_text, line):
    register = read_text(f"{HEADER}{A}{line}\n{B}")
    assert rows(register, "name", "source_row") == [("A", 2), ("B", 4)]
    assert register.problems.select("source_row", "action").rows() == [(3, "skipped")]
    assert (register.sources[0].n_rows, register.sources[0].n_ships) == (3, 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "1000021,Total,,,",
        ",Total Spirit,Tanker,50000,15",
        ",Tanker average,Tanker,50000,15",
        ",Max,Tanker,50000,15",
        ",B,Tanker,,",
        ",B,,50000,",
        ",,Tanker,50000,15",
        "#N/A,B,Tanker,50000,15",
    ],
)
def test_a_ship_is_not_taken_for_a_note(read_text, line):
    assert read_text(f"IMO,Name,Type,DWT,Speed\n1000019,A,Bulker,81200,14\n{line}\n").ships.height == 2


def test_many_skipped_rows_are_a_warning(read_text):
    assert warned(read_text(HEADER + A + "Another name\n" * 30), "30 of its 31 rows are skipped")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_rows_are_numbered_as_an_editor_shows_them(read_text, line_end):
    lines = ['A "title', "", 'Name,Type,"Dead', 'weight"', '"Two', 'lines",Tanker,5000', "", ",,", "B,Tanker,none"]
    register = read_text(line_end.join(lines))
    assert rows(register, "name", "source_row") == [("Two lines", 5), ("B", 9)]
    assert problems(register) == [(9, "dwt_t", "none", "rejected")]


@pytest.mark.parametrize("line", ["C,Bulker,181,200,9930,14", "C,Bulker,9930,14"])
def test_a_row_whose_cells_have_slipped_keeps_no_value(read_text, line):
    register = read_text(f"{HEADER}{A}{line}\n{B}")
    assert rows(register, "name", "ship_type", "dwt_t", "mcr_kw", "speed_kn")[1] == ("C", "bulk_carrier", *[None] * 3)
    assert problems(register) == [(3, None, line, "rejected")]


def test_a_row_that_lacks_its_last_cells_is_kept(read_text):
    register = read_text(f"{HEADER}C,Bulker,30000,6000\n{A}")
    assert rows(register, "dwt_t", "mcr_kw", "speed_kn")[0] == (30000, 6000, None)
    assert problems(register) == [(2, None, "C,Bulker,30000,6000", "doubtful")]


def test_rows_that_are_all_wider_than_the_header_stop(read_text):
    with pytest.raises(InputError, match="row 2: has 6 cells where the header has 5"):
        read_text(HEADER + "A,Bulker,81200,9930,14,5\nB,Tanker,50000,9000,15,5\n")


def test_stray_quotes_swallow_no_ship(read_text):
    register = read_text(f'{HEADER}"C,Tanker,5000,2500,12\n{A}D 12",Tanker,6000,2600,12\n{B}')
    assert rows(register, "name", "dwt_t") == [('"C', 5000), ("A", 81200), ('D 12"', 6000), ("B", 50000)]
