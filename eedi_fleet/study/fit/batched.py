"""The fit for many reweightings of one sample at once, as folds and resamples need it."""

import numpy as np

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.curve import Sample, sigma_distances, spread_is_enough
from eedi_fleet.study.fit.regression import MEDIAN_MOST_STEPS, MEDIAN_TOLERANCE
from eedi_fleet.study.settings.estimator import EstimatorSettings

# Weights times ships in one step. Arrays of this size stay in the processor's cache.
_STEP_CELLS = 100_000
# As in QuantReg: a ship closer to the curve than this weighs no more for it.
_LEAST_RESIDUAL = 1e-6


def refit(sample: Sample, series_weights: Floats, settings: EstimatorSettings) -> Floats:
    """The parameters that `fit_curve` would give if each sister series appeared as often as a row of weights says.

    One row of parameters per row of weights; NaN where those ships cannot carry a curve.
    """
    equations = _NormalEquations(sample)
    step = max(1, _STEP_CELLS // len(sample.series))
    fitted = []
    for at in range(0, len(series_weights), step):
        counts = series_weights[at : at + step].take(sample.series, axis=1).astype(float)
        fitted.append(
            _median(equations, counts) if settings.estimator == "median" else _filtered(equations, counts, settings)
        )
    parameters = np.vstack(fitted)
    parameters[:, 0] -= parameters @ equations.centre
    return parameters


class _NormalEquations:
    """Weighted least squares on one sample. The regressors are centred, which keeps the equations well conditioned."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self.centre = np.append(0.0, sample.regressors.T[1:].mean(axis=1))
        self.columns = sample.regressors.T - self.centre[:, None]
        products = self.columns[:, None] * np.vstack([self.columns, sample.response])
        self.products = products.reshape(-1, len(sample.response)).T

    def solve(self, weights: Floats, check_spread: bool = True) -> Floats:
        n_parameters = len(self.columns)
        sums = (weights @ self.products).reshape(len(weights), n_parameters, n_parameters + 1)
        gram, moments = sums[..., :-1], sums[..., -1:]
        if not check_spread:
            return np.linalg.solve(gram, moments)[..., 0]
        usable = np.logical_and(*spread_is_enough(gram)) & (gram[:, 0, 0] > n_parameters)
        parameters = np.full((len(weights), n_parameters), np.nan)
        parameters[usable] = np.linalg.solve(gram[usable], moments[usable])[..., 0]
        return parameters

    def residuals(self, parameters: Floats) -> Floats:
        return self.sample.response - parameters @ self.columns


def _filtered(equations: _NormalEquations, counts: Floats, settings: EstimatorSettings) -> Floats:
    index, n_parameters = equations.sample.index, len(equations.columns)
    parameters = equations.solve(counts)
    for _ in range(settings.outlier_passes):
        with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
            residuals = equations.residuals(parameters)
            distances = sigma_distances(residuals, index, counts, n_parameters, settings.outlier_reading)
        counts *= np.abs(distances) <= settings.sigma_multiple
        parameters = equations.solve(counts)
    return parameters


def _median(equations: _NormalEquations, counts: Floats) -> Floats:
    """QuantReg's iteration, for each row of counts until that row has settled."""
    parameters = equations.solve(counts)
    moving = np.flatnonzero(~np.isnan(parameters[:, 0]))
    for _ in range(MEDIAN_MOST_STEPS):
        if not len(moving):
            break
        before = parameters[moving]
        distances = np.maximum(np.abs(equations.residuals(before)), _LEAST_RESIDUAL)
        parameters[moving] = equations.solve(counts[moving] / distances, check_spread=False)
        change = parameters[moving] - before
        change[:, 0] -= change @ equations.centre
        moving = moving[np.abs(change).max(axis=1) > MEDIAN_TOLERANCE]
    return parameters
