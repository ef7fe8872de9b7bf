"""Can a failing ship pass by a change of design speed alone? The counts of store/views/speed_loophole.sql, quickly.

With t = ln(speed ratio) and MCR ∝ speed^n, ln(index / required) falls by the gain (1 + e) · t − ln(CO2 ratio). A ship
passes within a range of t if its excess is at most the largest gain there, so counting needs no equation solved.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.columns.loophole import MEDIAN_SAMPLE
from eedi_fleet.rules.arrays import Floats, Values
from eedi_fleet.rules.minimum_power import minimum_power_kw
from eedi_fleet.rules.required import PHASES
from eedi_fleet.study.compare.standing import Standing, evenly_spread, sorted_known
from eedi_fleet.study.fleet.outcomes import Mask
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.indices.compute import Index
from eedi_fleet.study.settings.study import IMO

# As many as speed_loophole.sql takes.
_NEWTON_STEPS = 7


def _at(values: Values, rows: np.ndarray) -> Values:
    return values[rows] if np.ndim(values) else values


class _Piece(NamedTuple):
    """A CO2 ratio of `ratio` · speed ratio^n + `fixed`. The index follows the lower of two such pieces."""

    ratio: Floats
    fixed: Values
    n: float

    def at(self, rows: np.ndarray) -> "_Piece":
        return _Piece(self.ratio[rows], _at(self.fixed, rows), self.n)

    def co2_ratio(self, t: Values) -> Floats:
        return self.ratio * np.exp(self.n * t) + self.fixed

    def largest_gain(self, speed_power: Values, end_t: Values) -> Floats:
        """Between t = 0 and `end_t`. The gain is concave, so it has one peak."""
        with np.errstate(divide="ignore", invalid="ignore"):
            peak_t = np.log(np.maximum(self.fixed * speed_power, 0) / self.ratio / (self.n - speed_power)) / self.n
        t = np.clip(np.where(self.n <= speed_power, np.inf, peak_t), np.minimum(end_t, 0), np.maximum(end_t, 0))
        return speed_power * t - np.log(self.co2_ratio(t))

    def nearest_passing_t(self, speed_power: Values, end_t: Values, excess: Floats) -> Floats:
        t = np.where(excess <= self.largest_gain(speed_power, end_t), 0.0, np.nan)
        for _ in range(_NEWTON_STEPS):
            co2_ratio = self.co2_ratio(t)
            step = (np.log(co2_ratio) - speed_power * t + excess) / (
                self.n * (1 - self.fixed / co2_ratio) - speed_power
            )
            t -= step
            if not (np.abs(step) > 1e-6).any():
                break
        return t


class _Range:
    """Speeds from the ship's own to t = `end_t`, with all that does not depend on the baseline."""

    def __init__(self, pieces: tuple[_Piece, _Piece], end_t: Values, least_slope: float) -> None:
        self.pieces, self.end_t, self.least_slope = pieces, end_t, least_slope
        self.ln_co2_ratio = np.log(np.minimum(*(piece.co2_ratio(end_t) for piece in pieces)))

    def largest_gain(self, speed_power: Values) -> Floats:
        """It is largest at an end of the range, unless the slope of ln(CO2) on t can equal 1 + e on the way."""
        if np.any((self.least_slope < speed_power) & (speed_power < self.pieces[0].n)):
            return np.maximum(*(piece.largest_gain(speed_power, self.end_t) for piece in self.pieces))
        return speed_power * self.end_t - self.ln_co2_ratio

    def passing_t(self, rows: np.ndarray, speed_power: Values, excess: Floats) -> Floats:
        """The size of the smallest change that passes, for ships that do pass."""
        arguments = _at(speed_power, rows), _at(self.end_t, rows), excess
        return np.fmin(*(np.abs(piece.at(rows).nearest_passing_t(*arguments)) for piece in self.pieces))


class _Case(NamedTuple):
    power_exponent: float
    slower: _Range
    faster: _Range
    # Slower, but no further than the minimum power line. None if no ship has one.
    powered: _Range | None
    # Whether the index is known over the whole of the largest cut.
    cut_is_modelled: Mask


