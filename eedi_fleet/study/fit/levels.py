"""What a curve's slope would be if each kind of point had a level of its own."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.study.fit.curve import Fit, NoCurveError, fit_curve


def c_with_own_levels(fit: Fit, kinds: NDArray[np.integer]) -> float:
    """The size exponent once the steps between the kinds are taken out. `kinds` has one entry per point of the sample.

    Without it, a kind that stands lower and is commoner among large ships passes for a steeper curve.
    """
    sample = fit.sample
    further_kinds = np.unique(kinds[fit.kept])[1:]
    if not len(further_kinds):
        return fit.coefficients[1]
    is_of_kind = kinds[:, None] == further_kinds
    regressors = np.column_stack([is_of_kind, sample.regressors])[fit.kept]
    steps = is_of_kind @ np.linalg.lstsq(regressors, sample.response[fit.kept])[0][: len(further_kinds)]
    levelled = replace(sample, index=sample.index / np.exp(steps), response=sample.response - steps)
    try:
        return fit_curve(levelled, fit.settings).coefficients[1]
    except NoCurveError:
        return np.nan
