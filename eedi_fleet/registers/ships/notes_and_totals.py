"""Tell ships from the notes, totals and repeated headers between them."""

from functools import reduce
from operator import and_

import polars as pl

from eedi_fleet.registers.faults import FileFault
from eedi_fleet.registers.formats.grid import ROW, UNSAVED_FORMULA, Grid
from eedi_fleet.registers.headings.header import Header
from eedi_fleet.registers.headings.known import meanings_of_heading
from eedi_fleet.registers.ships.sums import Sums
from eedi_fleet.registers.values.cells import PLACEHOLDER, tidy_text
from eedi_fleet.registers.values.field_columns import LABEL
from eedi_fleet.registers.values.identifiers import IMO_NUMBER
from eedi_fleet.registers.values.problems import NO_PROBLEMS, problem_rows
from eedi_fleet.registers.vocabulary import keys_of, spelling_key
from eedi_fleet.registers.vocabulary.fields import FIGURES, IDENTITY, MEASURES, PART, YEAR

_LABELS = (LABEL, *IDENTITY)
_TOTAL_WORD = (
    r"(?:(?:grand|sub|fleet)[ -]?)?"
    r"(?:totals?|sum|summe|gesamt|totaal|average|avg|mean|median|count|durchschnitt|mittelwert|moyenne|promedio)"
)
_TOTAL = rf"(?i)^ *{_TOTAL_WORD}(?: (?:fleet|ships|vessels))? *(?:[:=(].*|[0-9,.]+ (?:ships|vessels) *)?$"
# These are totals only in a row without a ship type.
_GROUP_TOTAL = (
    rf"(?i)^{_TOTAL_WORD}\b|\b{_TOTAL_WORD}:?$"
    r"|^(?:min|max|minimum|maximum|std\.? ?dev\.?|standard deviation|(?:all|[0-9,.]+) (?:ships|vessels)):?$"
)
FIGURES_WITHOUT_SHIP = (
    "Yearly figures with no IMO number, id or name are a total or a gap. Name the ship in each of its rows."
)
# A footnote's mark, a label such as "Source:", or a sentence.
_NOTE = r"^[#*†©¹²³]|^[(\[]\d[)\]]|:(?: |$)|(?:\S+ ){6}"


def drop_other_rows(cells: pl.DataFrame, grid: Grid, has_type: pl.Series) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The ships among `cells`, which has a column per field, and a problem for each other row."""
    is_suspect = _suspects(cells, grid, has_type)
    if not is_suspect.any():
        return cells, NO_PROBLEMS
    suspects = cells.with_columns(has_type=has_type).filter(is_suspect)
    names = [name for name in cells.columns if name != ROW]
    suspects = suspects.with_columns(tidy_text(suspects[name].cast(pl.String)) for name in names)
    suspects = suspects.join(grid.ragged, on=ROW, how="left")
    suspects = suspects.with_columns(reason=_why_no_ship(suspects, _Row(names), grid))
    others = suspects.filter(pl.col("reason").is_not_null())
    _refuse_cut_off_file(suspects.filter(pl.col("reason").is_null()), grid)
    value = pl.coalesce("line", pl.concat_str(names, separator=" | ", ignore_nulls=True))
    problems = problem_rows(others, None, value, "skipped", pl.col("reason"))
    return cells.filter(~pl.col(ROW).is_in(others[ROW].implode())) if others.height else cells, problems


def _suspects(cells: pl.DataFrame, grid: Grid, has_type: pl.Series) -> pl.Series:
    """The rows that are worth a closer look. These tests are cheap enough for a million ships."""
    has_no_measure = reduce(and_, (cells[name].is_null() for name in MEASURES if name in cells.columns), has_type)
    is_suspect = ~has_type | has_no_measure
    if grid.ragged.height:
        is_suspect |= cells[ROW].is_in(grid.ragged[ROW].implode())
    if (first := cells[:, 0]).dtype == pl.String:
        is_suspect |= first.str.starts_with("#").fill_null(False)
    if grid.header.is_own_yearly_table and cells.schema.get(YEAR) == pl.String:
        is_suspect |= cells[YEAR].str.contains(_TOTAL).fill_null(False)
    # A total has one label, where most ships have both an id and a name.
    n_identities = pl.zeros(cells.height, pl.UInt8, eager=True)
    for name in set(IDENTITY) & set(cells.columns):
        n_identities += cells[name].is_not_null().cast(pl.UInt8)
    for name in (name for name in _LABELS if cells.schema.get(name) == pl.String):
        labels = cells[name].filter(n_identities < 2)
        if len(totals := labels.filter(labels.str.contains(_TOTAL))):
            is_suspect |= cells[name].is_in(totals.implode()).fill_null(False)
    return is_suspect


def drop_sums(cells: pl.DataFrame, sums: Sums) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """`cells` without the totals, and a problem for each row that adds up."""
    is_total, is_doubted = (pl.col(ROW).is_in(numbers) for numbers in sums)
    value = pl.concat_str(pl.exclude(ROW), separator=" | ", ignore_nulls=True)
    adds_up = "Its values are the sum of the rows next to it"
    return cells.filter(~is_total), [
        problem_rows(cells.filter(is_total), None, value, "skipped", f"{adds_up}, so it is a total, not a ship."),
        problem_rows(cells.filter(is_doubted), None, value, "doubtful", f"{adds_up}. If it is a total, delete it."),
    ]


class _Row:
    """Questions about a row of text cells, in a table that has only the columns `names`."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.fields = [name for name in names if name != LABEL]
        self.n_filled = pl.sum_horizontal(pl.col(self.fields).is_not_null())
        self.has_number = self.has(*MEASURES, pattern=rf"^\W*\d|\d\W*$|\(\d|{UNSAVED_FORMULA}")
        # An id such as `SUM-12` is no word.
        self.has_code = self.has("ship_id", pattern=r"^\S*\d\S*$")

    def has(self, *columns: str, pattern: str = ".") -> pl.Expr:
        found = (pl.col(name).str.contains(pattern).fill_null(False) for name in columns if name in self.names)
        return pl.any_horizontal(False, *found)


