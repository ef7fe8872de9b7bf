import json
import tomllib

import numpy as np
import polars as pl
import pytest

from eedi_fleet import InputError
from tests.fleets import arrays, planted_fleet, sql, stored, tables
from tests.workspaces import ARCHIVES, command, unpack

pytestmark = pytest.mark.slow

TANKERS = planted_fleet(seed=1, n_series=200, a=1000, c=0.488, e=0, noise=0.1, most_sisters=3)
# Some are too small for phase 3, or have a reduction that depends on their size.
BULK_CARRIERS = planted_fleet(seed=2, n_series=100, a=700, c=0.477, e=0).with_columns(
    pl.col("dwt_t") / 4, pl.col("mcr_kw") / 2, ship_type=pl.lit("bulk_carrier"), ship_id="B" + pl.col("ship_id")
)
FLEET = pl.concat([TANKERS, BULK_CARRIERS])
BASELINES = ["imo", "line"]


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    folder = tmp_path_factory.mktemp("calibrate")
    stored(folder, FLEET, {"default_baselines": BASELINES})
    return folder / "workspace"


@pytest.fixture
def calibrate(workspace, capsys):
    def run(*arguments, workspace=workspace):
        capsys.readouterr()
        command("calibrate", *arguments, "--workspace", workspace)
        output = capsys.readouterr().out
        return json.loads(output) if "--json" in arguments else output

    return run


@pytest.mark.parametrize("option, target", [("--fail-pct", 70), ("--co2-cut-pct", 12.5)])
def test_the_reduction_is_the_smallest_that_reaches_the_target(calibrate, option, target):
    dwt_t, speed_kn, index = arrays(TANKERS)

    def reached_pct(reduction_pct):
        over, co2 = index / ((1 - reduction_pct / 100) * 1218.8 * dwt_t**-0.488), index * dwt_t * speed_kn
        return 100 * (np.mean(over > 1) if option == "--fail-pct" else co2 @ np.maximum(1 - 1 / over, 0) / co2.sum())

    rows = {(row["baseline"], row["ship_type"]): row for row in calibrate(option, target, "--json")["reductions"]}
    published, fitted = rows["imo", "tanker"], rows["line", "tanker"]
    assert reached_pct(published["reduction_pct"] - 0.1) < target <= reached_pct(published["reduction_pct"])
    assert published[option[2:].replace("-", "_")] == pytest.approx(reached_pct(published["reduction_pct"]))
    assert published["reduction_pct_low"] is None
    for name in ("reduction_pct", "n_failing", "co2_cut_pct"):
        assert fitted[f"{name}_low"] < fitted[name] < fitted[f"{name}_high"]


@pytest.mark.parametrize("baseline", BASELINES)
def test_the_printed_table_applies_the_reductions(calibrate, baseline):
    output = calibrate("--fail-pct", 80, "--baseline", baseline)
    found = calibrate("--fail-pct", 80, "--json")
    table = tomllib.loads(output[output.index("# For") :])
    # An exported study file has the table already, and TOML refuses a second one.
    assert "If it has this table already" in output
    assert table == tomllib.loads(found["study_file"][baseline])
    counts = tables(FLEET, default_baselines=BASELINES, **table)["phase_counts"].filter(baseline=baseline, phase=3)
    promised = [row for row in found["reductions"] if row["baseline"] == baseline]
    columns = ("ship_type", "n_assessed", "n_failing")
    assert sorted(counts.select(columns).rows()) == [tuple(row[name] for name in columns) for row in promised]
    assert counts["n_not_applicable"].sum() > 0


@pytest.mark.parametrize(
    "option, target, reason",
    [("--fail-pct", 1, "with no reduction at all"), ("--co2-cut-pct", 90, "even at a reduction of 70%")],
)
def test_a_target_out_of_reach_is_said_to_be(calibrate, option, target, reason):
    output = calibrate(option, target, "--baseline", "line")
    assert "the target cannot be reached" in output
    assert reason in output
    rows = calibrate(option, target, "--baseline", "line", "--json")["reductions"]
    assert [(row["reached"], row["reduction_pct"]) for row in rows] == [(False, None)] * 2


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["--fail-pct", 5, "--co2-cut-pct", 5],
        ["--fail-pct", 101],
        ["--co2-cut-pct", "nan"],
        ["--fail-pct", 5, "--baseline", "lien"],
    ],
)
def test_unusable_arguments(calibrate, arguments):
    with pytest.raises(InputError):
        calibrate(*arguments)


def test_a_run_of_format_1_has_reductions_without_intervals(calibrate, tmp_path):
    unpack(ARCHIVES[0], tmp_path)
    old = tmp_path / "workspace"
    rows = [
        row for row in calibrate("--fail-pct", 90, "--run", 1, "--json", workspace=old)["reductions"] if row["reached"]
    ]
    ships = sql(old, "FROM history.assessments WHERE run_id = 1 AND phase = 3 AND verdict IN ('pass', 'fail')")
    assert len(rows) > 1
    for row in rows:
        own = ships.filter(baseline=row["baseline"], ship_type=row["ship_type"])
        assert (
            row["n_failing"] == (own["index_value"] > (1 - row["reduction_pct"] / 100) * own["reference_value"]).sum()
        )
        assert row["reduction_pct_low"] is None


@pytest.mark.parametrize("target, is_laxer", [(5, True), (25, False)])
def test_a_reduction_stands_beside_phase_3_and_is_marked_if_laxer(calibrate, target, is_laxer):
    """Phase 3 asks 30% of these tankers, which cuts about 15% of their CO2."""
    dwt_t, speed_kn, index = arrays(TANKERS)
    saved = np.maximum(index - 0.7 * 1218.8 * dwt_t**-0.488, 0)
    cut_pct = 100 * (saved @ (dwt_t * speed_kn)) / (index @ (dwt_t * speed_kn))
    arguments = ("--co2-cut-pct", target, "--baseline", "imo")
    [row] = [row for row in calibrate(*arguments, "--json")["reductions"] if row["ship_type"] == "tanker"]
    assert row["laxer_than_phase_3"] is is_laxer
    assert row["n_laxer_than_phase_3"] == is_laxer * len(TANKERS)
    assert (row["phase_3_co2_cut_pct"], row["phase_3_n_failing"]) == (pytest.approx(cut_pct), (saved > 0).sum())
    lines = calibrate(*arguments).splitlines()
    assert next(line for line in lines if line.startswith("Tankers")).split()[-2:] == ["30.0", f"{cut_pct:.1f}"]
    assert ("laxer than phase 3" in next(line for line in lines if line.startswith("tanker ="))) is is_laxer


def test_a_reduction_can_be_laxer_for_some_sizes_only(calibrate):
    """For bulk carriers, phase 3 rises from 0 at 10,000 t to 30% at 20,000 t."""
    rows = calibrate("--fail-pct", 80, "--baseline", "line", "--json")["reductions"]
    [row] = [row for row in rows if row["ship_type"] == "bulk_carrier"]
    asked_pct = 30 * np.clip(BULK_CARRIERS["dwt_t"].to_numpy() / 10_000 - 1, 0, 1)
    assert 0 < row["n_laxer_than_phase_3"] == (asked_pct > row["reduction_pct"]).sum() < row["n_assessed"]
