"""The public registers, the published ships, and three spellings of one fleet."""

import csv
import re

import openpyxl
import pytest

from tests.registers.invented import SHIPS, read, rows
from tests.support import ROOT, shared_file


@pytest.mark.slow
@pytest.mark.parametrize("name", ["clean.csv", "listing_horsepower.csv", "semicolons_cp1252.csv"])
def test_three_spellings_give_the_same_ships(name):
    ships = rows(read(shared_file(f"cases/{name}")))
    assert ships == [(*ship[:5], pytest.approx(ship[5], abs=1), *ship[6:]) for ship in SHIPS]


def test_published_ships_raise_no_alarm():
    register = read(ROOT / "data/published_ships.csv")
    assert (register.ships.height, register.problems.height, register.warnings) == (16, 0, [])
    assert rows(register, "dwt_t", "speed_kn", "mcr_kw")[11] == (19156, 19.491, 12906)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Workbook contains no default style")
@pytest.mark.parametrize(("year", "n_ships", "co2_mt"), [(2019, 12_420, 147.26), (2023, 12_826, 128.60)])
def test_every_mrv_row_is_a_ship_and_every_index_is_read_or_rejected(year, n_ships, co2_mt):
    path = shared_file(f"data/eu-mrv-{year}.xlsx")
    register = read(path)
    source = register.sources[0]
    assert (source.layout, source.n_rows, source.n_ships, register.warnings) == ("mrv", n_ships, n_ships, [])
    assert register.ship_years["year"].to_list() == [year] * n_ships
    assert register.ship_years["co2_t"].sum() / 1e6 == pytest.approx(co2_mt, abs=0.005)
    ships = {row: rest for row, *rest in rows(register, "source_row", "imo_number", "reported_kind", "reported_index")}
    rejected = set(register.problems.filter(column_name="reported_index")["source_row"])
    book = openpyxl.load_workbook(path, read_only=True)
    for row, cells in enumerate(book.active.iter_rows(min_row=4, max_row=503, max_col=5, values_only=True), 4):
        stated = re.fullmatch(r"(?:(EIV|EEDI|EEXI) \()?([\d.]+) gCO₂/t·nm\)?", cells[4] or "")
        is_usable = bool(stated) and 1 <= float(stated[2]) <= 1000
        assert ships[row] == [int(cells[0]), *((stated[1], float(stated[2])) if is_usable else (None, None))]
        assert (row in rejected) == (bool(stated) and float(stated[2]) > 0 and not is_usable)
    book.close()


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_every_marad_row_is_a_ship(suffix):
    register = read(shared_file(f"data/marad-us-flag-2023.{suffix}"))
    with shared_file("data/marad-us-flag-2023.csv").open(encoding="utf-8-sig") as file:
        listed = [tuple(int(row[at].replace(",", "")) for at in (0, 3, 4, 5)) for row in list(csv.reader(file))[1:]]
    assert sorted(rows(register, "imo_number", "gross_tonnage", "dwt_t", "build_year")) == sorted(listed)
    source = register.sources[0]
    assert (source.layout, source.n_rows, register.problems.height, register.warnings) == ("marad", 178, 0, [])


@pytest.mark.slow
def test_the_real_values_of_2024():
    extract = read(shared_file("data/eu-mrv-2024-extract.csv"))
    years = extract.ship_years
    assert (extract.sources[0].layout, years.height, years["distance_nm"].count()) == ("mrv", 12_981, 12_114)
    assert (years["scope"].unique().item(), extract.warnings) == ("eu", [])
    # The file's second ship: 2,322.83 t at 234.32 kg a mile.
    assert years.filter(ship_id="1013676")["distance_nm"].item() == pytest.approx(2_322_830 / 234.32)
    # The fourth row is a partial report.
    whole = read(shared_file("data/eu-mrv-2024-four-rows.xlsx")).ship_years
    assert whole.select("co2_t", "co2e_t", "co2_at_berth_t", "distance_nm", "hours_at_sea").count().row(0) == (3,) * 5
    assert (whole["co2e_t"] > whole["co2_t"]).all()


@pytest.mark.slow
def test_marad_joins_mrv():
    register = read(shared_file("data/marad-us-flag-2023.xlsx"), shared_file("data/eu-mrv-2019.xlsx"))
    assert register.ships.height == 12_546
    assert register.ships["dwt_t"].count() == 178