class Loophole:
    """For the ships of one type under one index."""

    def __init__(self, fleet: Fleet, index: Index) -> None:
        settings, mcr_kw = fleet.settings.loophole, fleet["mcr_kw"]
        response = index.response
        self.fleet, self.is_corrected = fleet, index.corrected is not None
        self.is_known = ~np.isnan(response.fixed_share + mcr_kw + fleet["speed_kn"])
        minimum_kw = minimum_power_kw(fleet.ship_type, fleet["dwt_t"])
        self.has_line, self.is_below = ~np.isnan(minimum_kw), mcr_kw < minimum_kw
        self.cases: list[_Case] = []
        if not np.ndim(response.large_engine_ratio):
            # The index does not cover this ship type.
            response = response._replace(large_engine_ratio=mcr_kw * np.nan, small_engine_ratio=mcr_kw * np.nan)
        large, small = response.large_engine_ratio, response.small_engine_ratio
        small_fixed = np.nan_to_num(response.small_engine_fixed_share)
        cut_t, rise_t = np.log1p(-settings.max_speed_cut_pct / 100), np.log1p(settings.max_speed_rise_pct / 100)

        def ln_over_mcr(power_kw: Values) -> Values:
            return np.log(power_kw / mcr_kw) if np.ndim(power_kw) else np.nan

        lowest, highest, line = map(ln_over_mcr, (response.lowest_mcr_kw, response.highest_mcr_kw, minimum_kw))
        for n in dict.fromkeys(settings.power_exponents):
            pieces = _Piece(large, response.fixed_share, n), _Piece(small, small_fixed, n)
            low_t, high_t = np.fmax(cut_t, lowest / n), np.fmin(rise_t, highest / n)
            slope = _least_slope(*pieces, low_t)
            powered = _Range(pieces, np.clip(line / n, low_t, 0), slope) if self.has_line.any() else None
            slower, faster = _Range(pieces, low_t, slope), _Range(pieces, high_t, slope)
            self.cases.append(_Case(n, slower, faster, powered, self.is_known & (low_t <= cut_t)))

    def counts(self, standing: Standing) -> Iterator[Row]:
        applied = standing.applied
        # The corrections that IMO's lines need change with speed.
        is_corrected = self.is_corrected and self.fleet.settings.all_baselines[applied.name].form == IMO
        is_known = np.zeros_like(self.is_known) if is_corrected else self.is_known
        speed_power: Values = 1 + applied.curves[0].e if applied.curves else 1.0
        for curve in applied.curves[1:]:
            speed_power = np.where(curve.members, 1 + curve.e, speed_power)
        excesses = [standing.excess(phase) for phase in PHASES]
        for case in self.cases:
            by_slowing, by_speeding = case.slower.largest_gain(speed_power), case.faster.largest_gain(speed_power)
            above_line = case.powered.largest_gain(speed_power) if case.powered else -np.inf
            for phase in PHASES:
                if not (n_failing := _count(standing.fails[phase])):
                    continue
                excess, known = excesses[phase], standing.fails[phase] & is_known
                slower, faster = known & (excess <= by_slowing), known & (excess <= by_speeding)
                with_line = slower & self.has_line
                below = with_line & (excess > above_line) if case.powered else with_line
                n_never, n_with_line = _count(known & ~slower & case.cut_is_modelled), _count(with_line)
                yield standing.keys | {
                    "phase": phase,
                    "power_exponent": case.power_exponent,
                    "n_failing": n_failing,
                    "n_pass_by_slowing": _count(slower),
                    "n_never": n_never,
                    "n_unknown": n_failing - _count(slower) - n_never,
                    "n_below_minimum_power": _count(below),
                    "n_already_below": _count(below & self.is_below),
                    "n_with_minimum_power": n_with_line,
                    "below_minimum_power_pct": 100 * _count(below) / n_with_line if n_with_line else None,
                    "n_pass_by_speeding_up": _count(faster),
                    "n_pass_either_way": _count(slower | faster),
                    "median_speed_cut_pct": _median_change_pct(case.slower, -1, slower, speed_power, excess),
                    "median_speed_rise_pct": _median_change_pct(case.faster, 1, faster, speed_power, excess),
                }


def _least_slope(large: _Piece, small: _Piece, low_t: Values) -> float:
    """The least slope of ln(CO2) on t for any ship. Fixed loads weigh most where each piece first applies."""
    least_ratio = np.exp(large.n * low_t)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing_ratio = (large.fixed - small.fixed) / (small.ratio - large.ratio)
    fixed_over_rest = np.fmax(
        large.fixed / (large.ratio * np.fmax(crossing_ratio, least_ratio)), small.fixed / (small.ratio * least_ratio)
    )
    return large.n / (1 + float(np.fmax.reduce(fixed_over_rest, initial=0)))


def _median_change_pct(within: _Range, sign: int, ships: Mask, speed_power: Values, excess: Floats) -> float | None:
    if not ships.any():
        return None
    rows = evenly_spread(ships, MEDIAN_SAMPLE)
    changes = sorted_known(np.abs(np.expm1(sign * within.passing_t(rows, speed_power, excess[rows]))))
    return 50 * float(changes[(len(changes) - 1) // 2] + changes[len(changes) // 2]) if len(changes) else None


def _count(ships: Mask) -> int:
    return int(np.count_nonzero(ships))
