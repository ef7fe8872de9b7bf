"""One measured baseline on the ship-years of one type: its curves, and each ship-year's rating or reason."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.columns.frames import Row
from eedi_fleet.rules import cii
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.intervals import Uncertainty
from eedi_fleet.study.measured.reasons import Reason
from eedi_fleet.study.measured.ship_years import INDICES, TypeYears

N_CURVE_POINTS = 40


class Outline(NamedTuple):
    """A curve taken at sizes across those of its ships."""

    size: Floats
    speed_kn: Floats
    reference: Floats
    # The interval runs from reference / this to reference · this.
    interval_factor: Floats
    # One row of four multiples for each size, or one for all.
    boundaries: Floats


@dataclass(frozen=True)
class YearCurve:
    year: int
    rows: slice
    # Columns of the view measured_baselines.
    summary: Row
    boundaries: Floats
    reduction_pct: float
    outline: Outline
    uncertainty: Uncertainty | None = None


@dataclass
class Rated:
    """The arrays have one entry for each ship-year of the type."""

    baseline: str
    index_name: str
    index: Floats
    size: Floats
    reasons: NDArray[np.uint8]
    reference: Floats
    required: Floats
    # 0 for A to 4 for E, where there is no reason.
    grades: NDArray[np.uint8]
    extrapolated: NDArray[np.bool_]
    curves: list[YearCurve] = field(default_factory=list)
    # The reason for each year that has no curve.
    missing: dict[int, str] = field(default_factory=dict)

    @classmethod
    def blank(cls, baseline: str, index_name: str, years: TypeYears) -> "Rated":
        """Nothing rated yet, with the reasons that follow from the figures alone."""
        columns, n_rows = INDICES[index_name], len(years)
        return cls(
            baseline,
            index_name,
            index=years[index_name],
            size=years[columns.size_name],
            reasons=years[columns.gap_name].copy(),
            reference=np.full(n_rows, np.nan),
            required=np.full(n_rows, np.nan),
            grades=np.zeros(n_rows, dtype=np.uint8),
            extrapolated=np.zeros(n_rows, dtype=bool),
        )

    @property
    def is_rated(self) -> NDArray[np.bool_]:
        return self.reasons == Reason.NONE

    def clear_rows(self, rows: slice) -> NDArray[np.intp]:
        """The positions among these rows that no reason bars."""
        return rows.start + np.flatnonzero(self.reasons[rows] == Reason.NONE)

    def commonest_reason(self, rows: slice) -> Reason:
        """Among those of these rows that have one."""
        counts = np.bincount(self.reasons[rows])
        counts[Reason.NONE] = 0
        return Reason(int(counts.argmax()))

    def rate(self, rows: NDArray[np.intp], reference: Floats, required: Floats, boundaries: Floats) -> None:
        self.reference[rows], self.required[rows] = reference, required
        self.grades[rows] = cii.grade(self.index[rows] / required, boundaries)
