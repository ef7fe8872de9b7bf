"""Findings on how the ships stand against the rule."""

from collections.abc import Sequence

from eedi_fleet.report.findings.finding import Finding, interval_of_total, reach_of_total, sentences
from eedi_fleet.report.stored import LAST_PHASE, Row, StoredRun, grouped, total, where
from eedi_fleet.report.wording import counted, share, span

# Each phase so far has added ten points to the reduction, and phase 3 stands at 30% for most ships.
_NEXT_REDUCTION_PCT = 40
_FEW_SHIPS = 10
# The share of verdicts outside a fit's range from which they are mentioned.
_NOTABLE_SHARE = 0.02

_INDEX_DOUBTS = {
    "eiv": "The index is an estimate that overstates modern ships.",
    "attained": "The index lacks some of IMO's correction factors.",
    "reported": "The index is as the register states it, unverified.",
    "profile": "The index assumes an operating profile, and no regulation uses it.",
}


def compliance(run: StoredRun) -> Finding | None:
    rows = where(run.rows("compliance"), baseline=run.leader)
    bound = [row for row in rows if row["n_assessed"]]
    if not bound:
        return _as_if_bound(run, n_predating=total(rows, "n_predating"), n_undated=total(rows, "n_undated"))
    n_bound, n_failing = total(bound, "n_assessed"), total(bound, "n_failing")
    unbound = [
        f"{count:,} {words}"
        for column, words in (("n_predating", "predate the EEDI"), ("n_undated", "lack the dates to tell"))
        if (count := total(rows, column))
    ]
    return Finding(
        "compliance",
        f"Under {run.words(run.leader)}, {_part(n_failing, n_bound)} fail the phase that binds them.",
        sentences(
            interval_of_total(run, bound, "n_failing", n_bound),
            f"Of the other ships, {' and '.join(unbound)}." if unbound else "",
            _doubt_of_verdicts(run),
        ),
    )


def _as_if_bound(run: StoredRun, n_predating: int, n_undated: int) -> Finding | None:
    """With no ship known to be bound, all that can be said is how they would fare."""
    rows = _last_phase_counts(run)
    if not rows:
        return None
    n_assessed = total(rows, "n_assessed")
    why = "This counts ships of every age, whether that phase binds them or not."
    if n_predating or n_undated:
        why = "No phase is known to bind these ships: " + (
            "they lack the dates to tell." if n_undated > n_predating else "most or all predate the EEDI."
        )
    return Finding(
        "compliance",
        f"Under {run.words(run.leader)}, {_part(total(rows, 'n_failing'), n_assessed)} would fail phase {LAST_PHASE}.",
        sentences(interval_of_total(run, rows, "n_failing", n_assessed), why, _doubt_of_verdicts(run)),
    )


def loophole(run: StoredRun) -> Finding | None:
    """Given over every assumed power exponent, since one form can close the loophole at 3 and leave it open at 4.5."""
    by_baseline = grouped(where(run.rows("loophole_counts"), phase=LAST_PHASE), "baseline")
    cases = grouped(by_baseline.get(run.leader, []), "power_exponent")
    mildest = cases[min(cases)] if cases else []
    n_failing, n_unknown = total(mildest, "n_failing"), total(mildest, "n_unknown")
    if n_unknown == n_failing:
        return None
    sentence = (
        f"Under {run.words(run.leader)}, {_escaping(by_baseline[run.leader])} ships that would fail phase {LAST_PHASE} "
        "could pass by a change of design speed alone"
    )
    proposed = next((name for name in by_baseline if run.baselines[name]["side"] == "proposed"), run.leader)
    if proposed != run.leader:
        sentence += f"; under {run.words(proposed)}, {_escaping(by_baseline[proposed])}"
    n_checked, n_under = total(mildest, "n_with_minimum_power"), total(mildest, "n_below_minimum_power")
    how_many = "all" if n_under == n_checked else f"{n_under:,}"
    return Finding(
        "loophole",
        f"{sentence}.",
        sentences(
            f"This takes power to rise as speed to the power {span(min(cases), max(cases), 'g')}"
            + (f", and leaves {n_unknown:,} undecided." if n_unknown else "."),
            f"Of those slowed, {n_checked:,} have a minimum power, and {how_many} would be under it."
            if n_checked
            else "",
        ),
        LAST_PHASE,
    )


def _escaping(rows: Sequence[Row]) -> str:
    """The fewest and the most, over the power exponents and over the interval of a fitted speed exponent."""
    cases, ends = grouped(rows, "power_exponent").values(), []
    for case in cases:
        below, above = reach_of_total(case, "n_pass_by_slowing", "n_pass_by_speeding_up")
        ends += [total(case, "n_pass_either_way") - below, total(case, "n_pass_either_way") + above]
    n_failing = total(rows, "n_failing") // len(cases)
    return f"{span(max(min(ends), 0), min(max(ends), n_failing))} of {n_failing:,}"


def next_phase(run: StoredRun) -> Finding | None:
    at_reduction = where(run.rows("stringency"), baseline=run.leader, reduction_pct=_NEXT_REDUCTION_PCT)
    rows = [row for row in at_reduction if row["n_assessed"]]
    weighed = [row for row in rows if row["co2_t_h"]]
    if not weighed:
        return None
    n_assessed = total(rows, "n_assessed")
    cut_pct = sum(row["co2_cut_pct"] * row["co2_t_h"] for row in weighed) / sum(row["co2_t_h"] for row in weighed)
    return Finding(
        "next_phase",
        f"A limit {_NEXT_REDUCTION_PCT}% below {run.words(run.leader)} would fail "
        f"{_part(total(rows, 'n_failing'), n_assessed)} and cut the CO2 of all of them by {cut_pct:.0f}%.",
        sentences(
            interval_of_total(run, rows, "n_failing", n_assessed),
            "This supposes that ships of every age just met the limit and did the same work.",
        ),
    )


def coverage(run: StoredRun) -> Finding:
    n_assessed, n_ships = total(_last_phase_counts(run), "n_assessed"), run.header["n_ships"]
    reasons = grouped(where(run.rows("reasons"), baseline=run.leader, phase=LAST_PHASE), "reason")
    commonest = max(reasons, key=lambda reason: total(reasons[reason], "n_ships"), default=None)
    return Finding(
        "coverage",
        f"{n_assessed:,} of {counted(n_ships)} could be set against {run.words(run.leader)}.",
        f"The commonest obstacle, for {total(reasons[commonest], 'n_ships'):,}: {commonest}." if commonest else "",
    )


def _last_phase_counts(run: StoredRun) -> list[Row]:
    return [row for row in where(run.rows("phase_counts"), baseline=run.leader, phase=LAST_PHASE) if row["n_assessed"]]


def _doubt_of_verdicts(run: StoredRun) -> str:
    rows = _last_phase_counts(run)
    n_assessed, n_outside = total(rows, "n_assessed"), total(rows, "n_extrapolated")
    return sentences(
        _INDEX_DOUBTS[run.baselines[run.leader]["index_kind"]],
        f"The curve is unsafe for {counted(n_outside)} far outside the range of its fit."
        if n_outside > _NOTABLE_SHARE * n_assessed
        else "",
        "These are too few ships to speak for a fleet." if n_assessed < _FEW_SHIPS else "",
    )


def _part(part: int, whole: int) -> str:
    """A share of a handful of ships would claim too much."""
    return f"{part:,} of {counted(whole)}" + (f" ({share(part, whole)})" if whole >= _FEW_SHIPS else "")
