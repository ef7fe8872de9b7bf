"""Rank the fitted baselines of one index by how well they foretell ships that their fits have not seen."""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from eedi_fleet.columns.frames import Row
from eedi_fleet.study.compare.scoring import deal_folds, held_out_errors, score_rivals
from eedi_fleet.study.fit.curve import Fit
from eedi_fleet.study.measured.rated import Rated
from eedi_fleet.study.measured.ship_years import INDICES, TypeYears


def rank_rivals(years: TypeYears, baselines: Sequence[Rated]) -> Iterator[Row]:
    """IMO's line takes no part: it stands at the level of 2019, and would lose by its level whatever its form."""
    for year, rows in years.each_year():
        for index_name in INDICES:
            rivals = [
                (rated, curve.uncertainty.fit)
                for rated in baselines
                for curve in rated.curves
                if rated.index_name == index_name and curve.year == year and curve.uncertainty
            ]
            if len(rivals) > 1:
                keys = {"ship_type": years.ship_type, "year": year, "index_name": index_name}
                yield from (keys | row for row in _scores(years, year, rows, rivals))


def _scores(years: TypeYears, year: int, rows: slice, rivals: Sequence[tuple[Rated, Fit]]) -> Iterator[Row]:
    settings, series = years.settings.uncertainty, years.series_within(rows)
    in_sample = [rated.is_rated[rows] for rated, _ in rivals]
    common = np.logical_and.reduce(in_sample)
    if not common.any():
        return
    # Seeded for this type and year alone, so that no other changes its folds.
    random = np.random.default_rng([settings.seed, zlib.crc32(years.ship_type.encode()), year])
    folds = deal_folds(series, np.logical_or.reduce(in_sample), settings.folds, random)
    errors = [held_out_errors(fit, folds)[common[own]] for (_, fit), own in zip(rivals, in_sample, strict=True)]
    for (rated, _), score in zip(rivals, score_rivals(errors, series[common], settings.confidence), strict=True):
        yield {"baseline": rated.baseline, "n_ships": int(common.sum()), **score._asdict()}
