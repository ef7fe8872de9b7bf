"""`query`, `runs`, `explain` and `diff`."""

import csv
import json

import polars as pl
import pytest

from tests.fleets import eiv, planted_fleet, sql, stored
from tests.support import cli
from tests.workspaces import quick_run

NAMES = ["=1+1", "<b>x</b>", "[red]x", "O'Brien\x1b[2J", "Twin", "Twin"]


@pytest.fixture(scope="module")
def command(tmp_path_factory):
    """Two runs. The second lacks S00000, adds S00030, and gives S00001 far more power."""
    folder = tmp_path_factory.mktemp("results")
    ships = planted_fleet(n_series=31, a=1000, c=0.488, e=0, noise=0.02)
    ships = ships.with_columns(name=pl.Series([None, *NAMES] + [None] * 24))
    stored(folder, ships[:30], {"default_baselines": ["imo", "line"]})
    doubled = ships.with_columns(ships["mcr_kw"].scatter(1, 2 * ships["mcr_kw"][1]))
    stored(folder, doubled[1:], {"default_baselines": ["imo", "line"], "fit": {"outlier_passes": 0}})

    def run(*arguments):
        return cli(*arguments, cwd=folder)

    run.workspace = folder / "workspace"
    return run


@pytest.mark.slow
def test_query_formats(command):
    query = "SELECT name, -1.5::DOUBLE AS n, 'nan'::DOUBLE AS x FROM ships WHERE ship_id = 'S00001'"
    assert json.loads(command("query", query, "--format", "json").stdout) == [{"name": "=1+1", "n": -1.5, "x": None}]
    assert list(csv.reader(command("query", query, "--format", "csv").stdout.splitlines()))[1][:2] == ["'=1+1", "-1.5"]
    assert json.loads(command("query", "FROM ships WHERE false", "--format", "json").stdout) == []


@pytest.mark.slow
def test_names_are_neither_markup_nor_escape_codes(command):
    table = command("query", "SELECT name FROM ships").stdout
    assert "[red]x" in table
    assert "O'Brien" in table
    assert "\x1b" not in table


@pytest.mark.slow
@pytest.mark.parametrize(
    "statement", ["CREATE TABLE t AS SELECT 1", "DELETE FROM stored.ships", "COPY ships TO 'out.csv'", "SELEC 1", ""]
)
def test_query_is_read_only_and_fails_cleanly(command, statement):
    result = command("query", statement)
    assert (result.returncode, result.stderr[:7]) == (2, "Error: ")
    assert not (command.workspace.parent / "out.csv").exists()


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["query", "SELECT 1"], ["runs"], ["explain", "x"], ["diff"], ["report"]])
def test_with_no_workspace_a_command_says_to_run_first(tmp_path, arguments):
    result = cli(*arguments, cwd=tmp_path)
    assert result.returncode == 2
    assert "Run `eedi-fleet run FILE` first" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_runs_lists_every_run(command):
    rows = json.loads(command("runs", "--format", "json").stdout)
    assert [(row["run_id"], row["n_ships"], row["synthetic"]) for row in rows] == [(1, 30, True), (2, 30, True)]


@pytest.mark.slow
def test_explain_shows_the_arithmetic_and_each_verdict(command):
    ship = sql(command.workspace, "FROM ships WHERE ship_id = 'S00002'").row(0, named=True)
    text = command("explain", "<B>X</b>").stdout
    assert "SYNTHETIC" in text
    assert f"= {eiv(ship['dwt_t'], ship['mcr_kw'], ship['speed_kn']):.7g}" in text
    assert f"1218.8 · {ship['dwt_t']:.7g}^-0.488 = {1218.8 * ship['dwt_t'] ** -0.488:.7g}" in text
    rows = [line.split() for line in text.splitlines() if line.startswith("imo  ")]
    assert [(row[1], row[-1]) for row in rows][::3] == [("0", "pass"), ("3", "fail")]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ship", "hint"), [("twin", "S00005, S00006"), ("Twinn", "Twin (S00005)"), ("S00000", "no ship")]
)
def test_explain_helps_to_find_the_ship(command, ship, hint):
    result = command("explain", ship)
    assert result.returncode == 2
    assert hint in result.stderr


@pytest.mark.slow
def test_diff(command):
    changes = json.loads(command("diff", "--json").stdout)
    assert changes["settings"] == [{"key": "fit.outlier_passes", "old_value": 1, "new_value": 0}]
    assert [[row["ship_id"] for row in changes[kind]] for kind in ("added", "removed")] == [["S00030"], ["S00000"]]
    assert [(row["ship_id"], row["column_name"]) for row in changes["changed"]] == [("S00001", "mcr_kw")]
    flips = [
        (row["ship_id"], row["phase"], row["new_verdict"]) for row in changes["verdicts"] if row["baseline"] == "imo"
    ]
    assert flips == [("S00001", 0, "fail"), ("S00001", 1, "fail")]
    [curve] = changes["curves"]
    sizes = sql(command.workspace, "SELECT min(dwt_t), max(dwt_t) FROM ships").row(0)
    ratios = [curve["new_a"] / curve["old_a"] * size ** (curve["old_c"] - curve["new_c"]) for size in sizes]
    assert curve["move_pct"] == pytest.approx(100 * max(abs(ratio - 1) for ratio in ratios))
    assert "Ships added: 1" in command("diff", 2, 1).stdout
    assert command("diff", 1, 9).returncode == 2


@pytest.mark.slow
def test_a_run_warns_when_the_ship_count_moves_past_its_threshold(tmp_path):
    def drift(n_ships, **config):
        return quick_run(tmp_path, n_ships, **config).notes.filter(kind="drift")["message"].to_list()

    assert drift(100) == drift(109) == []
    assert "-26.6% since run 2, from 109 to 80" in drift(80)[0]
    assert sql(tmp_path / "workspace", "SELECT count(*) FROM notes WHERE kind = 'drift'").item() == 1
    assert drift(40, drift={"ship_count_pct": 60}) == []


@pytest.mark.slow
def test_a_run_warns_when_a_curve_moves_past_its_threshold(tmp_path):
    for a, expected in [(1000, []), (1040, []), (1144, ["line/tanker 10.0%."])]:
        query = stored(tmp_path, planted_fleet(a=a, c=0.5, e=0), {"default_baselines": ["line"]})
        assert [
            row[0].split(": ")[-1] for row in query("SELECT message FROM notes WHERE kind = 'drift'").rows()
        ] == expected
