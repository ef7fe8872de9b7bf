"""Lists inside a sentence that has to stay short."""

from collections.abc import Sequence

from eedi_fleet.columns.names import type_words

_MOST_NAMED = 3


def listed(names: Sequence[str]) -> str:
    """As "a, b and c". A longer list names its first two, and counts the rest."""
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def listed_types(ship_types: Sequence[str]) -> str:
    return listed([type_words(ship_type) for ship_type in ship_types])
