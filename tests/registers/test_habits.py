"""One fleet, written with random combinations of the habits of real lists.

Every value must come out right, or be empty with a message that names the cause.
"""

import csv
import random
from dataclasses import dataclass, field
from datetime import date

import pytest
import xlsxwriter

from tests.registers.invented import nearly, read, rows
from tests.support import shared_file

FIELDS = ("name", "ship_type", "dwt_t", "mcr_kw", "speed_kn", "build_year", "reported_eedi")
FLEET = [
    ("Alder", "bulk_carrier", 81_200, 9930, 14.2, 2020, 3.61),
    ("Aspen", "bulk_carrier", 81_200, 9930, 14.2, 2020, 3.61),
    ("Birch", "tanker", 157_400, 16_780, 15.1, 2016, 2.87),
    ("Total Spirit", "tanker", 49_900, 8200, 14.6, 2008, 5.42),
    ("Cedar", "gas_carrier", 54_000, 13_000, 16.5, 2015, 6.13),
]
NAMES, _, DWT, KW, KNOTS, YEARS, EEDI = zip(*FLEET, strict=True)
HP = [round(kw / 0.73549875) for kw in KW]
ENGINES = [1, 1, 2, 1, 2]
EACH = [kw // n for kw, n in zip(KW, ENGINES, strict=True)]


@dataclass
class Column:
    heading: str
    cells: list
    title: str = ""
    number_format: str = "General"
    is_summed: bool = False


@dataclass
class Habit:
    columns: list
    needs_workbook: bool = False
    # The field that may stay empty, and the words that must then be said.
    asks: dict = field(default_factory=dict)


def times(values, factor):
    return [round(value * factor, 2) for value in values]


TYPES = [
    Habit([Column("Type", ["Bulker", "Bulker", "Oil Tanker", "Tanker", "LPG Carrier"])]),
    Habit([Column("Type", ["Kamsarmax", "Kamsarmax", "Suezmax Tanker", "MR2", "VLGC"])]),
    Habit([Column("Ship Type", ["Bulk"] * 2 + ["Tanker"] * 3), Column("Subtype", [None] * 3 + ["Product", "LPG"])]),
]
SIZES = [
    Habit([Column("DWT", DWT, is_summed=True)]),
    Habit([Column("Deadweight", [f"{dwt:,} MTS" for dwt in DWT])]),
    Habit([Column("Winter", times(DWT, 0.97), "Deadweight"), Column("Summer", DWT, "Deadweight", is_summed=True)]),
    Habit([Column("DWT", times(DWT, 1 / 1.0160469), number_format='#,##0" long tons"')], True),
]
POWERS = [
    Habit([Column("MCR (kW)", KW, is_summed=True)]),
    Habit([Column("Power", HP, number_format='#,##0" hp"')], True),
    Habit([Column("NCR", times(KW, 0.85), "Main engine (kW)"), Column("MCR", KW, "Main engine (kW)")]),
    Habit(
        [Column("Generators", [3] * 5), Column("kW", [900] * 5), Column("Main engine", ["MAN"] * 5), Column("BHP", HP)]
    ),
    Habit([Column("No. of engines", ENGINES), Column("kW per engine", EACH)]),
    Habit([Column("MCR (kW)", [*KW[:2], None, None, KW[4]]), Column("MCR (hp)", [None, None, *HP[2:]])]),
    Habit([Column("MCR", [f"{n} x {kw:,} kW @ 90 rpm" for n, kw in zip(ENGINES, EACH, strict=True)])]),
    Habit([Column("Engines", ENGINES), Column("Engine power", EACH)], asks={"mcr_kw": "one engine"}),
    Habit([Column("MCR", [*KW[:4], "=2*6500"])], True, {"mcr_kw": "recalculate"}),
]
SPEEDS = [
    Habit([Column("Speed", KNOTS)]),
    Habit([Column("Speed", [f"abt {knots} kts" for knots in KNOTS])]),
    Habit([Column("Ballast", times(KNOTS, 1.05), "Speed"), Column("Laden", KNOTS, "Speed")]),
    Habit([Column("Slow", [11] * 5, "Speed"), Column("Fast", KNOTS, "Speed")], asks={"speed_kn": "Speed Fast"}),
]
DATES = [
    Habit([Column("Delivered", [date(year, 3, 9) for year in YEARS], number_format="dd/mm/yyyy")]),
    Habit([Column("Built", YEARS), Column("Delivered", [date(2024, 5, 14)] * 5, number_format="yyyy-mm-dd")]),
    Habit([Column("Delivery date", [year + 0.1 for year in YEARS], number_format="0.00")]),
]
INDICES = [
    Habit([Column("EEDI", EEDI)]),
    Habit([Column("Required", times(EEDI, 1.1), "EEDI"), Column("Attained", EEDI, "EEDI")]),
    Habit([Column("EEXI", times(EEDI, 0.9)), Column("Required EEDI", times(EEDI, 1.1)), Column("EEDI", EEDI)]),
]


def table_of(columns, chance):
    """The header's rows and the body's, perhaps with a total of the first two ships."""
    body = [list(row) for row in zip(*(column.cells for column in columns), strict=True)]
    if chance.random() < 0.5 and any(column.is_summed for column in columns):
        body.insert(2, ["Dry side", *(sum(column.cells[:2]) if column.is_summed else None for column in columns[1:])])
    headings = [column.heading for column in columns]
    if not any(column.title for column in columns):
        return [headings], body
    titles = [
        c.title if c.title != before.title else "" for before, c in zip([columns[0], *columns], columns, strict=False)
    ]
    if chance.random() < 0.5:
        return [titles, headings], body
    upper = [title if column.title else column.heading for title, column in zip(titles, columns, strict=True)]
    return [upper, [column.heading if column.title else "" for column in columns]], body


def write_workbook(path, columns, header, body, chance):
    with xlsxwriter.Workbook(path, {"date_1904": chance.random() < 0.5}) as book:
        sheet, merges = book.add_worksheet(), chance.random() < 0.7
        for row, texts in enumerate(header):
            sheet.write_row(row, 0, texts)
        for at, column in enumerate(columns):
            style = book.add_format({"num_format": column.number_format})
            sheet.write_column(len(header), at, [row[at] for row in body], style)
            if merges and column.title and header[0][at]:
                sheet.merge_range(0, at, 0, at + 1, column.title)
            if merges and at and body[0][at] is not None:
                sheet.merge_range(len(header), at, len(header) + 1, at, body[0][at], style)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(50))
