"""The commands that give something to try: `sample` and `examples`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from eedi_fleet.cli.output import say
from eedi_fleet.errors import InputError
from eedi_fleet.text import counted


class Layout(StrEnum):
    REGISTER = "register"
    IMO_EEDI = "imo-eedi"


def sample(
    out: Annotated[Path, Argument(metavar="OUT", help="A .csv, .parquet or .xlsx file.")],
    ships: Annotated[int, Option(min=1, max=20_000_000, metavar="N", help="How many ships.")] = 5_000,
    seed: Annotated[int, Option(min=0, metavar="S", help="The same seed gives the same ships.")] = 0,
    yearly: Annotated[Path | None, Option(metavar="FILE", help="Also write invented yearly CO2 figures here.")] = None,
    layout: Annotated[
        Layout, Option(metavar="register|imo-eedi", help="imo-eedi is a stand-in for IMO's EEDI database, as .xlsx.")
    ] = Layout.REGISTER,
) -> None:
    """Write a synthetic register that looks like a fleet."""
    from eedi_fleet.examples.sample import write_imo_stand_in, write_sample

    if layout is Layout.REGISTER:
        write_sample(out, ships, seed, yearly)
    elif yearly:
        raise InputError("IMO's EEDI database has no yearly figures. Leave out --yearly, or --layout.")
    else:
        write_imo_stand_in(out, ships, seed)
    say(f"Wrote {counted(ships, 'synthetic ship')} to {out} (seed {seed}). None of them is real.")
    if yearly:
        say(f"Wrote invented yearly figures for those of 5,000 GT or more to {yearly}.")


def examples(folder: Annotated[Path, Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy out the bundled study files, published ships, ship files, Wikidata's query and deployments."""
    from eedi_fleet.examples.bundled import copy_examples

    for path in copy_examples(folder):
        say(str(path))
