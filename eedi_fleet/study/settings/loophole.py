"""The `[loophole]` table of a study file."""

from typing import Annotated

from pydantic import Field

from eedi_fleet.settings import Settings


class LoopholeSettings(Settings):
    power_exponents: tuple[Annotated[float, Field(gt=1, le=10)], ...] = Field(default=(3.0, 4.0, 4.5), min_length=1)
    max_speed_cut_pct: float = Field(default=30.0, gt=0, le=90)
    max_speed_rise_pct: float = Field(default=10.0, gt=0, le=100)
