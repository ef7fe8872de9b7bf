"""Invented ships, and ways to write and read them."""

import csv
import gzip
import io
from datetime import date

import openpyxl
import polars as pl
import pytest
import xlwt
from odf import opendocument
from odf import table as odf_table
from odf import text as odf_text

from eedi_fleet.registers.options import InputSettings
from eedi_fleet.registers.read import read_register

FIELDS = ["imo_number", "name", "ship_type", "dwt_t", "gross_tonnage", "mcr_kw", "speed_kn", "delivery_date"]
# IMO numbers this low belong to no cargo ship.
SHIPS = [
    (1000019, "Example Åsa", "bulk_carrier", 81200, 44000, 9930, 14.0, date(2016, 3, 1)),
    (1000021, "Example Two", "tanker", 49900, 29800, 8826, 14.5, date(2009, 11, 23)),
    (1000033, "Example Three", "gas_carrier", 54500, 47300, 12503, 16.5, date(2020, 1, 15)),
    (1000045, "Example Four", "containership", 39000, 28000, 21329, 22.0, date(2005, 6, 30)),
]
TABLE = [FIELDS, *SHIPS]
WORKBOOKS = ["xlsx", "xls", "ods"]
FORMATS = ["csv", "tsv", "csv.gz", *WORKBOOKS, "parquet"]


def imo_number(serial):
    """A number with the right check digit."""
    digits = str(100_000 + serial)
    return (
        int(digits) * 10 + sum(int(digit) * weight for digit, weight in zip(digits, range(7, 1, -1), strict=True)) % 10
    )


def read(*paths, own_types=None, **settings):
    return read_register(paths, InputSettings(**settings), own_types)


def rows(register, *fields):
    return register.ships.select(fields or FIELDS).rows()


def problems(register):
    return register.problems.select("source_row", "column_name", "value", "action").rows()


def warned(register, *parts):
    return any(all(part in warning for part in parts) for warning in register.warnings)


def as_text(table, separator=",", line_end="\n", quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(table)
    return text.getvalue()


def write(path, table):
    """Write the rows in the format that the name says."""
    if path.suffix[1:] in WORKBOOKS:
        return write_sheets(path, {"Fleet": table})
    if path.suffix == ".parquet":
        pl.DataFrame(table[1:], schema=list(table[0]), orient="row").write_parquet(path)
    else:
        content = as_text(table, "\t" if ".tsv" in path.suffixes else ",").encode()
        path.write_bytes(gzip.compress(content, mtime=0) if path.suffix == ".gz" else content)
    return path


def write_sheets(path, sheets):
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](sheets).save(str(path))
    return path


def _xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    return book


def _xls(sheets):
    book, styles = xlwt.Workbook(), {date: xlwt.easyxf(num_format_str="DD/MM/YYYY")}
    for name, table in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(table):
            for across, value in enumerate(row):
                if value is not None:
                    sheet.write(down, across, value, styles.get(type(value), xlwt.Style.default_style))
    return book


def _ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, table in sheets.items():
        sheet = odf_table.Table(name=name)
        for row in table:
            cells = odf_table.TableRow()
            for value in row or [None]:
                cells.addElement(_ods_cell(value))
            sheet.addElement(cells)
        book.spreadsheet.addElement(sheet)
    return book


def _ods_cell(value):
    if value is None:
        return odf_table.TableCell()
    if isinstance(value, date):
        return odf_table.TableCell(valuetype="date", datevalue=value.isoformat())
    if not isinstance(value, str):
        return odf_table.TableCell(valuetype="float", value=value)
    cell = odf_table.TableCell(valuetype="string")
    cell.addElement(odf_text.P(text=value))
    return cell


def nearly(ship):
    """The ship's values, with its numbers as close as a rounded horsepower allows."""
    return tuple(pytest.approx(value, rel=1e-4) if isinstance(value, int | float) else value for value in ship)
