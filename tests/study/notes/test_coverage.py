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
    assert "for 1: no speed" in warning
