"""The method for what ships emitted in service."""

from collections.abc import Iterator

import polars as pl

from eedi_fleet.columns.frames import TablePart
from eedi_fleet.columns.measured import SHIP_YEARS
from eedi_fleet.study.jobs import JobRunner, run_on_threads
from eedi_fleet.study.measured.ship_years import with_capacity
from eedi_fleet.study.settings.measured import MeasuredStudySettings


def study_years(
    ship_years: pl.DataFrame, ships: pl.LazyFrame, settings: MeasuredStudySettings, run_jobs: JobRunner = run_on_threads
) -> Iterator[TablePart]:
    """The stored tables of the measured study, in parts. There are none without ship-years."""
    if ship_years.is_empty():
        return
    yield TablePart(SHIP_YEARS, with_capacity(ship_years, ships, settings).select(SHIP_YEARS.names))
