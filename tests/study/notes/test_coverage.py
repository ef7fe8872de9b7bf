from datetime import date

import polars as pl
import pytest

from tests.fleets import notes, planted_fleet, tables


def test_ships_without_particulars_draw_one_short_warning_and_no_caveat():
    found = tables(pl.DataFrame({"ship_type": ["tanker", "cruise", "other"], "reported_index": 5.0}))
    [warning] = notes(found, "warning")
    assert warning.startswith("No ship could be assessed")
    assert "state indices, but no sizes" in warning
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
    assert "under the refitted line: no type has a curve. For bulk carriers, too few ships" in warning


def test_ships_with_nothing_are_told_all_that_they_need():
    [warning] = notes(tables(pl.DataFrame({"ship_type": ["tanker"]})), "warning")
    assert "deadweight, power and speed" in warning


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "fit", "cause"),
    [
        ({"speed_kn": None}, {}, "no ship has a speed"),
        ({"speed_kn": 14.0}, {}, "too little spread in speed"),
        ({"dwt_t": 50_000.0}, {}, "too little spread in size"),
        ({}, {"ship_types": ["bulk_carrier"]}, "fit.ship_types leaves this ship type out"),
        ({}, {"delivered_from": date(2030, 1, 1)}, "Only the ships that [fit] selects"),
    ],
)
def test_a_baseline_that_judges_no_ship_gives_its_true_cause(change, fit, cause):
    ships = planted_fleet(n_series=30).with_columns(reported_eedi=4.0).with_columns(**change)
    found = tables(ships, index="reported", default_baselines=["imo", "surface"], fit=fit, compare={"enabled": False})
    [warning] = found["notes"].filter(topic="idle_baselines").to_dicts()
    assert warning["gist"] == "No ship could be assessed under the size–speed surface."
    assert warning["kind"] == ("caveat" if cause == "no ship has a speed" else "warning")
    assert cause in warning["message"]


def test_a_run_whose_ships_have_binding_verdicts_does_not_say_that_none_was_assessed():
    ship = {"ship_type": "tanker", "dwt_t": 50_000.0, "reported_eedi": 5.0, "contract_date": date(2016, 1, 1)}
    [warning] = notes(tables(pl.DataFrame([ship]), index="eiv", default_baselines=["imo"]), "warning")
    assert "Only the view ship_results has verdicts" in warning


def test_imos_database_has_caveats_of_its_own_and_is_not_called_unverified():
    ships = planted_fleet(n_series=30).with_columns(reported_eedi=4.0, eedi_is_voluntary=False, mcr_is_derived=True)
    found = tables(ships, index="reported", default_baselines=["line"], compare={"enabled": False})["notes"]
    assert found["topic"].to_list() == ["synthetic", "derived_mcr", "built_to_the_rule"]
    assert found["ship_types"][-1] == "tanker"


def test_a_run_in_which_few_ships_have_an_eiv_is_told_of_the_indices_that_they_state():
    ships = pl.DataFrame({"ship_type": "tanker", "dwt_t": 50e3, "speed_kn": 14.0, "mcr_kw": [9e3, None, None, None]})
    quick = {"default_baselines": ["imo"], "compare": {"enabled": False}}
    [without] = notes(tables(ships, **quick), "warning")
    [stating] = notes(tables(ships.with_columns(reported_index=5.0), **quick), "warning")
    assert stating.startswith("Only 1 of the 4 ships")
    assert ("--index reported" in without, "--index reported" in stating) == (False, True)
