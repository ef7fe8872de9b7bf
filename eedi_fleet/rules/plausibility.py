"""What real ships look like, for the register reader and the ship file alike. These limits are ours, not IMO's."""

from collections.abc import Iterable

from eedi_fleet.rules.arrays import Values
from eedi_fleet.rules.eexi import average_mcr_kw, average_speed_kn

# What a seagoing ship can have, whatever its type. The power is that of all main engines.
RANGES: dict[str, tuple[float, float]] = {
    "dwt_t": (100, 600_000),
    "gross_tonnage": (100, 500_000),
    "mcr_kw": (100, 150_000),
    "speed_kn": (4, 50),
    "length_m": (10, 500),
    "breadth_m": (3, 130),
    "draught_m": (0.5, 35),
    "displacement_m3": (100, 750_000),
}
BUILD_YEARS = (1910, 2050)

# The types whose speed and power follow deadweight, which in turn exceeds their gross tonnage.
CARGO_TYPES = (
    "bulk_carrier",
    "tanker",
    "containership",
    "general_cargo",
    "gas_carrier",
    "refrigerated_cargo",
    "combination_carrier",
)
# IMO's averages say little about smaller ships.
MIN_COMPARABLE_DWT_T = 4_000
# No cargo ship carries this many tonnes per gross ton, and no cruise ship so few.
DWT_PER_GT = (0.02, 4)
# A cargo ship with less deadweight per gross ton may have the two swapped.
SWAPPED_TONNAGE = 0.8
# Of cargo ships. Real ones lie between about 0.07 and 2.
KW_PER_DWT = (0.02, 10)
# A speed in km/h, taken for knots, is 1.85 times too high.
KMH_SPEED_RATIO = 1.5

# The share of the fuel's energy that an engine turns into work. The best two-stroke engines reach about 0.57.
ENGINE_EFFICIENCY = (0.28, 0.60)
STEAM_EFFICIENCY = (0.15, 0.42)
IMPOSSIBLE_EFFICIENCY = 0.70

_KJ_PER_KWH = 3600


def speed_over_average(ship_type: str, size: Values, speed_kn: Values) -> Values:
    """The speed over that of IMO's average ship of this type and size (DWT; GT for cruise ships)."""
    return speed_kn / average_speed_kn(ship_type, size)


def power_over_average(ship_type: str, size: Values, mcr_kw: Values, speed_ratio: Values) -> Values:
    """The MCR over what IMO's average ship would need at `speed_ratio` times its own speed, by the cube law."""
    return mcr_kw / average_mcr_kw(ship_type, size) / speed_ratio**3


def thermal_efficiency(burnt: Iterable[tuple[Values, Values]]) -> Values:
    """The share of the energy that becomes work, from the SFC in g/kWh and LCV in kJ/kg of each fuel burnt at once."""
    return _KJ_PER_KWH / sum(sfc_g_kwh * lcv_kj_kg / 1000 for sfc_g_kwh, lcv_kj_kg in burnt)
