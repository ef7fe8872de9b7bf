"""Warnings on settings that are valid, but probably not what was meant."""

import polars as pl
import pytest

from tests.fleets import notes, planted_fleet, tables


def test_a_group_names_its_subtypes_that_no_ship_has():
    ships = planted_fleet(n_series=30).with_columns(subtype=pl.lit("Crude Oil Tanker"))
    groups = {"crude": ["crude oil tanker", "Crude Oil Tankr"]}
    warnings = notes(tables(ships, default_baselines=["imo"], fit={"groups": groups}), "warning")
    assert "fit.groups.crude lists subtypes that no ship has: Crude Oil Tankr." in warnings


@pytest.mark.parametrize(("share", "n_warnings"), [(0.65, 1), (0.7, 0)])
def test_imos_line_on_another_capacity_than_it_was_fitted_at(share, n_warnings):
    ships = planted_fleet(n_series=30).with_columns(ship_type=pl.lit("containership"))
    indices = {"mine": {"kind": "eiv", "container_capacity_share": share}}
    warnings = notes(tables(ships, default_baselines=["imo"], index="mine", indices=indices), "warning")
    assert sum(f"judges containerships at {share:.0%} of deadweight" in text for text in warnings) == n_warnings
