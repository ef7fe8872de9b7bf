"""Ro-ro ships, whose EIV has corrections of its own. The ferries are invented."""

import numpy as np
import polars as pl
import pytest

from eedi_fleet.store.memory import view_of
from tests.fleets import FERRY, eiv, tables

FROUDE = 0.5144 * 22 / (9.81 * 175) ** 0.5
F_J = 1 / (FROUDE**2.5 * (175 / 27.5) ** 0.75 * (27.5 / 6.5) ** 0.75 * 175 / 18_500 ** (1 / 3))
F_C = (5_500 / 35_000 / 0.25) ** -0.8
NO_COMPARISONS = {"compare": {"enabled": False}}


def corrected_eiv(auxiliary_kw):
    return 3.1144 * (F_J * 190 * 19_500 + 215 * auxiliary_kw) / (F_C * 5_500 * 22)


def note(found, topic):
    [row] = found["notes"].filter(topic=topic).to_dicts()
    return row


@pytest.mark.slow
def test_the_verdicts_that_imos_own_auxiliary_power_would_turn_are_marked():
    found = tables(pl.DataFrame([FERRY]), default_baselines=["imo"], **NO_COMPARISONS)
    ours, imos = corrected_eiv(900), corrected_eiv(0.866 * 35_000**0.732)
    rows = view_of(found, "assessments", "phase")
    assert rows["index_value"][1] == pytest.approx(ours)
    assert ours < rows["required_value"][1] < rows["required_value"][2] < imos
    assert rows["verdict"].to_list() == ["not_applicable", "pass", "pass", "fail"]
    assert rows["turned_by_ropax_power"].to_list() == [False, True, True, False]
    assert view_of(found, "ship_results", "ship_id").select("verdict", "turned_by_ropax_power").row(0) == ("pass", True)
    warning = note(found, "ropax_power")
    assert f"{100 * (imos / ours - 1):.0f}% higher, which turns a verdict on 1 ship." in warning["message"]
    assert warning["ship_types"] == "roro_passenger"
    assert "too low" in note(found, "index")["message"]
    assert "overstates" not in note(found, "index")["message"]


def test_a_certified_ferry_is_not_marked():
    found = tables(pl.DataFrame([FERRY | {"reported_eedi": 25.0}]), default_baselines=["imo"], **NO_COMPARISONS)
    assert view_of(found, "ship_results", "ship_id").select("verdict", "turned_by_ropax_power").row(0) == (
        "pass",
        False,
    )


def test_a_fitted_roro_line_is_said_to_be_on_another_scale_than_imos():
    scale = np.linspace(0.9, 1.1, 11)
    ferries = pl.DataFrame(FERRY | {"dwt_t": 5_500 * scale, "gross_tonnage": 35_000 * scale})
    both = note(tables(ferries, default_baselines=["imo", "line"], **NO_COMPARISONS), "roro_lines")
    assert f"{eiv(5_500, 26_000, 22) / corrected_eiv(900):.1f} times as high" in both["message"]
    assert tables(ferries, default_baselines=["line"], **NO_COMPARISONS)["notes"].filter(topic="roro_lines").is_empty()
