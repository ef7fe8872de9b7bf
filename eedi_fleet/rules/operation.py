"""A ship in service: part-load consumption, speed, and auxiliary and boiler loads. Fourth IMO GHG Study 2020."""

from typing import NamedTuple

import numpy as np

from eedi_fleet.rules.arrays import Values
from eedi_fleet.rules.attained import MAIN_ENGINE_LOAD, SMALL_ENGINE_AUXILIARY_SHARE
from eedi_fleet.rules.bands import band_value
from eedi_fleet.rules.tables import table

BOILER_SFC_G_KWH = 340.0
# The study counts no main-engine fuel below this share of MCR.
LOWEST_COUNTED_LOAD = 0.07
# A small engine has no hotel load, and the next size up has auxiliaries in proportion to its MCR.
LEAST_MCR_WITH_HOTEL_LOAD_KW = 150.0
MOST_MCR_WITHOUT_TABLE_KW = 500.0


class Mode(NamedTuple):
    condition: str
    load: float
    share: float


def sfc_load_factor(load: Values) -> Values:
    """Main-engine SFC over its base value, at `load` as a fraction of MCR from 0.07 to 1 (equation 10)."""
    return 0.455 * load**2 - 0.710 * load + 1.280


def speed_ratio(load: Values, draught_ratio: Values) -> Values:
    """Speed over the reference speed, from power ∝ draught^(2/3) · speed³ (equation 8)."""
    return np.cbrt(load / MAIN_ENGINE_LOAD) * draught_ratio ** (-2 / 9)


def hotel_power_kw(ship_class: str, dwt_t: Values, mcr_kw: Values, at_berth: bool) -> tuple[Values, Values]:
    """Auxiliary engine and boiler power at berth or at sea, for a class of `hotel_loads.toml` (table 17)."""
    bands = table("hotel_loads")[ship_class]
    place = "berth" if at_berth else "sea"
    auxiliary_kw = band_value(bands, f"auxiliary_{place}", dwt_t)
    auxiliary_kw = np.where(mcr_kw <= MOST_MCR_WITHOUT_TABLE_KW, SMALL_ENGINE_AUXILIARY_SHARE * mcr_kw, auxiliary_kw)
    has_hotel_load = np.asarray(mcr_kw) >= LEAST_MCR_WITH_HOTEL_LOAD_KW
    return auxiliary_kw * has_hotel_load, band_value(bands, f"boiler_{place}", dwt_t) * has_hotel_load


def tanker_profile(name: str) -> list[Mode]:
    """The modes of the `handysize`, `aframax` or `suezmax` profile of Ančić et al. Shares are not normalised."""
    profiles = table("operating_profiles")
    aframax = [Mode(**mode) for mode in profiles["aframax"]]
    if name == "aframax":
        return aframax
    split = profiles["splits"][name]
    totals = {condition: sum(mode.share for mode in aframax if mode.condition == condition) for condition in split}
    return [mode._replace(share=mode.share * split[mode.condition] / totals[mode.condition]) for mode in aframax]
