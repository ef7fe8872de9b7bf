"""Standard errors and confidence intervals of a fit. Sister ships count as one observation."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.fit.covariance import clustered_covariance, filter_aware_covariance, median_covariance
from eedi_fleet.study.fit.curve import Fit
from eedi_fleet.study.settings.estimator import EstimatorSettings

N_DRAWS = 400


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

    def draw_shifts(self, random: np.random.Generator) -> Floats:
        """`N_DRAWS` rows of how far the true parameters may lie from the fitted ones. NaN with too few series."""
        n_parameters = len(self.covariance)
        if np.isnan(self.critical_t):
            return np.full((N_DRAWS, n_parameters), np.nan)
        # Mirrored and scaled to unit covariance, so that few draws give steady ends.
        half = random.standard_normal((N_DRAWS // 2, n_parameters))
        half = half @ np.linalg.inv(np.linalg.cholesky(half.T @ half / len(half))).T
        freedom = self.n_series - n_parameters
        half *= np.sqrt(freedom / random.chisquare(freedom, (len(half), 1)))
        variances, axes = np.linalg.eigh(self.covariance)
        return np.vstack([half, -half]) @ (axes * np.sqrt(np.maximum(variances, 0))) @ axes.T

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

    n_series = int(np.count_nonzero(np.bincount(fit.sample.series, fit.kept)))
    n_parameters = len(fit.regression.params)
    if n_series <= n_parameters:
        unknown = np.full((n_parameters, n_parameters), np.nan)
        return Uncertainty(fit, n_series, unknown, unknown, np.nan)
    critical_t = float(stdtrit(n_series - n_parameters, (1 + confidence) / 2))
    if settings.estimator == "median":
        covariance = median_covariance(fit, n_series)
        return Uncertainty(fit, n_series, covariance, covariance, critical_t)
    return Uncertainty(fit, n_series, clustered_covariance(fit, n_series), filter_aware_covariance(fit), critical_t)


def _standard_errors(combinations: Floats, covariance: Floats) -> Floats:
    return np.sqrt(np.maximum(((combinations @ covariance) * combinations).sum(axis=1), 0))
