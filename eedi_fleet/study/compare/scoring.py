"""Rank rival curves by their errors on ships that the fit has not seen. Plain arrays, for any kind of baseline."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.batched import refit
from eedi_fleet.study.fit.curve import Fit

Numbers = NDArray[np.integer]

# An error counts for at most twice that which nine ships in ten stay within: 3.3σ if the scatter is normal.
_USUAL_SHARE = 0.9
_CAP = 2.0
# An error beyond this many caps, about 5σ, is wild. Wild errors dominate from this share of the squared error.
_WILD = 1.5
_DOMINANT_SHARE = 0.25
_ROUNDING = 1e-9


class Score(NamedTuple):
    """Named as the columns of `comparison`. A curve with an unknown error has no score."""

    cv_error: float | None = None
    rank: int | None = None
    tied_with_best: bool | None = None
    gap_to_best: float | None = None
    gap_to_best_low: float | None = None
    gap_to_best_high: float | None = None


def deal_folds(series: Numbers, in_sample: NDArray[np.bool_], n_folds: int, random: np.random.Generator) -> Numbers:
    """The fold of each sister series. Those with a ship in the sample are dealt out evenly."""
    dealt = np.bincount(series, weights=in_sample) > 0
    folds = np.zeros(len(dealt), dtype=np.intp)
    folds[dealt] = random.permutation(dealt.sum()) % n_folds
    return folds


def held_out_errors(fit: Fit, folds: Numbers) -> Floats:
    """ln(index / curve) for the fit's sample, each ship by the curve fitted without its fold. NaN if there is none."""
    sample = fit.sample
    training = folds != np.arange(folds.max() + 1)[:, None]
    parameters = refit(sample, training, fit.settings).T.take(folds[sample.series], axis=1)
    return sample.response - (sample.regressors.T * parameters).sum(axis=0)


def score_rivals(errors: Sequence[Floats], series: Numbers, confidence: float) -> list[Score]:
    """A score for each rival, from its errors at the same ships. Sisters share a number in `series`."""
    from scipy.special import stdtrit

    sizes = np.bincount(series)
    totals = {
        at: np.bincount(series, np.minimum(np.abs(own), _cap(own)) ** 2)
        for at, own in enumerate(errors)
        if not np.isnan(own).any()
    }
    cv_errors = {at: float(np.sqrt(total.sum() / len(series))) for at, total in totals.items()}
    scores = [Score()] * len(errors)
    if not totals:
        return scores
    best, n_series = min(cv_errors, key=cv_errors.__getitem__), int(np.count_nonzero(sizes))
    # The best was picked from all the rivals, so the intervals must hold for all at once (Bonferroni).
    critical_t = stdtrit(n_series - 1, 1 - (1 - confidence) / 2 / max(len(totals) - 1, 1))
    # Two forms that all but coincide differ by how one coefficient happens to fall in the folds, which no spread among
    # the ships reveals. That costs up to t² in as many parts of the squared error as the series are worth.
    luck_of_the_folds = cv_errors[best] * critical_t**2 / 2 * (sizes @ sizes) / len(series) ** 2
    for at, cv_error in cv_errors.items():
        gap = cv_error - cv_errors[best]
        differences = totals[at] - totals[best]
        deviations = differences - sizes * (differences.sum() / len(series))
        standard_error = np.sqrt(deviations @ deviations * n_series / max(n_series - 1, 1)) / len(series)
        # A difference of squares, over the sum of the roots, is the difference of the roots.
        sampling = critical_t * standard_error / max(cv_error + cv_errors[best], _ROUNDING)
        half_width = float(np.hypot(sampling, luck_of_the_folds)) if at != best else 0.0
        rank = 1 + sum(other < cv_error - _ROUNDING for other in cv_errors.values())
        is_behind = gap - half_width > _ROUNDING
        scores[at] = Score(cv_error, rank, not is_behind, gap, gap - half_width, gap + half_width)
    return scores


def dominant_errors(errors: Floats) -> tuple[Numbers, Floats]:
    """The ships whose wild errors dominate the squared error, worst first, and the share of each. Mostly none."""
    wild = np.flatnonzero(np.abs(errors) > max(_WILD * _cap(errors), _ROUNDING))
    shares = errors[wild] ** 2 / (errors @ errors)
    order = np.argsort(-shares, kind="stable")[: len(wild) if shares.sum() >= _DOMINANT_SHARE else 0]
    return wild[order], shares[order]


def _cap(errors: Floats) -> float:
    place = int(_USUAL_SHARE * (len(errors) - 1))
    sizes = np.abs(errors)
    sizes.partition(place)
    return _CAP * float(sizes[place])
