"""One fleet's years, written with random combinations of owners' habits, and under headings never seen before.

The CO2 must come out right, or be empty with a warning that names the heading.
"""

import random
import string
import tomllib

import pytest

from tests.registers.invented import read, warned, write
from tests.support import shared_file

FACTORS = {"HFO": 3.114, "MGO": 3.206, "LNG": 2.75}
SHIPS = {"Alder": "Bulker", "Birch": "Tanker", "Cedar": "Containership"}
KNOWN = {"HFO": ["HFO", "Heavy fuel oil", "HSFO"], "MGO": ["MGO", "Marine gas oil", "LSMGO"], "LNG": ["LNG"]}
UNSEEN = ["Resid", "Tungolje", "重油", "Fuel B", "Grade 2", "Cargo heating", "Port stay", "DMA 0.1%", "Boil-off", "Oil"]
WORDINGS = ["{}", "{} consumed", "Annual {} consumption"]
# Each with the number of them in a tonne. A cubic metre cannot be turned back.
UNITS = {"": 1, " (t)": 1, " [MT]": 1, " (kg)": 1000, " ('000 t)": 0.001, " (m3)": 1.1}
CONSUMERS = [{"": 1}, {"": 1}, {"M/E ": 0.75, "A/E ": 0.25}, {"Main engine ": 0.5, "Aux ": 0.25, "Boiler ": 0.25}]
PERIODS = [{None: 1}, {"H1": 0.75, "H2": 0.25}, {f"Q{n}": 0.25 for n in range(1, 5)}]
OTHER_COLUMNS = {"Cargo (t)": 640_000, "Voyages": 11, "Bunker price (USD/t)": 520, "Days in port": 130, "Flag": "MT"}


def fuel_columns(chance):
    """For each heading, its fuel and what a tonne of that fuel puts into it. Also those that must be asked about."""
    columns, doubtful = {}, []
    for fuel in chance.sample(list(FACTORS), chance.randint(1, 3)):
        made_up = "".join(chance.choices(string.ascii_lowercase, k=6))
        name = chance.choice(KNOWN[fuel]) if chance.random() < 0.8 else chance.choice([*UNSEEN, made_up])
        unit = chance.choices(list(UNITS), weights=[3, 3, 3, 3, 2, 1])[0]
        for consumer, share in chance.choice(CONSUMERS).items():
            heading = consumer + chance.choice(WORDINGS).format(name) + unit
            columns[heading] = fuel, share * UNITS[unit]
            if name not in KNOWN[fuel] or unit == " (m3)":
                doubtful.append(heading)
    return columns, doubtful


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_the_right_co2_or_a_warning_that_names_the_heading(tmp_path, seed):
    chance = random.Random(seed)
    columns, doubtful = fuel_columns(chance)
    fuels = {fuel for fuel, _ in columns.values()}
    tonnes = {ship: {fuel: 16 * chance.randint(70, 400) for fuel in sorted(fuels)} for ship in SHIPS}
    others = dict(chance.sample(list(OTHER_COLUMNS.items()), 2))
    lines = []
    for period, part in chance.choice(PERIODS).items():
        for ship, ship_type in SHIPS.items():
            burnt = {heading: round(tonnes[ship][fuel] * part * n, 6) for heading, (fuel, n) in columns.items()}
            line = {"Name": ship, "Type": ship_type, "Reporting year": 2023, "Distance (nm)": int(48_000 * part)}
            lines.append(line | burnt | others | ({"Period": period} if period else {}))
    headings = chance.sample(list(lines[0]), len(lines[0]))
    chance.shuffle(lines)
    table = [headings, *([line[heading] for heading in headings] for line in lines)]
    register = read(write(tmp_path / f"years.{chance.choice(['csv', 'csv', 'parquet'])}", table))
    assert register.ship_years.select("ship_id", "distance_nm", "months_covered").rows() == [
        (ship, 48_000, 12) for ship in SHIPS
    ]
    if doubtful:
        assert register.ship_years["co2_t"].count() == 0
        assert all(warned(register, f"'{heading}'") for heading in doubtful)
    else:
        co2_t = [sum(burnt * FACTORS[fuel] for fuel, burnt in tonnes[ship].items()) for ship in SHIPS]
        assert (register.ship_years["co2_t"].to_list(), register.warnings) == (pytest.approx(co2_t), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        *((name, "co2_t", [18_455]) for name in ("marine_gas_oil.csv", "continuation_row.csv", "co2_by_fuel.csv")),
        *((name, "co2_t", [None]) for name in ("fuel_oil.csv", "mapped_m3.csv", "vlsfo.csv")),
        ("mapped_kilometres.csv", "distance_nm", [55_000]),
        ("kg_over_two_fuels.csv", "co2_t", [8756]),
        ("months_as_dates.xlsx", "co2_t", [17_580]),
        ("first_quarter.csv", "months_covered", [3, 3]),
        ("charter_period.csv", "year", []),
        ("hfo_and_vlsfo.csv", "co2_t", [15_286]),
        ("lng_capacity.csv", "co2_t", [63_614]),
        ("row_per_fuel.csv", "co2_t", [18_455]),
        ("years_as_columns.csv", "year", [2022, 2023]),
        ("sheet_per_year.xlsx", "year", [2022, 2023]),
        ("duration_cell.xlsx", "hours_at_sea", [4900.5]),
    ],
)
def test_files_that_were_written_elsewhere(name, field, values):
    path = shared_file(f"cases/years/{name}")
    study = path.with_suffix(".toml")
    settings = tomllib.loads(study.read_text())["input"] if study.exists() else {}
    assert read(path, **settings).ship_years[field].to_list() == pytest.approx(values, abs=0.45)
