import polars as pl

from tests.fleets import notes, tables


def test_ships_without_particulars_draw_one_short_warning_and_no_caveat():
    found = tables(pl.DataFrame({"ship_type": ["tanker", "cruise", "other"], "reported_index": 5.0}))
    [warning] = notes(found, "warning")
    assert warning.startswith("No ship could be assessed")
    assert "deadweight, power and speed" in warning
    assert "\n" not in warning
    assert notes(found, "caveat") == []


def test_missing_data_is_named_before_ships_that_the_rule_leaves_out():
    ships = pl.DataFrame({"ship_type": ["tanker", "other", "other"], "dwt_t": 50_000.0, "mcr_kw": 9_000.0})
    [warning] = notes(tables(ships), "warning")
    assert "for 1 ship: no speed" in warning


def test_an_index_that_no_ship_has_draws_no_caveat():
    assert notes(tables(pl.DataFrame({"ship_type": ["tanker"], "dwt_t": 50_000.0})), "caveat") == []


def test_a_baseline_with_lines_for_one_type_is_not_blamed_on_the_data():
    ships = pl.DataFrame(
        {"ship_type": ["tanker", *["bulk_carrier"] * 3], "dwt_t": 50e3, "mcr_kw": 9e3, "speed_kn": 14.0}
    )
    own = {"default_baselines": [], "baselines": {"own": {"lines": {"tanker": {"a": 1000, "c": 0.5}}}}}
    assert notes(tables(ships, **own), "warning") == []
    [warning] = notes(tables(ships, default_baselines=["imo", "line"]), "warning")
    assert "under the refitted line: a fit needs 10 ships" in warning
