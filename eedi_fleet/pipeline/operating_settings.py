"""The tables of a study file that say how to operate. None of them can change a result."""

from pathlib import Path

from pydantic import Field, NonNegativeFloat, PositiveFloat

from eedi_fleet.settings import Settings


class InboxSettings(Settings):
    companions: tuple[Path, ...] = ()
    settle_seconds: NonNegativeFloat = 5.0


class DriftSettings(Settings):
    ship_count_pct: PositiveFloat = 10.0
    curve_pct: PositiveFloat = 5.0


class OperationSettings(Settings):
    wait_seconds: NonNegativeFloat = 30.0
    dask_scheduler: str | None = Field(default=None, min_length=1)


class OperatingSettings(Settings):
    inbox: InboxSettings = Field(default_factory=InboxSettings)
    drift: DriftSettings = Field(default_factory=DriftSettings)
    operation: OperationSettings = Field(default_factory=OperationSettings)
