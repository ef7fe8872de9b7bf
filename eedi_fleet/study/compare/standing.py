"""Where each ship of a type stands against one baseline: what every question about that baseline starts from."""

from collections.abc import Iterator, Sequence
from statistics import NormalDist

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fleet.outcomes import CLEAR, Mask, Outcome
from eedi_fleet.study.verdicts.baselines import AppliedBaseline
from eedi_fleet.study.verdicts.judged import JudgedFleet

# A mean over so many evenly spread ships is as good as one over all, for the width of an interval.
_ENOUGH_SHIPS = 2000


class Standing:
    def __init__(self, judged: JudgedFleet, applied: AppliedBaseline, ln_limits: Sequence[Floats]) -> None:
        self.fleet = judged.fleet
        self.applied = applied
        self.keys: Row = {"baseline": applied.name, "ship_type": judged.fleet.ship_type}
        self.is_fitted = any(curve.fit for curve in applied.curves)
        # Each of these has an entry for each phase.
        self.assessed: list[Mask] = [codes <= np.uint8(Outcome.FAIL) for codes in applied.outcomes]
        self.fails: list[Mask] = [codes == np.uint8(Outcome.FAIL) for codes in applied.outcomes]
        self._ln_limits = ln_limits
        unjudged = ~np.logical_or.reduce(self.assessed)
        self._gap = self._early_gap = np.log(applied.index / applied.reference)
        if applied.early_reference is not None:
            self._early_gap = np.log(applied.index / applied.early_reference)
        self._gap[unjudged] = self._early_gap[unjudged] = np.nan

    def excess(self, phase: int, rows: np.ndarray | slice = slice(None)) -> Floats:
        """ln(index / required value); NaN for a ship that neither passes nor fails."""
        return (self._early_gap if phase < 2 else self._gap)[rows] - self._ln_limits[phase][rows]

    def ln_half_width(self, rows: np.ndarray, weights: Floats) -> float:
        """Half the interval's width for a weighted sum of ln(reference) over these ships. 0 for a published line."""
        return float(np.linalg.norm(list(self._half_widths_by_curve(rows, weights))))

    def _half_widths_by_curve(self, rows: np.ndarray, weights: Floats) -> Iterator[float]:
        for curve in self.applied.curves:
            if curve.uncertainty and (own := curve.members[rows]).any():
                ships, form = rows[own], curve.uncertainty.fit.sample.form
                regressors, _ = form.linearised(self.fleet.ln_size[ships], self.fleet.ln_speed[ships])
                yield curve.uncertainty.ln_half_width((weights[own] @ regressors)[None])[0]


def ln_limits_of(judged: JudgedFleet) -> list[Floats]:
    """ln(required value / reference) in each phase, the same under every baseline. NaN where no ship is judged."""
    requirements = judged.requirements
    return [
        np.where(obstacles == CLEAR, np.log1p(-reductions_pct / 100), np.nan)
        for obstacles, reductions_pct in zip(requirements.obstacles, requirements.reductions_pct, strict=True)
    ]


def sorted_known(values: Floats) -> Floats:
    ordered = np.sort(values)
    return ordered[: np.searchsorted(ordered, np.nan)]


def evenly_spread(ships: Mask, most: int = _ENOUGH_SHIPS) -> np.ndarray:
    """The positions of these ships, or of `most` of them at even steps."""
    rows = np.flatnonzero(ships)
    return rows if len(rows) <= most else rows[((np.arange(most) + 0.5) * len(rows) / most).astype(np.intp)]


def without_extremes(values: Floats) -> Floats:
    """The values held within the range of the middle 98%, so that a typo does not set a mean or a spread."""
    ordered = sorted_known(values[:: 1 + len(values) // _ENOUGH_SHIPS])
    n_cut = len(ordered) // 100
    return values.clip(ordered[n_cut], ordered[-1 - n_cut]) if n_cut else values


def normal_quantile(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)
