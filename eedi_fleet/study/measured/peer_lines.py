"""Fit a curve to the ships of each type and year, and rate each ship by where it stands among them."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from eedi_fleet.rules import cii
from eedi_fleet.rules.arrays import Floats
from eedi_fleet.rules.required import curve_value
from eedi_fleet.rules.ship_types import OTHER
from eedi_fleet.study.fit.curve import NoCurveError, Points, fit_curve, take_sample
from eedi_fleet.study.fit.intervals import Uncertainty, estimate_uncertainty
from eedi_fleet.study.measured.rated import N_CURVE_POINTS, Outline, Rated, YearCurve
from eedi_fleet.study.measured.reasons import Reason, reason_words
from eedi_fleet.study.measured.ship_years import INDICES, TypeYears
from eedi_fleet.study.settings.measured import MeasuredBaselineSettings


def rate_among_peers(name: str, baseline: MeasuredBaselineSettings, years: TypeYears) -> Rated:
    rated = Rated.blank(name, baseline.index, years)
    if years.ship_type == OTHER:
        rated.reasons[:] = Reason.NO_PEERS
    if baseline.fitted_form.uses_speed:
        rated.reasons[rated.is_rated & np.isnan(years["mean_speed_kn"])] = Reason.NO_SPEED
    for year, rows in years.each_year():
        if not len(rated.clear_rows(rows)):
            rated.missing[year] = str(reason_words(years.settings.measured)[rated.commonest_reason(rows)])
            continue
        try:
            rated.curves.append(_fit_and_rate(rated, baseline, years, year, rows))
        except NoCurveError as reason:
            rated.missing[year] = str(reason)
            rated.reasons[rated.clear_rows(rows)] = Reason.NO_CURVE
    return rated


def _fit_and_rate(
    rated: Rated, baseline: MeasuredBaselineSettings, years: TypeYears, year: int, rows: slice
) -> YearCurve:
    size_unit = _keep_one_unit(rated, years.frame[INDICES[baseline.index].unit_name], rated.clear_rows(rows))
    peers = rated.clear_rows(rows)
    size, speed_kn = rated.size[peers], years["mean_speed_kn"][peers]
    series = years.series_within(rows)[peers - rows.start]
    points = Points(rated.index[peers], np.log(size), np.log(speed_kn), series)
    estimator = years.settings.estimator_of(baseline)
    fit = fit_curve(take_sample(points, baseline.fitted_form, np.ones(len(peers), dtype=bool)), estimator)
    uncertainty = estimate_uncertainty(fit, estimator, years.settings.uncertainty.confidence)

    reference = curve_value(*fit.coefficients, size, speed_kn)
    boundaries = np.quantile(rated.index[peers] / reference, cii.BOUNDARY_QUANTILES)
    rated.rate(peers, reference, reference, boundaries)
    fitted_range = fit.fitted_range(size, speed_kn)
    rated.extrapolated[peers] = fitted_range.extrapolates(size, speed_kn)
    summary = fit.summary | uncertainty.summary | fitted_range._asdict() | {"size_unit": size_unit}
    return YearCurve(
        year, rows, summary, boundaries, 0.0, _outline(uncertainty, size, speed_kn, boundaries), uncertainty
    )


def _keep_one_unit(rated: Rated, units: pl.Series, candidates: NDArray[np.intp]) -> str:
    """The unit that most of the candidates use. The others get a reason."""
    units = units.gather(candidates)
    if (units == units[0]).all():
        return str(units[0])
    commonest = str(units.mode().min())
    rated.reasons[candidates[units.ne_missing(commonest).to_numpy()]] = Reason.OTHER_CARGO_UNIT
    return commonest


def _outline(uncertainty: Uncertainty, size: Floats, speed_kn: Floats, boundaries: Floats) -> Outline:
    fit = uncertainty.fit
    sizes = np.geomspace(size.min(), size.max(), N_CURVE_POINTS)
    speeds_kn = np.full(len(sizes), np.nan)
    if fit.sample.form.uses_speed:
        # The speed typical of each size.
        speeds_kn = np.exp(np.polyval(np.polyfit(np.log(size), np.log(speed_kn), 1), np.log(sizes)))
    regressors, _ = fit.sample.form.linearised(np.log(sizes), np.log(speeds_kn))
    factor = np.exp(np.minimum(uncertainty.ln_half_width(regressors), 100))
    return Outline(sizes, speeds_kn, curve_value(*fit.coefficients, sizes, speeds_kn), factor, boundaries)
