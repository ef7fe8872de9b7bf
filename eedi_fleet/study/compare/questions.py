"""All that is asked of one ship type's baselines together."""

from dataclasses import dataclass, field

from eedi_fleet.study.compare.ranking import Ranking, rank_baselines
from eedi_fleet.study.verdicts.judged import JudgedFleet


@dataclass(frozen=True)
class Comparison:
    ranking: Ranking
    # What would change a reader's conclusion, in plain words.
    warnings: list[str] = field(default_factory=list)


def compare_baselines(judged: JudgedFleet) -> Comparison:
    return Comparison(rank_baselines(judged.fleet, judged.baselines))
