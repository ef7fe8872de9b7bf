"""Where could a next phase stand? The failures and the CO2 cut at each flat reduction, beside those of phase 3.

A ship emits index · capacity · speed grams of CO2 in an hour at sea. If it fails and is brought to its limit, it saves

    (index − required value) · capacity · speed

The cut is the sum of those savings, as a share of all the CO2. The intervals are our own: they move the whole curve
to each end of the interval of its mean level. tests/study/compare/simulation.py measures how often they hold the truth.
"""

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.columns.phases import LARGEST_REDUCTION_PCT
from eedi_fleet.judging import LATEST_PHASE, ROUNDING_MARGIN
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.fuels import GRAMS_PER_TONNE
from eedi_fleet.rules.ship_types import capacity
from eedi_fleet.study.compare.compared import ComparedBaseline, as_rows, count, evenly_spread

_REDUCTIONS_PCT = np.arange(LARGEST_REDUCTION_PCT + 1)
# The most that index / reference may be at each reduction.
_LIMITS = 1 - _REDUCTIONS_PCT / 100
# Ships are put in bins of index / reference, so many to the unit, up to the highest limit that an interval looks at.
_BINS = 10_000
_HIGHEST_LIMIT = 2


class _Histogram:
    """The ships by index / reference, which gives their sums at any limit without a sort.

    The sums are exact at each hundredth of a per cent. `reference_g_h` is what a ship would emit on the curve.
    """

    def __init__(self, ratios: Floats, reference_g_h: Floats) -> None:
        self._bins = np.minimum(ratios * (_BINS / (1 + ROUNDING_MARGIN)), _HIGHEST_LIMIT * _BINS).astype(np.intp)
        self._co2_g_h = self._from_each_bin_up(ratios * reference_g_h)
        self._reference_g_h = self._from_each_bin_up(reference_g_h)

    def n_failing(self, limits: Floats) -> np.ndarray:
        return self._from_each_bin_up(None)[self._bins_of(limits)]

    def saved_g_h(self, limits: Floats) -> Floats:
        bins = self._bins_of(limits)
        return np.maximum(self._co2_g_h[bins] - limits * self._reference_g_h[bins], 0)

    def _from_each_bin_up(self, weights: Floats | None) -> np.ndarray:
        return np.bincount(self._bins, weights, _HIGHEST_LIMIT * _BINS + 1)[::-1].cumsum()[::-1]

    @staticmethod
    def _bins_of(limits: Floats) -> np.ndarray:
        return np.rint(np.minimum(limits, _HIGHEST_LIMIT) * _BINS).astype(np.intp)


def stringency(baseline: ComparedBaseline) -> list[Row]:
    """A row of the table `stringency` for each reduction."""
    fleet, applied = baseline.fleet, baseline.applied
    ships = np.flatnonzero(baseline.assessed[LATEST_PHASE])
    if not len(ships):
        return []
    container_share = fleet.settings.all_indices[applied.index_name].container_capacity_share
    work_t_nm_h = capacity(fleet.ship_type, fleet.size[ships], container_share) * fleet["speed_kn"][ships]
    has_speed = ~np.isnan(work_t_nm_h)
    reference = applied.reference[ships]
    ratios = applied.index[ships] / reference
    reference_g_h = np.where(has_speed, reference * work_t_nm_h, 0)
    co2_g_h = ratios * reference_g_h
    pct_per_g_h = 100 / co2_g_h.sum() if has_speed.any() else np.nan

    histogram = _Histogram(ratios, reference_g_h)
    n_failing = histogram.n_failing(_with_ends(baseline, ships, np.ones(len(ships))))
    cut_pct = pct_per_g_h * histogram.saved_g_h(_with_ends(baseline, ships, co2_g_h))
    columns: dict[str, np.ndarray] = {"reduction_pct": _REDUCTIONS_PCT}
    columns |= dict(zip(("n_failing", "n_failing_low", "n_failing_high"), n_failing, strict=False))
    columns |= dict(zip(("co2_cut_pct", "co2_cut_pct_low", "co2_cut_pct_high"), cut_pct, strict=False))

    phase_3_pct = baseline.reductions_pct[LATEST_PHASE][ships]
    ratios_after_phase_3 = np.minimum(ratios, 1 - phase_3_pct / 100)
    further_saved_g_h = _Histogram(ratios_after_phase_3, reference_g_h).saved_g_h(_LIMITS)
    columns["co2_cut_beyond_phase_3_pct"] = pct_per_g_h * further_saved_g_h
    columns["n_laxer_than_phase_3"] = _n_asked_more(phase_3_pct)
    of_every_row = {
        "n_assessed": len(ships),
        "n_with_speed": count(has_speed),
        "co2_t_h": co2_g_h.sum() / GRAMS_PER_TONNE,
        "phase_3_n_failing": count(baseline.fails[LATEST_PHASE]),
        "phase_3_co2_cut_pct": pct_per_g_h * ((ratios - ratios_after_phase_3) @ reference_g_h),
        "phase_3_min_reduction_pct": phase_3_pct.min(),
        "phase_3_max_reduction_pct": phase_3_pct.max(),
    }
    return as_rows(baseline.keys | of_every_row, columns)


def _with_ends(baseline: ComparedBaseline, ships: np.ndarray, weights: Floats) -> Floats:
    """The limits as one row. Where the curve has an interval, two more rows hold its laxest and its strictest limits.

    An error of the curve acts on a sum over ships as a move of its level at those ships, each by its weight in the sum.
    """
    if baseline.is_fitted and weights.any():
        some = evenly_spread(weights > 0)
        influence = baseline.influence(ships[some], weights[some] / weights[some].sum())
        half_width = baseline.critical_t(ships[some]) * np.linalg.norm(influence)
        if half_width < np.log(_HIGHEST_LIMIT):
            return np.outer(np.exp([0, half_width, -half_width]), _LIMITS)
    return _LIMITS[None]


def _n_asked_more(asked_pct: Floats) -> np.ndarray:
    """For each reduction, the ships of which more than that is asked."""
    # Without the margin, 30.000000000000004% would be more than 30%.
    n_by_whole_pct = np.bincount(np.ceil(asked_pct - 1e-9).astype(np.intp), minlength=len(_REDUCTIONS_PCT))
    return len(asked_pct) - n_by_whole_pct.cumsum()[_REDUCTIONS_PCT]
