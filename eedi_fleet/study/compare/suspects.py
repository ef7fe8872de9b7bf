"""Ships so far off the best curve that their data are more likely wrong than their design odd."""

from collections.abc import Iterator, Sequence

from eedi_fleet.columns.frames import Row
from eedi_fleet.columns.names import type_words
from eedi_fleet.study.compare.ranking import Ranking

# Each is off by this factor, and together they hold this share of the best curve's squared error.
_FACTOR = 2
_SHARE_PCT = 50


def suspect_ships(ranking: Ranking) -> list[Row]:
    """Rows of `dominant_errors`, for one ship type."""
    best = next((row["baseline"] for row in ranking.errors if row["rank"] == 1), None)
    suspects = [row for row in ranking.dominant_errors if row["baseline"] == best and _factor_off(row) >= _FACTOR]
    return suspects if sum(row["error_share_pct"] for row in suspects) >= _SHARE_PCT else []


def suspect_warnings(suspects: Sequence[Row]) -> Iterator[str]:
    """One line for the suspects of any number of ship types."""
    if suspects:
        worst = max(suspects, key=_factor_off)
        others = f" and {len(suspects) - 1} more" if suspects[1:] else ""
        yield (
            f"Check the data of ship {worst['ship_id']}{others}: its index is {1 + worst['gap_pct'] / 100:.3g} times "
            f"what the other {type_words(worst['ship_type'])} suggest. See the view dominant_errors."
        )


def _factor_off(row: Row) -> float:
    ratio = max(1 + row["gap_pct"] / 100, 1e-9)
    return float(max(ratio, 1 / ratio))
