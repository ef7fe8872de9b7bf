"""Where each ship of a type stands against one baseline: what every question about that baseline starts from."""

from collections.abc import Iterator
from functools import cached_property
from statistics import NormalDist

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.required import PHASES
from eedi_fleet.study.fleet.outcomes import Mask, Outcome
from eedi_fleet.study.verdicts.baselines import AppliedBaseline
from eedi_fleet.study.verdicts.draws import ln_excess
from eedi_fleet.study.verdicts.judged import JudgedFleet

# A mean over so many evenly spread ships is as good as one over all, for the width of an interval.
_ENOUGH_SHIPS = 2000


class Standing:
    def __init__(self, judged: JudgedFleet, applied: AppliedBaseline) -> None:
        self.fleet = judged.fleet
        self.applied = applied
        self.keys: Row = {"baseline": applied.name, "ship_type": judged.fleet.ship_type}
        self.is_fitted = any(curve.fit for curve in applied.curves)
        # Each of these has an entry for each phase.
        self.assessed: list[Mask] = [codes <= np.uint8(Outcome.FAIL) for codes in applied.outcomes]
        self.fails: list[Mask] = [codes == np.uint8(Outcome.FAIL) for codes in applied.outcomes]
        self.excess: list[Floats] = [ln_excess(judged.requirements, applied, phase) for phase in PHASES]

    @cached_property
    def sorted_excess(self) -> list[Floats]:
        return [sorted_known(excess) for excess in self.excess]

    def ln_half_width(self, rows: np.ndarray, weights: Floats) -> float:
        """Half the interval's width for a weighted sum of ln(reference) over these ships. 0 for a published line."""
        return float(np.linalg.norm(list(self._half_widths_by_curve(rows, weights))))

    def _half_widths_by_curve(self, rows: np.ndarray, weights: Floats) -> Iterator[float]:
        for curve in self.applied.curves:
            if curve.uncertainty and (own := curve.members[rows]).any():
                ships, form = rows[own], curve.uncertainty.fit.sample.form
                regressors, _ = form.linearised(self.fleet.ln_size[ships], self.fleet.ln_speed[ships])
                yield curve.uncertainty.ln_half_width((weights[own] @ regressors)[None])[0]


def sorted_known(values: Floats) -> Floats:
    ordered = np.sort(values)
    return ordered[: np.searchsorted(ordered, np.nan)]


def evenly_spread(ships: Mask, most: int = _ENOUGH_SHIPS) -> np.ndarray:
    """The positions of these ships, or of `most` of them at even steps."""
    rows = np.flatnonzero(ships)
    return rows if len(rows) <= most else rows[((np.arange(most) + 0.5) * len(rows) / most).astype(np.intp)]


def normal_quantile(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)
