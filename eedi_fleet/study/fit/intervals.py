"""Standard errors and confidence intervals of a filtered fit. Sister ships count as one observation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.curve import Fit
from eedi_fleet.study.settings.estimator import EstimatorSettings

# Ships within this share of the cut-off, on either side, measure how crowded the cut-off is.
_CUT_OFF_BAND = 0.25


@dataclass(frozen=True)
class Uncertainty:
    fit: Fit
    n_series: int
    # Of the fitted parameters; NaN where there are too few series.
    final_fit_covariance: Floats
    covariance: Floats
    critical_t: float

    def ln_half_width(self, regressors: Floats) -> Floats:
        """Half the interval's width for each linear combination of the parameters."""
        return self.critical_t * _standard_errors(regressors, self.covariance)

    @property
    def summary(self) -> dict[str, Any]:
        form = self.fit.sample.form
        errors = _standard_errors(form.to_coefficients, self.final_fit_covariance)
        centre, half_width = form.coefficients(self.fit.regression.params), self.ln_half_width(form.to_coefficients)
        return {
            "n_series": self.n_series,
            "sigma": float(np.sqrt(self.fit.regression.ssr / self.fit.degrees_of_freedom)),
            **dict(zip(("se_ln_a", "se_c", "se_e"), errors.tolist(), strict=True)),
            **interval_columns(centre - half_width, centre + half_width),
        }


def interval_columns(low: Floats, high: Floats) -> dict[str, float]:
    """The columns a_low to e_high, from the two ends of (ln a, c, e)."""
    with np.errstate(over="ignore"):
        ends = {"low": (np.exp(low[0]), *low[1:]), "high": (np.exp(high[0]), *high[1:])}
    return {f"{name}_{end}": float(value) for end in ends for name, value in zip("ace", ends[end], strict=True)}


def estimate_uncertainty(fit: Fit, settings: EstimatorSettings, confidence: float) -> Uncertainty:
    from scipy.special import stdtrit

    sample = fit.sample
    # Sisters are adjacent, so a change of number starts a series.
    starts_series = np.diff(sample.series, prepend=-1) != 0
    series = np.cumsum(starts_series) - 1
    n_series, n_parameters = int(np.count_nonzero(np.bincount(series, fit.kept))), len(fit.regression.params)
    if n_series <= n_parameters:
        unknown = np.full((n_parameters, n_parameters), np.nan)
        return Uncertainty(fit, n_series, unknown, unknown, np.nan)
    critical_t = stdtrit(n_series - n_parameters, (1 + confidence) / 2)
    residuals = sample.response - sample.regressors @ fit.regression.params
    clustered = _clustered_covariance(fit, residuals, series, n_series)
    # Sisters share their regressors, or nearly so.
    series_columns = sample.regressors.T.compress(starts_series, axis=1)
    filter_aware = _filter_aware_covariance(fit, residuals, series, series_columns, settings.sigma_multiple)
    return Uncertainty(fit, n_series, clustered, filter_aware, float(critical_t))


def _clustered_covariance(fit: Fit, residuals: Floats, series: NDArray[np.intp], n_series: int) -> Floats:
    """What statsmodels' `cov_cluster` gives. That spends longer than all the fits on finding the clusters."""
    kept_residuals, regression = residuals * fit.kept, fit.regression
    scores = np.array([np.bincount(series, column * kept_residuals) for column in fit.sample.regressors.T])
    small_sample = n_series / (n_series - 1) * (fit.n_fitted - 1) / fit.degrees_of_freedom
    return small_sample * regression.normalized_cov_params @ (scores @ scores.T) @ regression.normalized_cov_params


def _filter_aware_covariance(
    fit: Fit, final_residuals: Floats, series: NDArray[np.intp], series_columns: Floats, sigma_multiple: float
) -> Floats:
    """A cluster sandwich that follows each series' influence through the filter.

    The final fit's own errors are too small: the filter trims the residuals, and an error in one fit moves ships across
    the cut-off and so pulls the next fit the same way. `pull` is that second effect.
    """
    fits = [(step.kept, step.residuals) for step in fit.passes] + [(fit.kept, final_residuals)]
    carried: Any = 0.0
    for number, (kept, residuals) in enumerate(fits):
        n_kept = np.bincount(series, kept)
        bread = np.linalg.inv((series_columns * n_kept) @ series_columns.T)
        directions = bread @ series_columns
        leverage = n_kept * (directions * series_columns).sum(axis=0)
        # Dividing by 1 − leverage gives the jackknife's errors, which hold up with few or unequal series.
        scores = np.bincount(series, residuals * kept) / np.maximum(1 - leverage, 0.01)
        influence = directions * scores + (bread @ carried if number else 0.0)
        if number < len(fit.passes):
            near = kept & (np.abs(np.abs(fit.passes[number].distances) / sigma_multiple - 1) < _CUT_OFF_BAND)
            at_cut_off = fit.sample.regressors.T.compress(near, axis=1)
            pull = at_cut_off @ at_cut_off.T / (2 * _CUT_OFF_BAND)
            carried = pull @ influence
    return influence @ influence.T


def _standard_errors(combinations: Floats, covariance: Floats) -> Floats:
    return np.sqrt(np.maximum(((combinations @ covariance) * combinations).sum(axis=1), 0))
