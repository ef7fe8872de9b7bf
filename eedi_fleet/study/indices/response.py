"""How a ship's CO2 per hour follows its MCR, which is all that the speed loophole needs to know of an index."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eedi_fleet.rules import attained
from eedi_fleet.rules.arrays import Floats, Values
from eedi_fleet.rules.operation import LEAST_MCR_WITH_HOTEL_LOAD_KW, MOST_MCR_WITHOUT_TABLE_KW
from eedi_fleet.study.indices.profile import ModeEmissions
from eedi_fleet.study.settings.indices import IndexSettings


class PowerResponse(NamedTuple):
    """At m times the MCR, the CO2 is multiplied by the lower of two pieces, one for each P_AE rule:

        large_engine_ratio · m + fixed_share        small_engine_ratio · m + small_engine_fixed_share

    The fields are columns of `design_indices`, and each is an array or one value for all ships.
    """

    # NaN where the response is unknown.
    fixed_share: Values = np.nan
    large_engine_ratio: Values = np.nan
    small_engine_ratio: Values = np.nan
    # NaN stands for 0, which then takes no room.
    small_engine_fixed_share: Values = np.nan
    # The pieces hold between these. NaN sets no limit.
    lowest_mcr_kw: Values = np.nan
    highest_mcr_kw: Values = np.nan

    def unknown_where(self, unknown: Values) -> "PowerResponse":
        return self._replace(fixed_share=np.where(unknown, np.nan, self.fixed_share))

    def at(self, rows: np.ndarray) -> "PowerResponse":
        return PowerResponse(*(field[rows] if isinstance(field, np.ndarray) else field for field in self))


def formula_response(mcr_kw: Floats, main_g_kwh: Values, auxiliary_g_kwh: Values) -> PowerResponse:
    """Of an index that has main engines at 75% of MCR, P_AE by its formula, and nothing else."""
    return _response(mcr_kw, attained.main_power_kw(mcr_kw) * main_g_kwh, auxiliary_g_kwh)


def profile_response(mcr_kw: Floats, modes: Sequence[ModeEmissions], settings: IndexSettings) -> PowerResponse:
    """Each auxiliary load follows the P_AE formula, is a fixed power, or comes from a table that has steps in MCR."""
    proportional_g_h, constant_g_h, formula_g_kwh = np.zeros(len(mcr_kw)), np.zeros(len(mcr_kw)), 0.0
    lowest_kw, highest_kw = np.full(len(mcr_kw), np.nan), np.full(len(mcr_kw), np.nan)

    def step_at(step_kw: float, is_above: Values) -> None:
        np.fmax(lowest_kw, step_kw, out=lowest_kw, where=is_above)
        np.fmin(highest_kw, step_kw, out=highest_kw, where=~np.asarray(is_above))

    for mode in modes:
        in_port = mode.condition == "port"
        auxiliary = settings.auxiliary_port_kw if in_port else settings.auxiliary_sea_kw
        boiler = settings.boiler_port_kw if in_port else settings.boiler_sea_kw
        proportional_g_h += mode.time_share * mode.main_g_h
        constant_g_h += mode.time_share * mode.boiler_g_h
        if auxiliary == "formula":
            formula_g_kwh += mode.time_share * settings.carbon_factor * settings.sfc_ae_g_kwh
        else:
            is_share_of_mcr = (auxiliary == "table") & (mcr_kw <= MOST_MCR_WITHOUT_TABLE_KW)
            proportional_g_h += mode.time_share * mode.auxiliary_g_h * is_share_of_mcr
            constant_g_h += mode.time_share * mode.auxiliary_g_h * ~is_share_of_mcr
        if auxiliary == "table":
            step_at(MOST_MCR_WITHOUT_TABLE_KW, mcr_kw > MOST_MCR_WITHOUT_TABLE_KW)
        if "table" in (auxiliary, boiler):
            step_at(LEAST_MCR_WITH_HOTEL_LOAD_KW, mcr_kw >= LEAST_MCR_WITH_HOTEL_LOAD_KW)
    response = _response(mcr_kw, proportional_g_h, formula_g_kwh, constant_g_h)
    return response._replace(lowest_mcr_kw=lowest_kw, highest_mcr_kw=highest_kw)


def _response(
    mcr_kw: Floats, proportional_g_h: Values, formula_g_kwh: Values, constant_g_h: Values = 0.0
) -> PowerResponse:
    total_g_h = proportional_g_h + attained.auxiliary_power_kw(mcr_kw) * formula_g_kwh + constant_g_h
    at_mcr_g_h = mcr_kw * formula_g_kwh
    return PowerResponse(
        fixed_share=(attained.LARGE_ENGINE_AUXILIARY_KW * formula_g_kwh + constant_g_h) / total_g_h,
        large_engine_ratio=(proportional_g_h + attained.LARGE_ENGINE_AUXILIARY_SHARE * at_mcr_g_h) / total_g_h,
        small_engine_ratio=(proportional_g_h + attained.SMALL_ENGINE_AUXILIARY_SHARE * at_mcr_g_h) / total_g_h,
        small_engine_fixed_share=constant_g_h / total_g_h if np.any(constant_g_h) else np.nan,
    )
