"""Is a baseline stricter than the current one, or differently shaped? Scale it until both fail as many ships."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.required import PHASES
from eedi_fleet.study.compare.standing import Standing, evenly_spread, normal_quantile, sorted_known, without_extremes
from eedi_fleet.study.compare.traits import Traits
from eedi_fleet.study.fleet.outcomes import Mask
from eedi_fleet.study.settings.study import IMO

# As logarithms: an index this close to its limit passes, and two ships this close cannot be parted by a limit.
_ON_THE_LIMIT = 1e-12
_ALIKE = 1e-10


def scaled_pairs(standings: Sequence[Standing]) -> Iterator[Row]:
    """Each baseline against the current one, and against IMO's line, in each phase that they have ships in common."""
    fleet = standings[0].fleet
    settings, traits = fleet.settings, Traits(fleet)
    imo = next((name for name, baseline in settings.all_baselines.items() if baseline.form == IMO), None)
    current = settings.sides[0] if settings.sides else imo or standings[0].applied.name
    anchors = [one for one in standings if one.applied.name in (current, imo)]
    doubts = {
        (anchor, other): _doubt(anchor, other) for anchor in anchors for other in standings if other is not anchor
    }
    for phase in PHASES:
        anchored = {anchor: _InPhase.of(anchor, phase) for anchor in anchors}
        for other in standings:
            own = anchored.get(other) or _InPhase.of(other, phase)
            for anchor, against in anchored.items():
                if anchor is not other and (row := _pair(against, own, traits, doubts[anchor, other])):
                    name = anchor.applied.name
                    roles = {"current_baseline": name, "against_current": name == current, "against_imo": name == imo}
                    yield other.keys | {"phase": phase} | roles | row


class _InPhase(NamedTuple):
    """The ships under one baseline in one phase."""

    assessed: Mask
    fails: Mask
    excess: Floats
    sorted_excess: Floats

    @classmethod
    def of(cls, standing: Standing, phase: int) -> "_InPhase":
        excess = standing.excess(phase)
        return cls(standing.assessed[phase], standing.fails[phase], excess, sorted_known(excess))

    def among(self, ships: Mask) -> "_InPhase":
        if np.array_equal(ships, self.assessed):
            return self
        excess = np.where(ships, self.excess, np.nan)
        return _InPhase(ships, self.fails & ships, excess, sorted_known(excess))


class _Doubt(NamedTuple):
    """Half the width of the intervals that the fits leave on the difference between two curves."""

    ln_level: float
    # As a share of the difference in shape; None where the shapes are the same.
    shape: float | None


def _pair(current: _InPhase, other: _InPhase, traits: Traits, doubt: _Doubt) -> Row | None:
    common = current.assessed & other.assessed
    if not common.any():
        return None
    current, other = current.among(common), other.among(common)
    n_common, n_failing, n_unscaled = (int(np.count_nonzero(ships)) for ships in (common, current.fails, other.fails))
    ln_scale = _ln_scale(current.sorted_excess, other.sorted_excess, n_common - n_failing)
    changing = np.flatnonzero((other.excess > ln_scale + _ON_THE_LIMIT) ^ current.fails)
    row = {
        "n_common": n_common,
        "n_failing_current": n_failing,
        "n_failing_unscaled": n_unscaled,
        "n_differing_unscaled": int(np.count_nonzero(current.fails ^ other.fails)),
        "scale": np.exp(ln_scale),
        "n_changing": len(changing),
        **traits.describe(changing, ~current.fails[changing]),
        **_level_and_form(current.sorted_excess, other.sorted_excess, n_failing, n_unscaled),
    }
    # Where none fail or all do, a range of factors does the same, and no ship can change.
    if 0 < n_failing < n_common:
        z = normal_quantile(traits.fleet.settings.uncertainty.confidence)
        row |= _intervals(other.sorted_excess, ln_scale, traits.fleet["series"][changing], doubt, z)
    return row


