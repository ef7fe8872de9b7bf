"""The `design` commands as a user runs them."""

import json
import re
import subprocess
import sys

import pytest
from pytest import approx
from typer.testing import CliRunner

from eedi_fleet.cli.design import app
from eedi_fleet.errors import ConfigError
from tests.design.ships import EXAMPLES
from tests.support import ROOT, cli, shared_file

HANDYSIZE = EXAMPLES / "handysize.toml"
PROMISED = {
    "eedi": {"attained_eedi": 4.966},
    "trial": {
        "run_indices": [4.246, 4.240, 5.635, 5.689, 6.177, 6.214, 7.103, 6.972],
        "power_exponent": 3.640,
        "reference_speed_kn": 13.97,
    },
    "match": {"brake_power_kw": 5129, "rpm": 92.0, "pitch_ratio": 0.792, "open_water_efficiency": 0.5820},
    "tank": {"ship_speeds_kn": [8.286], "resistance_kn": [450.4], "effective_power_kw": [1919.9], "form_factor": 1.12},
    "sweep": {"mcr_kw": 5129 / 0.75},
}
FILES = {"trial": ("sea-trial", "sea_trial"), "tank": ("ropax-model", "ropax_model")}


def design(*arguments):
    """In this process, since each new one spends two seconds importing scipy."""
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


def edited(tmp_path, old, new, encoding="utf-8"):
    text = HANDYSIZE.read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "ship.toml"
    path.write_bytes(text.replace(old, new).encode(encoding))
    return path


def keys_within(value):
    if isinstance(value, dict):
        return set(value).union(*map(keys_within, value.values()))
    return set().union(*map(keys_within, value)) if isinstance(value, list) else set()


@pytest.mark.slow
@pytest.mark.parametrize("shared", [False, True], ids=["bundled", "shared"])
@pytest.mark.parametrize("command", PROMISED)
def test_json_is_one_strict_object_with_the_promised_and_documented_keys(command, shared):
    name = FILES.get(command, ("handysize", "handysize"))[shared]
    path = shared_file(f"cases/{name}.toml") if shared else EXAMPLES / f"{name}.toml"
    options = ["--vary", "speed"] if command == "sweep" and not shared else []
    result = json.loads(design(command, path, "--json", *options).stdout, parse_constant=pytest.fail)
    for key, value in PROMISED[command].items():
        assert result[key] == approx(value, rel=6e-4)
    manual = (ROOT / "docs" / "design-tools.md").read_text(encoding="utf-8")
    assert {key for key in keys_within(result) if f"`{key}`" not in manual} == set()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "lines", "axis"),
    [
        ("eedi handysize", ["Attained EEDI: 4.966", "Phase 3 6.226 30.0 4.358 -14.0 fail"], "Deadweight (t)"),
        ("eedi dual-fuel", ["f_DFgas 0.1261", "An engine power limit of"], "Deadweight (t)"),
        ("eedi handysize --eexi", ["Attained EEXI: 4.966", "V_ref, kn 14.000"], "Deadweight (t)"),
        ("trial sea-trial", ["8 5,430 181.8 15.386 6.972", "13.97 kn at 3,885 kW"], "Power (kW)"),
        ("match handysize", ["sea margin, kW 5,129", "Keller's check: pass", "IMO's own V_ref"], "Advance ratio J"),
        ("match handysize --power-kw 4575", ["Case 3", "Speed, kn 13.57"], "Advance ratio J"),
        ("match handysize --rpm 88", ["Propeller speed, rpm 88.0", "diameter, m 6.400"], "Engine speed (rpm)"),
        ("eedi eexi-file", ["Attained EEXI: 3.446", "auxiliary_engines[2] 175.0"], "Deadweight (t)"),
        ("tank ropax-model", ["1 8.29 450.4 1,919.9"], "Speed (kn)"),
        ("tank tank-series", ["1.300, fitted by Prohaska's regression", "Minimum power"], "Speed (kn)"),
        ("sweep handysize --vary diameter", ["2 at least", "3 none from 5.120 to 8.960 m"], "Propeller diameter (m)"),
        ("sweep holtrop-hull", ["205.0 * 27,000", "Prismatic coefficient that meets it"], "Length (m)"),
    ],
)
def test_tables_and_plots(tmp_path, arguments, lines, axis):
    command, name, *options = arguments.split()
    result = design(command, EXAMPLES / f"{name}.toml", *options, "--plot", tmp_path / "plot.html")
    for line in lines:
        assert line in re.sub(" +", " ", result.stdout)
    page = (tmp_path / "plot.html").read_text(encoding="utf-8")
    figure = page[page.rindex("Plotly.newPlot") :]
    assert axis in figure
    assert '"showSendToCloud": false' in figure
    assert not re.search(r"<(script|link)[^>]* (src|href)=", page)


