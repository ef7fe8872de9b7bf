import polars as pl
import pytest

import eedi_fleet
from tests.fleets import planted_fleet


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
