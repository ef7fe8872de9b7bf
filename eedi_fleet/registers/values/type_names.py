"""Understand a ship type's name from its words, as in `Suezmax Tanker` or `Product/Chemical Tanker`."""

import difflib
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from eedi_fleet.registers.vocabulary import spelling_key, table, words_of
from eedi_fleet.rules.ship_types import OTHER

# With more, the text is rather a note than a name.
_MAX_UNKNOWN_WORDS = 2


class Understood(NamedTuple):
    ship_type: str | None
    # The types to offer if it is unknown.
    likely: list[str]
    # Whether words that are not known were passed over.
    is_guess: bool = False


@cache
def _entries() -> dict[str, dict[str, Any]]:
    """The longest phrase comes first."""
    entries = {word: entry for entry in table("type_words")["word"] for word in entry["words"]}
    return dict(sorted(entries.items(), key=lambda item: -len(item[0])))


def understand(name: str) -> Understood:
    vocabulary = table("type_words")
    rest, found = f" {re.sub(vocabulary['fuel'], '', words_of(name))} ", []
    for phrase, entry in _entries().items():
        for spelling in (f" {phrase} ", f" {phrase}s "):
            if spelling in rest:
                rest = rest.replace(spelling, " ")
                found.append(entry)
    unknown = {word for word in rest.split() if word not in vocabulary["filler"] and not word[0].isdigit()}
    if not found:
        return Understood(None, [])
    allowed = [kind for kind in found[0]["allows"] if all(kind in entry["allows"] for entry in found)]
    if not allowed:
        return Understood(None, list(dict.fromkeys(entry.get("default", entry["allows"][0]) for entry in found)))
    # Of two defaults, that of the word which allows fewer types is the more specific.
    defaults = [entry.get("default") for entry in sorted(found, key=lambda entry: len(entry["allows"]))]
    ship_type = allowed[0] if len(allowed) == 1 else next((kind for kind in defaults if kind in allowed), None)
    may_guess = len(unknown) <= _MAX_UNKNOWN_WORDS and any(entry.get("enough") for entry in found)
    if unknown and (not may_guess or unknown & set(vocabulary["doubtful"])):
        return Understood(None, [ship_type, OTHER] if ship_type and ship_type != OTHER else allowed)
    return Understood(ship_type, allowed, bool(unknown) and ship_type != OTHER)


def likely_types(name: str, known: Mapping[str, str]) -> list[str]:
    """The types that an unknown name may be: by its words, else by the `known` names that are spelt much like it."""
    alike = difflib.get_close_matches(spelling_key(name), known, cutoff=0.8)
    return understand(name).likely or list(dict.fromkeys(known[key] for key in alike))


def family_members(name: str) -> list[str]:
    """The types within a broad name such as `Tanker`; none for a specific name."""
    keys = spelling_key(name), spelling_key(name).removesuffix("s")
    families = table("type_words")["family"]
    return next((family["members"] for family in families if set(keys) & set(map(spelling_key, family["names"]))), [])
