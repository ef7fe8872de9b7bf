"""Every reason why a ship-year can have no rating, as a one-byte code with its words."""

from enum import IntEnum, auto

from eedi_fleet.rules import cii
from eedi_fleet.study.settings.measured import MeasuredSettings


class Reason(IntEnum):
    NONE = 0
    NO_PEERS = auto()
    TYPE_NOT_COVERED = auto()
    TOO_SMALL_FOR_CII = auto()
    NO_CO2 = auto()
    NO_DISTANCE = auto()
    TOO_FEW_MILES = auto()
    TOO_MANY_MILES = auto()
    NO_DEADWEIGHT = auto()
    NO_GROSS_TONNAGE = auto()
    NO_CARGO = auto()
    TOO_LITTLE_CARGO = auto()
    TOO_FEW_PASSENGERS = auto()
    TOO_MUCH_CARGO = auto()
    TOO_MANY_PASSENGERS = auto()
    OTHER_CARGO_UNIT = auto()
    NO_SPEED = auto()
    NO_REDUCTION = auto()
    NO_CURVE = auto()


def reason_words(settings: MeasuredSettings) -> list[str | None]:
    """The words of each code, at its position."""
    words = {
        Reason.NO_PEERS: "ships of other or unknown types are too unlike each other to share a curve",
        Reason.TYPE_NOT_COVERED: "the CII does not cover this ship type",
        Reason.TOO_SMALL_FOR_CII: f"the CII does not cover ships under {cii.MIN_GROSS_TONNAGE:,} GT",
        Reason.NO_CO2: "no CO2 for the year",
        Reason.NO_DISTANCE: "no distance for the year",
        Reason.TOO_FEW_MILES: f"sailed under {settings.min_distance_nm:,.10g} nautical miles",
        Reason.TOO_MANY_MILES: f"sailed over {settings.max_distance_nm:,.10g} nautical miles, which is not credible",
        Reason.NO_DEADWEIGHT: "no deadweight",
        Reason.NO_GROSS_TONNAGE: "no gross tonnage, which this ship type goes by",
        Reason.NO_CARGO: "no transport work for the year",
        Reason.TOO_LITTLE_CARGO: f"mean cargo under {settings.min_cargo:,.10g}",
        Reason.TOO_FEW_PASSENGERS: f"fewer than {settings.min_passengers:,.10g} passengers aboard on average",
        Reason.TOO_MUCH_CARGO: f"mean cargo over {settings.max_cargo:,.10g}, which is not credible",
        Reason.TOO_MANY_PASSENGERS: f"more than {settings.max_passengers:,.10g} passengers aboard on average",
        Reason.OTHER_CARGO_UNIT: "cargo is counted in another unit than for most ships of this type and year",
        Reason.NO_SPEED: "no mean speed",
        Reason.NO_REDUCTION: "IMO has set no CII reduction for this year; give one in measured.cii_reductions_pct",
        Reason.NO_CURVE: "the baseline has no curve for this ship type and year",
    }
    return [words[reason] if reason else None for reason in Reason]
