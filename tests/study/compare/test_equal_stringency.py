import numpy as np
import polars as pl
import pytest

from tests.fleets import arrays, planted_fleet, reference_fit, stored, tables
from tests.study.compare.simulation import TYPOS, untidy_fleet

FLEET = planted_fleet(seed=3, n_series=300, noise=0.04)


def lines(a, c=0.488, e=0):
    return {"lines": {"tanker": {"a": a, "c": c, "e": e}}}


@pytest.fixture(scope="module")
def query(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("equal"), FLEET, {"baselines": {"a_fifth_lower": lines(0.8 * 1218.8)}})


def over_phase_1(form):
    dwt_t, speed_kn, index = arrays(FLEET)
    fit = {"a": 1218.8, "c": 0.488, "e": 0} if form == "imo" else reference_fit(dwt_t, speed_kn, index, form)
    return index / (0.9 * fit["a"] * dwt_t ** -fit["c"] * speed_kn ** fit["e"])


@pytest.mark.slow
@pytest.mark.parametrize("view, current", [("equal_stringency", "line"), ("equal_stringency_imo", "imo")])
def test_the_ships_that_change_are_those_that_the_two_curves_order_differently(query, view, current):
    fails, over = over_phase_1(current) > 1, over_phase_1("surface")
    scaled_fails = np.argsort(np.argsort(-over)) < fails.sum()
    [row] = query(f"FROM {view} WHERE baseline = 'surface' AND phase = 1").to_dicts()
    assert (row["current_baseline"], row["n_common"], row["n_failing_current"]) == (current, 300, fails.sum())
    assert ((over > row["scale"]) == scaled_fails).all()
    assert (row["n_failing_unscaled"], row["n_differing_unscaled"]) == ((over > 1).sum(), ((over > 1) != fails).sum())
    named = query(f"FROM {view}_ships WHERE baseline = 'surface' AND phase = 1")
    for way, ships, word in (("failing", scaled_fails & ~fails, "slow"), ("passing", fails & ~scaled_fails, "fast")):
        assert sorted(named.filter(change=f"newly_{way}")["ship_id"]) == FLEET["ship_id"].filter(ships).to_list()
        assert (row[f"n_newly_{way}"], row[f"newly_{way}_are"]) == (ships.sum(), word)
        assert row[f"newly_{way}_speed_kn"] == pytest.approx(FLEET["speed_kn"].filter(ships).mean())


def test_a_gap_in_failures_parts_into_level_and_form(query):
    imo, surface = over_phase_1("imo"), over_phase_1("surface")
    level = np.exp(np.log(imo / surface).mean())
    counts = [(over > 1).sum() for over in (imo, surface * level, surface, imo / level)]
    found = query(
        """SELECT level_gap_pct, n_gap_from_form, n_gap_from_level, n_gap_from_level_alone
        FROM equal_stringency_imo WHERE baseline = 'surface' AND phase = 1"""
    )
    assert found.row(0) == pytest.approx((100 * (level - 1), *np.diff(counts[:3]), counts[3] - counts[0]))
    level_ships = ((counts[2] - counts[1]) + (counts[3] - counts[0])) / 2
    split = query(
        "SELECT n_due_to_level, n_due_to_shape FROM equal_stringency_imo WHERE baseline = 'surface' AND phase = 1"
    )
    assert split.row(0) == (level_ships, counts[2] - counts[0] - level_ships)


def test_a_curve_that_is_stricter_by_some_per_cent_is_that_far_below(query):
    found = query("SELECT DISTINCT round(stricter_pct, 6) FROM equal_stringency_imo WHERE baseline = 'a_fifth_lower'")
    assert found.item() == 20


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_baselines_that_differ_only_in_level_change_no_verdict(seed):
    ships = untidy_fleet(seed) if seed % 2 else planted_fleet(seed, most_sisters=6)
    factors = {"far_lower": 0.3, "lower": 0.9, "higher": 1.07, "far_higher": 3}
    moved = {name: lines(1218.8 * factor) for name, factor in factors.items()}
    found = tables(ships, default_baselines=["imo"], baselines=moved)["scaled_pairs"]
    for name, factor in factors.items():
        pairs = found.filter(baseline=name)
        assert pairs["n_differing_unscaled"].sum() > 0
        assert pairs.select("current_baseline", "n_changing", "n_gap_from_form").rows() == [("imo", 0, 0)] * 4
        np.testing.assert_allclose(pairs["scale"], 1 / factor)


def test_a_typo_does_not_hide_who_changes():
    pairs = tables(untidy_fleet(0, typo=TYPOS["speed a tenth"]), default_baselines=["line", "surface"])["scaled_pairs"]
    assert pairs.filter(phase=0).select("newly_failing_are", "newly_passing_are").row(0) == ("slow", "fast")


def test_a_steeper_line_newly_fails_the_large_ships():
    found = tables(FLEET, default_baselines=["imo"], baselines={"steep": lines(12_000, c=0.69)})["scaled_pairs"]
    assert found.filter(phase=0).select("newly_failing_are", "newly_passing_are").row(0) == ("large", "small")


@pytest.mark.slow
def test_sisters_on_the_limit_change_together(tmp_path):
    # Under `flat` the five sisters are the worst ships, and IMO's line fails two others.
    dwt_t, index = [25_000] * 5 + [200_000, 250_000, 60_000], [8.0] * 5 + [4.0, 3.9, 3.0]
    ships = pl.DataFrame({"ship_id": list("ABCDEFGH"), "ship_type": "tanker", "dwt_t": dwt_t, "reported_index": index})
    config = {"index": "reported", "default_baselines": ["imo"], "baselines": {"flat": lines(5, c=0)}}
    query = stored(tmp_path, ships, config)
    found = query("SELECT n_failing_current, n_newly_failing, n_newly_passing FROM equal_stringency WHERE phase = 0")
    assert found.row(0) == (2, 0, 2)
    assert sorted(query("FROM equal_stringency_ships WHERE phase = 0")["ship_id"]) == ["F", "G"]


@pytest.mark.slow
def test_the_sides_are_compared_on_the_ships_that_both_assess(tmp_path):
    ships = FLEET.with_columns(
        reported_index=arrays(FLEET)[2], speed_kn=pl.when(pl.int_range(pl.len()) >= 100).then("speed_kn")
    )
    query = stored(tmp_path, ships, {"index": "reported"})
    [row] = query("FROM side_by_side_failures WHERE phase = 1").to_dicts()
    assert [row[f"{side}_{count}"] for count in ("n_assessed", "left_out") for side in ("current", "proposed")] == [
        200,
        200,
        100,
        0,
    ]
    assert row["current_n_failing"] == (over_phase_1("line")[100:] > 1).sum()
