"""Set baselines against each other fairly: the same ships, the same scale, and ships that the fit has not seen."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.batched import refit
from eedi_fleet.study.fit.curve import spread_is_enough
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.verdicts.baselines import AppliedBaseline


class Errors(NamedTuple):
    """ln(index / reference) of each ship under one baseline; NaN where it has none."""

    baseline: str
    index_name: str
    fitted: bool
    final: Floats
    held_out: Floats


def _assign_folds(fleet: Fleet) -> Any:
    """The fold of each sister series. Series of the fit sample are dealt out evenly."""
    in_sample = np.bincount(fleet["series"], weights=fleet.fit_sample(fleet.settings.fit)) > 0
    folds = np.zeros(fleet.n_series, dtype=np.intp)
    folds[in_sample] = fleet.random_numbers().permutation(in_sample.sum()) % fleet.settings.uncertainty.folds
    return folds


def _baseline_errors(fleet: Fleet, applied: AppliedBaseline, folds: Any) -> Errors:
    final = np.where(applied.comparable, np.log(applied.index / applied.reference), np.nan)
    fits = [curve.fit for curve in applied.curves if curve.fit]
    # A published line was fitted to none of these ships, as far as we can know.
    held_out = np.full(len(fleet), np.nan) if fits else final
    for fit in fits:
        sample = fit.sample
        training = folds != np.arange(fleet.settings.uncertainty.folds)[:, None]
        parameters = refit(sample, training, fleet.settings.fit).T.take(folds[sample.series], axis=1)
        held_out[sample.rows] = sample.response - (sample.regressors.T * parameters).sum(axis=0)
    return Errors(applied.name, applied.index_name, bool(fits), final, held_out)


class Ranking(NamedTuple):
    errors: list[Row]
    line_gaps: list[Row]


def rank_baselines(fleet: Fleet, baselines: Sequence[AppliedBaseline]) -> Ranking:
    folds = _assign_folds(fleet)
    errors = [_baseline_errors(fleet, applied, folds) for applied in baselines]
    comparison: list[Row] = []
    gaps: list[Row] = []
    in_sample = fleet.fit_sample(fleet.settings.fit)
    for index_name in dict.fromkeys(entry.index_name for entry in errors):
        rivals = [e for e in errors if e.index_name == index_name and (in_sample & ~np.isnan(e.final)).any()]
        rows = np.flatnonzero(np.logical_and.reduce([in_sample, *(~np.isnan(rival.final) for rival in rivals)]))
        if rivals and len(rows):
            rivals = [rival._replace(final=rival.final[rows], held_out=rival.held_out[rows]) for rival in rivals]
            common = {"ship_type": fleet.ship_type, "index_name": index_name, "n_ships": len(rows)}
            comparison += [common | row for row in _ranked(rivals, fleet.ln_size[rows], fleet.ln_speed[rows])]
            gaps += [common | row for row in _gaps(rivals, fleet.size[rows])]
    return Ranking(comparison, gaps)


def _ranked(rivals: Sequence[Errors], ln_size: Floats, ln_speed: Floats) -> Iterator[Row]:
    cv_rmse = np.array([_rms(rival.held_out) for rival in rivals])
    trends = _trend_weights(ln_size, ln_speed)
    for rival, own_cv_rmse in zip(rivals, cv_rmse, strict=True):
        size_trend, speed_trend = trends @ rival.final
        yield {
            "baseline": rival.baseline,
            "rank": None if np.isnan(own_cv_rmse) else 1 + int((cv_rmse < own_cv_rmse - 1e-12).sum()),
            "cv_rmse": own_cv_rmse,
            "rmse": _rms(rival.final),
            "bias": rival.final.mean(),
            "size_trend": size_trend,
            "speed_trend": speed_trend,
        }


def _trend_weights(ln_size: Floats, ln_speed: Floats) -> Floats:
    """The matrix that takes residuals to their least-squares slopes on ln(size) and ln(speed); NaN for no slope."""
    weights = np.full((2, len(ln_size)), np.nan)
    for slopes in ([ln_size, ln_speed], [ln_size]):
        columns = np.array([np.ones_like(ln_size), *slopes])
        gram = columns @ columns.T
        if all(spread_is_enough(gram)):
            weights[: len(slopes)] = np.linalg.inv(gram)[1:] @ columns
            break
    return weights


def _gaps(rivals: Sequence[Errors], size: Floats) -> Iterator[Row]:
    for published in (rival for rival in rivals if not rival.fitted):
        for fitted in (rival for rival in rivals if rival.fitted):
            gap_pct = 100 * np.expm1(published.final - fitted.final)
            yield {
                "baseline": fitted.baseline,
                "published_baseline": published.baseline,
                "mean_gap_pct": gap_pct.mean(),
                "min_gap_pct": gap_pct.min(),
                "max_gap_pct": gap_pct.max(),
                "smallest_ship_gap_pct": gap_pct[size.argmin()],
                "largest_ship_gap_pct": gap_pct[size.argmax()],
            }


def _rms(errors: Floats) -> float:
    return float(np.sqrt(errors @ errors / len(errors)))
