from datetime import date

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eedi_fleet import assess, compute_indices
from eedi_fleet.rules.ship_types import SHIP_TYPES
from tests.fleets import FORMS, arrays, eiv, mcr_for_eiv, planted_fleet, reference_fit, stored

TANKER = {"ship_type": "tanker", "dwt_t": 100_000.0, "mcr_kw": 13_000.0, "speed_kn": 15.0}
HULL = {"length_m": 180.0, "breadth_m": 27.0, "draught_m": 7.0, "displacement_m3": 22_000.0}
RORO = {"ship_type": "roro_cargo", "dwt_t": 12_000.0, "mcr_kw": 18_000.0, "speed_kn": 21.0}
FUEL = {"sfc_me_g_kwh": 165, "sfc_ae_g_kwh": 220, "fuel": "diesel"}


def judged(ship, **config):
    return assess(pl.DataFrame([ship]), config={"default_baselines": ["imo"]} | config)


def indices(ship, **config):
    return compute_indices(pl.DataFrame([ship]), config=config).row(0, named=True)


def test_eiv_and_attained_eedi_of_imos_sample_technical_file():
    ship = indices({"ship_type": "bulk_carrier", "dwt_t": 150_000, "mcr_kw": 15_000, "speed_kn": 14.25} | FUEL)
    assert ship["eiv"] == pytest.approx(3.31019, abs=5e-6)
    assert ship["attained_eedi"] == pytest.approx(2.990392, abs=5e-7)


def test_a_containership_has_70_percent_in_its_index_and_all_of_it_in_the_line():
    row = judged(TANKER | {"ship_type": "containership"}).row(0, named=True)
    assert row["index_value"] == pytest.approx(eiv(70_000, 13_000, 15))
    assert row["reference_value"] == pytest.approx(17.22257, abs=5e-6)


def test_a_roro_ship_is_corrected_and_changes_line_in_phase_2():
    froude = 0.5144 * 21 / (9.81 * 180) ** 0.5
    f_j = 1 / (froude**2 * (180 / 27) ** 0.5 * (27 / 7) ** 0.75 * 180 / 22_000 ** (1 / 3))
    rows = judged(RORO | HULL)
    np.testing.assert_allclose(rows["index_value"], 3.1144 * (f_j * 190 * 13_500 + 215 * 700) / (12_000 * 21))
    expected = np.array([0.95 * 1405.15, 0.8 * 1686.17, 0.7 * 1686.17]) * 12_000**-0.498
    np.testing.assert_allclose(rows["required_value"][1:], expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("share_of_line", "verdicts"),
    [(1.001, "ffff"), (1, "pfff"), (0.9, "ppff"), (0.801, "ppff"), (0.799, "pppf"), (0.7, "pppp")],
)
def test_a_ship_fails_only_above_the_required_value(share_of_line, verdicts):
    mcr_kw = float(mcr_for_eiv(share_of_line * 1218.8 * 100_000**-0.488, 100_000, 15))
    assert "".join(verdict[0] for verdict in judged(TANKER | {"mcr_kw": mcr_kw})["verdict"]) == verdicts


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "verdict", "reason"),
    [
        ({"ship_type": "other"}, "not_applicable", "ship type"),
        ({"dwt_t": 3_999.0}, "not_applicable", "type and size"),
        ({"dwt_t": 3_999.0, "speed_kn": None}, "not_applicable", "type and size"),
        ({"gross_tonnage": 399}, "not_applicable", "400 GT"),
        ({"propulsion": "non_conventional"}, "not_applicable", "non-conventional"),
        ({"dwt_t": None}, "not_assessed", "no deadweight"),
        ({"mcr_kw": None}, "not_assessed", "no main engine power"),
        ({"speed_kn": None}, "not_assessed", "no speed"),
        ({"ship_type": "lng_carrier"}, "not_assessed", "not comparable"),
        ({"ship_type": "cruise", "gross_tonnage": 90_000}, "not_assessed", "not comparable"),
        ({"ship_type": "vehicle_carrier"}, "not_assessed", "no gross tonnage"),
        (RORO, "not_assessed", "ro-ro correction"),
    ],
)
def test_a_ship_with_no_pass_or_fail_has_its_reason(change, verdict, reason):
    row = judged(TANKER | change).row(2, named=True)
    assert row["verdict"] == verdict
    assert reason in row["reason"]
    assert row["margin_pct"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("dates", "verdict"),
    [
        ({"delivery_date": date(2009, 1, 1)}, "fail"),
        ({"delivery_date": date(2015, 6, 30)}, "fail"),
        ({"delivery_date": date(2015, 7, 1)}, "not_applicable"),
        ({"build_year": 2008}, "not_applicable"),
        ({"build_year": 2014}, "fail"),
        ({"build_year": 2015}, "not_assessed"),
        ({}, "not_assessed"),
    ],
)
def test_the_assessment_window_never_guesses_a_date(dates, verdict):
    window = {"delivered_from": date(2009, 1, 1), "delivered_before": date(2015, 7, 1)}
    assert judged(TANKER | dates, assess=window)["verdict"][3] == verdict


