"""The sizes and speeds that a curve was fitted on, and which ships lie well outside them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eedi_fleet.rules.arrays import Floats

# How far beyond the fitted ships a curve is still trusted. store/views/judgements.sql has the same figures.
SIZE_REACH = 1.25
SPEED_REACH = 1.1


class FittedRange(NamedTuple):
    """Named as the columns of `baselines`. The speeds are NaN for a curve that has no speed term."""

    min_size: float
    max_size: float
    min_speed_kn: float = np.nan
    max_speed_kn: float = np.nan

    @classmethod
    def of(cls, size: Floats, speed_kn: Floats | None) -> "FittedRange":
        speeds = () if speed_kn is None else (float(speed_kn.min()), float(speed_kn.max()))
        return cls(float(size.min()), float(size.max()), *speeds)

    def extrapolates(self, size: Floats, speed_kn: Floats) -> NDArray[np.bool_]:
        """False where a value is unknown."""
        by_size = (size < self.min_size / SIZE_REACH) | (size > self.max_size * SIZE_REACH)
        return by_size | (speed_kn < self.min_speed_kn / SPEED_REACH) | (speed_kn > self.max_speed_kn * SPEED_REACH)
