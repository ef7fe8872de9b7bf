"""Dual-fuel engines. MEPC.364(79), 2.2.1. By MEPC.410(84), the "gas" may be any second fuel."""

import numpy as np

from eedi_fleet.rules.arrays import Values
from eedi_fleet.rules.fuels import FUELS
from eedi_fleet.rules.tables import table

PRIMARY_GAS_SHARE = 0.5
ALCOHOLS = ("methanol", "ethanol")


def tank_defaults(fuel: str) -> dict[str, float]:
    """The default `density_kg_m3` and `filling_rate` of a fuel's tank; empty where there are none."""
    return table("fuel_tanks").get(fuel, {})


def tank_energy_kj(fuel: str, volume_m3: Values, density_kg_m3: Values, filling_rate: Values) -> Values:
    """The energy that a fuel tank holds."""
    return volume_m3 * density_kg_m3 * FUELS[fuel].lcv_kj_kg * filling_rate


def gas_availability(total_kw: Values, dual_fuel_kw: Values, gas_kj: Values, liquid_kj: Values) -> Values:
    """f_DFgas. The powers are sums of P_ME and P_AE. The cap at 1 is not confirmed from IMO's text."""
    return np.minimum(1.0, total_kw / dual_fuel_kw * gas_kj / (gas_kj + liquid_kj))


def gas_weight(availability: Values) -> Values:
    """The weight of gas mode in an engine's C_F · SFC: 1 where gas is the primary fuel, else f_DFgas."""
    return np.where(availability >= PRIMARY_GAS_SHARE, 1.0, availability)[()]
