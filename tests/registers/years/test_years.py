"""Ship-years from the EU's files and from an owner's own table."""

from itertools import permutations

import pytest

from eedi_fleet.columns.yearly_input import YEARS_AS_READ
from eedi_fleet.errors import InputError
from tests.registers import mrv
from tests.registers.invented import as_text, problems, read, rows, warned, write, write_sheets
from tests.support import shared_file

FIGURES = ("co2_t", "fuel_t", "distance_nm", "hours_at_sea", "mean_speed_kn", "eeoi", "mean_cargo", "cargo_unit")
BULKER = (6000, 1900.125, 24_000, 2000, 12, 6.25, 40_000, "t")


def years(register, *fields):
    assert register.ship_years.schema == YEARS_AS_READ.frame_schema()
    return [pytest.approx(row) for row in register.ship_years.select(fields).rows()]


def mrv_text(year, *reports):
    width = len(mrv.headings(year))
    return as_text([row + [None] * (width - len(row)) for row in mrv.sheet(year, *reports)])


@pytest.mark.slow
@pytest.mark.parametrize("year", [2018, 2021, 2024])
@pytest.mark.parametrize("encoding", [None, "utf-8", "cp1252", "ascii"])
def test_each_mrv_layout_as_published_and_saved_again(tmp_path, read_text, year, encoding):
    if encoding:
        register = read_text(mrv_text(year, mrv.report(year)).encode(encoding, "replace"))
    else:
        register = read(write(tmp_path / "mrv.xlsx", mrv.sheet(year, mrv.report(year))))
    assert years(register, "ship_id", "year", "reported_index", *FIGURES) == [("1000019", year, 5, *BULKER)]
    assert (rows(register, "name"), problems(register)) == ([(f"EXAMPLE {year}",)], [])
    assert len(register.warnings) == (encoding == "cp1252")


def test_all_113_headings_of_2024(read_text):
    headings = shared_file("data/eu-mrv-2024-header.txt").read_text(encoding="utf-8").splitlines()
    cells = [1000019, "EXAMPLE", "LNG carrier", 2024, "", "", "", "", 5000001, "EXAMPLE LINES", *range(11, 114)]
    # Each figure is the number of its column.
    assert years(read_text(as_text([headings, cells])), "fuel_t", "co2_t", "hours_at_sea", "distance_nm", "eeoi") == [
        (24, 29, 71, 1000 * 29 / 86, 90)
    ]


def test_each_type_has_one_unit_of_cargo(read_text):
    types = {1000019: "General cargo ship", 1000021: "LNG carrier", 1000033: "Ro-pax ship", 1000045: "Oil tanker"}
    reports = [mrv.report(2023, imo, name, mass=5, volume=10, dwt=25, pax=500) for imo, name in types.items()]
    reports.append(mrv.report(2023, 1000057, "General cargo ship", mass=5, dwt="Division by zero!"))
    register = read_text(mrv_text(2023, *reports))
    assert years(register, "eeoi", "mean_cargo", "cargo_unit") == [
        *((25, 10_000, "dwt"), (10, 25_000, "m3"), (500, 500, "passengers"), (5, 50_000, "t")),
        (None, None, None),
    ]
    assert problems(register) == []


@pytest.mark.parametrize(("hours", "kept", "field"), [(6e8, None, "hours_at_sea"), (100, 100, "mean_speed_kn")])
def test_a_bad_speed_costs_only_the_speed(read_text, hours, kept, field):
    register = read_text(mrv_text(2023, mrv.report(2023, hours=hours)))
    assert years(register, *FIGURES) == [(*BULKER[:3], kept, None, *BULKER[5:])]
    assert register.problems["column_name"].to_list() == [field]


@pytest.mark.slow
def test_partial_reports_are_left_out_and_counted(tmp_path, read_text):
    full = mrv.report(2024)
    partial = [mrv.report(2024, imo, period="2024 (1/1 - 21/10)", hours=900) for imo in (1000019, 1000021)]
    sheets = {"2024 Full ERs": mrv.sheet(2024, full), "2024 Partial ERs": mrv.sheet(2024, *partial)}
    for register in (
        read(write_sheets(tmp_path / "mrv.xlsx", sheets)),
        read_text(mrv_text(2024, full, *partial)),
        read_text(mrv_text(2024, full), mrv_text(2024, *partial)),
    ):
        assert (years(register, *FIGURES), register.ships.height) == ([BULKER], 1)
        assert [warning.split(": ")[1][:26] for warning in register.warnings] == ["left out 2 partial reports"]
    with pytest.raises(InputError, match="part of a year"):
        read_text(mrv_text(2024, *partial))


