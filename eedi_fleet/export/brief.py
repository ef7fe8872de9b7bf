"""A workbook for people: the findings, the ships by name, the curves and the counts."""

from pathlib import Path

import polars as pl
import pyarrow as pa

from eedi_fleet.columns.names import type_title
from eedi_fleet.errors import InputError
from eedi_fleet.export.brief_layout import SHEETS, SHIPS, BriefSheet
from eedi_fleet.export.sheets import SHEET_LIST, SHEET_ROWS, Blocks, checked_cells, text_sheet
from eedi_fleet.export.source import Source
from eedi_fleet.export.xlsx import Sheet, workbook_bytes
from eedi_fleet.results.findings import findings
from eedi_fleet.results.stored import StoredRun
from eedi_fleet.store.files import replacing

# Columns of code names, such as not_assessed, which people read better with spaces.
_CODED = ("verdict", "eexi_verdict", "eexi_basis", "scope")
# Widths in characters.
_WIDEST, _FILTER_BUTTON = 70, 4


def write_brief(run: StoredRun, target: Path) -> list[str]:
    """Write the workbook, and return the names of its sheets. Those with no rows are left out."""
    if run.header["n_ships"] > SHEET_ROWS:
        raise InputError(
            f"{target}: a sheet holds {SHEET_ROWS:,} ships, and this run has {run.header['n_ships']:,}. "
            "Export ship_results.csv or ship_results.parquet instead."
        )
    tables = {layout: _sheet(layout, rows) for layout in SHEETS if len(rows := _rows(run, layout))}
    sheets = [_findings_sheet(run, tables), *tables.values()]
    with replacing(target) as draft:
        draft.write_bytes(workbook_bytes(sheets))
    return [sheet.name for sheet in sheets]


def _rows(run: StoredRun, layout: BriefSheet) -> pl.DataFrame:
    """The rows of the sheet, with people's words in place of code names."""
    columns = ", ".join(f"{field.sql or field.column} AS {field.column}" for field in layout.fields)
    rows = run.connection.sql(
        f"SELECT {columns} FROM history.{layout.view} AS shown "
        f"WHERE run_id = {run.run_id:d} AND {layout.where} ORDER BY {layout.order_by}"
    ).pl()
    titles = {
        "ship_type": {name: type_title(name) for name in run.all_types},
        "baseline": {name: run.title(name) for name in (*run.baselines, *run.measured)},
    }
    titled = [column for column in titles if column in rows.columns]
    if layout is not SHIPS:
        in_study_order = [pl.col(column).cast(pl.Enum(list(titles[column])), strict=False) for column in titled]
        rows = rows.sort(in_study_order, maintain_order=True)
    return rows.with_columns(
        *(pl.col(column).replace(titles[column]) for column in titled),
        *(pl.col(column).str.replace_all("_", " ") for column in _CODED if column in rows.columns),
    )


def _sheet(layout: BriefSheet, rows: pl.DataFrame) -> Sheet:
    """A column that is empty throughout is left out."""
    fields = [field for field in layout.fields if rows[field.column].is_not_null().any()]
    shown = rows.select(pl.col(field.column).alias(field.heading) for field in fields)
    cells = checked_cells(layout.name, _plain_arrow(shown))
    formats = {field.heading: field.number_format for field in fields if field.number_format}
    return Sheet(layout.name, cells, [_width(column) for column in shown], number_formats=formats)


def _plain_arrow(frame: pl.DataFrame) -> pa.Table:
    """With the one type of text that the writers of workbooks know."""
    table = frame.to_arrow()
    types = {column.name: pa.string() if column.dtype == pl.String else table[column.name].type for column in frame}
    return table.cast(pa.schema(types))


def _width(column: pl.Series) -> float:
    """Room for the heading and for the longest value, within reason."""
    if column.dtype == pl.String:
        longest = column.str.len_chars().top_k(1).item()
    else:
        longest = len(f"{column.top_k(1).item():,.3f}")
    return min(max(len(column.name) + _FILTER_BUTTON, longest + 2), _WIDEST)


def _findings_sheet(run: StoredRun, tables: dict[BriefSheet, Sheet]) -> Sheet:
    about = Source(run.connection, run.run_id, keep_empty=False).about
    blocks: Blocks = {
        ("Findings",): [(str(number), str(finding)) for number, finding in enumerate(findings(run), start=1)],
        SHEET_LIST: [(sheet.name, layout.content, f"{len(sheet.cells):,}") for layout, sheet in tables.items()],
        ("Notes",): [(note["kind"], note["message"]) for note in about["notes"]],
        ("Limits", "What the measured results cannot show"): [
            ("", sentence) for sentence in dict.fromkeys(row["sentence"] for row in about["limits"])
        ],
        ("Input", "SHA-256"): [(file["source_file"], file["sha256"]) for file in about["inputs"]],
    }
    opening = [
        ("Synthetic data" if about["synthetic"] else "Title", about["title"]),
        ("Run", f"{run.run_id}, made by eedi-fleet {about['package_version']} on {run.header['started_at']:%Y-%m-%d}"),
    ]
    return text_sheet("findings", opening, blocks, widths=(24, 110, 10))
