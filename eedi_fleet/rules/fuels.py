"""The fuels of MEPC.364(79), 2.2.1."""

from typing import NamedTuple

from eedi_fleet.rules.tables import table

GRAMS_PER_TONNE = 1e6


class Fuel(NamedTuple):
    lcv_kj_kg: float
    carbon_factor: float


FUELS = {name: Fuel(**values) for name, values in table("fuels").items()}