def _level_and_form(current: Floats, other: Floats, n_failing_current: int, n_failing_other: int) -> Row:
    """Part the gap in failures, from the sorted excesses. The parts depend on which curve is moved."""
    ln_gap = current.mean() - other.mean()
    n_other_levelled = len(other) - int(np.searchsorted(other, _ON_THE_LIMIT - ln_gap, "right"))
    n_current_levelled = len(current) - int(np.searchsorted(current, _ON_THE_LIMIT + ln_gap, "right"))
    return {
        "level_gap_pct": 100 * np.expm1(ln_gap),
        "n_gap_from_level": n_failing_other - n_other_levelled,
        "n_gap_from_form": n_other_levelled - n_failing_current,
        "n_gap_from_level_alone": n_current_levelled - n_failing_current,
    }


def _ln_scale(current: Floats, other: Floats, n_passing: int) -> float:
    """The limit on `other` that lets `n_passing` pass, or as near as equal ships allow. Both arrays are sorted.

    It lies between two ships as the current limit, 0, does between its two, so that a mere factor is found exactly.
    """
    if n_passing in (0, len(other)):
        nearest = 0 if n_passing == 0 else -1
        return float(other[nearest] - current[nearest])
    last_passing, first_failing = other[n_passing - 1 : n_passing + 1]
    if first_failing - last_passing > _ALIKE:
        place = current[n_passing - 1] / (current[n_passing - 1] - current[n_passing])
        return float(min(last_passing + max(place, 0) * (first_failing - last_passing), first_failing - _ALIKE / 2))
    first, after = np.searchsorted(other, [last_passing - _ALIKE, last_passing + _ALIKE])
    if after - n_passing <= n_passing - first:
        return float((other[after - 1] + other[after]) / 2 if after < len(other) else other[-1] + _ALIKE)
    return float((other[first - 1] + other[first]) / 2 if first else other[0] - _ALIKE)


def _doubt(current: Standing, other: Standing) -> _Doubt:
    phase = max(PHASES, key=lambda at: np.count_nonzero(current.assessed[at] & other.assessed[at]))
    rows = evenly_spread(current.assessed[phase] & other.assessed[phase])
    if not len(rows):
        return _Doubt(np.nan, None)
    levels = [one.ln_half_width(rows, np.full(len(rows), 1 / len(rows))) for one in (current, other)]
    # Two curves that were fitted to the same ships rise and fall together.
    ln_level = abs(levels[0] - levels[1])
    shape = without_extremes(current.excess(phase, rows) - other.excess(phase, rows))
    shape -= shape.mean()
    if np.abs(shape).max() < _ALIKE:
        return _Doubt(ln_level, None)
    weights = shape / (shape @ shape)
    return _Doubt(ln_level, float(np.hypot(current.ln_half_width(rows, weights), other.ln_half_width(rows, weights))))


def _intervals(ordered: Floats, ln_scale: float, series: np.ndarray, doubt: _Doubt, z: float) -> Row:
    """For another fleet of such designs. `series` numbers the ships that change: sisters change together."""
    if np.isnan(doubt.ln_level):
        return {}
    n_changing, half_width = len(series), doubt.ln_level
    row: Row = {"n_changing_low": n_changing, "n_changing_high": n_changing}
    if doubt.shape is not None:
        sizes = np.diff(np.flatnonzero(np.diff(series, prepend=-1, append=-1)))
        clump = sizes @ sizes / n_changing if n_changing else 1.0
        # The score interval of a count that comes in clumps, widened by the doubt about the shape itself.
        centre, chance = n_changing + z**2 * clump / 2, z * np.sqrt(clump * n_changing + (z * clump / 2) ** 2)
        reach = np.hypot(chance, n_changing * doubt.shape)
        row = {
            "n_changing_low": int(max(centre - reach, 0)),
            "n_changing_high": int(min(np.ceil(centre + reach), len(ordered))),
        }
        # By chance, more ships change one way than the other, and the limit must move past as many to even them out.
        places = np.searchsorted(ordered, ln_scale) - 0.5 + np.array([-chance, chance])
        low, high = ordered[np.rint(places.clip(0, len(ordered) - 1)).astype(np.intp)]
        half_width = float(np.hypot(half_width, (high - low) / 2))
    with np.errstate(over="ignore"):
        return row | {"scale_low": np.exp(ln_scale - half_width), "scale_high": np.exp(ln_scale + half_width)}
