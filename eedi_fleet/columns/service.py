"""Tables that set what ships were designed to emit against what they emitted in service."""

from eedi_fleet.columns import keys
from eedi_fleet.columns.declaration import Column, Table
from eedi_fleet.columns.limits import with_limits
from eedi_fleet.columns.register import YEARS_AS_READ

ALL_TYPES = "all"
ANY_KIND = "any"
UNSTATED_KIND = "unstated"

(YEAR,) = YEARS_AS_READ.pick("year")
MEASURED_INDEX = Column("index_name", "VARCHAR", "The measured index: eeoi or aer")

_SHIP_TYPE = Column("ship_type", "VARCHAR", f"The ship type, or '{ALL_TYPES}' for the ships of every type together")
_N_SERIES = Column("n_series", "BIGINT", "Independent observations among n_ships: known sister ships count as one")


def _median(name: str, ratio: str) -> tuple[Column, ...]:
    return (
        Column(name, "DOUBLE", f"Median over the ships of {ratio}"),
        Column(f"{name}_low", "DOUBLE", f"Lower end of the confidence interval of {name}; empty with too few ships"),
        Column(f"{name}_high", "DOUBLE", f"Upper end of the confidence interval of {name}; empty with too few ships"),
    )


MEASURED_OVER_STATED = Table(
    "measured_over_stated",
    with_limits(
        "One row per ship type, year, measured index and kind of stated index: how many times its stated index a ship "
        "emitted. An EEOI counts the cargo aboard and a stated index a full ship, so empty miles raise the ratio.",
        "measured_over_stated",
    ),
    (
        keys.SHIP_TYPE,
        YEAR,
        MEASURED_INDEX,
        Column("reported_kind", "VARCHAR", f"What the ships state: EIV, EEDI, EEXI or {UNSTATED_KIND}"),
        keys.N_SHIPS,
        _N_SERIES,
        *_median("ratio", "measured / stated index. An AER is first put on the capacity that the stated index uses"),
    ),
)

YEAR_CHANGES = Table(
    "year_changes",
    with_limits(
        "One row per ship type, pair of years, measured index and pair of stated kinds: how the same ships changed, "
        f"beside the change in what they state. Rows whose kinds are '{ANY_KIND}' hold all the ships.",
        "year_changes",
    ),
    (
        keys.SHIP_TYPE,
        Column("from_year", "INTEGER", "The earlier year"),
        Column("to_year", "INTEGER", "The later year"),
        MEASURED_INDEX,
        Column("from_kind", "VARCHAR", f"Stated in the earlier year: EIV, EEDI, EEXI, {UNSTATED_KIND} or {ANY_KIND}"),
        Column("to_kind", "VARCHAR", f"Stated in the later year: EIV, EEDI, EEXI, {UNSTATED_KIND} or {ANY_KIND}"),
        keys.N_SHIPS,
        _N_SERIES,
        *_median("measured_ratio", "the later measured index / the earlier"),
        Column("n_stating", "BIGINT", "Of n_ships, those that state an index in both years"),
        *_median("stated_ratio", "the later stated index / the earlier"),
        Column("n_speeds", "BIGINT", "Of n_ships, those whose mean speeds in the two years can be compared"),
        *_median("speed_ratio", "the later mean speed / the earlier"),
    ),
)

EEDI_AGAINST_EIV = Table(
    "eedi_against_eiv",
    with_limits(
        "One row per ship type and pair of years: the ships that stated an EIV in the first and an EEDI in the second.",
        "eedi_against_eiv",
    ),
    (
        _SHIP_TYPE,
        *YEAR_CHANGES.pick("from_year", "to_year"),
        keys.N_SHIPS,
        _N_SERIES,
        *_median("ratio", "the later EEDI / the earlier EIV"),
    ),
)

PROFILE_AGAINST_AER = Table(
    "profile_against_aer",
    with_limits(
        "One row per operating-profile index, ship type and year: the measured AER over that index, which is worked "
        "out from power, speed and deadweight. A ratio of 1 means that the index has the level right.",
        "profile_against_aer",
    ),
    (
        Column("index_name", "VARCHAR", "Name of the operating-profile index"),
        keys.SHIP_TYPE,
        YEAR,
        keys.N_SHIPS,
        _N_SERIES,
        *_median("ratio", "measured AER / operating-profile index"),
        *_median("eiv_ratio", "measured AER / EIV, for comparison"),
    ),
)

VIEWS = (MEASURED_OVER_STATED, YEAR_CHANGES, EEDI_AGAINST_EIV, PROFILE_AGAINST_AER)
