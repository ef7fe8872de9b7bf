"""What a reader must be told about a study's results, in plain words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from eedi_fleet.columns.frames import TablePart
from eedi_fleet.columns.runs import NOTES
from eedi_fleet.rules.ship_types import CONTAINER_CAPACITY_SHARE
from eedi_fleet.study.compare.questions import Comparison
from eedi_fleet.study.fleet.outcomes import VERDICTS, Outcome, count_verdicts
from eedi_fleet.study.settings.study import IMO, StudySettings
from eedi_fleet.study.verdicts.judged import JudgedFleet

_FEW_SERIES = 10
_FEW_ASSESSED_SHARE = 0.5

_CAVEATS = {
    "eiv": "The EIV is an estimate from deadweight, power and speed at a fixed fuel consumption, and overstates a "
    "modern ship. Counts from it are a screening, not a legal finding.",
    "attained": "The attained index has only the correction factors that a register's columns give. Counts from it "
    "are a screening, not a legal finding.",
    "reported": "Reported indices are as the register states them, unverified. Where they are EIVs they are estimates, "
    "and counts from them are a screening, not a legal finding.",
    "profile": "The operating-profile index is an estimate from an assumed profile, and no regulation uses it. Counts "
    "from it are a screening, not a legal finding.",
}

_MAP_COLUMNS = "Run `eedi-fleet inspect FILE` to see how the columns were read, or join a register that has them."
_REMEDIES = {
    Outcome.NO_CURVE: "The view missing_curves says why. Widen the [fit] window or lower fit.min_ships.",
    Outcome.NO_REPORTED_INDEX: "Use `--index eiv`, or join a file that reports an index, such as EU MRV.",
    Outcome.NO_CONSUMPTION: "Use `--index eiv`, or add the columns sfc_me_g_kwh, sfc_ae_g_kwh and fuel.",
    Outcome.REPORTED_EEXI: "Query the view eexi.",
    Outcome.REPORTED_KIND_LEFT_OUT: "Widen reported_kinds in the study file.",
    Outcome.TYPE_NOT_COVERED: "Map the type names under [input], or define your own under [ship_types].",
    **dict.fromkeys(
        (Outcome.LEFT_OUT, Outcome.OUTSIDE_WINDOW, Outcome.NO_DELIVERY_DATE), "Widen [assess] in the study file."
    ),
    **dict.fromkeys((Outcome.NO_REQUIREMENT, Outcome.UNDER_400_GT), "Check the unit of the sizes."),
    **dict.fromkeys((Outcome.NOT_COMPARABLE, Outcome.NO_PROFILE), "Use another index, or a fitted baseline."),
}


@dataclass(frozen=True)
class Digest:
    """What the notes need to know of one ship type, once its ships are forgotten."""

    ship_type: str
    n_ships: int
    n_synthetic: int
    n_stating_an_index: int
    subtypes: set[str]
    # For each index of kind `reported`, the ships that have a value of each kind.
    reported_kinds: dict[str, Counter[str]]
    # In the latest phase: each baseline's counts, and the first baseline's outcomes.
    counts: dict[str, Counter[str]]
    outcomes: Counter[Outcome]
    any_assessed: bool
    has_few_series: bool
    warnings: list[str]


def digest_of(judged: JudgedFleet, comparison: Comparison) -> Digest:
    fleet, ships = judged.fleet, judged.fleet.ships
    kinds = ships["reported_kind"].fill_null("of unstated kind")
    intervals = [curve.uncertainty for applied in judged.baselines for curve in applied.curves if curve.uncertainty]
    outcomes = np.bincount(judged.baselines[0].outcomes[-1])
    return Digest(
        ship_type=fleet.ship_type,
        n_ships=len(fleet),
        n_synthetic=int(ships["synthetic"].sum()),
        n_stating_an_index=ships["reported_index"].count(),
        subtypes=set(ships["subtype"].unique().drop_nulls().str.to_lowercase()),
        reported_kinds={
            name: Counter(dict(kinds.filter(~np.isnan(judged.indices[name].values + fleet.size)).value_counts().rows()))
            for name, index in fleet.settings.used_indices.items()
            if index.kind == "reported"
        },
        counts={applied.name: Counter(count_verdicts(applied.outcomes[-1])) for applied in judged.baselines},
        outcomes=Counter({Outcome(int(code)): int(outcomes[code]) for code in np.flatnonzero(outcomes)}),
        any_assessed=any((codes <= Outcome.FAIL).any() for applied in judged.baselines for codes in applied.outcomes),
        has_few_series=any(uncertainty.n_series < _FEW_SERIES for uncertainty in intervals),
        warnings=comparison.warnings,
    )


def study_notes(digests: Sequence[Digest], settings: StudySettings) -> TablePart:
    warnings = [
        *_coverage_warnings(digests, settings),
        *_setting_warnings(digests, settings),
        *(message for digest in digests for message in digest.warnings),
    ]
    notes = [{"kind": "caveat", "message": message} for message in _caveats(digests, settings)]
    return TablePart.of_rows(NOTES, notes + [{"kind": "warning", "message": message} for message in warnings])


def _caveats(digests: Sequence[Digest], settings: StudySettings) -> Iterator[str]:
    if any(digest.n_synthetic for digest in digests):
        every = all(digest.n_synthetic == digest.n_ships for digest in digests)
        invented = "every ship is invented" if every else "some ships are invented (see ships.synthetic)"
        yield f"Synthetic data: {invented}. This is no real fleet."
    yield from dict.fromkeys(_CAVEATS[index.kind] for index in settings.used_indices.values())
    for name in digests[0].reported_kinds:
        kinds: Counter[str] = sum((digest.reported_kinds[name] for digest in digests), Counter())
        if len(kinds) > 1:
            mixture = ", ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items()))
            yield f"The index '{name}' mixes kinds: {mixture}. Set indices.{name}.reported_kinds to use one."
    if settings.assess.reductions_pct:
        flat = ", ".join(f"{value:g}%" for value in settings.assess.reductions_pct)
        yield f"Phases 0 to 3 use flat reductions of {flat} at every size, not the regulation's table."


def _coverage_warnings(digests: Sequence[Digest], settings: StudySettings) -> Iterator[str]:
    if not any(digest.any_assessed for digest in digests):
        yield _why_nothing(digests, settings)
        return
    totals: dict[str, Counter[str]] = {
        name: sum((digest.counts[name] for digest in digests), Counter()) for name in settings.all_baselines
    }
    if idle := [name for name, counts in totals.items() if not counts["n_assessed"]]:
        yield f"No ship could be assessed under {', '.join(idle)}. See the views missing_curves and assessments."
    best = max(totals.values(), key=lambda counts: counts["n_assessed"])
    in_scope = best["n_assessed"] + best["n_not_assessed"]
    if best["n_assessed"] < _FEW_ASSESSED_SHARE * in_scope:
        yield (
            f"Only {best['n_assessed']:,} of the {in_scope:,} ships that may be in scope have the data to be assessed. "
            "Gaps bias the counts: see the view completeness."
        )
    if few := sorted(digest.ship_type for digest in digests if digest.has_few_series):
        yield f"Some curves of {', '.join(few)} rest on fewer than {_FEW_SERIES} distinct designs. Do not rely on them."


def _why_nothing(digests: Sequence[Digest], settings: StudySettings) -> str:
    outcomes: Counter[Outcome] = sum((digest.outcomes for digest in digests), Counter())
    lines = ["No ship could be assessed."]
    for outcome, count in sorted(outcomes.items(), key=lambda pair: pair[::-1], reverse=True)[:3]:
        lines.append(f"{count:,} × {VERDICTS[outcome][1]}. {_REMEDIES.get(outcome, _MAP_COLUMNS)}")
    if settings.index != "reported" and (n_reported := sum(digest.n_stating_an_index for digest in digests)):
        lines.append(
            f"{n_reported:,} ships state an index of their own: with a deadweight, `--index reported` uses it."
        )
    return "\n  ".join(lines)


def _setting_warnings(digests: Sequence[Digest], settings: StudySettings) -> Iterator[str]:
    present = set().union(*(digest.subtypes for digest in digests))
    for group, names in settings.fit.groups.items():
        if absent := [name for name in names if name.lower() not in present]:
            yield f"fit.groups.{group} lists subtypes that no ship has: {', '.join(absent)}."
    for name, baseline in settings.all_baselines.items():
        share = settings.all_indices[settings.index_of(baseline)].container_capacity_share
        if baseline.form == IMO and share != CONTAINER_CAPACITY_SHARE:
            yield f"'{name}' judges containerships at {share:.0%} of deadweight by a line that IMO fitted at 70%."