@pytest.mark.slow
def test_years_in_any_order_or_stacked_lose_nothing_and_are_no_problem(read_text):
    texts = [
        mrv_text(2019, mrv.report(2019, ship_type="Oil tanker")),
        mrv_text(2020, mrv.report(2020, index="EEDI (4.5 gCO₂/t·nm)")),
        mrv_text(2023, mrv.report(2023, index="EEXI (4 gCO₂/t·nm)")),
    ]
    for files in [*permutations(texts), ["".join(texts)], ["".join(texts[::-1])]]:
        register = read_text(*files)
        assert years(register, "year", "ship_type", "reported_kind", "reported_index", *FIGURES) == [
            (2019, "tanker", "EIV", 5, *BULKER),
            (2020, "bulk_carrier", "EEDI", 4.5, *BULKER),
            (2023, "bulk_carrier", "EEXI", 4, *BULKER),
        ]
        fields = "name", "ship_type", "reported_kind", "reported_eiv", "reported_eedi", "reported_eexi"
        assert rows(register, *fields) == [("EXAMPLE 2023", "bulk_carrier", "EEXI", 5, 4.5, 4)]
        assert (set(register.problems["action"]) - {"skipped"}, register.warnings) == (set(), [])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("order", [(2019, 2023, 2024), (2024, 2019)])
def test_stacked_years_whose_columns_have_moved(tmp_path, suffix, order):
    table = [row for year in order for row in mrv.sheet(year, mrv.report(year))]
    register = read(write(tmp_path / f"mrv.{suffix}", table))
    expected = [(year, 4 * order.index(year) + 4, *BULKER) for year in sorted(order)]
    assert (years(register, "year", "source_row", *FIGURES), register.warnings) == (expected, [])
    assert set(register.problems["action"]) == {"skipped"}


def test_co2_that_no_fuel_gives_is_doubted(read_text):
    register = read_text("Name,Type,reporting_year,fuel_t,co2_t\nA,Bulker,2023,3114,1000\n")
    assert problems(register) == [(2, "co2_t", "1000.0", "doubtful")]
    assert warned(register, "out of proportion to the fuel")


def test_years_stacked_by_heading_keep_each_figure_under_its_own_spelling(read_text):
    old, new = (dict(reversed([*zip(mrv.headings(y), mrv.report(y), strict=True)])) for y in (2019, 2024))
    headings = list(old | new)
    register = read_text(as_text([headings, *([row.get(heading) for heading in headings] for row in (old, new))]))
    assert years(register, *FIGURES) == [BULKER, BULKER]


