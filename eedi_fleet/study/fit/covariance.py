"""How much a fit's parameters would vary between fleets like this one. Each is a sandwich clustered by series."""

from typing import Any

import numpy as np

from eedi_fleet.rules.arrays import Floats, Values
from eedi_fleet.study.fit.curve import Fit, Sample

# Ships within this share of the cut-off, on either side, measure how crowded the cut-off is.
_CUT_OFF_BAND = 0.25
# In standard deviations, for one series. A narrower kernel gives noisy errors, and intervals that cover too seldom.
_BANDWIDTH = 2.0
# Keeps the bandwidth of an exact fit above zero.
_LEAST_SPREAD = 1e-9


def clustered_covariance(fit: Fit, n_series: int) -> Floats:
    """What statsmodels' `cov_cluster` gives. That spends longer than all the fits on finding the clusters."""
    scores = _series_sums(fit.sample, fit.residuals * fit.kept)
    bread = np.linalg.inv(_gram(fit.sample, fit.kept))
    small_sample = n_series / (n_series - 1) * (fit.n_fitted - 1) / fit.degrees_of_freedom
    return small_sample * bread @ (scores @ scores.T) @ bread


def filter_aware_covariance(fit: Fit) -> Floats:
    """Follows each series' influence through the filter.

    The final fit's own errors are too small: the filter trims the residuals, and an error in one fit moves ships across
    the cut-off and so pulls the next fit the same way. `pull` is that second effect.
    """
    sample = fit.sample
    carried: Any = 0.0
    for step in fit.passes:
        influence = _influence(sample, step.kept, step.residuals, carried)
        near = step.kept & (np.abs(np.abs(step.distances) / fit.settings.sigma_multiple - 1) < _CUT_OFF_BAND)
        pull = _gram(sample, near) / (2 * _CUT_OFF_BAND)
        carried = pull @ influence
    influence = _influence(sample, fit.kept, fit.residuals, carried)
    return influence @ influence.T


def median_covariance(fit: Fit, n_series: int) -> Floats:
    """Powell's kernel sandwich: a series pulls by the side that it lies on, against the ships close to the curve."""
    sample, residuals = fit.sample, fit.residuals
    low, high = np.quantile(residuals, [0.25, 0.75])
    spread = max((high - low) / 1.349 or residuals.std(), _LEAST_SPREAD)
    bandwidth = _BANDWIDTH * spread * n_series ** (-1 / 3)
    density = np.exp(-0.5 * (residuals / bandwidth) ** 2) / (bandwidth * np.sqrt(2 * np.pi))
    influence = np.linalg.pinv(_gram(sample, density)) @ _series_sums(sample, np.where(residuals > 0, 0.5, -0.5))
    influence /= _unexplained_share(sample, fit.kept, np.linalg.inv(_gram(sample, fit.kept)))
    return influence @ influence.T


def _influence(sample: Sample, kept: Values, residuals: Floats, carried: Any) -> Floats:
    """How far each series moves the parameters of one least-squares fit."""
    bread = np.linalg.inv(_gram(sample, kept))
    return bread @ (_series_sums(sample, residuals * kept) / _unexplained_share(sample, kept, bread) + carried)


def _unexplained_share(sample: Sample, kept: Values, bread: Values) -> Floats:
    """1 − each series' leverage. Dividing by it gives the jackknife's errors, which hold with few or unequal series."""
    columns = sample.regressors.T
    leverage = np.bincount(sample.series, np.einsum("ij,ij->j", bread @ columns, columns) * kept)
    return np.maximum(1 - leverage, 0.01)


def _gram(sample: Sample, weights: Values) -> Floats:
    return (sample.regressors.T * weights) @ sample.regressors


def _series_sums(sample: Sample, values: Floats) -> Floats:
    return np.array([np.bincount(sample.series, column * values) for column in sample.regressors.T])
