"""The stored tables with a row for each ship."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from eedi_fleet.columns.frames import TablePart, from_columns
from eedi_fleet.columns.ships import NUMBERED_SHIPS, PROFILE_EMISSIONS
from eedi_fleet.rules.minimum_power import minimum_power_kw
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.indices.compute import Index
from eedi_fleet.study.indices.profile import profile_emissions
from eedi_fleet.study.settings.study import IMO
from eedi_fleet.study.tables.compact import fold_identical_rows, fold_verdicts, index_of_designs
from eedi_fleet.study.verdicts.judged import JudgedFleet

_GRAMS_PER_TONNE = 1e6


def ship_tables(judged: JudgedFleet) -> Iterator[TablePart]:
    fleet = judged.fleet
    patterns, pattern_no = fold_verdicts(fleet, judged.baselines)
    hulls, designs = fold_identical_rows(_ships(judged, pattern_no))
    yield from (patterns, hulls, designs)
    for name in fleet.settings.used_indices:
        yield index_of_designs(designs.frame, name, judged.indices[name])
        yield from _profile_emissions(fleet, name, judged.indices[name])


def _ships(judged: JudgedFleet, pattern_no: pl.Series) -> pl.DataFrame:
    fleet, eiv = judged.fleet, judged.indices["eiv"]
    eiv_values = eiv.values if eiv.corrected is None else np.where(np.isnan(eiv.corrected), eiv.values, eiv.corrected)
    imo = next((one for one in judged.baselines if fleet.settings.all_baselines[one.name].form == IMO), None)
    return from_columns(
        NUMBERED_SHIPS,
        {
            **fleet.ships.to_dict(),
            **judged.own_phases._asdict(),
            **judged.eexi._asdict(),
            "design_no": None,
            "pattern_no": pattern_no,
            "imo_reference_value": imo and imo.reference,
            "imo_early_reference_value": imo and imo.early_reference,
            "eiv": eiv_values,
            "attained_eedi": judged.indices["attained"].values,
            "size": fleet.ships[fleet.size_column],
            "sister_series": fleet["series"] + fleet["ship_no"][0],
            "minimum_power_kw": minimum_power_kw(fleet.ship_type, fleet["dwt_t"]),
            **{f"reduction_{phase}_pct": values for phase, values in enumerate(judged.requirements.reductions_pct)},
        },
    )


def _profile_emissions(fleet: Fleet, name: str, index: Index) -> Iterator[TablePart]:
    """Each mode's emissions, if `name` is a profile index that covers this fleet."""
    settings = fleet.settings.all_indices[name]
    if settings.kind != "profile" or fleet.ship_type not in settings.ship_types:
        return
    for mode in profile_emissions(fleet, settings):
        columns = {
            "index_name": name,
            "ship_no": fleet["ship_no"],
            "condition": mode.condition,
            "engine_load": mode.load,
            "time_share": mode.time_share,
            "mode_speed_kn": mode.speed_kn,
            "main_co2_t_h": mode.main_g_h / _GRAMS_PER_TONNE,
            "auxiliary_co2_t_h": mode.auxiliary_g_h / _GRAMS_PER_TONNE,
            "boiler_co2_t_h": mode.boiler_g_h / _GRAMS_PER_TONNE,
        }
        yield TablePart(PROFILE_EMISSIONS, from_columns(PROFILE_EMISSIONS, columns).filter(~np.isnan(index.values)))
