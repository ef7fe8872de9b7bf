"""The Python interface."""

import doctest
import inspect
import tomllib

import pandas as pd
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import eedi_fleet
from eedi_fleet.examples.sample import write_sample
from tests.fleets import planted_fleet, sql
from tests.support import ROOT

FUNCTIONS = ["assess", "compute_indices", "fit_baselines", "fit_measured_baselines", "open_run", "rate_ship_years"]
FUNCTIONS += ["read_register", "run_study"]
DOCUMENTED = [*(getattr(eedi_fleet, name) for name in FUNCTIONS), eedi_fleet.Results.view, eedi_fleet.Results.sql]


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    """The folder that the examples assume, and the result of its run."""
    folder = tmp_path_factory.mktemp("examples")
    files = [folder / "fleet.csv", folder / "years.csv"]
    write_sample(files[0], 500, 0, files[1])
    return folder, eedi_fleet.run_study(files, workspace=folder / "workspace", report=False)


def test_the_promised_names():
    classes = ["ConfigError", "EediFleetError", "InputError", "Results", "WorkspaceError"]
    assert eedi_fleet.__all__ == [*classes, *FUNCTIONS]
    assert all(callable(getattr(eedi_fleet, name)) for name in eedi_fleet.__all__)
    assert set(dir(eedi_fleet)) == {*eedi_fleet.__all__, "__version__"}
    assert eedi_fleet.__version__ == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


@pytest.mark.slow
@pytest.mark.parametrize("function", DOCUMENTED, ids=lambda function: function.__name__)
def test_each_function_documents_its_parameters_and_its_example_runs(function, studied, monkeypatch):
    text = inspect.getdoc(function)
    assert {"Returns", *inspect.signature(function).parameters} - {"self"} <= set(text.splitlines())
    monkeypatch.chdir(studied[0])
    example = doctest.DocTestParser().get_doctest(text, {"eedi_fleet": eedi_fleet}, function.__name__, None, 0)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


@pytest.mark.slow
@pytest.mark.parametrize("function", [eedi_fleet.compute_indices, eedi_fleet.fit_baselines, eedi_fleet.assess])
def test_a_pandas_frame_gives_what_a_polars_frame_does(function):
    ships = planted_fleet(n_series=12).drop("ship_id").with_row_index("ship_id", 7)
    has_gap = pl.col("ship_id") % 5 == 0
    ships = ships.with_columns(
        pl.when(~has_gap).then(pl.col("speed_kn", "build_year")),
        imo_number=pl.when(~has_gap).then(9_000_000 + pl.col("ship_id")),
    )
    as_pandas = ships.to_pandas().astype({"ship_type": "category"}).set_index("ship_id")
    assert as_pandas["imo_number"].dtype == float
    assert_frame_equal(function(as_pandas), function(ships))


@pytest.mark.parametrize(
    ("ships", "message"),
    [
        (pd.DataFrame({"ship_type": "tanker", "dwt_t": [50_000, "unknown"]}), "one type of value.*dwt_t"),
        ([{"ship_type": "tanker"}], "polars or pandas DataFrame"),
    ],
)
def test_what_is_no_table_of_ships_is_refused(ships, message):
    with pytest.raises(eedi_fleet.InputError, match=message):
        eedi_fleet.compute_indices(ships)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ship_type": pl.lit("Tanker")}, "ship_type = 'Tanker'. It must be one of bulk_carrier"),
        ({"dwt_t": pl.lit(0)}, "dwt_t = 0.0. It must be positive"),
        ({"speed_kn": pl.lit("fast")}, "wrong type"),
        ({"ship_id": pl.lit("same")}, "unique"),
    ],
)
def test_a_frame_that_no_reader_has_checked_is_checked(change, message):
    with pytest.raises(eedi_fleet.InputError, match=message):
        eedi_fleet.assess(planted_fleet(n_series=3).with_columns(**change))


@pytest.mark.slow
def test_ship_years_are_fitted_and_rated_as_a_run_stores_them(studied):
    folder, result = studied
    files = [folder / "fleet.csv", folder / "years.csv"]
    register = eedi_fleet.read_register(files)
    ratings, curves = eedi_fleet.rate_ship_years(register), eedi_fleet.fit_measured_baselines(register)
    assert len(ratings) == 3 * len(pl.read_csv(files[1]))
    assert_frame_equal(ratings, sql(folder / "workspace", "FROM ratings"), check_row_order=False)
    for frame in (curves, result.measured_baselines):
        assert_frame_equal(frame, sql(folder / "workspace", "FROM measured_baselines"), check_row_order=False)
    with pytest.raises(eedi_fleet.InputError, match="read_register"):
        eedi_fleet.rate_ship_years(register.ships)
