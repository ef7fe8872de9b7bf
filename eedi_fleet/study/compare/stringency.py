"""Where could a next phase stand? The failures and the CO2 cut at each flat reduction."""

from collections.abc import Iterator

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.columns.phases import LARGEST_REDUCTION_PCT
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.ship_types import capacity
from eedi_fleet.study.compare.standing import Standing, evenly_spread
from eedi_fleet.study.verdicts.baselines import LATEST_PHASE

_GRAMS_PER_TONNE = 1e6
# Ships are put in bins of index / reference, so many to the unit, up to the highest limit that an interval looks at.
_BINS = 10_000
_HIGHEST_LIMIT = 2


class _Histogram:
    """Sums over the ships whose index / reference is above a limit. They are exact at each hundredth of a per cent."""

    def __init__(self, ratios: Floats, co2_g_h: Floats) -> None:
        # The margin for rounding is that of every verdict.
        bins = np.minimum(ratios * (_BINS / (1 + 1e-12)), _HIGHEST_LIMIT * _BINS).astype(np.intp)
        self._n_ships, self._co2_g_h, self._reference_g_h = (
            np.bincount(bins, weights, _HIGHEST_LIMIT * _BINS + 1)[::-1].cumsum()[::-1]
            for weights in (None, co2_g_h, co2_g_h / ratios)
        )

    def n_failing(self, limits: Floats) -> np.ndarray:
        return self._n_ships[self._bins(limits)]

    def co2_cut_pct(self, limits: Floats) -> Floats:
        bins = self._bins(limits)
        saved_g_h = np.maximum(self._co2_g_h[bins] - limits * self._reference_g_h[bins], 0)
        return 100 * saved_g_h / (self._co2_g_h[0] or np.nan)

    @staticmethod
    def _bins(limits: Floats) -> np.ndarray:
        return np.rint(np.minimum(limits, _HIGHEST_LIMIT) * _BINS).astype(np.intp)


def stringency(standing: Standing) -> Iterator[Row]:
    fleet, applied, assessed = standing.fleet, standing.applied, standing.assessed[LATEST_PHASE]
    if not assessed.any():
        return
    container_share = fleet.settings.all_indices[applied.index_name].container_capacity_share
    co2_g_h = applied.index * capacity(fleet.ship_type, fleet.size, container_share) * fleet["speed_kn"]
    weighed = assessed & ~np.isnan(co2_g_h)
    co2_g_h = np.where(weighed, co2_g_h, 0)
    histogram = _Histogram((applied.index / applied.reference)[assessed], co2_g_h[assessed])
    reductions_pct = np.arange(LARGEST_REDUCTION_PCT + 1)
    limits = 1 - reductions_pct / 100
    columns: dict[str, np.ndarray] = {"reduction_pct": reductions_pct}
    for name, at_limits, ships, weights in (
        ("n_failing", histogram.n_failing, assessed, assessed),
        ("co2_cut_pct", histogram.co2_cut_pct, weighed, co2_g_h),
    ):
        columns[name] = at_limits(limits)
        if standing.is_fitted and ships.any():
            # An error of the curve acts on a sum as a move of its level at the ships that make up the sum.
            rows = evenly_spread(ships)
            half_width = standing.ln_half_width(rows, weights[rows] / weights[rows].sum())
            if half_width < np.log(_HIGHEST_LIMIT):
                columns[f"{name}_low"] = at_limits(limits * np.exp(half_width))
                columns[f"{name}_high"] = at_limits(limits / np.exp(half_width))
    totals = {
        "n_assessed": int(np.count_nonzero(assessed)),
        "n_with_speed": int(np.count_nonzero(weighed)),
        "co2_t_h": co2_g_h.sum() / _GRAMS_PER_TONNE,
    }
    for values in zip(*(column.tolist() for column in columns.values()), strict=True):
        yield standing.keys | totals | dict(zip(columns, values, strict=True))
