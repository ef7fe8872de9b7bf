"""Parse a large, plain CSV file straight to numbers, which saves a third of the time and memory.

This is given up whenever a cell might read differently as text, so the ships are the same either way.
"""

import io
from itertools import islice

import polars as pl

from eedi_fleet.registers.formats.text.regular_lines import parse_regular
from eedi_fleet.registers.headings.header import Header
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.vocabulary.fields import FIELDS

_TRIAL_ROWS = 200


def parse_typed(text: bytes, separator: str, header: Header, settings: FileSettings) -> pl.DataFrame | None:
    """The cells below the header, if every number in the file is plain."""
    numeric = {name: match for name, match in header.matches.items() if FIELDS[name].kind in ("number", "imo", "year")}
    if settings.decimal == "," or any(match.rivals or match.unit_position is not None for match in numeric.values()):
        return None
    width = len(header.headings)
    trial_text = b"".join(islice(io.BytesIO(text), header.last_row, header.last_row + _TRIAL_ROWS))
    trial = parse_regular(trial_text, separator, width)
    types: dict[int, pl.DataType] = {}
    in_thousands = []
    for name, match in numeric.items():
        cells = trial[str(match.position)]
        if cells.cast(pl.Float64, strict=False).count() < cells.count():
            return None
        if FIELDS[name].kind != "number":
            types[match.position] = pl.Int32()
        elif settings.plausible(name)[1] <= 1000:
            types[match.position] = pl.Float64()
        elif cells.cast(pl.Int32, strict=False).count() == cells.count() > 0:
            types[match.position] = pl.Int32()
        else:
            types[match.position] = pl.Float64()
            in_thousands.append(str(match.position))
    try:
        typed = parse_regular(text, separator, width, header.last_row, types=types)
    except pl.exceptions.PolarsError:
        return None
    # Only the text tells 181.000 from 181.
    return None if any((typed[column] < 1000).any() for column in in_thousands) else typed
