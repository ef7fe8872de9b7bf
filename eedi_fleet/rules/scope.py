"""Which ships the EEDI and the EEXI cover at all. MARPOL Annex VI regulation 19."""

from enum import IntEnum

import numpy as np

from eedi_fleet.rules.arrays import Values
from eedi_fleet.rules.ship_types import MIN_GROSS_TONNAGE, NON_CONVENTIONAL_TYPES, SHIP_TYPES


class Exemption(IntEnum):
    NONE = 0
    SHIP_TYPE = 1
    UNDER_400_GT = 2
    NON_CONVENTIONAL = 3
    CONVENTIONAL_CRUISE = 4


def exemption(ship_type: str, gross_tonnage: Values, conventional: Values, non_conventional: Values) -> Values:
    """The first reason why the rule leaves a ship out, as an `Exemption`'s number.

    What is unknown exempts no ship: give NaN for an unknown tonnage, and False twice for an unknown propulsion.
    """
    reasons = {
        Exemption.SHIP_TYPE: ship_type not in SHIP_TYPES,
        Exemption.UNDER_400_GT: np.less(gross_tonnage, MIN_GROSS_TONNAGE),
        Exemption.NON_CONVENTIONAL: np.logical_and(non_conventional, ship_type not in NON_CONVENTIONAL_TYPES),
        Exemption.CONVENTIONAL_CRUISE: np.logical_and(conventional, ship_type == "cruise"),
    }
    return np.select(list(reasons.values()), list(reasons), Exemption.NONE)[()]
