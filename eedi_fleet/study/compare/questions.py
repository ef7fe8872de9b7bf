"""All that is asked of one ship type's baselines together."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from eedi_fleet.columns.frames import Row
from eedi_fleet.study.compare.compliance import Cohorts
from eedi_fleet.study.compare.equal_stringency import scaled_pairs
from eedi_fleet.study.compare.loophole import Loophole
from eedi_fleet.study.compare.ranking import Ranking, rank_baselines
from eedi_fleet.study.compare.standing import Standing, ln_limits_of
from eedi_fleet.study.compare.stringency import stringency
from eedi_fleet.study.compare.suspects import suspect_ships
from eedi_fleet.study.compare.trend import BuildYears
from eedi_fleet.study.verdicts.judged import JudgedFleet


@dataclass(frozen=True)
class Comparison:
    ranking: Ranking
    compliance: list[Row]
    build_years: list[Row]
    stringency: list[Row]
    scaled_pairs: list[Row]
    loophole: list[Row]
    suspects: list[Row]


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
        suspects=suspect_ships(ranking),
    )


def _of_each(standings: Sequence[Standing], question: Callable[[Standing], Iterator[Row]]) -> list[Row]:
    return [row for standing in standings for row in question(standing)]