def test_flat_reductions_apply_at_every_size():
    rows = judged(TANKER | {"dwt_t": 3_000.0}, assess={"reductions_pct": [0, 5, 15, 40]})
    np.testing.assert_allclose(rows["required_value"], np.array([1, 0.95, 0.85, 0.6]) * 1218.8 * 3_000**-0.488)


@pytest.mark.parametrize(
    ("dates", "phase", "is_lower_bound"),
    [
        ({"contract_date": date(2016, 1, 1), "delivery_date": date(2018, 1, 1)}, 1, False),
        ({"delivery_date": date(2018, 1, 1)}, 0, True),
        ({"build_year": 2021}, 1, True),
        ({"build_year": 2005}, None, False),
        ({}, None, True),
    ],
)
def test_own_phase_says_when_it_is_only_a_lower_bound(dates, phase, is_lower_bound):
    ship = indices(TANKER | dates)
    assert (ship["own_phase"], ship["own_phase_is_lower_bound"]) == (phase, is_lower_bound)


@pytest.mark.slow
def test_a_type_and_line_of_the_users_own(tmp_path):
    (tmp_path / "tugs.csv").write_text(
        "name,ship_type,gross_tonnage,dwt_t,mcr_kw,speed_kn\nA,Harbour Tug,500,200,3000,12\n"
    )
    config = {
        "default_baselines": ["imo"],
        "ship_types": {"tug": {"names": ["harbour tug"], "size": "gross_tonnage"}},
        "baselines": {"port_rule": {"lines": {"tug": {"a": 900, "c": 0.2}}}},
    }
    rows = stored(tmp_path, tmp_path / "tugs.csv", config)("FROM assessments ORDER BY baseline, phase")
    assert rows["verdict"].to_list() == ["not_applicable"] * 4 + ["pass", "fail", "fail", "fail"]
    assert rows["reference_value"][4] == pytest.approx(900 * 500**-0.2)
    assert rows["index_value"][4] == pytest.approx(eiv(500, 3000, 12))


@pytest.mark.slow
def test_a_reported_eexi_is_judged_against_the_required_eexi_only(tmp_path):
    ships = pl.DataFrame(
        {
            "ship_id": list("ABCD"),
            "ship_type": "bulk_carrier",
            "dwt_t": [82_000, 82_000, 150_000, 150_000],
            "mcr_kw": [None, None, 15_000, 15_000],
            "speed_kn": [None, None, 14.25, None],
            "reported_index": [3.48, 3.49, None, None],
            "reported_kind": ["EEXI", "EEXI", None, None],
        }
    )
    query = stored(tmp_path, ships, {"index": "reported"})
    assert query("SELECT DISTINCT verdict FROM assessments").item() == "not_assessed"
    rows = query("FROM eexi ORDER BY ship_id")
    assert rows["verdict"].to_list() == ["pass", "fail", "fail", "fail"]
    assert rows["basis"].to_list() == ["reported", "reported", "estimated", "estimated_speed"]
    assert rows["required_eexi"][0] == pytest.approx(0.8 * 4.35704, abs=1e-5)
    co2_g_t_h = 3.114 * (190 * 11_250 + 215 * 625) / 150_000
    np.testing.assert_allclose(rows["eexi"][2:], [co2_g_t_h / 14.25, co2_g_t_h / 13.9880], rtol=1e-5)


@pytest.mark.slow
def test_failures_under_each_fitted_baseline_match_a_recount(tmp_path):
    ships = planted_fleet(seed=4, noise=0.2)
    query = stored(tmp_path, ships)
    dwt_t, speed_kn, index = arrays(ships)
    for form in FORMS:
        fit = reference_fit(dwt_t, speed_kn, index, form)
        reference = fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"]
        counts = query(f"SELECT n_failing FROM phase_counts WHERE baseline = '{form}' ORDER BY phase")
        assert counts["n_failing"].to_list() == [(index > share * reference).sum() for share in (1, 0.9, 0.8, 0.7)]


def maybe(low, high):
    return st.none() | st.floats(low, high)


ANY_SHIP = st.fixed_dictionaries(
    {
        "ship_type": st.sampled_from([*SHIP_TYPES, "other"]),
        "dwt_t": maybe(100, 400_000),
        "gross_tonnage": maybe(100, 200_000),
        "mcr_kw": maybe(100, 80_000),
        "speed_kn": maybe(6, 30),
        "reported_index": maybe(1, 50),
    }
)


@pytest.mark.slow
@settings(max_examples=20)
@given(st.lists(ANY_SHIP, min_size=1, max_size=15), st.sampled_from(["eiv", "attained", "reported", "profile"]))
def test_no_ship_vanishes_and_each_verdict_follows_from_its_row(ships, index):
    rows = assess(pl.DataFrame(ships), config={"index": index, "fit": {"min_ships": 4}})
    assert len(rows) == len(rows.unique(["baseline", "ship_id", "phase"])) == len(ships) * 7 * 4
    for row in rows.iter_rows(named=True):
        if row["verdict"] in ("pass", "fail"):
            assert (row["verdict"] == "fail") == (row["index_value"] > row["required_value"] * (1 + 1e-12))
        else:
            assert row["reason"]


