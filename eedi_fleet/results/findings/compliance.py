"""How the ships stand against the rule: in the phase that binds each, or else as if one did."""

from collections.abc import Sequence

from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.doubts import doubt_of_index, doubts_of_counts, ropax_power_turns
from eedi_fleet.results.findings.finding import Finding, interval_of_total, too_few
from eedi_fleet.results.own_ships import own_ship_ids
from eedi_fleet.results.stored import Row, StoredRun, grouped, only_type, total, where
from eedi_fleet.results.wording import FEW_SHIPS, SOURCE_WORDS, part_of, percent
from eedi_fleet.store.reading import quoted
from eedi_fleet.text import agree, counted, listed, share

# So few verdicts are given one by one, and so few failures by name.
_MOST_LISTED, _MOST_NAMED = 2, 3
# A doubt that would turn this share of the verdicts comes before that of the index.
_WEIGHTY_SHARE = 0.1
_NEITHER_IS_A_BREACH = (
    "Neither shows a breach: estimates are rough, and a certified ship has passed, so check its data."
)
_KIND_OF_SOURCE = {"eiv": "eiv", "reported_eiv": "eiv", "attained": "attained", "reported": "reported"}


def compliance(run: StoredRun) -> Finding | None:
    """The verdicts that bind the ships. Certified and estimated ships are never added up."""
    judged = run.own_verdicts
    if not judged:
        return None
    certified, estimated = where(judged, index_basis="certified"), where(judged, index_basis="estimated")
    if total(judged, "n_ships") <= _MOST_LISTED:
        claim = _ship_by_ship(run)
    elif certified and estimated:
        claim = (
            f"Of {counted(total(judged, 'n_ships'))} that could be judged in their own phase, {_failing(certified)} "
            f"on a certified EEDI, and {_failing(estimated)} on {_index_words(estimated)}."
        )
    else:
        claim = f"On {_index_words(judged)}, {_on_one_basis(run, judged)}."
    doubts = [*_doubts_of_indices(certified, estimated), _not_counted(run)]
    if n_uncertain := total(judged, "n_phase_uncertain"):
        # A guessed phase is the likeliest reason why a certified ship fails.
        is_weighty = total(where(certified, verdict="fail"), "n_phase_uncertain") > 0
        doubt = f"A missing date could put {counted(n_uncertain)} in another phase, and so change the verdict."
        doubts.insert(0 if is_weighty else len(doubts), doubt)
    if _n_failing(certified) and _n_failing(estimated):
        doubts.insert(0, _NEITHER_IS_A_BREACH)
    if n_turned := total(judged, "n_turned_by_ropax_power"):
        is_weighty = n_turned > _WEIGHTY_SHARE * total(judged, "n_ships")
        doubts.insert(0 if is_weighty else len(doubts), ropax_power_turns(counted(n_turned, "verdict")))
    if _sets_own_reductions(run):
        doubts.append("These are the regulation's limits, and not the study file's.")
    return Finding("compliance", claim, ship_type=only_type(judged)).doubted(doubts)


def _ship_by_ship(run: StoredRun) -> str:
    ships = _named(run, "pass", "fail")
    verdicts = listed(
        f"{ship['name']} {'fails' if ship['verdict'] == 'fail' else 'passes'} on {SOURCE_WORDS[ship['index_source']]}"
        for ship in ships
    )
    alone = "; no other ship has a verdict" if run.header["n_ships"] > len(ships) else ""
    return f"In the phase that binds {agree(len(ships), 'it', 'each')}, {verdicts}{alone}."


def _on_one_basis(run: StoredRun, judged: Sequence[Row]) -> str:
    """The count, and then what adds most to it: the few that fail by name, the margin, or the ships left out."""
    n_ships, n_failing = total(judged, "n_ships"), _n_failing(judged)
    n_others = run.header["n_ships"] - n_ships
    fail = agree(n_failing, "fails the phase that binds it", "fail the phase that binds them")
    count = f"{part_of(n_failing, n_ships, only_type(judged))} {fail}"
    if 0 < n_failing <= _MOST_NAMED and own_ship_ids(run):
        return f"{count}: {listed(ship['name'] for ship in _named(run, 'fail'))}"
    if n_ships >= FEW_SHIPS and where(judged, index_basis="certified"):
        return f"{count}; {_median_margin(run)}"
    if n_others:
        return f"{count}; {n_others:,} more {agree(n_others, 'has no limit or lacks', 'have no limit or lack')} data"
    return count


def _n_failing(rows: Sequence[Row]) -> int:
    return total(where(rows, verdict="fail"), "n_ships")


def _failing(rows: Sequence[Row]) -> str:
    """As "5 of 40 (13%) fail"."""
    n_failing, n_ships = _n_failing(rows), total(rows, "n_ships")
    in_pct = f" ({share(n_failing, n_ships)})" if n_ships >= FEW_SHIPS and n_failing else ""
    return f"{n_failing:,} of {n_ships:,}{in_pct} {'fails' if 1 in (n_failing, n_ships) else 'fail'}"


