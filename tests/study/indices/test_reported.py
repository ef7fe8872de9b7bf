import numpy as np
import polars as pl
import pytest

from eedi_fleet import assess
from tests.fleets import arrays, notes, planted_fleet, stored, tables

TANKER = {"ship_type": "tanker", "dwt_t": 100_000.0}
LATER_EEXI = {"reported_index": 3.0, "reported_kind": "EEXI"}
LATER_EEDI = {"reported_index": 4.0, "reported_kind": "EEDI"}
ALL_KINDS = ["EIV", "EEDI", "unstated"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stated", "kinds", "expected"),
    [
        (LATER_EEXI | {"reported_eedi": 4.0, "reported_eiv": 5.0}, ALL_KINDS, 4.0),
        (LATER_EEXI | {"reported_eiv": 5.0}, ALL_KINDS, 5.0),
        (LATER_EEXI | {"reported_eedi": 4.0, "reported_eiv": 5.0}, ["EIV"], 5.0),
        (LATER_EEDI | {"reported_eiv": 5.0}, ALL_KINDS, 4.0),
        (LATER_EEDI | {"reported_eiv": 5.0}, ["EIV"], 5.0),
        (LATER_EEDI, ALL_KINDS, 4.0),
        ({"reported_index": 6.0}, ALL_KINDS, 6.0),
        (LATER_EEDI, ["EIV"], "reported_kinds"),
        (LATER_EEXI, ALL_KINDS, "is an EEXI"),
        ({}, ALL_KINDS, "no reported index"),
    ],
)
def test_which_statement_is_judged(stated, kinds, expected):
    config = {"index": "reported", "default_baselines": ["imo"], "indices": {"reported": {"reported_kinds": kinds}}}
    row = assess(pl.DataFrame([TANKER | stated]), config=config).row(0, named=True)
    assert expected in row["reason"] if isinstance(expected, str) else row["index_value"] == expected


@pytest.mark.slow
def test_a_later_files_eexi_leaves_the_earlier_eiv_to_the_study(tmp_path):
    for name, stated in (("earlier", "5.0,EIV"), ("later", "3.0,EEXI")):
        (tmp_path / f"{name}.csv").write_text(
            f"ship_id,ship_type,dwt_t,reported_index,reported_kind\nA,tanker,100000,{stated}\n"
        )
    query = stored(tmp_path, [tmp_path / "earlier.csv", tmp_path / "later.csv"], {"index": "reported"})
    assert query("SELECT index_value FROM indices").item() == 5.0
    assert query("SELECT eexi, basis FROM eexi").row(0) == (3.0, "reported")


def mixed(share_with_eedi, eedi_over_eiv):
    """Tankers with c = 0.6, of which some state an EEDI. The share is a function of a ship's rank in size, 0 to 1."""
    ships = planted_fleet(n_series=400).sort("dwt_t")
    has_eedi = np.random.default_rng(1).random(400) < share_with_eedi(np.linspace(0, 1, 400))
    index = arrays(ships)[2] * np.where(has_eedi, eedi_over_eiv, 1)
    ships = ships.with_columns(reported_index=index, reported_kind=np.where(has_eedi, "EEDI", "EIV"))
    return tables(ships, index="reported")


def test_eedis_on_the_larger_ships_draw_one_warning_with_the_true_c():
    found = mixed(lambda rank: rank, 0.8)
    [warning] = notes(found, "warning")
    without, with_mix = (float(word.rstrip(",")) for word in warning.split() if word.startswith("0."))
    assert with_mix in found["baselines"]["c"].round(3)
    assert with_mix - without == pytest.approx(-np.log(0.8) / np.log(300 / 21), abs=0.02)
    assert "indices.reported.reported_kinds" in warning


@pytest.mark.slow
@pytest.mark.parametrize(("share", "level"), [(lambda rank: rank, 1.0), (lambda _: 0.5, 0.8)], ids=["level", "spread"])
def test_a_mix_that_leaves_c_alone_is_only_a_caveat(share, level):
    found = mixed(share, level)
    assert notes(found, "warning") == []
    assert any("mixes kinds" in caveat for caveat in notes(found, "caveat"))
