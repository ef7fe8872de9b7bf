"""The curves of one baseline that its fits allow, and how many ships would fail each."""

import zlib

import numpy as np

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.draws import Shifts, count_interval
from eedi_fleet.study.fit.intervals import N_DRAWS
from eedi_fleet.study.fleet.outcomes import Outcome
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.verdicts.baselines import AppliedBaseline
from eedi_fleet.study.verdicts.requirements import Requirements

# The folds take stream 0 of a fleet's random numbers, and the bootstrap stream 1.
_STREAM = 2


class CurveDraws:
    """`N_DRAWS` seeded curves from each fit's covariance. A published line is the same in every draw.

    A result is NaN in every draw if it involves a ship whose curve rests on too few series for an interval.
    """

    def __init__(self, fleet: Fleet, applied: AppliedBaseline) -> None:
        self.fleet = fleet
        self.applied = applied
        self.is_fitted = any(curve.uncertainty for curve in applied.curves)
        self._unknown = np.zeros(len(fleet), dtype=bool)
        self._shifts: list[tuple[np.ndarray, Shifts]] = []
        for curve in applied.curves:
            if not curve.uncertainty:
                continue
            random = fleet.random_numbers(_STREAM, zlib.crc32(curve.fit_group.encode()))
            parameters = curve.uncertainty.draw_shifts(random)
            if np.isnan(parameters).any():
                self._unknown |= curve.members
            else:
                form, ships = curve.uncertainty.fit.sample.form, curve.members
                regressors, _ = form.linearised(fleet.ln_size[ships], fleet.ln_speed[ships])
                self._shifts.append((ships, Shifts(parameters, regressors)))

    def ln_shifts(self, rows: np.ndarray) -> Floats:
        """ln(drawn reference / fitted reference), with a row for each draw and a column for each of these ships."""
        moved = np.zeros((N_DRAWS, len(rows)))
        for members, shifts in self._shifts:
            own = members[rows]
            moved[:, own] = shifts.parameters @ shifts.columns[:, np.cumsum(members)[rows[own]] - 1]
        moved[:, self._unknown[rows]] = np.nan
        return moved

    def count_failing(self, ln_excess: Floats) -> Floats:
        """For each draw, the ships that fail. `ln_excess` is each ship's ln(index / required); NaN leaves it out."""
        if not self.is_fitted:
            return np.full(N_DRAWS, float(np.count_nonzero(ln_excess > 1e-12)))
        if not np.isnan(ln_excess[self._unknown]).all():
            return np.full(N_DRAWS, np.nan)
        return sum((shifts.count_above(ln_excess[members]) for members, shifts in self._shifts), np.zeros(N_DRAWS))

    def failing_interval(self, ln_excess: Floats) -> dict[str, int | None]:
        """The columns n_failing_low and n_failing_high. Both are empty for a published line."""
        counts = self.count_failing(ln_excess) if self.is_fitted else np.array([np.nan])
        low, high = count_interval(counts, self.fleet.settings.uncertainty.confidence)
        return {"n_failing_low": low, "n_failing_high": high}


def ln_excess(requirements: Requirements, applied: AppliedBaseline, phase: int) -> Floats:
    """ln(index / required value) of each ship that passes or fails this phase; NaN for the others."""
    early = applied.early_reference if phase < 2 else None
    required = (applied.reference if early is None else early) * (1 - requirements.reductions_pct[phase] / 100)
    return np.where(applied.outcomes[phase] <= Outcome.FAIL, np.log(applied.index / required), np.nan)