@pytest.mark.slow
@pytest.mark.parametrize("heading", ["reporting_year", "Reporting Year", "Report year", "Calendar year", "Period"])
def test_an_owners_rows_for_one_ship_are_years(read_text, heading):
    register = read_text(
        f"Name,Type,DWT,{heading},Fuel (t),Fuel type,Distance (nm),Days at sea,Transport work\n"
        "Alder,Bulker,81200,2022,5000,HFO,48000,200,1920000000\nAlder,Bulker,,2023,4000,MGO,500,,\n"
    )
    assert years(register, "ship_id", "ship_type", "year", *FIGURES) == [
        ("Alder", "bulk_carrier", 2022, 15_570, 5000, 48_000, 4800, 10, 8.109375, 40_000, "t"),
        ("Alder", "bulk_carrier", 2023, 12_824, 4000, 500, None, None, None, None, None),
    ]
    assert rows(register, "dwt_t", "build_year") == [(81200, None)]
    assert (register.sources[0].last_year, problems(register), register.warnings) == (2023, [], [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headings", "cells", "co2_t", "words"),
    [
        ("fuel_t,C_F", "1000,3.15", 3150, None),
        ("fuel_t,fuel,CO2 (kt)", "1000,hfo,3.2", 3200, None),
        ("HFO (t),MGO (t),LNG (t)", "1000,100,-", 3114 + 320.6, None),
        ("HFO (t),MGO (t)", "1000,some", None, "unusable"),
        ("HFO (t),VLSFO (t)", "1000,100", None, "'VLSFO (t)'"),
        ("HFO (t),Total fuel (t)", "1000,1500", None, "is not the sum of 'HFO (t)'"),
        ("fuel_t", "1000", None, "not which fuel"),
    ],
)
def test_co2_follows_from_fuel_only_where_every_fuel_is_known(read_text, headings, cells, co2_t, words):
    register = read_text(f"Name,Type,reporting_year,{headings}\nAlder,Bulker,2023,{cells}\n")
    assert years(register, "co2_t") == [(co2_t,)]
    assert warned(register, words) if words else register.warnings == []


def test_a_register_gives_the_type_and_fuel_of_a_yearly_table(read_text):
    texts = "IMO,Type,Fuel\n1234567,Bulker,LNG\n", "IMO,reporting_year,fuel_t\n1234567,2022,100\n1234567,2023,200\n"
    for register in (read_text(*texts), read_text(*texts[::-1])):
        assert years(register, "ship_type", "co2_t") == [("bulk_carrier", 275), ("bulk_carrier", 550)]
        assert warned(register, "the ship's main fuel")


def test_a_bare_period_without_emissions_is_no_reporting_year(read_text):
    register = read_text("Name,Type,DWT,MCR,Speed,Period,LNG\nAlder,Bulker,81200,9930,14,5 years,no\n")
    assert (problems(register), register.warnings) == ([], [])


def test_a_bare_year_stays_the_build_year_unless_another_column_is(read_text):
    register = read_text("Name,Type,Year,co2_t\nAlder,Bulker,2016,6000\n")
    assert (rows(register, "build_year"), register.ship_years.height) == ([(2016,)], 0)
    assert warned(register, "'co2_t' are not used", 'reporting_year = "Year"')
    register = read_text("Name,Type,Year,Built,co2_t\nAlder,Bulker,2023,2016,6000\n")
    assert (rows(register, "build_year"), years(register, "year")) == ([(2016,)], [(2023,)])


def test_rows_that_disagree_on_one_year_spoil_only_that_figure(read_text):
    register = read_text("Name,reporting_year,co2_t,distance_nm\nA,2022,10,99\nA,2023,20,99\nA,2023,30,99\n")
    assert years(register, "co2_t", "distance_nm") == [(10, 99), (None, 99)]


@pytest.mark.slow
@pytest.mark.parametrize(("co2_t", "distance_nm", "n_problems"), [(6001, 24_000, 0), (15_000, None, 1)])
def test_two_files_share_a_year_only_if_they_agree(read_text, co2_t, distance_nm, n_problems):
    first = "IMO,reporting_year,co2_t,distance_nm,EIV\n1000019,2023,6000,24000,5\n"
    register = read_text(first, f"IMO,reporting_year,co2_t\n1000019,2023,{co2_t}\n")
    assert years(register, "co2_t", "distance_nm", "reported_index") == [(co2_t, distance_nm, 5)]
    assert register.problems.height == n_problems


def test_a_ship_year_keeps_a_row_for_each_scope_in_any_order_of_the_files(read_text):
    texts = mrv_text(2023, mrv.report(2023)), "IMO,reporting_year,co2_t\n1000019,2023,15000\n"
    for register in (read_text(*texts), read_text(*texts[::-1])):
        assert years(register, "scope", "from_mrv", "months_covered", "co2_t", "distance_nm") == [
            ("eu", True, 12, 6000, 24_000),
            ("whole_year", False, 12, 15_000, None),
        ]
        assert problems(register) == []


def test_no_co2_at_berth_is_a_zero_and_what_does_not_apply_is_a_gap(read_text):
    indices = {1000019: "Not Applicable", 1000021: "Not Applicable (3.1 gCO₂/t·nm)", 1000033: "EEDI"}
    reports = [
        mrv.report(2024, imo, index=index, at_berth=at_berth)
        for (imo, index), at_berth in zip(indices.items(), (0, 310.5, "N/A"), strict=True)
    ]
    register = read_text(mrv_text(2024, *reports))
    assert years(register, "co2_at_berth_t", "co2e_t", "reported_index") == [
        *((0, 7777, None), (310.5, 7777, None), (None, 7777, None))
    ]
    assert problems(register) == []


def test_two_grades_of_one_fuel_are_added_up(read_text):
    text = "Name,Type,Reporting year,HFO (t),MGO (t),MDO (t),Miles\nBirch,Tanker,2022,5000,100,200,48000\n"
    assert read_text(text).ship_years.select("fuel_t", "co2_t").row(0) == pytest.approx(
        (5300, 5000 * 3.114 + 300 * 3.206)
    )


def test_a_year_that_does_not_name_its_ship_is_a_warning(read_text):
    register = read_text("Name,Type,Reporting year,CO2 (t),Miles\nBirch,Tanker,2022,15000,48000\n,,2023,16000,49000\n")
    assert warned(register, "left out 1 of its 2 rows", "Name the ship")


def test_a_period_without_yearly_figures_costs_no_ship(read_text):
    register = read_text("Name,Type,DWT,Reporting period\nBirch,Tanker,157400,Q1 2023\n")
    assert (register.ships["dwt_t"].to_list(), register.ship_years.height) == ([157_400], 0)


@pytest.mark.slow
def test_the_types_that_the_eu_widened_in_2025_are_marked(read_text):
    types = {1000019: "General cargo ship", 1000021: "Offshore", 1000033: "Bulk carrier"}
    texts = [mrv_text(2024, *(mrv.report(2024, *ship, period=year) for ship in types.items())) for year in (2024, 2025)]
    register = read_text(*texts, "IMO,reporting_year,co2_t\n1000019,2025,9000\n")
    marked = register.ship_years.filter("in_widened_type").select("ship_id", "year", "scope")
    assert marked.rows() == [("1000019", 2025, "eu"), ("1000021", 2025, "eu")]


def test_an_export_keeps_the_scope_and_the_months_of_its_years(read_text):
    header = "ship_id,ship_type,year,co2_t,mean_cargo,cargo_unit,scope,months_covered\n"
    register = read_text(f"{header}A,tanker,2023,6000,,,eu,12\nB,tanker,2023,4000,,,whole_year,3\n")
    assert years(register, "scope", "from_mrv", "months_covered") == [("eu", True, 12), ("whole_year", False, 3)]
