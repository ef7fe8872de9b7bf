"""Why a verdict or a curve may mislead. The findings, `explain`, `calibrate` and the page share these sentences."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from eedi_fleet.columns.keys import FEW_SERIES
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.stored import Row, StoredRun, total, where
from eedi_fleet.text import agree, counted

TOO_FEW_SHIPS = "These are too few ships to speak for a fleet."
THIN_CURVE = "Some fitted curves rest on too few distinct designs to rely on."
EEXI_ESTIMATE = "An estimated EEXI knows of no engine power limit, which is how many ships comply."
CO2_CUT = "The cut assumes that each failing ship, however old, just meets the limit and does the same work."
RORO_LINES = (
    "IMO fitted its ro-ro lines to an index with hull corrections, and other curves are fitted to the plain one. "
    "Their levels can differ severalfold, and cannot be compared."
)
MINIMUM_POWER = "Only IMO's level 1 line is tested, and a ship under it may still pass the level 2 assessment."

# By the kind of index.
_INDEX_DOUBTS = {
    "eiv": "The EIV is an estimate, which overstates most modern ships: failing on it is no breach.",
    "attained": "The index lacks some of IMO's correction factors.",
    "reported": "The index is as the register states it, unverified.",
    "profile": "The index assumes an operating profile, and no regulation uses it.",
}
_FERRY_EIV = "Our EIV has no hotel load, so for ro-ro passenger ships it may be too low."

# The share of verdicts from which a weakness of their curves is mentioned.
_NOTABLE_SHARE = 0.02
# The types whose lines IMO fitted to a corrected index (MEPC.231(65), paragraph 13.7).
_CORRECTED_TYPES = {"roro_cargo", "roro_passenger"}


class Exponent(NamedTuple):
    """A freely fitted speed exponent e with its interval."""

    value: float
    low: float
    high: float
    is_corrected: bool

    @classmethod
    def of(cls, curve: Row) -> "Exponent":
        """The exponent to quote: the one corrected for rounded speeds, where the run has it."""
        if curve["e_unrounded_low"] is not None:
            return cls(curve["e_unrounded"], curve["e_unrounded_low"], curve["e_unrounded_high"], True)
        return cls(curve["e"], curve["e_low"], curve["e_high"], False)


def is_thin(curve: Row) -> bool:
    """Whether a curve rests on too few distinct designs. A published one has none, and is never thin."""
    return curve["n_series"] is not None and curve["n_series"] < FEW_SERIES


def falls_with_speed(curve: Row) -> bool:
    """Whether the whole interval of a fitted speed exponent is below 0, which no real hull gives."""
    return curve["e_high"] is not None and Exponent.of(curve).high < 0


def doubt_of_index(kind: str, ship_types: Collection[str]) -> str:
    """The EIV errs the other way for ferries, so a count of those alone gets a doubt of its own."""
    return _FERRY_EIV if kind == "eiv" and set(ship_types) == {"roro_passenger"} else _INDEX_DOUBTS[kind]


def ropax_power_turns(verdicts: str) -> str:
    return f"IMO's auxiliary power for ro-ro passenger ships, which our EIV lacks, would turn {verdicts}."


def doubt_of_roro_lines(run: StoredRun, baselines: Collection[str], ship_types: Collection[str]) -> str:
    """The sentence to show where IMO's ro-ro line stands beside a curve that was fitted to the plain index."""
    has_imo_line = any(run.baselines[name]["origin"] == "imo" for name in baselines)
    on_plain_index = [name for name in baselines if run.is_fitted(name) and run.index_kind(name) != "reported"]
    fitted_types = {curve["ship_type"] for curve in run.rows("baselines") if curve["baseline"] in on_plain_index}
    return RORO_LINES if has_imo_line and fitted_types & _CORRECTED_TYPES & set(ship_types) else ""


def doubts_of_counts(run: StoredRun, baselines: Collection[str], ship_types: Collection[str]) -> list[str]:
    """A sentence for each weakness that touches a notable share of these baselines' verdicts in these types."""
    doubts = []
    for baseline in baselines:
        n_notable = _NOTABLE_SHARE * total(_counts(run, baseline, ship_types), "n_assessed")
        if (n_certified := _n_certified_but_estimated(run, baseline, ship_types)) > n_notable:
            have = agree(n_certified, "has", "have")
            doubts.append(f"This uses an estimate even for the {counted(n_certified)} that {have} a certified EEDI.")
    return list(dict.fromkeys([*doubts_of_curves(run, baselines, ship_types), *doubts]))


def doubts_of_curves(run: StoredRun, baselines: Collection[str], ship_types: Collection[str]) -> list[str]:
    """Those of `doubts_of_counts` that come from the fit."""
    doubts = []
    for baseline in baselines:
        counts = _counts(run, baseline, ship_types)
        n_notable = _NOTABLE_SHARE * total(counts, "n_assessed")
        curves = where(run.rows("baselines"), baseline=baseline)
        if _n_judged_by(counts, filter(falls_with_speed, curves)) > n_notable:
            doubts.append("A fitted curve falls with speed, which points to errors in the speeds.")
        if (n_outside := total(counts, "n_extrapolated")) > n_notable:
            doubts.append(f"A fitted curve is unsafe for {counted(n_outside)} far outside its fitted sizes or speeds.")
        if _n_judged_by(counts, filter(is_thin, curves)) > n_notable:
            doubts.append(THIN_CURVE)
    return list(dict.fromkeys(doubts))


def is_mostly_unsound(run: StoredRun, baseline: str, ship_types: Collection[str]) -> bool:
    """Whether most of a baseline's verdicts can bear no finding.

    That is so if their curves are thin or fall with speed, or if they rest on an estimate for certified ships.
    """
    counts = _counts(run, baseline, ship_types)
    curves = where(run.rows("baselines"), baseline=baseline)
    n_on_unsound = _n_judged_by(counts, (curve for curve in curves if is_thin(curve) or falls_with_speed(curve)))
    n_certified = _n_certified_but_estimated(run, baseline, ship_types)
    return 2 * max(n_on_unsound, n_certified) > total(counts, "n_assessed")


def _n_certified_but_estimated(run: StoredRun, baseline: str, ship_types: Collection[str]) -> int:
    """The ships that have a certified EEDI, but that this baseline takes at their EIV."""
    if run.index_kind(baseline) != "eiv":
        return 0
    return total((row for row in run.rows("eiv_against_certified") if row["ship_type"] in ship_types), "n_ships")


def _counts(run: StoredRun, baseline: str, ship_types: Collection[str]) -> list[Row]:
    rows = where(run.rows("phase_counts"), baseline=baseline, phase=LATEST_PHASE)
    return [row for row in rows if row["ship_type"] in ship_types]


def _n_judged_by(counts: Sequence[Row], curves: Iterable[Row]) -> int:
    """The ships judged in the types that these curves are for."""
    ship_types = {curve["ship_type"] for curve in curves}
    return total((row for row in counts if row["ship_type"] in ship_types), "n_assessed")
