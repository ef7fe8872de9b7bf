import hashlib

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet import InputError, compute_indices, read_register
from eedi_fleet.examples.sample import synthetic_register, write_sample


@pytest.fixture(scope="module")
def register(tmp_path_factory):
    path = tmp_path_factory.mktemp("sample") / "fleet.csv"
    write_sample(path, 20_000, seed=0)
    return read_register(path)


def test_the_seed_decides_the_ships():
    assert_frame_equal(synthetic_register(500, 1), synthetic_register(500, 1))
    assert not synthetic_register(500, 1).equals(synthetic_register(500, 2))


@pytest.mark.parametrize("n_ships", [1, 2, 17, 333])
def test_exactly_as_many_ships_as_asked(n_ships):
    assert synthetic_register(n_ships, 0)["ship_id"].n_unique() == n_ships


@pytest.mark.slow
def test_it_is_labelled_and_has_no_imo_numbers(register):
    assert register.ships["synthetic"].all()
    assert register.ships["name"].str.starts_with("Synthetic").all()
    assert register.ships["imo_number"].count() == 0


@pytest.mark.slow
def test_it_looks_like_a_fleet(register):
    assert register.warnings == []
    ships = compute_indices(register.ships)
    assert ships["ship_type"].n_unique() == 13
    assert 2 < len(ships) / ships["sister_series"].n_unique() < 4
    assert 0.01 < ships["speed_kn"].null_count() / len(ships) < 0.04
    tankers = ships.filter(ship_type="tanker").with_columns(
        speed=pl.col("speed_kn") / (8.1358 * pl.col("dwt_t") ** 0.05383),
        power=pl.col("mcr_kw") / (22.8415 * pl.col("dwt_t") ** 0.55826),
        over_line=pl.col("eiv") / (1218.8 * pl.col("dwt_t") ** -0.488),
    )
    older, newer = tankers.filter(pl.col("build_year") < 2009), tankers.filter(pl.col("build_year") > 2019)
    np.testing.assert_allclose(older.select("speed", "power", "over_line").median().row(0), 1, atol=0.1)
    assert newer["over_line"].median() < 0.9 * older["over_line"].median()


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".parquet", ".xlsx"])
def test_every_format_holds_the_same_ships(tmp_path, suffix):
    paths = [tmp_path / "fleet.csv", tmp_path / f"fleet{suffix}"]
    for path in paths:
        write_sample(path, 200, 0)
    assert_frame_equal(*(read_register(path).ships.drop("source_file", "source_row") for path in paths))


def test_it_never_overwrites_a_real_register(tmp_path):
    path = tmp_path / "fleet.csv"
    path.write_text("name,ship_type,dwt_t\nMine,tanker,50000\n")
    with pytest.raises(InputError, match="not a synthetic register"):
        write_sample(path, 10, 0)
    assert "Mine" in path.read_text()


def test_the_default_register_is_the_one_that_the_first_release_wrote(tmp_path):
    write_sample(tmp_path / "fleet.csv", 5_000, 0, tmp_path / "years.csv")
    assert hashlib.sha256((tmp_path / "fleet.csv").read_bytes()).hexdigest().startswith("c41d495719931d3a")


@pytest.mark.slow
def test_yearly_figures_join_their_ships_and_look_like_service(tmp_path):
    files = [tmp_path / "fleet.csv", tmp_path / "years.csv"]
    write_sample(files[0], 2_000, 0, files[1])
    register = read_register(files)
    assert (register.warnings, len(register.ships), register.ships["synthetic"].all()) == ([], 2_000, True)
    years = register.ship_years.join(register.ships, on="ship_id")
    assert (years["year"] > years["build_year"]).all()
    bulk = years.filter(ship_type="bulk_carrier")
    aer = 1e6 * bulk["co2_t"] / (bulk["dwt_t"] * bulk["distance_nm"])
    # MEPC.353(78)'s line is the median of real bulk carriers.
    assert (aer / (4745 * bulk["dwt_t"] ** -0.622)).median() == pytest.approx(1, abs=0.15)