def _index_words(rows: Sequence[Row]) -> str:
    """The index that these verdicts rest on."""
    n_ships = {source: total(own, "n_ships") for source, own in grouped(rows, "index_source").items()}
    if len(n_ships) == 1:
        return SOURCE_WORDS[next(iter(n_ships))]
    n_on_eiv = n_ships.get("eiv", 0) + n_ships.get("reported_eiv", 0)
    if n_on_eiv == total(rows, "n_ships"):
        return SOURCE_WORDS["eiv"]
    return "estimates (mostly the EIV)" if 2 * n_on_eiv > total(rows, "n_ships") else "estimates"


def _named(run: StoredRun, *verdicts: str) -> list[Row]:
    return run.query(
        "SELECT coalesce(name, ship_id) AS name, verdict, index_source FROM history.ship_results "
        f"WHERE {{run}} AND verdict IN ({', '.join(map(quoted, verdicts))}) ORDER BY ALL"
    )


def _median_margin(run: StoredRun) -> str:
    """A ship is certified only if it passes, so the count says little without the margin."""
    [row] = run.query("SELECT median(margin_pct) AS margin_pct FROM history.ship_results WHERE {run}")
    side = "below" if row["margin_pct"] >= 0 else "above"
    return f"the median ship is {percent(abs(row['margin_pct']))} {side} its limit"


def _doubts_of_indices(certified: Sequence[Row], estimated: Sequence[Row]) -> list[str]:
    """That of the index which fails the most ships comes first, since a failure is what a reader will quote."""
    doubts = [
        (_n_failing(rows), doubt_of_index(_KIND_OF_SOURCE[source], grouped(rows, "ship_type")))
        for source, rows in grouped(estimated, "index_source").items()
    ]
    if n_failing := _n_failing(certified):
        doubts.append((n_failing, "A ship must pass to be certified, so such a failure suggests a wrong date or size."))
    elif certified:
        doubts.append((0, "The EEDIs are as stated, unverified, and a ship must pass to be certified."))
    return list(dict.fromkeys(doubt for _, doubt in sorted(doubts, key=lambda pair: -pair[0])))


def _not_counted(run: StoredRun) -> str:
    rows = run.rows("own_verdicts")
    counts = {
        "with no requirement, by age, type or size": total(where(rows, verdict="not_applicable"), "n_ships"),
        "without the data for a verdict": total(where(rows, verdict="not_assessed"), "n_ships"),
    }
    parts = [f"{counted(count)} {words}" for words, count in counts.items() if count]
    return f"Not counted: {'; '.join(parts)}." if parts else ""


def as_if_bound(run: StoredRun) -> Finding | None:
    """How the ships would fare in the last phase. It is asked if none has a verdict, or the study sets its limits."""
    counts = where(run.rows("phase_counts"), baseline=run.leader, phase=LATEST_PHASE)
    rows = [row for row in counts if row["n_assessed"]]
    if not rows or (run.own_verdicts and not _sets_own_reductions(run)):
        return None
    n_ships, ship_types = total(rows, "n_assessed"), list(grouped(rows, "ship_type"))
    phase = f"the study's own phase {LATEST_PHASE}" if _sets_own_reductions(run) else f"phase {LATEST_PHASE}"
    if run.own_verdicts:
        opening = "Counting ships of every age,"
    elif any(row["own_phase"] is not None for row in where(run.rows("own_verdicts"), verdict="not_assessed")):
        opening = "No ship could be judged in its own phase, but"
    else:
        opening = "No phase is known to bind these ships, but"
    claim = (
        f"{opening} {part_of(total(rows, 'n_failing'), n_ships, only_type(rows))} would fail {phase} "
        f"under {run.words(run.leader)}, on {run.index_words(run.leader)}."
    )
    doubts = [
        *doubts_of_counts(run, [run.leader], ship_types),
        doubt_of_index(run.index_kind(run.leader), ship_types),
        interval_of_total(run, rows, "n_failing", n_ships),
        too_few(n_ships),
    ]
    finding = Finding("failures", claim, phase=LATEST_PHASE, ship_type=only_type(rows), baseline=run.leader)
    return finding.doubted(doubts)


def _sets_own_reductions(run: StoredRun) -> bool:
    assess = run.config["assess"]
    return bool(assess.get("reductions_pct") or assess.get("phase_3_reduction_pct"))


def coverage(run: StoredRun) -> Finding:
    """What is left to say of a run with no other finding: how few ships could be judged, and why."""
    n_judged = total(where(run.rows("phase_counts"), baseline=run.leader, phase=LATEST_PHASE), "n_assessed")
    by_reason = grouped(where(run.rows("reasons"), baseline=run.leader, phase=LATEST_PHASE), "reason")
    n_ships = {reason: total(rows, "n_ships") for reason, rows in by_reason.items()}
    reason = max(n_ships, key=n_ships.__getitem__, default=None)
    how_many = part_of(n_judged, run.header["n_ships"]) if n_judged else "No ship"
    claim = f"{how_many} could be judged in phase {LATEST_PHASE} under {run.words(run.leader)}."
    doubt = f"The commonest obstacle, for {counted(n_ships[reason])}: {reason}." if reason else ""
    return Finding("coverage", claim, doubt)