def test_the_clean_fleet_or_a_message_that_names_the_cause(tmp_path, seed):
    chance = random.Random(seed)
    habits = [chance.choice(kind) for kind in (TYPES, SIZES, POWERS, SPEEDS, DATES, INDICES)]
    chance.shuffle(habits)
    columns = [Column("Name", NAMES), *(column for habit in habits for column in habit.columns)]
    header, body = table_of(columns, chance)
    path = tmp_path / "fleet"
    if any(habit.needs_workbook for habit in habits) or chance.random() < 0.3:
        write_workbook(path, columns, header, body, chance)
    else:
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=chance.choice(",\t")).writerows([*header, *body])
    register = read(path)
    asked = {name: words for habit in habits for name, words in habit.asks.items()}
    for found, ship in zip(rows(register, *FIELDS), FLEET, strict=True):
        for name, value, right in zip(FIELDS, found, nearly(ship), strict=True):
            if value is None and name in asked:
                assert any(asked[name] in warning for warning in register.warnings)
                assert name in register.problems["column_name"]
            else:
                assert value == right, (name, header)


ALDER, BIRCH = ("bulk_carrier", 81_200, 9930, 14.2), ("tanker", 157_400, 16_780, 15.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("delivered_to_owner.csv", "eedi_or_eexi.csv", "from_r.txt", "generator_power.csv", "kw_or_hp.csv"),
        *("mac_dates.xlsx", "power_per_engine.csv", "subtotals.csv", "two_row_header.xlsx", "typed_cells.csv"),
        *("unit_in_cell_format.xlsx", "year_point_month.xlsx"),
    ],
)
def test_files_that_were_written_elsewhere(name):
    ships = rows(read(shared_file(f"cases/registers/{name}")), *FIELDS[1:5])
    assert ships == [nearly(ALDER), nearly(BIRCH)]
