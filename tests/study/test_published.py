"""The bundled studies against the figures that their papers print."""

import numpy as np
import polars as pl
import pytest

from eedi_fleet.examples.sample import synthetic_register
from tests.fleets import arrays, reference_fit, stored
from tests.support import ROOT

PUBLISHED_SHIPS = ROOT / "data" / "published_ships.csv"

# Greece, EE-WG 1/2/7, tables 2 to 4: deadweight, EEDI (old), current baseline, EEDI (new), alt. baseline.
GREECE = [
    (28_074, 7.480, 7.168, 7.445, 7.309),
    # The paper prints 5.337 for the alt. baseline; its own formula gives 5.537.
    (51_484, 5.493, 5.256, 5.467, 5.537),
    (75_952, 4.356, 4.308, 4.335, 4.432),
    (92_175, 4.233, 3.901, 4.213, 3.969),
    (181_376, 3.037, 2.759, 3.021, 2.849),
    (5_279, 18.469, 20.112, 18.381, 17.809),
    (32_574, 7.879, 7.615, 7.841, 7.925),
    (72_024, 5.263, 4.986, 5.237, 5.281),
    (107_754, 4.000, 4.021, 3.980, 4.110),
    (156_643, 3.581, 3.294, 3.563, 3.428),
    (305_815, 2.643, 2.305, 2.629, 2.465),
    (19_156, 25.271, 25.336, 25.146, 25.006),
    (35_108, 21.197, 22.220, 21.087, 22.929),
    (50_581, 21.465, 20.531, 21.350, 21.756),
    (82_542, 20.015, 18.464, 19.907, 18.845),
]


@pytest.fixture(scope="module")
def greece(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("greece"), PUBLISHED_SHIPS, "greece-2010")


@pytest.mark.slow
@pytest.mark.parametrize(("dwt_t", "old", "current", "new", "alternate"), GREECE)
def test_greece_tables_2_to_4(greece, dwt_t, old, current, new, alternate):
    rows = greece(f"FROM assessments JOIN ships USING (ship_id) WHERE dwt_t = {dwt_t} AND phase = 0")
    danish, greek = (
        rows.row(by_predicate=pl.col("baseline") == name, named=True) for name in ("denmark", "greece_alternate")
    )
    assert danish["index_value"] == pytest.approx(old, rel=3e-4)
    assert danish["reference_value"] == pytest.approx(current, rel=5e-3)
    assert greek["index_value"] == greek["eiv"] == pytest.approx(new, rel=3e-4)
    assert greek["reference_value"] == pytest.approx(alternate, rel=5e-4)
    assert greek["verdict"] == ("fail" if new > alternate else "pass")


@pytest.mark.slow
def test_rens_bulk_carrier_has_an_eiv_of_5_63(tmp_path):
    query = stored(tmp_path, PUBLISHED_SHIPS)
    assert query("SELECT eiv FROM ships WHERE dwt_t = 38800").item() == pytest.approx(5.63, abs=0.005)
    assert query("FROM row_problems").is_empty()


@pytest.mark.slow
def test_imos_fit_takes_ten_years_of_seven_types(tmp_path):
    query = stored(tmp_path, synthetic_register(4_000, seed=1), "imo-2011")
    assert query("SELECT count(*) FROM baselines WHERE baseline = 'line'").item() == 7
    sample = query("FROM ships WHERE ship_type = 'tanker' AND build_year BETWEEN 1999 AND 2008 AND eiv IS NOT NULL")
    expected = reference_fit(*arrays(sample), "line")
    found = query("SELECT a, c FROM baselines WHERE baseline = 'line' AND ship_type = 'tanker'").row(0)
    assert found == pytest.approx((expected["a"], expected["c"]), rel=1e-8)


@pytest.mark.slow
def test_ancics_tables_4_and_5(tmp_path):
    query = stored(tmp_path, synthetic_register(4_000, seed=1), "ancic-tankers")
    tankers = query("FROM ships JOIN profile_shares USING (ship_id)")
    older = tankers.filter(pl.col("build_year").is_between(1999, 2008))
    newer = tankers.filter(pl.col("delivery_date").is_between(pl.date(2009, 1, 1), pl.date(2015, 6, 30)))
    surface = reference_fit(*arrays(older)[:2], older["index_value"].to_numpy(), "surface")

    curves = query("FROM side_by_side_curves WHERE ship_type = 'tanker' ORDER BY parameter")
    assert curves["current_value"].to_list() == [1218.8, 0.488, 0, None]
    np.testing.assert_allclose(curves["proposed_value"], [surface[name] for name in ("a", "c", "e", "r2")], rtol=1e-8)

    dwt_t, speed_kn, eiv = arrays(newer)
    over_line = eiv / (1218.8 * dwt_t**-0.488)
    over_surface = newer["index_value"].to_numpy() / (surface["a"] * dwt_t ** -surface["c"] * speed_kn ** surface["e"])
    failures = query("SELECT COLUMNS('_n_') FROM side_by_side_failures WHERE ship_type = 'tanker' ORDER BY phase")
    assert failures.rows() == [
        (len(newer), (over_line > share).sum(), len(newer), (over_surface > share).sum())
        for share in (1, 0.9, 0.8, 0.7)
    ]
