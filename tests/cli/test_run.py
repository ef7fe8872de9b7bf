import os
import subprocess
import sys
import textwrap
from contextlib import suppress

import pytest

from eedi_fleet.examples.sample import write_sample
from tests.fleets import sql
from tests.support import COMMAND, cli
from tests.workspaces import contents, quick_arguments, quick_run

HEADER = "name,ship_type,dwt_t,mcr_kw,speed_kn\n"


@pytest.mark.slow
def test_the_demo_says_what_it_found_in_thirty_lines(demo_commands):
    folder, sample, result = demo_commands
    assert "synthetic" in sample.stdout
    assert result.stderr.startswith("Reading sample.csv, yearly.csv\nStudying 5,000 ships under 7 baselines\n")
    printed = (result.stderr + result.stdout).splitlines()
    assert sum(len(textwrap.wrap(line, 120)) or 1 for line in printed) <= 30
    assert "\x1b" not in result.stderr
    assert result.stdout.count("\n• ") == 5
    for words in (
        "373 of 1,267 ships (29%) fail the phase that binds them",
        "Synthetic data",
        "a screening, not a legal finding",
        "workspace/fleet.duckdb",
        "workspace/report.html",
    ):
        assert words in result.stdout
    assert (folder / "workspace" / "report.html").exists()


@pytest.mark.slow
def test_details_are_the_fits_and_counts(tmp_path):
    write_sample(tmp_path / "fleet.csv", 600, 0, tmp_path / "years.csv")
    result = cli("run", "fleet.csv", "years.csv", "--direct", "--no-report", "--details", cwd=tmp_path)
    lines = [line.split() for line in result.stdout.splitlines()]
    failing = sql(
        tmp_path / "workspace",
        "SELECT n_failing FROM phase_counts WHERE baseline = 'imo' AND ship_type = 'tanker' ORDER BY phase",
    )
    row = lines[lines.index(["tanker"]) + 1]
    assert row[:3] + row[-4:] == ["imo", "1218.8", "0.4880", *map(str, failing["n_failing"])]
    ratings = sql(
        tmp_path / "workspace",
        "SELECT count(*) AS n FROM ratings WHERE baseline = 'cii' AND ship_type = 'tanker' AND year = 2025 "
        "AND rating IS NOT NULL GROUP BY rating ORDER BY rating",
    )
    assert ["cii", "2025", "5247", "0.6100", "0.000", *map(str, ratings["n"])] in lines


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_progress_bar(tmp_path):
    screen, terminal = os.openpty()
    command = [*COMMAND, *map(str, quick_arguments(tmp_path, 30)), "--resamples", "20"]
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert process.returncode == 0
    assert "Resampling" in shown.decode()
    assert "━" in shown.decode()


@pytest.mark.slow
def test_a_bad_value_is_a_problem_and_the_ship_stays(tmp_path):
    (tmp_path / "fleet.csv").write_text(HEADER + "A,tanker,50000,9000,14.5\nB,tanker,60000,lots,14.5\n")
    result = cli("run", "fleet.csv", "--direct", "--no-report", cwd=tmp_path)
    assert result.returncode == 0
    assert "row_problems" in result.stderr
    found = sql(tmp_path / "workspace", "SELECT source_file, source_row, column_name, value FROM row_problems")
    assert found.rows() == [("fleet.csv", 3, "mcr_kw", "lots")]
    assert sql(tmp_path / "workspace", "SELECT count(*) FROM ships").item() == 2


@pytest.mark.slow
@pytest.mark.parametrize("content", [None, b"", HEADER.encode(), b"\x00\x01\x02" * 99])
def test_an_unusable_file_exits_2_and_changes_nothing(tmp_path, content):
    quick_run(tmp_path, 20)
    if content is not None:
        (tmp_path / "bad.csv").write_bytes(content)
    before = contents(tmp_path)
    for workspace in ("workspace", "new"):
        result = cli("run", "20.csv", "bad.csv", "--direct", "--workspace", workspace, cwd=tmp_path)
        assert (result.returncode, result.stdout) == (2, "")
        assert "Error: bad.csv" in result.stderr
    assert contents(tmp_path) == before


@pytest.mark.slow
def test_a_run_that_can_assess_nothing_says_why_and_what_to_try(tmp_path):
    (tmp_path / "fleet.csv").write_text("name,ship_type,dwt_t,reported_index\nA,tanker,50000,6.1\n")
    result = cli("run", "fleet.csv", "--direct", "--no-report", "--index", "eiv", cwd=tmp_path)
    assert result.returncode == 0
    for words in ("No ship could be assessed", "no main engine power", "--index reported"):
        assert words in result.stderr


def test_a_misspelt_index_suggests_the_right_one(tmp_path):
    result = cli(*quick_arguments(tmp_path, 12), "--index", "atained")
    assert result.returncode == 2
    assert "Did you mean 'attained'?" in result.stderr


@pytest.mark.slow
def test_examples_are_copied_and_never_overwrite_an_edit(tmp_path):
    assert cli("examples", tmp_path).returncode == 0
    assert (tmp_path / "pipelines" / "prefect.yaml").exists()
    (tmp_path / "configs" / "imo-2011.toml").write_text("# mine")
    assert cli("examples", tmp_path).returncode == 2
    assert (tmp_path / "configs" / "imo-2011.toml").read_text() == "# mine"


@pytest.mark.slow
@pytest.mark.parametrize("arguments", [["--help"], ["query", "FROM ships"]])
def test_help_and_query_import_nothing_heavy(tmp_path, arguments):
    quick_run(tmp_path, 12)
    command = [sys.executable, "-X", "importtime", "-m", "eedi_fleet", *arguments]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    imported = {line.split("|")[-1].strip() for line in log.splitlines()}
    assert "typer" in imported
    assert not imported & {"prefect", "statsmodels", "polars", "pandas", "scipy", "plotly"}


@pytest.mark.slow
def test_output_is_utf8_in_a_locale_that_has_only_ascii(tmp_path):
    (tmp_path / "fleet.csv").write_text(HEADER + "Ægir Ω,tanker,50000,9000,14\n", encoding="utf-8")
    ascii_only = {"cwd": tmp_path, "env": os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}}
    assert "a · size^−c" in cli("run", "fleet.csv", "--direct", "--details", **ascii_only).stdout
    assert cli("query", "SELECT name FROM ships", "--format", "csv", **ascii_only).stdout == "name\nÆgir Ω\n"
