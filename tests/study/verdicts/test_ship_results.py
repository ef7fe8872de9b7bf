"""The verdict that binds each ship. The limits are worked out here from regulation 24's tanker line."""

from datetime import date

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet.examples.sample import synthetic_register
from eedi_fleet.registers.read import read_register
from eedi_fleet.store.memory import view_of
from tests.fleets import eiv, tables, view

LINE = 1218.8 * 100_000**-0.488
# Its EIV is 4.10. That fails phase 1, which asks for 3.98. The required EEXI is 3.54.
TANKER = {
    "ship_type": "tanker",
    "dwt_t": 100_000.0,
    "mcr_kw": 13_000.0,
    "speed_kn": 15.0,
    "contract_date": date(2016, 1, 1),
    "delivery_date": date(2018, 1, 1),
}
UNDATED = {"contract_date": None, "delivery_date": None}
SHIPS = {
    "estimated": {},
    "passes": {"reported_eedi": 3.9},
    "fails": {"reported_eedi": 4.0, "mcr_kw": 9_000.0},
    "frugal": {"reported_eedi": 3.5},
    "limited": {"reported_eedi": 3.9, "reported_eexi": 3.4},
    "no engine": {"reported_eedi": 3.9, "mcr_kw": None},
    "stated EIV": {"reported_index": 3.7, "reported_kind": "EIV", "mcr_kw": None},
    "no index": {"mcr_kw": None},
    "old": {"contract_date": date(2005, 1, 1), "delivery_date": date(2007, 1, 1)},
    "undated": UNDATED | {"reported_eedi": 3.9},
    "small": {"dwt_t": 3_000.0},
    "electric": {"propulsion": "non_conventional", "reported_eedi": 9.0},
    "database": UNDATED | {"reported_eedi": 3.55, "stated_phase": 2, "stated_required_eedi": 3.56},
    "voluntary": {"reported_eedi": 9.0, "eedi_is_voluntary": True},
}
QUICK = {"default_baselines": ["imo"], "compare": {"enabled": False}}


def results(**config):
    ships = pl.DataFrame([TANKER | change | {"ship_id": name} for name, change in SHIPS.items()])
    rows = view("ship_results", ships, **QUICK | config)
    return rows.rows_by_key("ship_id", named=True, unique=True)


@pytest.fixture(scope="module")
def found():
    return results()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ship", "basis", "index", "verdict"),
    [
        ("estimated", "estimated", eiv(100_000, 13_000, 15), "fail"),
        ("passes", "certified", 3.9, "pass"),
        ("fails", "certified", 4.0, "fail"),
        ("limited", "certified", 3.9, "pass"),
        ("no engine", "certified", 3.9, "pass"),
        ("stated EIV", "estimated", 3.7, "pass"),
    ],
)
def test_a_certified_eedi_comes_before_an_estimate(found, ship, basis, index, verdict):
    row = found[ship]
    assert (row["own_phase"], row["index_basis"], row["verdict"], row["reason"]) == (1, basis, verdict, None)
    assert (row["index_value"], row["required_value"]) == pytest.approx((index, 0.9 * LINE))
    assert row["margin_pct"] == pytest.approx(100 * (1 - index / (0.9 * LINE)))


@pytest.mark.parametrize(
    ("ship", "verdict", "reason"),
    [
        ("no index", "not_assessed", "no main engine power"),
        ("old", "not_applicable", "predates the EEDI"),
        ("undated", "not_assessed", "dates do not tell"),
        ("small", "not_applicable", "no requirement"),
        ("electric", "not_applicable", "non-conventional"),
        ("voluntary", "not_applicable", "not mandatory"),
    ],
)
def test_a_ship_with_no_pass_or_fail_has_its_reason(found, ship, verdict, reason):
    assert (found[ship]["verdict"], found[ship]["margin_pct"]) == (verdict, None)
    assert reason in found[ship]["reason"]


def test_a_stated_phase_and_required_eedi_come_before_ours(found):
    row = found["database"]
    assert row["index_value"] > 0.8 * LINE
    assert (row["own_phase"], row["required_value"], row["verdict"]) == (2, 3.56, "pass")


@pytest.mark.parametrize(
    ("ship", "basis", "verdict"),
    [
        ("estimated", "estimated", "fail"),
        ("frugal", "reported_eedi", "pass"),
        ("passes", "reported_eedi", "not_assessed"),
        ("limited", "reported", "pass"),
    ],
)
def test_no_estimate_fails_the_eexi_of_a_certified_ship(found, ship, basis, verdict):
    assert (found[ship]["eexi_basis"], found[ship]["eexi_verdict"]) == (basis, verdict)
    assert found[ship]["required_eexi"] == pytest.approx(0.8 * LINE)


def test_the_studys_own_choices_do_not_change_the_verdict_that_binds(found):
    assess = {"reductions_pct": [50, 50, 50, 50], "delivered_from": date(2024, 1, 1)}
    own_line = {"own": {"lines": {"tanker": {"a": 1, "c": 0.5}}}}
    assert results(assess=assess, default_baselines=[], baselines=own_line) == found


@pytest.mark.slow
def test_a_run_that_stored_no_own_verdict_gets_the_same_one(tmp_path):
    """The SQL for older runs is held to the Python, on a fleet of every type with some certified ships."""
    synthetic_register(600, seed=1).write_csv(tmp_path / "fleet.csv")
    ships = read_register([tmp_path / "fleet.csv"]).ships
    share_of_eiv = np.random.default_rng(0).uniform(0.6, 1.6, len(ships))
    certified = share_of_eiv * eiv(*(ships[name].to_numpy() for name in ("dwt_t", "mcr_kw", "speed_kn")))
    stored = tables(ships.with_columns(reported_eedi=np.where(share_of_eiv < 1, certified, np.nan)), **QUICK)
    stored["runs"] = pl.concat([stored["runs"], pl.DataFrame({"config": ["{}"]})], how="diagonal")
    now = view_of(stored, "ship_results", "ship_id")
    older = view_of(stored | {"hulls": stored["hulls"].with_columns(own_outcome=None)}, "ship_results", "ship_id")

    judged = pl.col("verdict").is_in(["pass", "fail"])
    assert now.filter(judged).n_unique(["verdict", "index_basis"]) == 4
    columns = ["ship_id", "index_value", "index_basis", "required_value", "verdict", "eexi_verdict"]
    # An older run stored no verdict on any estimate but the study's own.
    on_stored_index = judged & pl.col("index_source").is_in(["reported_eedi", "eiv"])
    assert_frame_equal(older.filter(judged).select(columns), now.filter(on_stored_index).select(columns))
    assert older.filter(~judged)["reason"].null_count() == 0


@pytest.mark.slow
def test_a_ship_that_an_older_run_left_out_is_not_called_exempt():
    stored = tables(pl.DataFrame([TANKER]), **QUICK, assess={"delivered_from": date(2024, 1, 1)})
    stored["runs"] = pl.concat([stored["runs"], pl.DataFrame({"config": ["{}"]})], how="diagonal")
    stored["hulls"] = stored["hulls"].with_columns(own_outcome=None)
    [row] = view_of(stored, "ship_results", "ship_id").to_dicts()
    assert (row["verdict"], row["required_value"]) == ("not_assessed", pytest.approx(0.9 * LINE))
    assert "assessment window" in row["reason"]
