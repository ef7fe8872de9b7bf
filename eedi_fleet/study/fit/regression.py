"""One regression, least squares or median. Of statsmodels' results, which hold the data, a few numbers are kept."""

import warnings
from typing import NamedTuple

import numpy as np

from eedi_fleet.rules.arrays import Floats
from eedi_fleet.study.settings.estimator import Estimator

# Median regression is reweighted least squares, repeated until no parameter moves by more than the tolerance.
MEDIAN_TOLERANCE = 1e-6
MEDIAN_MOST_STEPS = 1000


class Regression(NamedTuple):
    params: Floats
    # Sums of squares: of the residuals, and of the response about its mean.
    ssr: float
    centered_tss: float


def regress(response: Floats, regressors: Floats, estimator: Estimator) -> Regression:
    params = (_median if estimator == "median" else _least_squares)(response, regressors)
    residuals = response - regressors @ params
    return Regression(params, float(residuals @ residuals), float(response.var() * len(response)))


def trial_parameters(response: Floats, regressors: Floats) -> Floats:
    """Least squares for a fit that only picks out the outliers, in a fraction of statsmodels' time."""
    means = regressors.T[1:].mean(axis=1)
    centred = regressors.T[1:] - means[:, None]
    slopes = np.linalg.solve(centred @ centred.T, centred @ (response - response.mean()))
    return np.append(response.mean() - means @ slopes, slopes)


def _least_squares(response: Floats, regressors: Floats) -> Floats:
    # Imported here because it takes seconds, which a study of published lines need not spend.
    from statsmodels.regression.linear_model import OLS

    return OLS(response, regressors, hasconst=True).fit(method="qr").params


def _median(response: Floats, regressors: Floats) -> Floats:
    from statsmodels.regression.quantile_regression import QuantReg

    # QuantReg warns at its step limit, which it reaches only among curves that fit all but equally well. The filter
    # covers this module alone, and stays: `catch_warnings` is not safe on threads.
    warnings.filterwarnings("ignore", module=__name__)
    # Its own standard errors, which are not used, divide by zero for an exact fit.
    with np.errstate(all="ignore"):
        model = QuantReg(response, regressors, hasconst=True)
        return model.fit(q=0.5, p_tol=MEDIAN_TOLERANCE, max_iter=MEDIAN_MOST_STEPS).params
