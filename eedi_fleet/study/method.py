"""The method of a study: indices, fit, judge, compare."""

from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from eedi_fleet.columns.curves import COEFFICIENT_INTERVALS, FAILURE_INTERVALS, SENSITIVITY
from eedi_fleet.columns.frames import TablePart
from eedi_fleet.rules.ship_types import OTHER
from eedi_fleet.study.compare.bootstrap import bootstrap
from eedi_fleet.study.compare.questions import compare_baselines
from eedi_fleet.study.compare.sensitivity import vary_the_fit
from eedi_fleet.study.fleet.by_type import ShipsOfType, fleets_by_type, split_by_type
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.indices.compute import compute_indices
from eedi_fleet.study.jobs import JobRunner, run_on_threads
from eedi_fleet.study.notes.digest import Digest, digest_of
from eedi_fleet.study.notes.table import study_notes
from eedi_fleet.study.settings.study import StudySettings
from eedi_fleet.study.tables.comparisons import comparison_tables
from eedi_fleet.study.tables.curves import curve_tables
from eedi_fleet.study.tables.definitions import definition_tables
from eedi_fleet.study.tables.ships import ship_tables
from eedi_fleet.study.verdicts.baselines import apply_baselines
from eedi_fleet.study.verdicts.eexi import judge_eexi
from eedi_fleet.study.verdicts.judged import JudgedFleet
from eedi_fleet.study.verdicts.own_phase import own_phases
from eedi_fleet.study.verdicts.requirements import Requirements


class StudiedType(NamedTuple):
    tables: list[TablePart]
    digest: Digest


def study(ships: pl.LazyFrame, settings: StudySettings, run_jobs: JobRunner = run_on_threads) -> Iterator[TablePart]:
    """The stored tables, in parts. A ship type is handed on as soon as it is finished, and then forgotten."""
    yield from definition_tables(settings)
    digests = []
    for studied in run_jobs(study_type, list(split_by_type(ships, settings)), "Fitting and judging"):
        yield from studied.tables
        digests.append(studied.digest)
    yield study_notes(digests, settings)

    if settings.uncertainty.resamples:
        for intervals in bootstrap(_fittable(ships, settings), run_jobs):
            yield TablePart.of_rows(FAILURE_INTERVALS, intervals.failures)
            yield TablePart.of_rows(COEFFICIENT_INTERVALS, intervals.coefficients)
    if settings.sensitivity.enabled:
        for cases in vary_the_fit(_fittable(ships, settings), run_jobs):
            yield TablePart.of_rows(SENSITIVITY, cases)


def study_type(ships: ShipsOfType) -> StudiedType:
    fleet = ships.load()
    indices = compute_indices(fleet)
    requirements = Requirements(fleet)
    baselines = apply_baselines(requirements, indices)
    judged = JudgedFleet(fleet, indices, requirements, baselines, own_phases(fleet), judge_eexi(requirements))
    comparison = compare_baselines(judged)
    tables = [*ship_tables(judged), *curve_tables(judged), *comparison_tables(comparison)]
    return StudiedType(tables, digest_of(judged, comparison))


def _fittable(ships: pl.LazyFrame, settings: StudySettings) -> list[Fleet]:
    return [fleet for fleet in fleets_by_type(ships, settings) if fleet.ship_type != OTHER]
