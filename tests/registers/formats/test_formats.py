"""Each format and encoding, and what only workbooks and Parquet files have."""

import hashlib
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import polars as pl
import pytest

from eedi_fleet.errors import InputError
from eedi_fleet.registers.read import SUFFIXES
from tests.registers.invented import (
    FORMATS,
    SHIPS,
    TABLE,
    WORKBOOKS,
    as_text,
    problems,
    read,
    rows,
    warned,
    write,
    write_sheets,
)


@pytest.mark.parametrize("suffix", FORMATS)
def test_every_format_gives_the_same_ships_whatever_the_file_is_called(tmp_path, suffix):
    path = write(tmp_path / f"fleet.{suffix}", TABLE).rename(tmp_path / "fleet [1].XLS")
    register = read(path)
    assert (rows(register), problems(register), register.warnings) == (SHIPS, [], [])
    assert register.sources[0].sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert f".{suffix}" in SUFFIXES


def test_excel_can_declare_the_separator(read_text):
    assert rows(read_text("sep=~\n" + as_text(TABLE, "~"))) == SHIPS


def test_another_code_page_is_a_warning_until_it_is_named(read_text):
    content = "Name,Type,DWT\nПример,Tanker,5000\n".encode("cp1251")
    assert warned(read_text(content), "row 2", "`encoding`")
    register = read_text(content, encoding="cp1251")
    assert (rows(register, "name"), register.warnings) == ([("Пример",)], [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_file_pasted_together_from_two_encodings(read_text, encoding):
    content = "Name,Type\nÅsa,Tanker\n".encode(encoding) + "Émile,Tanker\n".encode("cp1252")
    assert rows(read_text(content), "name") == [("Åsa",), ("Émile",)]


@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_a_table_in_the_middle_of_a_later_sheet(tmp_path, suffix):
    table = [[], [], [None, None, "Fleet list"], *([None, None, *row] for row in TABLE)]
    table[-1][-2] = 22.125
    register = read(write_sheets(tmp_path / f"a.{suffix}", {"Empty": [], "Notes": [["Read me"]], "Fleet": table}))
    assert rows(register, "source_row", "speed_kn") == [(5, 14), (6, 14.5), (7, 16.5), (8, 22.125)]
    assert register.sources[0].header.matches["imo_number"].position == 2


def test_ships_on_two_sheets_are_a_question(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"Old": TABLE[:2], "New": TABLE})
    with pytest.raises(InputError, match=r'Old, New.*sheet = "Old"'):
        read(path)
    with pytest.raises(InputError, match="no sheet 'Nwe'"):
        read(path, sheet="Nwe")
    assert rows(read(path, sheet="New")) == SHIPS


def test_a_hidden_sheet_yields_to_a_visible_one(tmp_path):
    path = write_sheets(tmp_path / "a.xlsx", {"New": TABLE, "Old": TABLE[:2]})
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    register = read(path)
    assert rows(register) == SHIPS
    assert warned(register, "not Old")


def test_an_error_cell_is_a_problem_in_its_own_row(tmp_path):
    table = [[], [], ["Name", "Type", "DWT"], ["A", "Tanker", "#N/A"], ["B", "Tanker", 5000], ["C", "Tanker", 6000]]
    register = read(write(tmp_path / "a.xlsx", [[None, *row] for row in table]))
    assert rows(register, "dwt_t") == [(None,), (5000,), (6000,)]
    assert problems(register) == [(4, "dwt_t", "#ERROR!", "rejected")]


@pytest.mark.slow
@pytest.mark.parametrize("suffix", WORKBOOKS)
def test_a_stored_number_is_exact_beside_text_with_a_decimal_comma(tmp_path, suffix):
    table = [["Name", "DWT", "Speed"], ["A", 181.376, 14.125], ["B", "81.200", "14,5"]]
    register = read(write(tmp_path / f"a.{suffix}", table))
    assert rows(register, "dwt_t", "speed_kn") == [(181.376, 14.125), (81200, 14.5)]


def test_parquet_types_as_other_programs_write_them(tmp_path):
    pl.DataFrame(
        {
            "IMO": [1000019.0, float("nan")],
            "Type": pl.Series(["Tanker", "Bulker"], dtype=pl.Categorical),
            "DWT": [Decimal("181.376"), Decimal("5000")],
            "Speed": pl.Series([14.1, 0], dtype=pl.Float32),
            "Built": [datetime(2016, 3, 1, 12), None],
            "Owners": [["x"], []],
        }
    ).write_parquet(tmp_path / "a.parquet")
    register = read(tmp_path / "a.parquet")
    assert rows(register, "ship_id", "ship_type", "dwt_t", "speed_kn", "delivery_date") == [
        ("1000019", "tanker", 181.376, 14.1, date(2016, 3, 1)),
        ("a.parquet:2", "bulk_carrier", 5000, None, None),
    ]
    assert problems(register) == [(2, "speed_kn", "0", "rejected")]
