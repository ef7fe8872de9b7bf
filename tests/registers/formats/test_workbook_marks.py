"""What a workbook says beside its cell values."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from eedi_fleet.registers.formats.workbook.marks import words_of_format
from tests.registers.invented import problems, read, rows, warned

HEADER = ["Name", "Type", "Power", "Delivered"]


def xlsx(path, **options):
    book = xlsxwriter.Workbook(path, options)
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, HEADER)
    sheet.write_row(1, 0, ["Alder", "Bulker"])
    return book, sheet


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Fleet")
    for column, heading in enumerate(HEADER):
        sheet.write(0, column, heading)
    return book, sheet


def ods_cell(shown=None, **attributes):
    cell = table.TableCell(**(attributes or {"valuetype": "string"}))
    if shown:
        cell.addElement(text.P(text=shown))
    return cell


def write_ods(path, *lines):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Fleet")
    for line in [HEADER, *lines]:
        row = table.TableRow()
        for cell in line:
            row.addElement(ods_cell(cell) if isinstance(cell, str) else cell)
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))
    return path


@pytest.mark.parametrize("extension", ["", '<extLst><ext xmlns:x15="urn:x15"><x15:workbookPr/></ext></extLst>'])
def test_dates_and_day_numbers_counted_from_1904(tmp_path, extension):
    content = io.BytesIO()
    book, sheet = xlsx(content, date_1904=True)
    sheet.write_datetime(1, 3, date(2020, 3, 9), book.add_format({"num_format": "dd/mm/yyyy"}))
    sheet.write_row(2, 0, ["Birch", "Tanker", None, (date(2016, 8, 1) - date(1904, 1, 1)).days])
    book.close()
    with zipfile.ZipFile(content) as written, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as saved:
        for name in written.namelist():
            saved.writestr(name, written.read(name).replace(b"</workbook>", f"{extension}</workbook>".encode()))
    assert rows(read(tmp_path / "a.xlsx"), "delivery_date") == [(date(2020, 3, 9),), (date(2016, 8, 1),)]


@pytest.mark.parametrize(
    ("number_format", "words"),
    [
        ('#,##0" hp"', ("", "hp")),
        (r"0.0\ \k\W;[Red]\-0.0\ \k\W", ("", "kW")),
        ('"abt "General" kn"_)', ("abt", "kn")),
        ("#,##0 [$PS-407]", ("", "PS")),
        *((plain, None) for plain in ("General", "#,##0.00_);(#,##0.00)", '"$"0', 'yyyy" y"', '0.0," MW"', "0.00E+00")),
    ],
)
def test_the_words_of_a_number_format(number_format, words):
    assert words_of_format(number_format) == words


@pytest.mark.slow
def test_each_cell_has_the_unit_of_its_own_format(tmp_path):
    book, sheet = xlsx(tmp_path / "a.xlsx")
    for row, (value, unit) in enumerate([(10_000, "hp"), (9.125, "MW"), (9000, "kVA")], 1):
        sheet.write_row(row, 0, [f"Ship {row}", "Bulker"])
        sheet.write(row, 2, value, book.add_format({"num_format": f'#,##0" {unit}"'}))
    book.close()
    register = read(tmp_path / "a.xlsx")
    assert rows(register, "mcr_kw") == [(pytest.approx(7354.9875),), (9125,), (None,)]
    assert problems(register) == [(4, "mcr_kw", "9000 kVA", "rejected")]


@pytest.mark.parametrize("writer", ["xlsxwriter", "openpyxl"])
def test_a_formula_that_was_never_calculated(tmp_path, writer):
    book, sheet = xlsx(tmp_path / "a.xlsx")
    sheet.write_formula(1, 2, "=2*8390")
    book.close()
    if writer == "openpyxl":
        openpyxl.load_workbook(tmp_path / "a.xlsx").save(tmp_path / "a.xlsx")
    register = read(tmp_path / "a.xlsx")
    assert rows(register, "name", "mcr_kw") == [("Alder", None)]
    assert "recalculate and save" in register.problems["reason"].item()
    assert warned(register, "'Power'", "recalculate")


def test_a_calculated_formula_is_its_value(tmp_path):
    book, sheet = xlsx(tmp_path / "a.xlsx")
    sheet.write_formula(1, 2, "=2*8390", value=16780)
    book.close()
    register = read(tmp_path / "a.xlsx")
    assert (rows(register, "mcr_kw"), problems(register)) == ([(16780,)], [])


def test_a_cell_merged_downwards_holds_for_each_row_and_a_title_for_none(tmp_path):
    book, sheet = xlsx(tmp_path / "a.xlsx")
    sheet.write(2, 0, "Aspen")
    sheet.merge_range("B2:B3", "Bulker")
    sheet.merge_range("C2:C3", 9930)
    sheet.merge_range("A4:D4", "Tankers")
    book.close()
    ships = rows(read(tmp_path / "a.xlsx"), "name", "ship_type", "mcr_kw")
    assert ships == [("Alder", "bulk_carrier", 9930), ("Aspen", "bulk_carrier", 9930)]


def check_marks(path):
    register = read(path)
    assert rows(register, "name", "ship_type", "mcr_kw") == [
        ("Alder", "bulk_carrier", pytest.approx(7354.9875)),
        ("Aspen", "bulk_carrier", None),
    ]
    assert "recalculate and save" in register.problems.filter(action="rejected")["reason"].item()
    return register


def test_the_marks_of_an_xls_file(tmp_path):
    book, sheet = xls()
    book.dates_1904 = True
    sheet.write(1, 0, "Alder")
    sheet.write(2, 0, "Aspen")
    sheet.write_merge(1, 2, 1, 1, "Bulker")
    sheet.write(1, 2, 10_000, xlwt.easyxf(num_format_str='#,##0" hp"'))
    sheet.write(2, 2, xlwt.Formula("2*8390"))
    sheet.write(1, 3, date(2020, 3, 9), xlwt.easyxf(num_format_str="DD/MM/YYYY"))
    sheet.write(3, 0, xlwt.Formula('IF(1=1,"","")'))
    sheet.write(3, 2, xlwt.Formula('IF(1=1,"","")'))
    sheet.write(4, 0, "A note")
    book.save(tmp_path / "a.xls")
    assert rows(check_marks(tmp_path / "a.xls"), "delivery_date")[0] == (date(2020, 3, 9),)


def test_the_marks_of_an_ods_file(tmp_path):
    merged = ods_cell("Bulker", valuetype="string", numberrowsspanned=2)
    alder = ["Alder", merged, ods_cell("10.000 hp", valuetype="float", value=10_000)]
    aspen = ["Aspen", table.CoveredTableCell(), ods_cell(formula="of:=2*8390")]
    check_marks(write_ods(tmp_path / "a.ods", alder, aspen))


def test_an_error_in_an_ods_cell_is_a_problem(tmp_path):
    error = ods_cell("#DIV/0!", valuetype="string", stringvalue="", formula="of:=1/0")
    register = read(write_ods(tmp_path / "a.ods", ["Alder", "Bulker", error]))
    assert problems(register) == [(2, "mcr_kw", "#ERROR!", "rejected")]
