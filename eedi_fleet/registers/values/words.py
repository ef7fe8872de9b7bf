"""Map a register's words for ship type, fuel, status and propulsion to ours."""

import json
import re
from collections.abc import Mapping, Sequence
from functools import cache

import polars as pl

from eedi_fleet.errors import ConfigError
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.values.cells import PLACEHOLDER, Cells
from eedi_fleet.registers.vocabulary import spelling_key, table
from eedi_fleet.rules.ship_types import OTHER, SHIP_TYPES
from eedi_fleet.text import suggestion

OwnTypes = Mapping[str, Sequence[str]]
# For each field, the user's meaning of each word.
OwnWords = Mapping[str, Mapping[str, str]]

_MAX_LISTED = 8


@cache
def _built_in(name: str) -> dict[str, str]:
    words = table("words")[name]
    return {spelling_key(word): value for value, spellings in words.items() for word in (value, *spellings)}


def users_words(name: str, settings: FileSettings, own_types: OwnTypes) -> dict[str, str]:
    """The user's meaning of each word of the field `name`, by the word's key."""
    if name != "ship_type":
        return {spelling_key(word): value for word, value in settings.words.get(name, {}).items()}
    known = [*SHIP_TYPES, OTHER, *own_types]
    for word, ship_type in settings.types.items():
        if ship_type not in known:
            raise ConfigError(
                f"[input.types] maps '{word}' to '{ship_type}', no ship type. {suggestion(ship_type, known)}"
            )
    own = {spelling_key(word): ship_type for ship_type, words in own_types.items() for word in (ship_type, *words)}
    return own | {spelling_key(word): ship_type for word, ship_type in settings.types.items()}


def meanings_of(name: str, words: Sequence[str], users: Mapping[str, str]) -> dict[str, str | None]:
    """What each of `words` means, if anything."""
    known = _built_in(name) | dict(users)
    keys = {word: spelling_key(word) for word in words}
    return {word: known.get(key) or known.get(key.removesuffix("s")) for word, key in keys.items()}


def translate(text: pl.Series, meanings: Mapping[str, str | None]) -> pl.Series:
    if all(word == meaning for word, meaning in meanings.items()):
        return text
    return text.replace_strict(meanings, default=None, return_dtype=pl.String)


def read_words(cells: Cells, users: Mapping[str, str]) -> pl.Series:
    """Our word for each cell. An unknown word is left empty, with a problem and a warning."""
    name, text = cells.target.name, cells.text
    meanings = meanings_of(name, text.unique().drop_nulls().to_list(), users)
    blanks = [word for word, meaning in meanings.items() if not meaning and re.match(PLACEHOLDER, word.strip())]
    unknown = list({word for word, meaning in meanings.items() if not meaning} - set(blanks))
    if name == "ship_type":
        missing = text.is_null() | text.is_in(blanks) if blanks else text.is_null()
        cells.flag(missing, "doubtful", "No ship type. The ship counts as other, unless another row gives its type.")
        if n_missing := int(missing.sum()):
            cells.warnings.append(
                f"no ship type in {n_missing:,} of {len(text):,} rows. They count as other, unless another file gives "
                "their type. A merged cell counts for its first row only."
            )
    if unknown:
        _report_unknown(cells, text.is_in(unknown))
    return translate(text, meanings)


def _report_unknown(cells: Cells, is_unknown: pl.Series) -> None:
    name = cells.target.name
    counts = cells.text.filter(is_unknown).alias("word").value_counts().sort("count", "word", descending=[True, False])
    listed = ", ".join(f"'{word[:60]}' ({count:,})" for word, count in counts.head(_MAX_LISTED).iter_rows())
    if counts.height > _MAX_LISTED:
        listed += f" and {counts.height - _MAX_LISTED:,} more"
    values = list(table("words")[name])
    example = f'{json.dumps(counts["word"][0][:60].strip(), ensure_ascii=False)} = "{values[0]}"'
    if name == "ship_type":
        cells.flag(is_unknown, "changed", "Unknown type name, so not used. Map it under [input.types].")
        remedy = f"They count as other, unless another file gives their type. Map each under [input.types]: {example}"
    else:
        remedy = f"Use one of {', '.join(values)}"
        if name in ("fuel", "status", "propulsion"):
            remedy += f", or map it under [input.words.{name}]"
        cells.flag(is_unknown, "rejected", f"Unknown {name}. {remedy}.")
        remedy += "."
    cells.warnings.append(
        f"unknown {name} in {int(is_unknown.sum()):,} of {len(is_unknown):,} rows: {listed}. {remedy}"
    )
