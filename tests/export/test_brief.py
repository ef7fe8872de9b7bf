"""`export --brief`: a workbook that a person can read."""

import openpyxl
import polars as pl
import pytest

import eedi_fleet
from eedi_fleet.cli.export import export
from eedi_fleet.errors import InputError
from eedi_fleet.examples.sample import write_sample
from eedi_fleet.export import brief
from tests.export.conftest import records

pytestmark = pytest.mark.slow

# The EIV of the first is 3.1144 · (190 · 6750 + 215 · 450) / (50000 · 14.5) = 5.925, and IMO's line is at 6.206.
OWN_SHIPS = {
    "name": ["Zenith", "=1+1"],
    "ship_type": "tanker",
    "dwt_t": 50_000,
    "mcr_kw": [9_000, None],
    "speed_kn": 14.5,
    "contract_date": "2021-03-01",
}


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    """Run 1 has two ships, and run 2 has those beside a synthetic fleet with its years."""
    folder = tmp_path_factory.mktemp("brief")
    files = [folder / name for name in ("fleet.csv", "years.csv", "own.csv")]
    write_sample(files[0], 200, 0, files[1])
    pl.DataFrame(OWN_SHIPS).write_csv(files[2])
    for given, config in ((files[2], {}), (files, {"uncertainty": {"resamples": 20}})):
        eedi_fleet.run_study(given, config=config, workspace=folder / "workspace", report=False)
    return folder / "workspace"


def test_it_has_the_findings_the_ships_the_curves_and_the_counts(workspace, tmp_path, either_library):
    export(tmp_path / "brief.xlsx", workspace=workspace, brief=True)
    book, results = openpyxl.load_workbook(tmp_path / "brief.xlsx"), eedi_fleet.open_run(workspace)
    assert book.sheetnames == ["findings", "ships", "curves", "counts", "emissions", "service_curves", "ratings"]
    assert book["findings"]["A1"].value == "Synthetic data"
    assert set(results.findings) <= {cell.value for cell in book["findings"]["B"]}
    assert [cell.value for cell in book["findings"]["A"] if cell.hyperlink] == book.sheetnames[1:]
    assert all(sheet.freeze_panes == "A2" and sheet.auto_filter.ref for sheet in book.worksheets[1:])
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)

    lacking, zenith, *others = records(book["ships"])
    assert len(others) == 200
    assert (lacking["Name"], lacking["Verdict"]) == ("=1+1", "not assessed")
    assert (zenith["Ship type"], zenith["Phase"], zenith["Verdict"]) == ("Tankers", 2, "fail")
    assert (zenith["Index"], zenith["Required"]) == pytest.approx((5.925, 0.8 * 6.206), abs=0.001)
    assert book["ships"].cell(3, list(zenith).index("Index") + 1).number_format.startswith("#,##0.00_")

    curves = {(row["Ship type"], row["Baseline"]): row for row in records(book["curves"])}
    assert (curves["Tankers", "IMO's line"]["a"], curves["Tankers", "IMO's line"]["c"]) == (1218.8, 0.488)
    assert curves["Bulk carriers", "IMO's line"]["Size cap"] == 279_000
    counts = [row for row in records(book["counts"]) if (row["Baseline"], row["Phase"]) == ("IMO's line", 3)]
    assert sum(row["Assessed"] + row["No requirement"] + row["Lacking data"] for row in counts) == 202
    emitted_t = sum(row["CO2 (t)"] for row in records(book["emissions"]))
    assert emitted_t == pytest.approx(results.view("ship_years")["co2_t"].sum())


def test_it_has_the_doubts_and_the_intervals_that_the_findings_have(workspace, tmp_path):
    export(tmp_path / "brief.xlsx", workspace=workspace, brief=True)
    book, results = openpyxl.load_workbook(tmp_path / "brief.xlsx"), eedi_fleet.open_run(workspace)
    judged = results.view("ship_results").filter(pl.col("reason").is_null())
    uncertain = judged.filter(pl.col("own_phase_is_lower_bound") | pl.col("own_phase_is_upper_bound"))["ship_id"]
    ships = records(book["ships"])
    marked = [ship["Ship ID"] for ship in ships if "another phase" in (ship["Doubts about the verdict"] or "")]
    assert marked and sorted(marked) == sorted(uncertain)

    resampled = results.view("failure_intervals").filter(ship_type="tanker", baseline="line").sort("phase")
    tankers = [row for row in records(book["counts"]) if row["Ship type"] == "Tankers"]
    shown = [(row["Failing from"], row["Failing to"]) for row in tankers if row["Baseline"] == "Refitted line"]
    assert len(shown) == 4
    assert shown == resampled["n_failing_low", "n_failing_high"].rows()


def test_sheets_and_columns_with_nothing_in_them_are_left_out(workspace, tmp_path):
    export(tmp_path / "brief.xlsx", run=1, workspace=workspace, brief=True)
    book = openpyxl.load_workbook(tmp_path / "brief.xlsx")
    assert book.sheetnames == ["findings", "ships", "curves", "counts"]
    assert "CII rating" not in records(book["ships"])[0]


def test_what_it_cannot_do_is_refused(workspace, tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"End the name in \.xlsx"):
        export(tmp_path / "brief.csv", workspace=workspace, brief=True)
    with pytest.raises(InputError, match="--view and --format do not go with --brief"):
        export(tmp_path / "brief.xlsx", view=["ships"], workspace=workspace, brief=True)
    monkeypatch.setattr(brief, "SHEET_ROWS", 201)
    with pytest.raises(InputError, match=r"this run has 202\. Export ship_results\.csv"):
        export(tmp_path / "brief.xlsx", workspace=workspace, brief=True)
    assert not list(tmp_path.iterdir())
