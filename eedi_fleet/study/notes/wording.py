"""Lists inside a sentence that has to stay short."""

from collections.abc import Sequence

from eedi_fleet.columns.names import type_words
from eedi_fleet.text import listed

MOST_NAMED = 3


def listed_types(ship_types: Sequence[str]) -> str:
    return listed(map(type_words, ship_types), MOST_NAMED)
