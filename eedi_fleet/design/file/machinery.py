"""The ship file's tables for engines, fuel and other machinery."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from eedi_fleet.design.file.values import (
    PERCENTAGE,
    RISING,
    Efficiency,
    FuelName,
    Load,
    Power,
    Sfc,
    Share,
    Slip,
    Volume,
    one_of,
    same_length,
    within,
)
from eedi_fleet.settings import Settings


class Engine(Settings):
    """`fuel` and `sfc_g_kwh` are the liquid mode of a dual-fuel engine. Its "gas" is any second fuel."""

    fuel: FuelName | None = None
    sfc_g_kwh: Sfc | None = None
    gas_fuel: FuelName | None = None
    gas_sfc_g_kwh: Sfc | None = None
    pilot_fuel: FuelName | None = None
    pilot_sfc_g_kwh: Annotated[float, within(0, 100)] | None = None

    @property
    def is_described(self) -> bool:
        return bool(self.fuel or self.sfc_g_kwh or self.gas_fuel)

    @model_validator(mode="after")
    def _check_gas_mode(self) -> Self:
        gas_mode = {key: getattr(self, key) for key in ("gas_fuel", "gas_sfc_g_kwh", "pilot_sfc_g_kwh")}
        missing = [f"'{key}'" for key, value in gas_mode.items() if value is None]
        if missing and (len(missing) < len(gas_mode) or self.pilot_fuel):
            raise ValueError(f"a dual-fuel engine also needs {' and '.join(missing)}.")
        return self


class MainEngine(Engine):
    mcr_kw: Power
    rated_rpm: Annotated[float, within(20, 20_000)] | None = None
    power_limit_kw: Power | None = None
    sfc_curve_kw: Annotated[list[Power], Field(min_length=2), RISING] | None = None
    sfc_curve_g_kwh: list[Sfc] | None = None

    def on_sfc_curve(self) -> Self:
        """The engine away from its certified point, where its SFC curve, if it has one, replaces `sfc_g_kwh`."""
        return self.model_copy(update={"sfc_g_kwh": None}) if self.sfc_curve_kw else self

    @model_validator(mode="after")
    def _check(self) -> Self:
        same_length(self, "sfc_curve_kw", "sfc_curve_g_kwh")
        if self.power_limit_kw is not None and self.power_limit_kw > self.mcr_kw:
            raise ValueError("'power_limit_kw' cannot exceed 'mcr_kw'.")
        return self


class Auxiliary(Engine):
    """All auxiliary engines as one. `power_kw` is P_AE."""

    power_kw: Load | None = None


class AuxiliaryEngine(Engine):
    """One of several that differ. They share P_AE in proportion to `mcr_kw`."""

    mcr_kw: Power


class FuelTank(Settings):
    fuel: FuelName
    volume_m3: Volume
    density_kg_m3: Annotated[float, within(100, 1200, Slip("in t/m³", 0, 2, lambda value: value * 1000))] | None = None
    filling_rate: Efficiency | None = None


class ShaftGenerator(Settings):
    rated_output_kw: Power
    propulsion_limit_kw: Power | None = None


class ShaftMotor(Settings):
    rated_consumption_kw: Power
    generator_efficiency: Efficiency
    motor_efficiency: Efficiency | None = None
    propulsion_limit_kw: Power | None = None
    power_limit_kw: Power | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.power_limit_kw or 0) > self.rated_consumption_kw:
            raise ValueError("'power_limit_kw' cannot exceed 'rated_consumption_kw'.")
        return self


class Innovation(Settings):
    kind: Annotated[str, one_of(("mechanical", "electrical"))]
    power_kw: Power
    availability: Share
    electrical_load_kw: Load = 0.0


class LngPlant(Settings):
    boil_off_per_day: Annotated[float, within(1e-6, 0.01, PERCENTAGE)] | None = None
    reliquefied_share: Share | None = None
    compressor: Annotated[str, one_of(("high_pressure", "low_pressure", "none"))] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.boil_off_per_day is None) != (self.reliquefied_share is None):
            raise ValueError("give 'boil_off_per_day' and 'reliquefied_share' together.")
        return self
