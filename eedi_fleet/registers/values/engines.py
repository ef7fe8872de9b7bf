"""The power of all main engines, where a register gives one engine's and their number."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from eedi_fleet.registers.values.cells import Cells
from eedi_fleet.registers.values.twins import with_gaps_filled
from eedi_fleet.registers.values.typed_numbers import TIMES
from eedi_fleet.registers.vocabulary.fields import PER_ENGINE
from eedi_fleet.rules.plausibility import CARGO_TYPES, power_over_average, speed_over_average

_COUNT = r"(?i)^\s*(\d{1,2})(?:\.0+)?\s*(?:$|[x×*](?:$|\s|\pL|\d)|(?:sets?|units?|engines?|off|pcs?)\b)"
_COUNT_WORDS = {"one": 1, "single": 1, "two": 2, "twin": 2, "three": 3, "four": 4}
_SIZING = ("ship_type", "dwt_t", "speed_kn", "mcr_kw", "engine_count")
_SIZED_BY_DWT = (*CARGO_TYPES, "lng_carrier", "vehicle_carrier", "roro_cargo", "roro_passenger")
NO_COUNT = "The power of one engine, but their number is not given. Add a column engine_count."
EACH_OR_ALL = "The ship has several engines, and this is too low to be sure whether it is of one engine or of all."


def read_engine_counts(cells: Cells) -> pl.Series:
    """The number in a cell such as `2` or `2 x MAN 6S50`. Any other cell names a make, and is no problem."""
    in_words = (
        cells.text.str.strip_chars()
        .str.to_lowercase()
        .replace_strict(_COUNT_WORDS, default=None, return_dtype=pl.Int32)
    )
    return cells.text.str.extract(_COUNT).cast(pl.Int32).replace(0, None).fill_null(in_words)


def total_power(values: Mapping[str, pl.Series], columns: Mapping[str, Cells], highest_kw: float) -> pl.Series | None:
    power, count = values.get("mcr_kw"), values.get("engine_count")
    if PER_ENGINE in values:
        return _from_each(power, values[PER_ENGINE], count, columns[PER_ENGINE], highest_kw)
    if power is None or count is None or columns["mcr_kw"].is_mapped:
        return power
    cells = columns["mcr_kw"]
    is_open = ((count > 1) & power.is_not_null() & ~cells.text.str.contains(TIMES).fill_null(False)).fill_null(False)
    if not is_open.any():
        return power
    where = f"{is_open.sum():,} of {len(power):,} rows, which have several in '{columns['engine_count'].heading}'"
    remedy = f'Set mcr_kw = "{cells.heading}" under [input.columns] if it is of all, or else {PER_ENGINE}.'
    if not _fits_one_engine({name: values[name].filter(is_open) for name in _SIZING if name in values}):
        cells.warnings.append(
            f"'{cells.heading}' is taken for the power of all engines, not of one engine, in {where}. {remedy}"
        )
        return power
    cells.flag(is_open, "rejected", f"{EACH_OR_ALL} {remedy}")
    cells.warnings.append(f"'{cells.heading}' may be the power of one engine, so it is not used in {where}. {remedy}")
    return power.set(is_open, None)


def _fits_one_engine(values: Mapping[str, pl.Series]) -> bool:
    """Whether most of these ships come nearer to IMO's average ship with their power multiplied by their engines."""
    if not {"ship_type", "dwt_t"} <= values.keys():
        return False
    ships = pl.DataFrame({"speed_kn": None, **values}).filter(pl.col("dwt_t") > 0)
    n_votes = 0
    for ship_type in _SIZED_BY_DWT:
        columns = ships.filter(ship_type=ship_type).select(pl.col(_SIZING[1:]).cast(pl.Float64))
        dwt_t, speed_kn, power_kw, count = (column.to_numpy() for column in columns)
        speed_ratio = np.nan_to_num(speed_over_average(ship_type, dwt_t, speed_kn), nan=1)
        is_low = power_over_average(ship_type, dwt_t, power_kw, speed_ratio) * np.sqrt(count) < 1
        n_votes += int(is_low.sum() - (~is_low).sum())
    return n_votes > 0


def _from_each(
    power: pl.Series | None, each: pl.Series, count: pl.Series | None, cells: Cells, highest_kw: float
) -> pl.Series:
    unknown = each.clear(len(each))
    power = unknown if power is None else power
    product = unknown if count is None else each * count
    # Such a cell has been multiplied already.
    product = each.zip_with(cells.text.str.contains(TIMES).fill_null(False), product)
    is_too_high = (product > highest_kw).fill_null(False)
    cells.flag(is_too_high, "rejected", f"Times the number of engines, more than the plausible {highest_kw:,.10g} kW.")
    is_lost = each.is_not_null() & product.is_null() & power.is_null()
    cells.flag(is_lost, "rejected", NO_COUNT)
    if n_lost := int(is_lost.sum()):
        cells.warnings.append(f"'{cells.heading}' is not used in {n_lost:,} of {len(each):,} rows. {NO_COUNT}")
    return with_gaps_filled(power, product.set(is_too_high, None), cells, "the total power")
