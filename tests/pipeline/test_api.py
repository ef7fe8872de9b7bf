import polars as pl
import pytest
from polars.testing import assert_frame_equal

import eedi_fleet
from eedi_fleet.examples.sample import write_sample
from tests.fleets import planted_fleet, sql


def test_the_promised_names():
    functions = ["assess", "compute_indices", "fit_baselines", "fit_measured_baselines", "rate_ship_years"]
    functions += ["read_register", "run_study"]
    assert eedi_fleet.__all__ == ["ConfigError", "EediFleetError", "InputError", "WorkspaceError", *functions]
    assert all(callable(getattr(eedi_fleet, name)) for name in eedi_fleet.__all__)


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


def test_ship_years_are_fitted_and_rated_as_a_run_stores_them(tmp_path):
    files = [tmp_path / "fleet.csv", tmp_path / "years.csv"]
    write_sample(files[0], 400, 0, files[1])
    result = eedi_fleet.run_study(files, workspace=tmp_path / "workspace", report=False)
    register = eedi_fleet.read_register(files)
    ratings, curves = eedi_fleet.rate_ship_years(register), eedi_fleet.fit_measured_baselines(register)
    assert len(ratings) == 3 * len(pl.read_csv(files[1]))
    assert_frame_equal(ratings, sql(tmp_path / "workspace", "FROM ratings"), check_row_order=False)
    for frame in (curves, result.measured_baselines):
        assert_frame_equal(frame, sql(tmp_path / "workspace", "FROM measured_baselines"), check_row_order=False)
    with pytest.raises(eedi_fleet.InputError, match="read_register"):
        eedi_fleet.rate_ship_years(register.ships)
