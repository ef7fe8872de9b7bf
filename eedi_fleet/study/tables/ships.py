"""The stored tables with a row for each ship."""

from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from eedi_fleet.columns.frames import Row, TablePart, from_columns
from eedi_fleet.columns.ships import NUMBERED_SHIPS, PROFILE_EMISSIONS
from eedi_fleet.judging import PHASES
from eedi_fleet.rules.fuels import GRAMS_PER_TONNE
from eedi_fleet.rules.minimum_power import minimum_power_kw
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.indices.compute import DIMENSIONS, Index, correction_factors
from eedi_fleet.study.indices.profile import profile_emissions
from eedi_fleet.study.tables.compact import fold_identical_rows, fold_verdicts, index_of_designs
from eedi_fleet.study.verdicts.judged import JudgedFleet
from eedi_fleet.study.verdicts.own_phase import OwnPhases
from eedi_fleet.study.verdicts.requirements import Requirements


def ship_tables(judged: JudgedFleet) -> Iterator[TablePart]:
    fleet = judged.fleet
    patterns, pattern_no = fold_verdicts(fleet, judged.baselines)
    hulls, designs = fold_identical_rows(_numbered_ships(judged, pattern_no))
    yield from (patterns, hulls, designs)
    for name in fleet.settings.used_indices:
        yield index_of_designs(designs.frame, name, judged.indices[name], for_loophole=fleet.settings.compare.enabled)
        yield from _profile_emissions(fleet, name, judged.indices[name])


def described_ships(fleet: Fleet, indices: Mapping[str, Index], requirements: Requirements, phases: OwnPhases) -> Row:
    """The columns of the view `ships`."""
    eiv = indices["eiv"]
    factors, _ = correction_factors(fleet, fleet["speed_kn"])
    has_dimensions = ~fleet.lacks(*DIMENSIONS)
    return {
        **fleet.ships.to_dict(),
        **phases._asdict(),
        "eiv": np.where(np.isnan(eiv.for_imo_line), eiv.values, eiv.for_imo_line),
        "attained_eedi": indices["attained"].values,
        "size": fleet.ships[fleet.size_column],
        "sister_series": fleet["series"] + fleet["ship_no"][0],
        "minimum_power_kw": minimum_power_kw(fleet.ship_type, fleet["dwt_t"]),
        **{f"reduction_{phase}_pct": requirements.reductions_pct[phase] for phase in PHASES},
        "hull_power_factor": np.where(has_dimensions, factors.power, np.nan) if np.ndim(factors.power) else None,
        "hull_capacity_factor": factors.capacity if np.ndim(factors.capacity) else None,
        "eiv_with_ropax_power": None if eiv.ropax_power_ratio is None else eiv.for_imo_line * eiv.ropax_power_ratio,
    }


def _numbered_ships(judged: JudgedFleet, pattern_no: pl.Series) -> pl.DataFrame:
    imo = judged.under_imo_line
    columns = {
        **described_ships(judged.fleet, judged.indices, judged.requirements, judged.own_phases),
        **judged.own_verdicts._asdict(),
        **judged.eexi._asdict(),
        "design_no": None,
        "pattern_no": pattern_no,
        "imo_reference_value": imo.reference if imo else None,
        "imo_early_reference_value": imo.early_reference if imo else None,
    }
    return from_columns(NUMBERED_SHIPS, columns)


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
            "main_co2_t_h": mode.main_g_h / GRAMS_PER_TONNE,
            "auxiliary_co2_t_h": mode.auxiliary_g_h / GRAMS_PER_TONNE,
            "boiler_co2_t_h": mode.boiler_g_h / GRAMS_PER_TONNE,
        }
        yield TablePart(PROFILE_EMISSIONS, from_columns(PROFILE_EMISSIONS, columns).filter(~np.isnan(index.values)))
