import numpy as np
import polars as pl
import pytest
from scipy.optimize import brentq

from tests.fleets import eiv, planted_fleet, stored

POST_PANAMAX = pl.DataFrame(
    {"ship_id": "P", "ship_type": "containership", "dwt_t": 82_542, "speed_kn": 24.987, "mcr_kw": 57_673}
)


def test_greeces_post_panamax_containership(tmp_path):
    # The paper's example takes its printed baselines, 18.464 and 18.845, as given.
    config = {
        "default_baselines": [],
        "indices": {
            "old": {"kind": "eiv", "carbon_factor": 3.13, "sfc_ae_g_kwh": 210, "container_capacity_share": 0.65},
            "new": {"kind": "eiv", "carbon_factor": 3.11, "container_capacity_share": 0.65},
        },
        "baselines": {
            "current": {"index": "old", "lines": {"containership": {"a": 18.464, "c": 0}}},
            "squared": {"index": "new", "lines": {"containership": {"a": 18.845 / 24.987**2, "c": 0, "e": 2}}},
        },
    }
    rows = stored(tmp_path, POST_PANAMAX, config)(
        "FROM speed_loophole WHERE phase = 0 AND power_exponent <= 4 ORDER BY baseline, power_exponent"
    )
    assert rows["outcome"].to_list() == ["passes", "passes", "never", "passes"]
    assert rows["passing_speed_kn"].to_list() == pytest.approx([23.988, 24.317, None, 23.614], abs=6e-4)
    assert rows["passing_mcr_kw"][0] == pytest.approx(57_673 * (23.988 / 24.987) ** 3, abs=4)


def highest_passing_ratio(row):
    """Scan down from the ship's own speed, then close in on the first crossing."""

    def excess(ratio):
        index = eiv(row["dwt_t"], row["mcr_kw"] * ratio ** row["power_exponent"], row["speed_kn"] * ratio)
        return index - row["required_value"] * ratio ** row["e"]

    ratios = np.linspace(1, 0.7, 301)
    passing = np.flatnonzero(excess(ratios) <= 0)
    return brentq(excess, ratios[passing[0]], ratios[passing[0] - 1]) if len(passing) else None


def test_every_passing_speed_agrees_with_a_root_search(tmp_path):
    query = stored(tmp_path, planted_fleet(seed=2, n_series=60, noise=0.15))
    rows = query(
        """
        FROM speed_loophole JOIN assessments USING (baseline, ship_id, ship_type, phase)
        JOIN baselines USING (baseline, ship_type) JOIN (SELECT ship_id, dwt_t FROM ships) USING (ship_id)
        """
    )
    assert len(rows) == 3 * query("SELECT sum(n_failing) FROM phase_counts").item()
    ratios = pl.Series([highest_passing_ratio(row) for row in rows.iter_rows(named=True)], dtype=pl.Float64)
    np.testing.assert_allclose(rows["passing_speed_kn"], rows["speed_kn"] * ratios, rtol=1e-6)
    expected = rows.with_columns(ratio=ratios).with_columns(
        underpowered=pl.col("mcr_kw") * pl.col("ratio") ** pl.col("power_exponent") < 0.0652 * pl.col("dwt_t") + 5960.2
    )
    assert rows["below_minimum_power"].to_list() == expected["underpowered"].to_list()
    assert set(expected["underpowered"]) == {True, False, None}

    underpowered = expected.filter("underpowered")
    already = underpowered["mcr_kw"] < 0.0652 * underpowered["dwt_t"] + 5960.2
    summary = query("SELECT sum(COLUMNS('^n_'))::BIGINT FROM loophole_summary").row(0)[:6]
    assert summary == (len(rows), ratios.count(), ratios.null_count(), 0, len(underpowered), already.sum())


def test_a_failing_ship_with_no_speed_is_unknown_and_not_never(tmp_path):
    ship = POST_PANAMAX.drop("speed_kn").with_columns(reported_index=30)
    query = stored(tmp_path, ship, {"index": "reported"})
    assert query("SELECT DISTINCT outcome FROM speed_loophole").item() == "unknown"
