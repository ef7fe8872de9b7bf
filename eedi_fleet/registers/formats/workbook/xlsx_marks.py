"""The marks of an xlsx workbook.

openpyxl takes ten times as long over a sheet as the reader of values, so it is asked only where a number format
has words in it. The rest is found by searching the sheet's XML.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from xml.etree import ElementTree

from eedi_fleet.registers.formats.workbook.marks import Marks, Merged, Place, column_number, words_of_format

_REFERENCE = rb"\$?([A-Z]+)\$?(\d+)"
_TEXT_FRACTION = re.compile(rb"\.\d{3}\s*</(?:\w+:)?t>")


def xlsx_marks(content: bytes, names: Sequence[str]) -> dict[str, Marks]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    parts = {link.get("Type", "").rpartition("/")[2]: paths[link.get("Id")] for link in links}
    strings, styles = (
        archive.read(parts[kind]) if parts.get(kind) in archive.namelist() else b"<none/>"
        for kind in ("sharedStrings", "styles")
    )
    marks = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        if (name := sheet.get("name", "")) in names:
            link = next(value for key, value in sheet.items() if key.endswith("}id"))
            marks[name] = _searched(archive.read(paths[link]), _is_set(book, "calcPr", "fullCalcOnLoad"))
            marks[name].may_have_text_fractions |= bool(_TEXT_FRACTION.search(strings))
            marks[name].counts_days_from_1904 = _is_set(book, "workbookPr", "date1904")
    formats = ElementTree.fromstring(styles).iterfind("{*}numFmts/{*}numFmt")
    if any(words_of_format(kind.get("formatCode", "")) for kind in formats):
        try:
            _add_formats(content, marks)
        except Exception:
            return {name: replace(found, are_complete=False) for name, found in marks.items()}
    return marks


def _is_set(book: ElementTree.Element, tag: str, flag: str) -> bool:
    return any(element.get(flag) in ("1", "true") for element in book.iterfind(f"{{*}}{tag}"))


def _searched(xml: bytes, is_uncalculated: bool) -> Marks:
    root = re.search(rb"<(\w+:)worksheet\b", xml[:2000])
    prefix = root[1] if root else b""
    tail = xml[xml.rfind(b"sheetData") :]
    merged = re.findall(rb'mergeCell\s+ref="%s:%s"' % (_REFERENCE, _REFERENCE), tail)
    marks = Marks([Merged(*_place(*corners[:2]), *_place(*corners[2:])) for corners in merged])
    has_formulas = re.search(rb"<%sf[ >]" % prefix, xml) is not None
    marks.may_have_text_fractions = bool(_TEXT_FRACTION.search(xml)) or b't="str"' in xml
    if has_formulas:
        # Programs that cannot calculate save no value, or save 0 and ask for a calculation on opening.
        value = rb"(?:<~v\s*/>|<~v>%s</~v>)?" % (b"0?" if is_uncalculated else b"")
        cell = rb"<~c\s([^>]*)>\s*<~f\b[^>]*(?:/>|>[^<]*</~f>)\s*%s\s*</~c>" % value
        for attributes in re.findall(cell.replace(b"~", prefix), xml):
            # A formula whose result is an empty text has been calculated.
            if (reference := re.search(rb'\br="%s"' % _REFERENCE, attributes)) and b't="str"' not in attributes:
                marks.unsaved_formulas.append(_place(*reference.groups()))
    return marks


def _place(letters: bytes, row: bytes) -> Place:
    return int(row) - 1, column_number(letters) - 1


def _add_formats(content: bytes, marks: Mapping[str, Marks]) -> None:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for sheet in (sheet for sheet in book.worksheets if sheet.title in marks):
        sheet.reset_dimensions()
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            if cell.data_type == "n" and (words := words_of_format(cell.number_format)):
                marks[sheet.title].shown_words[cell.row - 1, cell.column - 1] = words
