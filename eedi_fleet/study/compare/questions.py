"""All that is asked of one ship type's baselines together."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache

from eedi_fleet.columns.frames import Row
from eedi_fleet.columns.names import type_words
from eedi_fleet.study.compare.compliance import Cohorts
from eedi_fleet.study.compare.equal_stringency import Traits, current_baseline, equal_stringency, imo_baseline
from eedi_fleet.study.compare.loophole import Loophole
from eedi_fleet.study.compare.ranking import Ranking, rank_baselines
from eedi_fleet.study.compare.standing import Standing
from eedi_fleet.study.compare.stringency import stringency
from eedi_fleet.study.compare.trend import BuildYears
from eedi_fleet.study.verdicts.judged import JudgedFleet

# One ship with this share of the best form's squared error is more likely a slip of the pen than an odd design.
_SUSPECT_SHARE_PCT = 50


@dataclass(frozen=True)
class Comparison:
    ranking: Ranking
    # What would change a reader's conclusion, in plain words.
    warnings: list[str]
    compliance: list[Row] = field(default_factory=list)
    build_years: list[Row] = field(default_factory=list)
    stringency: list[Row] = field(default_factory=list)
    scaled_pairs: list[Row] = field(default_factory=list)
    loophole: list[Row] = field(default_factory=list)


def compare_baselines(judged: JudgedFleet) -> Comparison:
    fleet = judged.fleet
    ranking = rank_baselines(fleet, judged.baselines)
    answers = Comparison(ranking, list(_suspect_ships(ranking)))
    cohorts, years, traits = Cohorts(judged.own_phases), BuildYears(fleet), Traits(fleet)
    loophole_of = cache(lambda index_name: Loophole(fleet, judged.indices[index_name]))
    current, imo = current_baseline(fleet.settings), imo_baseline(fleet.settings)
    # The others are made one at a time, since each takes several arrays of the fleet's length.
    kept = {one.name: Standing(judged, one) for one in judged.baselines if one.name in (current, imo)}
    for applied in judged.baselines:
        standing = kept.get(applied.name) or Standing(judged, applied)
        answers.compliance.extend(cohorts.compliance(standing))
        answers.build_years.extend(years.trend(standing))
        answers.stringency.extend(stringency(standing))
        answers.loophole.extend(loophole_of(applied.index_name).counts(standing))
        for name, against in kept.items():
            if against is not standing:
                roles = {"against_current": name == current, "against_imo": name == imo}
                answers.scaled_pairs.extend(row | roles for row in equal_stringency(against, standing, traits))
    return answers


def _suspect_ships(ranking: Ranking) -> Iterator[str]:
    best = {row["baseline"] for row in ranking.errors if row["rank"] == 1}
    suspects = [row for row in ranking.dominant_errors if row["baseline"] in best]
    worst = max(suspects, key=lambda row: row["error_share_pct"], default=None)
    if worst and worst["error_share_pct"] >= _SUSPECT_SHARE_PCT:
        yield (
            f"Check the data of ship {worst['ship_id']}: its index is {1 + worst['gap_pct'] / 100:.3g} times what the "
            f"other {type_words(worst['ship_type'])} suggest. The ranking caps its error; see the view dominant_errors."
        )
