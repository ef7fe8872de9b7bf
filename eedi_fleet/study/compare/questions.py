"""All that is asked of one ship type's baselines together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from eedi_fleet.columns.frames import Row
from eedi_fleet.columns.names import type_words
from eedi_fleet.study.compare.compliance import Cohorts
from eedi_fleet.study.compare.equal_stringency import scaled_pairs
from eedi_fleet.study.compare.loophole import Loophole
from eedi_fleet.study.compare.ranking import Ranking, rank_baselines
from eedi_fleet.study.compare.standing import Standing, ln_limits_of
from eedi_fleet.study.compare.stringency import stringency
from eedi_fleet.study.compare.trend import BuildYears
from eedi_fleet.study.verdicts.judged import JudgedFleet

# One ship with this share of the best form's squared error is more likely a slip of the pen than an odd design.
_SUSPECT_SHARE_PCT = 50


@dataclass(frozen=True)
class Comparison:
    ranking: Ranking
    compliance: list[Row]
    build_years: list[Row]
    stringency: list[Row]
    scaled_pairs: list[Row]
    loophole: list[Row]
    # What would change a reader's conclusion, in plain words.
    warnings: list[str]


def compare_baselines(judged: JudgedFleet) -> Comparison:
    """The questions are put one after another, so that the working arrays of only one are in memory."""
    fleet = judged.fleet
    ranking = rank_baselines(fleet, judged.baselines)
    ln_limits = ln_limits_of(judged)
    standings = [Standing(judged, applied, ln_limits) for applied in judged.baselines]
    return Comparison(
        ranking=ranking,
        compliance=_of_each(standings, Cohorts(judged.own_phases).compliance),
        build_years=_of_each(standings, BuildYears(fleet).trend),
        stringency=_of_each(standings, stringency),
        scaled_pairs=list(scaled_pairs(standings)),
        loophole=[
            row
            for name in fleet.settings.used_indices
            for row in _of_each(
                [one for one in standings if one.applied.index_name == name],
                Loophole(fleet, judged.indices[name]).counts,
            )
        ],
        warnings=list(_suspect_ships(ranking)),
    )


def _of_each(standings: Sequence[Standing], question: Callable[[Standing], Iterator[Row]]) -> list[Row]:
    return [row for standing in standings for row in question(standing)]


def _suspect_ships(ranking: Ranking) -> Iterator[str]:
    best = {row["baseline"] for row in ranking.errors if row["rank"] == 1}
    suspects = [row for row in ranking.dominant_errors if row["baseline"] in best]
    worst = max(suspects, key=lambda row: row["error_share_pct"], default=None)
    if worst and worst["error_share_pct"] >= _SUSPECT_SHARE_PCT:
        yield (
            f"Check the data of ship {worst['ship_id']}: its index is {1 + worst['gap_pct'] / 100:.3g} times what the "
            f"other {type_words(worst['ship_type'])} suggest. The ranking caps its error; see the view dominant_errors."
        )
