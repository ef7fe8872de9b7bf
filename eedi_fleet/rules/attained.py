"""The attained EEDI formula and its powers. MEPC.364(79) section 2."""

from typing import NamedTuple

import numpy as np

from eedi_fleet.rules.arrays import Values

MAIN_ENGINE_LOAD = 0.75

SMALL_ENGINE_AUXILIARY_SHARE = 0.05
LARGE_ENGINE_AUXILIARY_SHARE = 0.025
LARGE_ENGINE_AUXILIARY_KW = 250.0


class Emissions(NamedTuple):
    """The four terms of the numerator, in g CO2/h."""

    main: Values
    auxiliary: Values
    shaft_motors: Values = 0.0
    innovative: Values = 0.0

    @property
    def total(self) -> Values:
        return self.main + self.auxiliary + self.shaft_motors - self.innovative


def main_power_kw(mcr_kw: Values) -> Values:
    """P_ME, 75% of MCR (2.2.5.1)."""
    return MAIN_ENGINE_LOAD * mcr_kw


def auxiliary_power_kw(mcr_kw: Values, shaft_motor_kw: Values = 0.0) -> Values:
    """P_AE from ΣMCR and ΣP_PTI (2.2.5.6). Its two lines cross at 10,000 kW, and the lower one applies."""
    propulsion_kw = mcr_kw + shaft_motor_kw / MAIN_ENGINE_LOAD
    return np.minimum(
        SMALL_ENGINE_AUXILIARY_SHARE * propulsion_kw,
        LARGE_ENGINE_AUXILIARY_SHARE * propulsion_kw + LARGE_ENGINE_AUXILIARY_KW,
    )


def efficiency_index(emissions: Emissions, capacity: Values, speed_kn: Values, capacity_factor: Values = 1.0) -> Values:
    """The index in g CO2/(t·nm). `capacity_factor` is the product f_i · f_c · f_l · f_w · f_m (2.1)."""
    return emissions.total / (capacity_factor * capacity * speed_kn)
