"""Is a baseline stricter than the current one, or differently shaped? Scale it until both fail as many ships."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.required import PHASES
from eedi_fleet.study.compare.standing import Standing, evenly_spread, normal_quantile, sorted_known
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.settings.study import IMO, StudySettings

# As logarithms: an index this close to its limit passes, and two ships this close cannot be parted by a limit.
_ON_THE_LIMIT = 1e-12
_ALIKE = 1e-10
# The two groups of ships that change must be this many standard deviations apart in a trait to be named after it.
_MARKED = 0.8
_WORDS = (("small", "large"), ("slow", "fast"))


def imo_baseline(settings: StudySettings) -> str | None:
    return next((name for name, baseline in settings.all_baselines.items() if baseline.form == IMO), None)


def current_baseline(settings: StudySettings) -> str:
    """The current side of the side-by-side views; without sides, IMO's line, or else the study's first baseline."""
    return settings.sides[0] if settings.sides else imo_baseline(settings) or next(iter(settings.all_baselines))


class Traits:
    """What can mark the ships that change verdict."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        size = _standardised(fleet.ln_size)
        speed = _standardised(fleet.ln_speed)
        # Large ships are faster anyway, so "fast" means fast for its size.
        speed_for_size = _standardised(speed - size * (size @ speed) / (size @ size or 1))
        has_speed = ~np.isnan(fleet["speed_kn"])
        self._table = np.column_stack(
            [size, speed_for_size * has_speed, fleet.size, np.nan_to_num(fleet["speed_kn"]), has_speed]
        )

    def describe(self, rows: np.ndarray, fails: np.ndarray) -> Row:
        """The columns on the newly failing and the newly passing, given the ships that change and which way."""
        groups = np.array([fails, ~fails], dtype=float)
        counts = groups.sum(axis=1)
        sums = groups @ self._table.take(rows, axis=0)
        means = sums / np.maximum(counts, 1)[:, None]
        contrasts = means[0, :2] - means[1, :2]
        trait = int(np.abs(contrasts).argmax())
        row: Row = {}
        for group, (way, sign) in enumerate((("failing", 1), ("passing", -1))):
            row[f"n_newly_{way}"] = int(counts[group])
            if counts[group]:
                word = _WORDS[trait][int(sign * contrasts[trait] > 0)]
                row[f"newly_{way}_are"] = word if abs(contrasts[trait]) >= _MARKED else "mixed"
                row[f"newly_{way}_size"] = means[group, 2]
                row[f"newly_{way}_speed_kn"] = sums[group, 3] / sums[group, 4] if sums[group, 4] else None
        return row


class _Doubt(NamedTuple):
    """Half the width of the intervals that the fits leave on the difference between two curves."""

    ln_level: float
    # As a share of the difference in shape; None where the shapes are the same.
    shape: float | None


def equal_stringency(current: Standing, other: Standing, traits: Traits) -> Iterator[Row]:
    """A row for each phase in which the two have ships in common."""
    z = normal_quantile(current.fleet.settings.uncertainty.confidence)
    doubt = _doubt(current, other)
    for phase in PHASES:
        common = current.assessed[phase] & other.assessed[phase]
        if not (n_common := int(np.count_nonzero(common))):
            continue
        fails_current, fails_other = current.fails[phase] & common, other.fails[phase] & common
        n_failing, n_unscaled = int(np.count_nonzero(fails_current)), int(np.count_nonzero(fails_other))
        ordered_current, ordered = _sorted_excess(current, phase, common), _sorted_excess(other, phase, common)
        ln_scale = _ln_scale(ordered_current, ordered, n_common - n_failing)
        changing = np.flatnonzero(((other.excess[phase] > ln_scale + _ON_THE_LIMIT) & common) ^ fails_current)
        row = other.keys | traits.describe(changing, ~fails_current[changing])
        row |= {
            "phase": phase,
            "current_baseline": current.applied.name,
            "n_common": n_common,
            "n_failing_current": n_failing,
            "n_failing_unscaled": n_unscaled,
            "n_differing_unscaled": int(np.count_nonzero(fails_current ^ fails_other)),
            "scale": np.exp(ln_scale),
            "n_changing": len(changing),
        }
        # Where none fail or all do, a range of factors does the same, and no ship can change.
        if 0 < n_failing < n_common:
            row |= _intervals(ordered, ln_scale, current.fleet["series"][changing], doubt, z)
        yield row | _level_and_form(ordered_current, ordered, n_failing, n_unscaled)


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


def _sorted_excess(standing: Standing, phase: int, ships: np.ndarray) -> Floats:
    if np.array_equal(ships, standing.assessed[phase]):
        return standing.sorted_excess[phase]
    return sorted_known(standing.excess[phase][ships])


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
    shape = current.excess[phase][rows] - other.excess[phase][rows]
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


def _standardised(values: Floats) -> Floats:
    """In standard deviations from the mean; 0 where unknown, and where they do not vary."""
    known = ~np.isnan(values)
    n_known = max(np.count_nonzero(known), 1)
    offsets = np.where(known, values - values.sum(where=known) / n_known, 0)
    spread = np.sqrt(offsets @ offsets / n_known)
    return offsets / spread if spread > 1e-6 else np.zeros(len(values))
