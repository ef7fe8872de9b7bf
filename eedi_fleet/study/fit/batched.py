"""The filtered fit for many reweightings of one sample at once, as folds and resamples need it."""

import numpy as np

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.curve import Sample, sigma_distances, spread_is_enough
from eedi_fleet.study.settings.estimator import EstimatorSettings

# Weights times ships in one step. Arrays of this size stay in the processor's cache.
_STEP_CELLS = 100_000


def refit(sample: Sample, series_weights: Floats, settings: EstimatorSettings) -> Floats:
    """The parameters that `fit_curve` would give if each sister series appeared as often as a row of weights says.

    One row of parameters per row of weights; NaN where those ships cannot carry a curve.
    """
    series, index, response, columns = sample.series, sample.index, sample.response, sample.regressors.T
    n_parameters = len(columns)
    # Centring keeps the normal equations well conditioned.
    centre = np.append(0.0, columns[1:].mean(axis=1))
    columns = columns - centre[:, None]
    products = (columns[:, None] * np.vstack([columns, response])).reshape(-1, len(series)).T

    def solve(counts: Floats) -> Floats:
        sums = (counts @ products).reshape(len(counts), n_parameters, n_parameters + 1)
        gram, moments = sums[..., :-1], sums[..., -1:]
        usable = np.logical_and(*spread_is_enough(gram)) & (gram[:, 0, 0] > n_parameters)
        parameters = np.full((len(counts), n_parameters), np.nan)
        parameters[usable] = np.linalg.solve(gram[usable], moments[usable])[..., 0]
        return parameters

    def filtered(weights: Floats) -> Floats:
        counts = weights.take(series, axis=1).astype(float)
        parameters = solve(counts)
        for _ in range(settings.outlier_passes):
            with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
                residuals = response - parameters @ columns
                distances = sigma_distances(residuals, index, counts, n_parameters, settings.outlier_reading)
            counts *= np.abs(distances) <= settings.sigma_multiple
            parameters = solve(counts)
        return parameters

    step = max(1, _STEP_CELLS // len(series))
    parameters = np.vstack([filtered(series_weights[at : at + step]) for at in range(0, len(series_weights), step)])
    parameters[:, 0] -= parameters @ centre
    return parameters