def _why_no_ship(suspects: pl.DataFrame, row: _Row, grid: Grid) -> pl.Expr:
    """The reason for skipping each row, or none for a ship."""
    naming = (*IDENTITY, "ship_type")
    is_nameless = ~row.has(*naming) if set(naming) & set(row.names) else pl.lit(False)
    parts = (PART, "fuel", "consumer") if grid.header.is_own_yearly_table else ()
    return (
        pl.when(row.has(YEAR, pattern=_TOTAL))
        .then(pl.lit("A total over the ship's other rows."))
        .when(row.has("imo_number", pattern=IMO_NUMBER))
        .then(None)
        .when(pl.col(ROW).is_in(_repeated_headers(suspects.filter(~row.has_number), row.fields, grid)))
        .then(pl.lit("Repeats the header."))
        .when(_is_total(row))
        .then(pl.lit("A total or an average, not a ship."))
        .when(_is_note(row))
        .then(pl.lit("A note, not a ship."))
        .when(is_nameless & row.has(YEAR, *parts))
        .then(pl.lit(FIGURES_WITHOUT_SHIP))
        .when(is_nameless)
        .then(pl.lit("Has no IMO number, id, name or type, so it is a total or no ship."))
    )


def _is_total(row: _Row) -> pl.Expr:
    """`Total` alone is always one. `Tanker total` or `Max` may be a ship's name, if the row has a type too."""
    may_be_ship = row.has("name")
    if "ship_type" in row.names:
        may_be_ship &= row.has("ship_type")
    is_of_group = row.has(*_LABELS, "ship_type", pattern=_GROUP_TOTAL) & ~pl.col("has_type") & ~may_be_ship
    return (row.has(*_LABELS, "ship_type", pattern=_TOTAL) | is_of_group) & ~row.has_code


def _is_note(row: _Row) -> pl.Expr:
    has_type = pl.col("has_type")
    is_one_cell = row.n_filled <= 1
    if not set(IDENTITY) & set(row.names):
        # Where no ship has a name, a type alone is still a ship.
        is_one_cell &= ~has_type
    is_short_line = (pl.col("excess") < 0).fill_null(False) & ~has_type & (~row.has_number | (row.n_filled <= 2))
    is_sentence = row.has(*_LABELS, pattern=_NOTE) & ~has_type & ~row.has_number
    # Such titles stand over groups of columns, above a header that is repeated for the next year.
    is_titles = pl.lit(YEAR in row.names) & ~row.has(YEAR, "name", "ship_type") & ~row.has_number
    is_blank = pl.all_horizontal(pl.col(row.fields).str.contains(PLACEHOLDER).fill_null(True))
    # A spreadsheet's #N/A and #REF! are no comments.
    is_comment = row.has(row.names[0], pattern=r"^#\D") & ~row.has(row.names[0], pattern=r"^#[A-Z/0]+[!?]?$")
    return ((is_one_cell | is_short_line | is_sentence | is_titles) & ~row.has_code) | is_blank | is_comment


def _repeated_headers(wordy: pl.DataFrame, fields: list[str], grid: Grid) -> list[int]:
    """The rows that repeat the header. A header with other columns stops the reading."""
    n_headings, n_in_place = pl.lit(0), pl.lit(0)
    for name in fields:
        headings, in_place = _headings_in(wordy[name], fields, grid.header)
        n_headings += pl.col(name).is_in(headings).fill_null(False)
        n_in_place += pl.col(name).is_in(in_place).fill_null(False)
    headers = wordy.filter(n_headings >= 2, 2 * n_headings > len(fields))
    different = headers.filter(n_in_place < pl.sum_horizontal(pl.col(fields).is_not_null()))
    if different.height:
        raise FileFault(
            "starts a second table with other columns. Put each in a file of its own, or set `header_row`.",
            different[ROW][0],
        )
    return headers[ROW].to_list()


def _headings_in(cells: pl.Series, fields: list[str], header: Header) -> tuple[list[str], list[str]]:
    """The texts in one field's column that are headings, and those of them that are this column's own."""
    keys = {name: keys_of(header.stacks[header.matches[name].position]) for name in fields}
    field, headings, in_place = cells.name, [], []
    for text in cells.filter(~cells.str.contains(r"\d{3}")).unique():
        key, meanings = spelling_key(text), meanings_of_heading(text, header.layout)
        if not key or not (meanings or any(key in own for own in keys.values())):
            continue
        headings.append(text)
        # A yearly figure's heading may change from year to year.
        is_reworded = (
            field in FIGURES and field in meanings and meanings[field].unit == header.matches[field].stated_unit
        )
        if key in keys[field] or is_reworded:
            in_place.append(text)
    return headings, in_place


def _refuse_cut_off_file(ships: pl.DataFrame, grid: Grid) -> None:
    if ships.filter(pl.col("excess") < 0)[ROW].to_list() == [grid.unfinished_row]:
        raise FileFault(
            "ends in the middle of a row, so it seems cut off. Copy or export it again; if it is whole, end its last "
            "line with a line break.",
            grid.unfinished_row,
        )
