"""The fields that a register can supply, with their units and plausible ranges."""

from dataclasses import dataclass
from typing import Literal

from eedi_fleet.registers.vocabulary import spelling_key, table

IDENTITY = ("imo_number", "ship_id", "name")


@dataclass(frozen=True)
class Unit:
    name: str
    factor: float


@dataclass(frozen=True)
class Field:
    name: str
    kind: Literal["text", "imo", "word", "number", "year", "date"]
    # By the key of each spelling; the field's own unit comes first.
    units: dict[str, Unit]
    plausible: tuple[float, float] | None

    @property
    def own_unit(self) -> Unit | None:
        return next(iter(self.units.values()), None)

    @property
    def unit_names(self) -> list[str]:
        return list(dict.fromkeys(unit.name for unit in self.units.values()))


def _units(quantity: str | None) -> dict[str, Unit]:
    return {
        spelling_key(spelling): Unit(name, factor)
        for name, (factor, *spellings) in table("units").get(quantity or "", {}).items()
        for spelling in (name, *spellings)
    }


FIELDS = {
    name: Field(name, entry["kind"], _units(entry.get("quantity")), tuple(entry["range"]) if "range" in entry else None)
    for name, entry in table("fields").items()
}
MEASURES = tuple(name for name, field in FIELDS.items() if field.kind in ("number", "year", "date"))