@pytest.mark.parametrize(
    ("contract", "keel", "delivery", "true_phase", "shown"),
    [
        ("2014-06-01", "2015-09-01", "2016-06-01", 0, (1, "keel", False, True)),
        ("2015-01-15", "2015-05-01", "2016-06-01", 1, (0, "keel", True, False)),
        ("2012-06-01", "2013-09-01", "2014-06-01", None, (0, "keel", False, True)),
        ("2016-01-01", "2017-09-01", "2019-06-01", 1, (1, "keel", False, False)),
        ("2012-01-01", "2014-09-01", "2019-06-01", 1, (1, "delivery", False, False)),
        ("2019-01-01", "2020-03-01", "2021-06-01", 1, (1, "keel", True, False)),
        ("2003-01-01", "2004-03-01", "2005-06-01", None, (None, "keel", False, False)),
    ],
)
def test_a_blank_contract_date_is_an_unknown_contract(contract, keel, delivery, true_phase, shown):
    ship = TANKER | {"keel_date": date.fromisoformat(keel), "delivery_date": date.fromisoformat(delivery)}
    columns = ("own_phase", "own_phase_decided_by", "own_phase_is_lower_bound", "own_phase_is_upper_bound")
    blank, known = indices(ship), indices(ship | {"contract_date": date.fromisoformat(contract)})
    assert tuple(blank[name] for name in columns) == shown
    assert [known[name] for name in columns if name != "own_phase_decided_by"] == [true_phase, False, False]


def test_hiding_dates_moves_a_phase_only_in_a_direction_that_is_flagged():
    random, n_ships = np.random.default_rng(0), 4_000
    contract = np.datetime64("2010-01-01") + random.integers(0, 6_500, n_ships).astype("timedelta64[D]")
    keel = contract + random.integers(0, 1_200, n_ships).astype("timedelta64[D]")
    delivery = keel + random.integers(100, 900, n_ships).astype("timedelta64[D]")
    dates = {"contract_date": contract, "keel_date": keel, "delivery_date": delivery}
    ships = pl.DataFrame(TANKER | dates | {"ship_type": random.choice(["tanker", "cruise", "containership"], n_ships)})
    hidden = ships.with_columns(pl.when(pl.Series(random.random(n_ships) < 0.5)).then(name) for name in dates)
    true, found = compute_indices(ships), compute_indices(hidden)
    error = found["own_phase"].fill_null(-1) - true["own_phase"].fill_null(-1)
    for is_off, flag in ((error > 0, "own_phase_is_upper_bound"), (error < 0, "own_phase_is_lower_bound")):
        assert is_off.sum() > 50
        assert found[flag].filter(is_off).all()


@pytest.mark.slow
def test_a_cruise_ship_is_covered_unless_its_propulsion_is_known_to_be_conventional(tmp_path):
    cruise = {"ship_type": "cruise", "dwt_t": 9_000, "gross_tonnage": 100_000, "reported_index": 30.0}
    ships = pl.DataFrame(
        cruise | {"ship_id": f"{kind} {number}", "reported_kind": kind, "propulsion": propulsion}
        for kind in ("EEDI", "EEXI")
        for number, propulsion in enumerate(["conventional", "non_conventional", None])
    )
    query = stored(tmp_path, ships, {"index": "reported", "default_baselines": ["imo"]})
    for kind, view in (("EEDI", "(FROM assessments WHERE phase = 2)"), ("EEXI", "eexi")):
        rows = query(f"FROM {view} WHERE ship_id LIKE '{kind}%' ORDER BY ship_id")
        assert rows["verdict"].to_list() == ["not_applicable", "fail", "fail"]
        assert "only cruise ships with non-conventional propulsion" in rows["reason"][0]


@pytest.mark.slow
def test_a_types_own_phase_3_reduction_applies_where_phase_3_does():
    chosen = {"phase_3_reduction_pct": {"tanker": 34.5}}
    assert judged(TANKER, assess=chosen)["reduction_pct"].to_list() == [0, 10, 20, 34.5]
    assert judged(TANKER | {"dwt_t": 3_000.0}, assess=chosen)["verdict"][3] == "not_applicable"
    assert judged(TANKER | {"ship_type": "bulk_carrier"}, assess=chosen)["reduction_pct"][3] == 30


def test_imos_line_gives_back_a_stated_required_eedi_in_the_stated_phase():
    stated = {"stated_phase": 1, "stated_required_eedi": 12.5, "reported_eedi": 12.5}
    rows = judged(RORO | stated, index="reported")
    assert rows["required_value"][1] == pytest.approx(12.5)
    assert rows["verdict"][1] == "pass"
    assert rows["required_value"][2] == pytest.approx(12.5 / 0.95 * 0.8 * 1686.17 / 1405.15)
