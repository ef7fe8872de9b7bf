"""What a published run gives back."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from eedi_fleet.columns.curves import BASELINES, PHASE_COUNTS
from eedi_fleet.columns.measured import MEASURED_BASELINES, RATING_COUNTS
from eedi_fleet.columns.runs import NOTES
from eedi_fleet.text import printable

RESULT_TABLES = (BASELINES, PHASE_COUNTS, NOTES, MEASURED_BASELINES, RATING_COUNTS)


@dataclass(frozen=True)
class RunResult:
    """The frames have the columns of the views of the same names. The texts are what the command line prints."""

    run_id: int
    n_ships: int
    database: Path
    report: Path | None
    baselines: pl.DataFrame = field(repr=False)
    phase_counts: pl.DataFrame = field(repr=False)
    notes: pl.DataFrame = field(repr=False)
    measured_baselines: pl.DataFrame = field(repr=False)
    rating_counts: pl.DataFrame = field(repr=False)
    summary: str = field(repr=False)
    details: str = field(repr=False)

    @property
    def warning_lines(self) -> list[str]:
        return [printable(f"Warning: {text}") for text in self.notes.filter(pl.col("kind") != "caveat")["message"]]
