"""Shaft generators and shaft motors. MEPC.364(79), 2.2.5.2 and 2.2.5.3."""

import numpy as np

from eedi_fleet.rules.arrays import Values

SHAFT_MACHINE_LOAD = 0.75


def take_off_kw(rated_output_kw: Values, auxiliary_kw: Values) -> Values:
    """ΣP_PTO from the generators' rated electrical output, limited so that 75% of it is at most P_AE."""
    return np.minimum(SHAFT_MACHINE_LOAD * rated_output_kw, auxiliary_kw / SHAFT_MACHINE_LOAD)


def generator_supply_kw(take_off_kw: Values) -> Values:
    """The part of P_AE that shaft generators supply, which is charged at the main engines' C_F · SFC."""
    return SHAFT_MACHINE_LOAD * take_off_kw


def take_in_kw(rated_consumption_kw: Values, generator_efficiency: Values) -> Values:
    """ΣP_PTI from the motors' rated power consumption and the generators' mean efficiency."""
    return SHAFT_MACHINE_LOAD * rated_consumption_kw / generator_efficiency


def motor_shaft_power_kw(take_in_kw: Values, generator_efficiency: Values, motor_efficiency: Values) -> Values:
    """What ΣP_PTI adds to ΣP_ME on the shafts, at the power where V_ref is taken."""
    return take_in_kw * generator_efficiency * motor_efficiency
