"""The `[indices.NAME]` tables of a study file."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from eedi_fleet.rules.estimated import EIV_CARBON_FACTOR, EIV_SFC_AE_G_KWH, EIV_SFC_ME_G_KWH
from eedi_fleet.rules.operation import BOILER_SFC_G_KWH, LOWEST_COUNTED_LOAD
from eedi_fleet.rules.ship_types import CONTAINER_CAPACITY_SHARE
from eedi_fleet.settings import Settings

IndexKind = Literal["eiv", "attained", "reported", "profile"]

_FUEL_KEYS = {"carbon_factor", "sfc_me_g_kwh", "sfc_ae_g_kwh"}
_HOTEL_KEYS = {"auxiliary_sea_kw", "auxiliary_port_kw", "boiler_sea_kw", "boiler_port_kw"}
KEYS_OF_KIND: dict[IndexKind, set[str]] = {
    "eiv": _FUEL_KEYS | {"container_capacity_share"},
    "attained": set(),
    "reported": {"reported_kinds"},
    "profile": _FUEL_KEYS
    | _HOTEL_KEYS
    | {"sfc_boiler_g_kwh", "profile", "modes", "ballast_draught_ratio", "ship_types"},
}


class ModeSettings(Settings):
    condition: Literal["laden", "ballast", "port"]
    load: float = Field(default=0.0, ge=0, le=1)
    share: PositiveFloat

    @model_validator(mode="after")
    def _load_suits_condition(self) -> Self:
        if self.condition == "port" and self.load:
            raise ValueError("the main engine is off in port. Leave out 'load'.")
        if self.condition != "port" and self.load < LOWEST_COUNTED_LOAD:
            raise ValueError(f"at sea, 'load' is a fraction of MCR from {LOWEST_COUNTED_LOAD} to 1.")
        return self


class IndexSettings(Settings):
    kind: IndexKind
    carbon_factor: float = Field(default=EIV_CARBON_FACTOR, gt=0, le=5)
    sfc_me_g_kwh: PositiveFloat = EIV_SFC_ME_G_KWH
    sfc_ae_g_kwh: PositiveFloat = EIV_SFC_AE_G_KWH
    container_capacity_share: float = Field(default=CONTAINER_CAPACITY_SHARE, gt=0, le=1)
    reported_kinds: tuple[Literal["EIV", "EEDI", "unstated"], ...] = Field(
        default=("EIV", "EEDI", "unstated"), min_length=1
    )
    profile: Literal["handysize", "aframax", "suezmax"] = "aframax"
    modes: tuple[ModeSettings, ...] = ()
    ship_types: tuple[Literal["tanker", "bulk_carrier", "general_cargo"], ...] = ("tanker",)
    ballast_draught_ratio: float = Field(default=0.6, gt=0, le=1)
    sfc_boiler_g_kwh: PositiveFloat = BOILER_SFC_G_KWH
    auxiliary_sea_kw: NonNegativeFloat | Literal["table", "formula"] = "table"
    auxiliary_port_kw: NonNegativeFloat | Literal["table", "formula"] = "table"
    boiler_sea_kw: NonNegativeFloat | Literal["table"] = "table"
    boiler_port_kw: NonNegativeFloat | Literal["table"] = "table"

    @model_validator(mode="after")
    def _keys_suit_kind(self) -> Self:
        changed = set(self.model_dump(exclude_defaults=True))
        if idle := sorted(changed - KEYS_OF_KIND[self.kind] - {"kind"}):
            raise ValueError(f"'{idle[0]}' has no effect on an index of kind '{self.kind}'. Remove it.")
        if self.modes and "profile" in changed:
            raise ValueError("give 'profile' or 'modes', not both.")
        if self.modes and all(mode.condition == "port" for mode in self.modes):
            raise ValueError("'modes' needs some time at sea. Add a laden or ballast mode.")
        return self
