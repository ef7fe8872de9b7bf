import json
import shutil
import subprocess

import numpy as np
import pytest

from eedi_fleet.text import counted, listed, rounded, share


@pytest.mark.parametrize(
    ("value", "spec", "text"),
    [
        (12.5, ".0f", "13"),
        (-12.5, ".0f", "-13"),
        (1.005, ".2f", "1.01"),
        (0.125, ".0%", "13%"),
        (-0.04, "+z.1f", "+0.0"),
        (np.float64(1234.25), ",.1f", "1,234.3"),
        (1234, ",", "1,234"),
        (4.5, "g", "4.5"),
    ],
)
def test_a_half_is_rounded_away_from_zero(value, spec, text):
    assert rounded(value, spec) == text


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("node"), reason="needs Node.js")
def test_javascript_rounds_the_same_way():
    values = [count / 1000 for count in range(-3005, 3005, 5)]
    script = (
        "const f = new Intl.NumberFormat('en-US', {minimumFractionDigits: 2, maximumFractionDigits: 2});"
        f"console.log(JSON.stringify({json.dumps(values)}.map(f.format)))"
    )
    printed = subprocess.run(["node", "-e", script], capture_output=True, text=True, check=True).stdout
    assert [rounded(value, ".2f") for value in values] == json.loads(printed)


def test_a_share_is_none_or_all_only_when_it_is():
    assert [share(part, 400) for part in (0, 1, 50, 399, 400)] == ["0%", "<1%", "13%", ">99%", "100%"]


def test_one_ship_is_not_ships():
    assert [counted(1), counted(1200), counted(2, "index", "indices")] == ["1 ship", "1,200 ships", "2 indices"]


def test_lists():
    assert [listed("abcd"[:n], most=3) for n in range(5)] == ["", "a", "a and b", "a, b and c", "a, b and 2 more"]
