"""A program as a user of the first release wrote it. It must run unchanged on that release and on every later one."""

import json
import math
import subprocess
import sys
from pathlib import Path

import duckdb
import polars as pl

import eedi_fleet


def eiv(dwt_t, mcr_kw, speed_kn):
    auxiliary_kw = 0.025 * mcr_kw + 250 if mcr_kw >= 10_000 else 0.05 * mcr_kw
    return 3.1144 * (190 * 0.75 * mcr_kw + 215 * auxiliary_kw) / (dwt_t * speed_kn)


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "eedi_fleet", *arguments], capture_output=True, text=True)


# Invented tankers, scattered evenly so that none is an outlier.
ships = {f"T{n:02}": (30_000 + 7_000 * n, round(7_000 + 430 * n + 500 * (-1) ** n), 14.5) for n in range(40)}
lines = [f"{name},Crude Oil Tanker,{dwt},{mcr},{speed},2012" for name, (dwt, mcr, speed) in ships.items()]
header = "ship_id,ship_type,dwt_t,mcr_kw,speed_kn,build_year"
Path("fleet.csv").write_text("\n".join([header, *lines, "BAD,tanker,-5,9000,14,2012\n"]))
failing = sorted(name for name, ship in ships.items() if eiv(*ship) > 0.9 * 1218.80 * ship[0] ** -0.488)
assert 0 < len(failing) < len(ships)
config = {
    "title": "My study",
    "default_baselines": ["imo", "line"],
    "baselines": {"squared": {"e": 2.0}},
    "uncertainty": {"resamples": 0},
    "operation": {"wait_seconds": 1},
}

register = eedi_fleet.read_register("fleet.csv", config=config)
assert len(register.ships) == 41 and isinstance(register.warnings, list)
assert register.problems.filter(action="rejected").select("source_row", "column_name").rows() == [(42, "dwt_t")]

indices = eedi_fleet.compute_indices(register.ships)
assert {"attained_eedi", "own_phase"} < set(indices.columns)
for name, value in indices.head(40).select("ship_id", "eiv").rows():
    assert math.isclose(value, eiv(*ships[name]))

curves = eedi_fleet.fit_baselines(register.ships, config=config)
assert curves.filter(baseline="imo").select("a", "c").rows() == [(1218.80, 0.488)]
assert curves.filter(baseline="squared")["e"].item() == 2.0

own_frame = register.ships.select("ship_id", "ship_type", "dwt_t", "mcr_kw", "speed_kn")
verdicts = eedi_fleet.assess(own_frame, config=config)
assert verdicts.filter(baseline="imo", phase=1, verdict="fail")["ship_id"].to_list() == failing

result = eedi_fleet.run_study(["fleet.csv"], config=config, workspace="results", report=False)
assert (result.run_id, result.n_ships, result.report) == (1, 41, None)
assert result.phase_counts.filter(baseline="imo", phase=1)["n_failing"].item() == len(failing)
assert result.baselines.columns == curves.columns and result.notes.columns[:2] == ["kind", "message"]

with duckdb.connect(result.database, read_only=True) as db:
    query = """
        SELECT ship_id FROM assessments JOIN ships USING (ship_id, ship_type)
        WHERE baseline = 'imo' AND phase = 1 AND index_value > required_value AND margin_pct < 0 ORDER BY 1
    """
    assert [name for (name,) in db.execute(query).fetchall()] == failing
    query = """
        SELECT title, input_names, n_assessed, n_failing, n_not_applicable + n_not_assessed
        FROM history.phase_counts JOIN runs USING (run_id) WHERE baseline = 'imo' AND phase = 1
    """
    assert db.execute(query).fetchall() == [("My study", ["fleet.csv"], 40, len(failing), 1)]

answer = command("query", "SELECT n_ships FROM runs", "--format", "json", "--workspace", "results")
assert json.loads(answer.stdout) == [{"n_ships": 41}]
assert command("export", "out", "--format", "parquet", "--workspace", "results").returncode == 0
assert pl.read_parquet("out/profile_shares.parquet").is_empty() and len(pl.read_parquet("out/ships.parquet")) == 41
assert command("query", "FROM nowhere", "--workspace", "results").returncode == 2

for kind, arguments in ((eedi_fleet.InputError, {}), (eedi_fleet.ConfigError, {"config": {"no_such_key": 1}})):
    try:
        eedi_fleet.read_register("missing.csv", **arguments)
    except eedi_fleet.EediFleetError as error:
        assert isinstance(error, kind)
    else:
        raise AssertionError(kind)

print("Everything is as the first release had it.")
