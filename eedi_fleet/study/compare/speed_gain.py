"""How much nearer its limit a change of design speed brings a ship.

With t = ln(speed ratio) and MCR ∝ speed^n, ln(index / required) falls by the gain (1 + e) · t − ln(CO2 ratio). A ship
passes within a range of t if its excess is at most the largest gain there, so counting needs no equation solved.
"""

from typing import NamedTuple

import numpy as np

from eedi_fleet.rules.arrays import Floats, Values

# As many as speed_loophole.sql takes.
_NEWTON_STEPS = 7


def _at(values: Values, rows: np.ndarray) -> Values:
    return values[rows] if np.ndim(values) else values


class Piece(NamedTuple):
    """A CO2 ratio of `ratio` · speed ratio^n + `fixed`. The index follows the lower of two such pieces."""

    ratio: Floats
    fixed: Values
    n: float

    def at(self, rows: np.ndarray) -> "Piece":
        return Piece(self.ratio[rows], _at(self.fixed, rows), self.n)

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


class SpeedRange:
    """Speeds from the ship's own to t = `end_t`, with all that does not depend on the baseline."""

    def __init__(self, pieces: tuple[Piece, Piece], end_t: Values, least_slope: float) -> None:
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


def least_slope_of(large: Piece, small: Piece, low_t: Values) -> float:
    """The least slope of ln(CO2) on t for any ship. Fixed loads weigh most where each piece first applies."""
    least_ratio = np.exp(large.n * low_t)
    with np.errstate(divide="ignore", invalid="ignore"):
        crossing_ratio = (large.fixed - small.fixed) / (small.ratio - large.ratio)
    fixed_over_rest = np.fmax(
        large.fixed / (large.ratio * np.fmax(crossing_ratio, least_ratio)), small.fixed / (small.ratio * least_ratio)
    )
    return large.n / (1 + float(np.fmax.reduce(fixed_over_rest, initial=0)))
