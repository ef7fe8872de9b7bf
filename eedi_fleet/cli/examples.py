"""The commands that give something to try: `sample` and `examples`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from eedi_fleet.cli.output import say


def sample(
    out: Annotated[Path, Argument(metavar="OUT", help="A .csv, .parquet or .xlsx file.")],
    ships: Annotated[int, Option(min=1, max=20_000_000, metavar="N", help="How many ships.")] = 5_000,
    seed: Annotated[int, Option(min=0, metavar="S", help="The same seed gives the same ships.")] = 0,
    yearly: Annotated[Path | None, Option(metavar="FILE", help="Also write invented yearly CO2 figures here.")] = None,
) -> None:
    """Write a synthetic register that looks like a fleet."""
    from eedi_fleet.examples.sample import write_sample

    write_sample(out, ships, seed, yearly)
    say(f"Wrote {ships:,} synthetic ships to {out} (seed {seed}). None of them is real.")
    if yearly:
        say(f"Wrote invented yearly figures for those of 5,000 GT or more to {yearly}.")


def examples(folder: Annotated[Path, Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy out the bundled study files, published ships, ship files and deployments."""
    from eedi_fleet.examples.bundled import copy_examples

    for path in copy_examples(folder):
        say(str(path))
