"""How a curve is fitted to points, whatever ships they stand for."""

from typing import Annotated, Literal

from pydantic import Field

from eedi_fleet.settings import Settings

OutlierReading = Literal["log", "linear", "index_spread"]
SigmaMultiple = Annotated[float, Field(ge=1)]


class EstimatorSettings(Settings):
    min_ships: int = Field(default=10, ge=4)
    outlier_reading: OutlierReading = "log"
    sigma_multiple: SigmaMultiple = 2.0
    outlier_passes: int = Field(default=1, ge=0, le=100)
