"""The phase that binds each ship, as far as its dates tell."""

from typing import NamedTuple

import numpy as np

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.phases import BEFORE_EEDI, own_phase
from eedi_fleet.rules.ship_types import OTHER
from eedi_fleet.study.fleet.outcomes import Mask
from eedi_fleet.study.fleet.ships import Fleet

_FAR_FUTURE = np.datetime64("9999-01-01")


class OwnPhases(NamedTuple):
    # NaN where the dates reach no phase.
    own_phase: Floats
    own_phase_is_lower_bound: Mask | None


def own_phases(fleet: Fleet) -> OwnPhases:
    if fleet.ship_type == OTHER:
        return OwnPhases(np.full(len(fleet), np.nan), None)
    contract, keel = fleet["contract_date"], fleet["keel_date"]
    earliest, latest = fleet.delivery_span
    phase = own_phase(fleet.ship_type, fleet["dwt_t"], contract, keel, earliest)
    # The highest phase that the unknown dates allow: a contract signed as late as the day of delivery.
    latest = np.where(np.isnat(latest), _FAR_FUTURE, latest)
    latest_contract = np.where(np.isnat(contract) & np.isnat(keel), latest, contract)
    highest = own_phase(fleet.ship_type, np.nan_to_num(fleet["dwt_t"], nan=np.inf), latest_contract, keel, latest)
    return OwnPhases(np.where(phase == BEFORE_EEDI, np.nan, phase), highest > phase)
