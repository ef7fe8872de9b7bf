"""The kinds of value in a ship file. Bounds are far outside any real ship: they catch a wrong unit or a slip."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from eedi_fleet.rules.fuels import FUELS
from eedi_fleet.settings import Settings
from eedi_fleet.text import suggestion


class Slip(NamedTuple):
    """Another way to write a quantity. It is suggested for a value from `low` to `high`."""

    what: str
    low: float
    high: float
    corrected: Callable[[float], float]


PERCENTAGE = Slip("a percentage", 0, 100, lambda value: value / 100)
MEGAWATTS = Slip("in MW", 0.001, 1, lambda value: value * 1000)


def in_thousandths(what: str) -> Slip:
    return Slip(what, 1000, float("inf"), lambda value: value / 1000)


def within(low: float, high: float, *slips: Slip) -> AfterValidator:
    """A number from `low` to `high`. A refusal names the first of the `slips` that would explain it."""

    def check(value: float) -> float:
        if low <= value <= high:
            return value
        for slip in slips:
            if slip.low < value <= slip.high and low <= (corrected := slip.corrected(value)) <= high:
                raise ValueError(f"{value:,.10g} is impossible. If it is {slip.what}, write {corrected:.6g}.")
        span = f"from {low:,.10g} to {high:,.10g}"
        raise ValueError(f"{value:,.10g} is impossible. Write a value {span}.")

    return AfterValidator(check)


def one_of(choices: Iterable[str], advice: Mapping[str, str] | None = None) -> AfterValidator:
    """One of the words, in any case and with spaces for underscores: "LNG", "IA Super".

    `advice` answers a word of the trade, by a pattern that is searched for in its letters and digits.
    """
    known = tuple(choices)

    def check(typed: str) -> str:
        word = "_".join(typed.lower().replace("-", " ").split())
        if word in known:
            return word
        bare = re.sub(r"[\W_]", "", word)
        answers = (answer for pattern, answer in (advice or {}).items() if re.search(pattern, bare))
        raise ValueError(f"'{typed}' is not known. {next(answers, None) or suggestion(word, known)}")

    return AfterValidator(check)


def same_length(table: Settings, *keys: str) -> None:
    """Lists that are the columns of one table are all given, equally long, or all left out."""
    lengths = {key: len(getattr(table, key) or ()) for key in keys}
    if len(set(lengths.values())) > 1:
        counts = ", ".join(f"'{key}' has {length}" for key, length in lengths.items())
        raise ValueError(f"these lists need the same number of values, but {counts}.")


def _rising(values: Sequence[float]) -> Sequence[float]:
    if any(later <= earlier for earlier, later in pairwise(values)):
        raise ValueError("each value must be greater than the one before.")
    return values


RISING = AfterValidator(_rising)
NOT_EMPTY = Field(min_length=1)

_FUEL_ADVICE = {
    "lsfo|lowsul[pf]h?urfuel|^(marine|residual)?fueloil$|^ifo$|^bunkers?$": (
        "Its ISO 8217 grade decides, and the bunker delivery note gives that: "
        "write 'diesel' for DMX to DMB, 'lfo' for RMA to RMD, or 'hfo' for RME to RMK."
    ),
    "m[dg]o|gasoil|diesel|distillate|^d[mf][xazb]$|^[dg]o$": "Write 'diesel', which covers marine diesel and gas oil.",
    "lightfuel|^rm[a-d]": "Write 'lfo'.",
    "heavy|hs?fo|^ifo[0-9]|^rm[e-k]": "Write 'hfo'.",
    "lpg|petroleumgas": "Write 'propane' or 'butane', whichever the engine is certified on.",
    "naturalgas|methane|boiloff|^bog$": "Write 'lng'.",
    "meoh|methylalcohol": "Write 'methanol'.",
    "ammonia|nh3|hydrogen|^l?h2$|bio|^hvo|^fame|^b[0-9]+$": (
        f"The EEDI guidelines give it no carbon factor. They have: {', '.join(FUELS)}."
    ),
}

FuelName = Annotated[str, one_of(FUELS, _FUEL_ADVICE)]
Tonnage = Annotated[float, within(1, 1_000_000, in_thousandths("in kg"))]
Volume = Annotated[float, within(1, 1_000_000, in_thousandths("in litres"))]
Power = Annotated[float, within(1, 500_000, MEGAWATTS, in_thousandths("in watts"))]
Load = Annotated[float, within(0, 500_000, in_thousandths("in watts"))]
Speed = Annotated[float, within(1, 70)]
Sfc = Annotated[
    float,
    within(
        50,
        1000,
        Slip("in kg/kWh", 0, 1, lambda value: value * 1000),
        Slip("LNG in kJ/kWh", 4000, 20_000, lambda value: 1000 * value / FUELS["lng"].lcv_kj_kg),
    ),
]
Length = Annotated[float, within(0.1, 600, in_thousandths("in mm"))]
Area = Annotated[float, within(0, 10_000)]
Share = Annotated[float, within(0, 1, PERCENTAGE._replace(low=2))]
Efficiency = Annotated[
    float, within(0.1, 1, PERCENTAGE, Slip("the share that is lost", 0, 0.1, lambda value: 1 - value))
]
Fullness = Annotated[float, within(0.2, 1, PERCENTAGE)]
WaterDensity = Annotated[float, within(950, 1100, Slip("in t/m³", 0, 2, lambda value: value * 1000))]
Viscosity = Annotated[
    float,
    within(
        5e-7,
        3e-6,
        Slip("in mm²/s (cSt)", 0.1, 10, lambda value: value * 1e-6),
        Slip("the dynamic viscosity in Pa·s", 1e-4, 0.01, lambda value: value / 1000),
    ),
]