@pytest.mark.slow
def test_a_printed_limit_complies():
    speed_kn = re.search(r"^3 +at most ([\d.]+) kn", design("sweep", HANDYSIZE, "--vary", "speed").stdout, re.M)[1]
    at_limit, above = (
        json.loads(design("match", HANDYSIZE, "--speed-kn", float(speed_kn) + step, "--json").stdout)["phases"][3]
        for step in (0, 0.01)
    )
    assert (at_limit["verdict"], above["verdict"]) == ("pass", "fail")


@pytest.mark.slow
@pytest.mark.parametrize("arguments", ["eedi", "match", "sweep --vary speed"])
def test_the_binding_phase_is_marked_in_its_row(tmp_path, arguments):
    command, *options = arguments.split()
    path = edited(tmp_path, "[ship]", "[ship]\ncontract_date = 2021-05-01")
    marked = re.findall(r"^(?:Phase )?(\d) \(binds this ship\)", design(command, path, *options).stdout, re.M)
    assert set(marked) == {"2"}


@pytest.mark.parametrize(
    ("old", "new", "unaffected", "affected"),
    [
        ("sea_margin = 0.15", "sea_margin = 15", "eedi", "match"),
        ("wake_fraction = 0.342", "wake_fraction = 34.2", "eedi", "sweep"),
        ("[propeller]", "[trial]\npower_kw = [1]\n[propeller]", "match", "trial"),
        ("[propeller]", "[tank]\nscale = 30\n[propeller]", "match", "tank"),
    ],
)
def test_a_fault_stops_only_the_commands_that_use_its_table(tmp_path, old, new, unaffected, affected):
    path = edited(tmp_path, old, new)
    faulty, sound = (json.loads(design(unaffected, each, "--json").stdout) for each in (path, HANDYSIZE))
    assert faulty | {"notes": []} == sound | {"notes": []}
    assert isinstance(CliRunner().invoke(app, [affected, str(path)]).exception, ConfigError)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("speed_kn = 14\n", "[trial]\npower_kw = [4000]\n", "'trial.speed_kn' is missing"),
        ("[propulsion]", "[corections]", "Did you mean 'corrections'?"),
        ("draught_m", "draft_m", "Did you mean 'draught_m'?"),
    ],
)
def test_nothing_that_the_index_needs_is_ignored(tmp_path, old, new, words):
    assert words in str(CliRunner().invoke(app, ["eedi", str(edited(tmp_path, old, new)), "--eexi"]).exception)


def test_a_ships_name_stays_text(tmp_path):
    path = edited(tmp_path, "Handysize bulk carrier (Ren, Ding and Sui)", r"<img src=x>[red]\u001b[2J\nPhase 3 pass")
    output = design("eedi", path, "--plot", tmp_path / "plot.html").stdout
    assert output.startswith(r"<img src=x>[red]\x1b[2J Phase 3 pass")
    assert "<img src=x>" not in (tmp_path / "plot.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(tmp_path, encoding):
    assert "4.966" in design("eedi", edited(tmp_path, "\n", "\r\n", encoding)).stdout


def test_a_hull_too_small_for_its_deadweight_is_doubted_on_standard_error(tmp_path):
    result = design("eedi", edited(tmp_path, "draught_m = 9.5", "draught_m = 5"), "--json")
    assert result.stderr == f"Warning: {json.loads(result.stdout)['warnings'][0]}\n"
    assert "less than 'ship.dwt_t'" in result.stderr


@pytest.mark.parametrize(
    ("old", "new", "options", "words"),
    [
        ("dwt_t = 38_800", "", [], "ship.toml: 'ship.dwt_t' is missing"),
        ("mcr_kw = 6408", "mcr_kw = 0", [], "ship.toml: 'main_engines[1].mcr_kw'"),
        ("speed_kn = 14", "speed_kn = 14,5", [], "not valid TOML"),
        ("", "", ["--plot", "plot.png"], "must end in .html"),
        ("", "", ["--plot", "nowhere/plot.html"], "cannot be written"),
        ("", "", ["--workspace", "nowhere"], "does not exist"),
        ("", "", ["--run", "1"], "Add --workspace"),
    ],
)
def test_a_mistake_is_named_and_gives_no_result(tmp_path, monkeypatch, old, new, options, words):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(app, ["eedi", str(edited(tmp_path, old, new)), "--json", *options])
    assert (result.exception.exit_code, result.stdout) == (2, "")
    assert words in str(result.exception)


@pytest.mark.slow
def test_an_impossible_ship_exits_2_with_no_traceback(tmp_path):
    result = cli("design", "eedi", edited(tmp_path, 'fuel = "diesel"', 'fuel = "methanol"'))
    assert (result.returncode, result.stdout) == (2, "")
    assert re.fullmatch(r"Error: .*ship.toml: 'main_engines\[1\].sfc_g_kwh'.*\n", result.stderr)


def test_help_imports_no_heavy_library():
    probe = "import sys, eedi_fleet.cli.design; print({'numpy', 'scipy', 'pydantic', 'plotly'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, cwd=ROOT).stdout == "set()\n"
