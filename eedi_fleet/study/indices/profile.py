"""CO2 and speed in each mode of an operating profile, after Ančić et al."""

from typing import NamedTuple

import numpy as np
import polars as pl

from eedi_fleet.rules import operation
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.attained import MAIN_ENGINE_LOAD, auxiliary_power_kw
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.settings.indices import IndexSettings


class ModeEmissions(NamedTuple):
    condition: str
    load: float
    time_share: float
    speed_kn: Floats
    main_g_h: Floats
    auxiliary_g_h: Floats
    boiler_g_h: Floats


def profile_emissions(fleet: Fleet, settings: IndexSettings) -> list[ModeEmissions]:
    """Each mode's share of time, normalised, with every ship's speed and CO2 per hour in it."""
    modes = [operation.Mode(**mode.model_dump()) for mode in settings.modes] or operation.tanker_profile(
        settings.profile
    )
    total_share = sum(mode.share for mode in modes)
    hotel_kw = {in_port: _hotel_power_kw(fleet, settings, in_port) for in_port in (False, True)}
    result = []
    for mode in modes:
        draught_ratio = settings.ballast_draught_ratio if mode.condition == "ballast" else 1.0
        part_load = operation.sfc_load_factor(mode.load) / operation.sfc_load_factor(MAIN_ENGINE_LOAD)
        auxiliary_kw, boiler_kw = hotel_kw[mode.condition == "port"]
        result.append(
            ModeEmissions(
                mode.condition,
                mode.load,
                mode.share / total_share,
                speed_kn=fleet["speed_kn"] * operation.speed_ratio(mode.load, draught_ratio),
                main_g_h=settings.carbon_factor * settings.sfc_me_g_kwh * part_load * mode.load * fleet["mcr_kw"],
                auxiliary_g_h=settings.carbon_factor * settings.sfc_ae_g_kwh * auxiliary_kw,
                boiler_g_h=settings.carbon_factor * settings.sfc_boiler_g_kwh * boiler_kw,
            )
        )
    return result


def _hotel_power_kw(fleet: Fleet, settings: IndexSettings, in_port: bool) -> tuple[Floats, Floats]:
    def from_table(ship_class: str) -> Floats:
        return np.array(operation.hotel_power_kw(ship_class, fleet["dwt_t"], fleet["mcr_kw"], in_port))

    def chosen(setting: float | str, table_kw: Floats) -> Floats:
        if setting == "formula":
            return auxiliary_power_kw(fleet["mcr_kw"])
        return table_kw if setting == "table" else np.full(len(fleet), setting)

    if fleet.ship_type == "tanker":
        chemical = fleet.where(pl.col("subtype").str.contains("(?i)chem"))
        auxiliary_kw, boiler_kw = np.where(chemical, from_table("chemical_tanker"), from_table("oil_tanker"))
    else:
        auxiliary_kw, boiler_kw = from_table(fleet.ship_type)
    if in_port:
        return chosen(settings.auxiliary_port_kw, auxiliary_kw), chosen(settings.boiler_port_kw, boiler_kw)
    return chosen(settings.auxiliary_sea_kw, auxiliary_kw), chosen(settings.boiler_sea_kw, boiler_kw)
