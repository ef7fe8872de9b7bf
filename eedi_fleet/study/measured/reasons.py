"""Every reason why a ship-year can have no rating, as a one-byte code with its words."""

from enum import IntEnum, auto

from eedi_fleet.judging import MOST_CO2_PER_FUEL
from eedi_fleet.rules import cii
from eedi_fleet.study.settings.measured import MeasuredSettings

# An index this many times above or below its curve is more likely a slip than a ship.
FARTHEST_FROM_CURVE = 10


class Reason(IntEnum):
    NONE = 0
    NO_PEERS = auto()
    TYPE_NOT_COVERED = auto()
    TOO_SMALL_FOR_CII = auto()
    INCOMPLETE_YEAR = auto()
    NO_CO2 = auto()
    NO_CO2_AT_BERTH = auto()
    NO_CO2_UNDER_WAY = auto()
    NO_CO2E = auto()
    NO_FUEL = auto()
    NO_DISTANCE = auto()
    TOO_FEW_MILES = auto()
    TOO_MANY_MILES = auto()
    NO_DEADWEIGHT = auto()
    NO_GROSS_TONNAGE = auto()
    NO_GROSS_TONNAGE_AS_SIZE = auto()
    NO_CARGO = auto()
    TOO_LITTLE_CARGO = auto()
    TOO_FEW_PASSENGERS = auto()
    TOO_MUCH_CARGO = auto()
    TOO_MANY_PASSENGERS = auto()
    OTHER_CARGO_UNIT = auto()
    NO_SPEED = auto()
    NO_REDUCTION = auto()
    NO_OWN_REDUCTION = auto()
    NO_CURVE = auto()
    NO_BASE_CURVE = auto()
    OTHER_SCOPE = auto()
    SPEED_REDEFINED = auto()
    IMPOSSIBLE_CO2 = auto()
    FAR_FROM_CURVE = auto()
    # The ship has a row of each scope for this year, and the baseline takes the other. No view shows this one.
    SUPERSEDED = auto()


def reason_words(settings: MeasuredSettings) -> list[str | None]:
    """The words of each code, at its position."""
    words = {
        Reason.NO_PEERS: "ships of other or unknown types are too unlike each other to share a curve",
        Reason.TYPE_NOT_COVERED: "the CII does not cover this ship type",
        Reason.TOO_SMALL_FOR_CII: f"the CII does not cover ships under {cii.MIN_GROSS_TONNAGE:,} GT",
        Reason.INCOMPLETE_YEAR: "the figures cover only part of the year",
        Reason.NO_CO2: "no CO2 for the year",
        Reason.NO_CO2_AT_BERTH: "no CO2 at berth for the year, so that under way is unknown",
        Reason.NO_CO2_UNDER_WAY: "the CO2 at berth is all of the year's CO2, or more",
        Reason.NO_CO2E: "no CO2 equivalent for the year; the EU's files give it from 2024",
        Reason.NO_FUEL: "no tonnes of fuel for the year",
        Reason.NO_DISTANCE: "no distance for the year",
        Reason.TOO_FEW_MILES: f"sailed under {settings.min_distance_nm:,.10g} nautical miles",
        Reason.TOO_MANY_MILES: f"sailed over {settings.max_distance_nm:,.10g} nautical miles, which is not credible",
        Reason.NO_DEADWEIGHT: "no deadweight",
        Reason.NO_GROSS_TONNAGE: "no gross tonnage, which this ship type goes by",
        Reason.NO_GROSS_TONNAGE_AS_SIZE: "no gross tonnage, which this baseline goes by",
        Reason.NO_CARGO: "no transport work for the year",
        Reason.TOO_LITTLE_CARGO: f"mean cargo under {settings.min_cargo:,.10g}",
        Reason.TOO_FEW_PASSENGERS: f"fewer than {settings.min_passengers:,.10g} passengers aboard on average",
        Reason.TOO_MUCH_CARGO: f"mean cargo over {settings.max_cargo:,.10g}, which is not credible",
        Reason.TOO_MANY_PASSENGERS: f"more than {settings.max_passengers:,.10g} passengers aboard on average",
        Reason.OTHER_CARGO_UNIT: "cargo is counted in another unit than for most ships of this type and year",
        Reason.NO_SPEED: "no mean speed",
        Reason.NO_REDUCTION: "IMO has set no CII reduction for this year; give one in measured.cii_reductions_pct",
        Reason.NO_OWN_REDUCTION: "the baseline's reductions_pct leaves out this year",
        Reason.NO_CURVE: "the baseline has no curve for this ship type and year",
        Reason.NO_BASE_CURVE: "the baseline has no curve for this ship type in its base year",
        Reason.OTHER_SCOPE: "figures for EU voyages only and for a whole year cannot be compared under this baseline",
        Reason.SPEED_REDEFINED: "the EU redefined time at sea between this year and the base year",
        Reason.IMPOSSIBLE_CO2: f"over {MOST_CO2_PER_FUEL} t of CO2 for each tonne of fuel, which no fuel gives",
        Reason.FAR_FROM_CURVE: f"over {FARTHEST_FROM_CURVE} times its curve, or under 1/{FARTHEST_FROM_CURVE} of it",
    }
    return [None if reason in (Reason.NONE, Reason.SUPERSEDED) else words[reason] for reason in Reason]
