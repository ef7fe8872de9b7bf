"""Warnings that a fitted curve cannot bear the conclusions drawn from it."""

from collections.abc import Iterator, Sequence
from math import isnan

from eedi_fleet.columns.keys import FEW_SERIES
from eedi_fleet.columns.names import type_words
from eedi_fleet.study.notes.digest import Digest, Extrapolation
from eedi_fleet.study.notes.wording import listed_types

# Fewer are the odd outliers of any fleet. They are marked all the same.
_MANY_EXTRAPOLATED_SHARE = 0.02
_MANY_EXTRAPOLATED = 50


def fit_warnings(digests: Sequence[Digest]) -> Iterator[str]:
    if few := [digest.ship_type for digest in digests if digest.fewest_series and digest.fewest_series < FEW_SERIES]:
        yield (
            f"Fitted curves of {listed_types(few)} rest on fewer than {FEW_SERIES} distinct designs, since sister "
            "ships count as one. Do not rely on them."
        )
    yield from _extrapolation(digests)
    yield from _mixed_kinds(digests)


def _extrapolation(digests: Sequence[Digest]) -> Iterator[str]:
    worst: dict[str, Extrapolation] = {}
    for digest in digests:
        if many := [
            curve
            for curve in digest.extrapolations
            if curve.n_extrapolated >= min(_MANY_EXTRAPOLATED, _MANY_EXTRAPOLATED_SHARE * curve.n_assessed)
        ]:
            worst[digest.ship_type] = max(many, key=lambda curve: curve.n_extrapolated)
    if not worst:
        return
    counted = f"{sum(curve.n_extrapolated for curve in worst.values()):,}"
    fitted = next(iter(worst.values())).fitted_range
    span = f"sizes {fitted.min_size:,.0f} to {fitted.max_size:,.0f}"
    if not isnan(fitted.min_speed_kn):
        span += f", {fitted.min_speed_kn:.1f} to {fitted.max_speed_kn:.1f} kn"
    yield (
        f"Under fitted curves, verdicts on {counted} of the {listed_types(list(worst))} are extrapolated "
        f"far outside the fitted ships"
        f"{f' ({span})' if len(worst) == 1 else ''}. Do not rely on them: see assessments.extrapolated."
    )


def _mixed_kinds(digests: Sequence[Digest]) -> Iterator[str]:
    fits = [(digest.ship_type, fit) for digest in digests for fit in digest.mixed_fits]
    if not fits:
        return
    ship_type, fit = fits[0]
    others = [name for name in dict.fromkeys(name for name, _ in fits) if name != ship_type]
    yield (
        f"Mixing kinds of index, such as EIVs and EEDIs, moves c for {type_words(ship_type)} from "
        f"{fit.c_with_own_levels:.3f} to {fit.c:.3f}, more than its interval"
        f"{f'; also for {listed_types(others)}' if others else ''}. "
        f"Set indices.{fit.index_name}.reported_kinds to use one."
    )
