"""The one fitter, on logarithms: least squares with the ships beyond a multiple of σ dropped, or median regression."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.rules.arrays import Floats, Values
from eedi_fleet.study.fit.ranges import FittedRange
from eedi_fleet.study.fit.regression import Regression, regress, trial_parameters
from eedi_fleet.study.settings.estimator import EstimatorSettings, OutlierReading
from eedi_fleet.study.settings.forms import Form

Mask = NDArray[np.bool_]

# Standard deviation of ln(size), and of the ln(speed) that size does not explain, below which a slope is mere noise.
MIN_SIZE_SPREAD = 0.02
MIN_SPEED_SPREAD = 0.002
# A σ this small is rounding error: the curve is exact and no ship is an outlier.
_EXACT = 1e-11


class NoCurveError(Exception):
    """The ships cannot carry a curve. The message says why."""


@dataclass(frozen=True)
class Points:
    """What a fit can be made on, NaN where unknown. Sisters share a number in `series`, which counts from 0."""

    index: Floats
    ln_size: Floats
    ln_speed: Floats
    series: NDArray[np.int32]


@dataclass(frozen=True)
class Sample:
    """The ships of one fit: `response` ≈ `regressors` @ parameters."""

    form: Form
    # Positions among the points.
    rows: NDArray[np.intp]
    series: NDArray[np.int32]
    index: Floats
    regressors: Floats
    response: Floats


@dataclass(frozen=True)
class FilterPass:
    """One fit of the filter, and how far it puts each ship from the curve. That is worked out anew, to save memory."""

    sample: Sample
    kept: Mask
    params: Floats
    reading: OutlierReading

    @property
    def residuals(self) -> Floats:
        return self.sample.response - self.sample.regressors @ self.params

    @property
    def distances(self) -> Floats:
        return sigma_distances(self.residuals, self.sample.index, self.kept, len(self.params), self.reading)


@dataclass(frozen=True)
class Fit:
    sample: Sample
    # The fits that led to ships being dropped, in order.
    passes: list[FilterPass]
    kept: Mask
    # The final fit.
    regression: Regression
    settings: EstimatorSettings

    @property
    def residuals(self) -> Floats:
        """ln(index / curve) of every ship of the sample, dropped or not."""
        return self.sample.response - self.sample.regressors @ self.regression.params

    def fitted_range(self, size: Floats, speed_kn: Floats) -> FittedRange:
        """The range of the ships in the final fit, given the size and speed of all the points."""
        rows = self.sample.rows[self.kept]
        return FittedRange.of(size[rows], speed_kn[rows] if self.sample.form.uses_speed else None)

    @property
    def coefficients(self) -> tuple[float, float, float]:
        ln_a, c, e = self.sample.form.coefficients(self.regression.params)
        return float(np.exp(ln_a)), float(c), float(e)

    @cached_property
    def n_fitted(self) -> int:
        return int(np.count_nonzero(self.kept))

    @property
    def degrees_of_freedom(self) -> int:
        return self.n_fitted - len(self.regression.params)

    @property
    def summary(self) -> dict[str, Any]:
        n_fitted = self.n_fitted
        varies = self.regression.centered_tss > n_fitted * _EXACT**2
        return dict(zip("ace", self.coefficients, strict=True)) | {
            "r2": 1 - self.regression.ssr / self.regression.centered_tss if varies else None,
            "estimator": self.settings.estimator,
            "n_fitted": n_fitted,
            "n_outliers": len(self.kept) - n_fitted,
        }


def take_sample(points: Points, form: Form, allowed: Mask) -> Sample:
    """The allowed points that have all that the form needs."""
    usable = allowed & ~np.isnan(points.index + points.ln_speed if form.uses_speed else points.index)
    # A slice shares the points' arrays among all the forms.
    taken: Any = slice(None) if usable.all() else usable
    regressors, offset = form.linearised(points.ln_size[taken], points.ln_speed[taken])
    index = points.index[taken]
    return Sample(form, np.flatnonzero(usable), points.series[taken], index, regressors, np.log(index) - offset)


def fit_curve(sample: Sample, settings: EstimatorSettings) -> Fit:
    """The fit by the settings' estimator. Raises `NoCurveError` for too few ships or too little spread."""
    n_ships = len(sample.rows)
    if n_ships < settings.min_ships:
        raise NoCurveError(
            f"too few ships have the data for this fit: {n_ships}, and fit.min_ships is {settings.min_ships}"
        )
    kept = np.ones(n_ships, dtype=bool)
    response, regressors = _carrying_a_curve(sample, kept, "")
    passes = []
    for _ in range(settings.n_passes):
        passes.append(FilterPass(sample, kept, trial_parameters(response, regressors), settings.outlier_reading))
        dropped = kept & (np.abs(passes[-1].distances) > settings.sigma_multiple)
        if not dropped.any():
            break
        kept = kept & ~dropped
        response, regressors = _carrying_a_curve(sample, kept, " after filtering")
    return Fit(sample, passes, kept, regress(response, regressors, settings.estimator), settings)


def sigma_distances(
    residuals: Floats, index: Floats, counts: Values, n_parameters: int, reading: OutlierReading
) -> Floats:
    """Each ship's signed distance from the curve in σ, along the last axis. A ship enters σ `counts` times."""
    n_ships = counts.sum(axis=-1, keepdims=True)
    if reading == "log":
        gaps, floor = residuals, _EXACT
    else:
        gaps, floor = -index * np.expm1(-residuals), _EXACT * index.mean()
    if reading == "index_spread":
        deviations, freedom = index - (counts @ index)[..., None] / n_ships, n_ships - 1
    else:
        deviations, freedom = gaps, n_ships - n_parameters
    squares = np.einsum("...i,...i->...", counts * deviations, deviations)[..., None]
    sigma = np.sqrt(squares / np.maximum(freedom, 1))
    return gaps / np.where(sigma > floor, sigma, np.inf)


def spread_is_enough(gram: Floats) -> tuple[Values, Values]:
    """Whether size, and speed apart from size, vary enough. `gram` is XᵀX of the regressors, on the last two axes."""
    with np.errstate(divide="ignore", invalid="ignore"):
        moments = gram / gram[..., :1, :1]
        covariance = moments[..., 1:, 1:] - moments[..., 1:, :1] * moments[..., :1, 1:]
        size_varies = covariance[..., 0, 0] >= MIN_SIZE_SPREAD**2
        if gram.shape[-1] == 2:
            return size_varies, np.True_
        unexplained = covariance[..., 1, 1] - covariance[..., 0, 1] ** 2 / covariance[..., 0, 0]
        return size_varies, unexplained >= MIN_SPEED_SPREAD**2


def _carrying_a_curve(sample: Sample, kept: Mask, when: str) -> tuple[Floats, Floats]:
    """The response and regressors of the kept ships, if those are enough for a curve."""
    columns = sample.regressors.T.compress(kept, axis=1)
    if columns.shape[1] <= len(columns):
        raise NoCurveError(f"only {columns.shape[1]} ships are left{when}")
    size_varies, speed_varies = spread_is_enough(columns @ columns.T)
    if not size_varies:
        raise NoCurveError(f"too little spread in size{when}")
    if not speed_varies:
        raise NoCurveError(f"too little spread in speed among ships of like size{when}")
    return sample.response[kept], columns.T
