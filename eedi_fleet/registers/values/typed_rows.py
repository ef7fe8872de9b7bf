"""Read every column by its kind, and put the values side by side as rows."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

import polars as pl

from eedi_fleet.columns.register import REGISTER
from eedi_fleet.registers.formats.grid import ROW, Grid, chunked_like
from eedi_fleet.registers.headings.known import GENERIC
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.values.cells import Cells, tidy_text
from eedi_fleet.registers.values.dates import DateContext, read_dates
from eedi_fleet.registers.values.identifiers import OWN_ID, read_imo_numbers, read_own_ids
from eedi_fleet.registers.values.numbers import NumberContext, read_numbers
from eedi_fleet.registers.values.reported_index import read_reported
from eedi_fleet.registers.values.words import read_words, translate
from eedi_fleet.registers.vocabulary import spelling_key, table
from eedi_fleet.registers.vocabulary.fields import FIELDS


def typed_rows(
    columns: Mapping[str, Cells], grid: Grid, settings: FileSettings, own_words: Mapping[str, Mapping[str, str]]
) -> pl.DataFrame:
    """A row of the register's columns for each row of the file, with OWN_ID in place of ship_id."""
    zero_is_unknown = table("layouts").get(grid.header.layout, {}).get("zero_is_unknown", False)
    numeric = [cells for cells in columns.values() if cells.target.kind == "number"]
    is_english = grid.dialect.get("separator") == "," or grid.header.layout != GENERIC
    numbers = NumberContext(settings, numeric, is_english, zero_is_unknown)
    dates = DateContext(settings, [cells for cells in columns.values() if cells.target.kind == "date"], zero_is_unknown)

    def read(cells: Cells) -> dict[str, pl.Series]:
        field, kind = cells.target.name, cells.target.kind
        if field == "reported_index":
            kinds = read_words(columns["reported_kind"], {}) if "reported_kind" in columns else None
            return dict(zip((field, "reported_kind"), read_reported(cells, numbers, kinds), strict=True))
        if field == "ship_id":
            return {OWN_ID: read_own_ids(cells)}
        if field == "delivery_date":
            return dict(zip((field, "delivery_year"), read_dates(cells, dates), strict=True))
        if kind in ("date", "year"):
            return {field: read_dates(cells, dates)[kind == "year"]}
        if kind == "imo":
            return {
                field: read_imo_numbers(cells, columns["name"].text if "name" in columns else None, zero_is_unknown)
            }
        if field == "synthetic":
            return {field: read_words(cells, {}) == "true"}
        if kind == "number":
            return {field: read_numbers(cells, numbers)}
        return {field: read_words(cells, own_words[field]) if kind == "word" else tidy_text(cells.text)}

    # polars works on one column with one thread, and lets go of the interpreter meanwhile.
    with ThreadPoolExecutor(min(pl.thread_pool_size(), 4)) as pool:
        parts = pool.map(read, [cells for field, cells in columns.items() if field != "reported_kind"])
        values = {field: series for part in parts for field, series in part.items()}
    if "delivery_year" in values:
        year = values.pop("delivery_year")
        values["build_year"] = values["build_year"].fill_null(year) if "build_year" in values else year
    if "ship_type" in columns:
        values |= _type_and_subtype(values, columns["ship_type"].text, own_words["ship_type"])
    schema = {field: dtype for field, dtype in REGISTER.frame_schema().items() if field in FIELDS} | {
        OWN_ID: pl.String()
    }
    row_numbers = next(iter(columns.values())).rows
    rows = pl.DataFrame(
        {field: chunked_like(series, row_numbers) for field, series in values.items()} | {ROW: row_numbers}
    )
    rows = rows.with_columns(pl.lit(None, dtype).alias(field) for field, dtype in schema.items() if field not in values)
    return rows.with_columns(pl.col("synthetic").fill_null(False)).select(*schema, ROW)


def _type_and_subtype(values: Mapping[str, pl.Series], text: pl.Series, own: Mapping[str, str]) -> dict[str, pl.Series]:
    if "subtype" not in values:
        names = text.unique().drop_nulls()
        return {"subtype": translate(text, dict(zip(names, tidy_text(names), strict=True)))}
    # The user's names reach a column of subtypes too, so that an export can be sorted anew.
    subtypes = values["subtype"]
    meanings = {word: own.get(spelling_key(word)) for word in subtypes.unique().drop_nulls()} if own else {}
    return {"ship_type": translate(subtypes, meanings).fill_null(values["ship_type"])} if meanings else {}
