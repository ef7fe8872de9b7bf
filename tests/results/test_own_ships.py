"""A few ships get their names before any statistic."""

import numpy as np
import polars as pl
import pytest

from eedi_fleet.results import own_ships
from tests.fleets import arrays, mcr_for_eiv, planted_fleet
from tests.results.runs import imo_tanker_line, in_phase_1, numbers_in, opened, studied

pytestmark = pytest.mark.slow


def named(levels):
    """Tankers in phase 1, whose EIV is the given share of their limit."""
    ships = in_phase_1(planted_fleet(n_series=len(levels)))
    dwt_t, speed_kn, _ = arrays(ships)
    index = np.array(list(levels.values())) * 0.9 * imo_tanker_line(dwt_t)
    return ships.with_columns(name=pl.Series(list(levels)), mcr_kw=mcr_for_eiv(index, dwt_t, speed_kn))


def with_check_digit(number):
    return 10 * number + sum(int(digit) * (7 - at) for at, digit in enumerate(str(number))) % 10


def test_a_small_fleet_is_listed_first_with_the_failing_ships_on_top(tmp_path):
    said = studied(tmp_path, named({"Ada": 0.8, "O'Zed \x1b[2J": 1.25, "Bea": 0.997, "Cy": 1.1}))
    assert said.own_ships.headings == ["Ship", "Type", "EEDI", "EEXI"]
    assert [(cells[0][:5], cells[2]) for cells in said.own_ships.rows.values()] == [
        ("Cy", "fails phase 1 by 10% (EIV)"),
        ("O'Zed", "fails phase 1 by 25% (EIV)"),
        ("Ada", "passes phase 1 by 20% (EIV)"),
        ("Bea", "passes phase 1 by <1% (EIV)"),
    ]
    table = said.summary[: said.summary.index("•")]
    assert "Ada" in table and "\x1b" not in table
    assert "2 of 4 tankers fail the phase that binds them: Cy and O'Zed" in said.found["compliance"].claim


def test_two_ships_are_named_and_not_counted(tmp_path):
    ships = named({"Ada": 1.2, "Bea": 1.2}).with_columns(attained_eedi=pl.Series([1.5, None]))
    claim = studied(tmp_path, ships).found["compliance"].claim
    assert claim == "In the phase that binds each, Ada passes on a certified EEDI and Bea fails on the EIV."


def test_a_ship_stands_beside_the_line_of_its_peers(tmp_path):
    said = studied(tmp_path, named({f"Ship {at}": 0.8 for at in range(20)} | {"Odd": 1.2}), default_baselines=["line"])
    assert said.own_ships.headings[-1] == "Peers by design"
    # The outlier filter leaves it out of the line.
    assert next(iter(said.own_ships.rows.values()))[-1] == "+50% among 20"
    assert "speed" not in " ".join(said.own_ships.notes)


def test_ships_that_only_a_surface_can_judge(tmp_path):
    """IMO's ro-ro line needs the hull's dimensions, which these lack. Their dates put them in phase 1."""
    ships = in_phase_1(planted_fleet(n_series=25)).with_columns(ship_type=pl.lit("roro_cargo"))
    said = studied(tmp_path, ships, default_baselines=["imo", "surface"])
    assert said.found["failures"].claim.startswith("No ship could be judged in its own phase, but")
    assert "also allows for the ship's speed" in " ".join(said.own_ships.notes)


@pytest.mark.parametrize("own_file_first", [True, False])
def test_a_small_file_comes_before_the_eu_s_ships_beside_its_peers(tmp_path, monkeypatch, own_file_first):
    """The first ship emits 50% more than the line of the 200 for its cargo, and the second 30% less."""
    random = np.random.default_rng(0)
    numbers = [with_check_digit(900_000 + at) for at in range(200)]
    cargo_t = np.exp(random.uniform(np.log(10_000), np.log(100_000), 200))
    eeoi = 12_000 * cargo_t**-0.7 * np.array([1.5, 0.7, *np.resize([0.9, 0.95, 1, 1.05, 1.1], 198)])
    reports = pl.DataFrame(
        {
            "IMO Number": numbers,
            "Name": [f"Ship {at}" for at in range(200)],
            "Ship type": "Oil tanker",
            "Reporting Period": 2023,
            "Technical efficiency": "Not Applicable",
            "Total CO₂ emissions [m tonnes]": eeoi * cargo_t * 50_000 / 1e6,
            "Annual average CO₂ emissions per distance [kg CO₂ / n mile]": eeoi * cargo_t / 1e3,
            "Annual average CO₂ emissions per transport work (mass) [g CO₂ / m tonnes · n miles]": eeoi,
        }
    )
    own = named({"Ship 0": 0.8, "Ship 1": 0.8}).drop("ship_id").with_columns(imo_number=pl.Series(numbers[:2]))
    said = studied(tmp_path, *([own, reports] if own_file_first else [reports, own]), default_baselines=["imo"])
    assert said.own_ships.title == f"2 ships in {0 if own_file_first else 1}.csv"
    peers = {cells[0]: cells[-1] for cells in said.own_ships.rows.values()}
    assert [cell[0] for cell in peers.values()] == ["E", "A"]
    for name, gap_pct in (("Ship 0", 50), ("Ship 1", -30)):
        assert numbers_in(peers[name]) == [2023, pytest.approx(gap_pct, abs=1), 200]
    assert said.keys[0] == "compliance"
    assert len(said.keys) > 1

    # A run so small that every ship is listed does not credit them all to the small file.
    monkeypatch.setattr(own_ships, "MOST_SHIPS_ALONE", 200)
    with opened(said.workspace) as run:
        assert own_ships.own_ships(run).title == "200 ships in this run"


def test_under_a_line_for_each_group_a_ships_peers_are_its_group(tmp_path):
    subtypes = pl.Series(["Crude Oil Tanker"] * 17 + ["Products Tanker"] * 12)
    ships = named({f"Ship {at:02}": 0.8 for at in range(29)}).with_columns(ship_type=subtypes)
    said = studied(tmp_path, ships, default_baselines=["line"], fit={"group_by": "subtype"})
    assert [cells[-1].split(" among ")[1] for cells in said.own_ships.rows.values()] == ["17"] * 17 + ["12"] * 12
    assert "own group" in " ".join(said.own_ships.notes)
