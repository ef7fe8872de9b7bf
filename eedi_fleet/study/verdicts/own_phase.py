"""The phase that binds each ship, as far as its dates tell."""

from typing import NamedTuple

import numpy as np
import polars as pl

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.phases import BEFORE_EEDI, own_phase
from eedi_fleet.rules.ship_types import OTHER
from eedi_fleet.study.fleet.outcomes import Mask
from eedi_fleet.study.fleet.ships import Fleet

_FAR_FUTURE = np.datetime64("9999-01-01")
_DECIDERS = ["contract", "keel", "delivery", "build_year", None]


class OwnPhases(NamedTuple):
    # NaN where the dates reach no phase.
    own_phase: Floats
    # Whether the missing dates could put a ship in a later phase, and in an earlier one. Both may hold.
    own_phase_is_lower_bound: Mask | None
    own_phase_is_upper_bound: Mask | None
    own_phase_decided_by: pl.Series | None


def own_phases(fleet: Fleet) -> OwnPhases:
    """A blank contract date is an unknown contract. The keel date stands in, and the bounds show the risk."""
    if fleet.ship_type == OTHER:
        return OwnPhases(np.full(len(fleet), np.nan), None, None, None)
    contract, keel = fleet["contract_date"], fleet["keel_date"]
    earliest, latest = fleet.delivery_span
    has_contract, has_keel = ~np.isnat(contract), ~np.isnat(keel)
    by_order = own_phase(fleet.ship_type, fleet["dwt_t"], contract, keel, None)
    by_delivery = own_phase(fleet.ship_type, fleet["dwt_t"], None, None, earliest)
    phase = np.maximum(by_order, by_delivery)

    # An unknown contract may have been signed as late as the next known date, or years before it.
    latest = np.where(np.isnat(latest), _FAR_FUTURE, latest)
    latest_contract = np.select([has_contract, has_keel], [contract, keel], latest)
    highest = own_phase(fleet.ship_type, np.nan_to_num(fleet["dwt_t"], nan=np.inf), latest_contract, None, latest)
    lowest = np.where(has_contract, phase, by_delivery)

    order_decides = by_order == phase
    decides = [
        has_contract & order_decides,
        has_keel & order_decides,
        ~np.isnat(fleet["delivery_date"]),
        ~np.isnat(earliest),
    ]
    decider = pl.Series(_DECIDERS).gather(np.select(decides, range(len(decides)), len(decides)))
    return OwnPhases(np.where(phase == BEFORE_EEDI, np.nan, phase), highest > phase, lowest < phase, decider)
