"""What a run was asked about: the ship type, phase and baselines that its findings and its page open on."""

from collections.abc import Iterable
from typing import NamedTuple

from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.stored import Row, StoredRun, grouped, total, where

# A part of the ships may lead a run only if it is this share of the whole.
_LEADING_SHARE = 0.2


class Pair(NamedTuple):
    """Two baselines to set against each other."""

    current: str
    proposed: str


class Focus(NamedTuple):
    # None in a run with no curve, verdict or yearly figure.
    ship_type: str | None
    phase: int
    # The proposal if there is one, else the baseline that speaks for the rule in this ship type.
    baseline: str
    # None unless the study file makes a proposal.
    proposal: Pair | None


def focus(run: StoredRun) -> Focus:
    """With a proposal, the largest type that it judges. Else the type with the most verdicts, or ratings."""
    if pair := proposal(run):
        ship_type = max(types_judged_by(run, *pair), key=lambda name: _n_assessed(run, name, pair.proposed))
        counts = where(run.of_type("phase_counts", ship_type), baseline=pair.current)
        return Focus(ship_type, dividing_phase(counts), pair.proposed, pair)
    if not run.shown_types:
        return Focus(None, LATEST_PHASE, run.leader, None)
    ship_type = max(run.shown_types, key=lambda name: _weight(run, name))
    with_curve = [row["baseline"] for row in run.of_type("baselines", ship_type)]
    baseline = run.leading(run.assessing(ship_type) or with_curve or run.baselines)
    counts = where(run.of_type("phase_counts", ship_type), baseline=baseline)
    return Focus(ship_type, dividing_phase(counts), baseline, None)


def service_leads(run: StoredRun) -> bool:
    """Whether the run is mainly about ships in service.

    It is if the study file's only proposal is a way of rating them, or if few of them can be judged as designs.
    """
    if run.own_ratings and not proposal(run):
        return True
    n_in_service = max((row["n_ships"] for row in run.rows("year_totals")), default=0)
    return n_designs(run) < _LEADING_SHARE * n_in_service


def n_designs(run: StoredRun) -> int:
    """The ships that can be set against a line, whether a phase binds them or not."""
    n_tried = total(where(run.rows("phase_counts"), baseline=run.leader, phase=LATEST_PHASE), "n_assessed")
    return max(n_tried, total(run.own_verdicts, "n_ships"))


def proposal(run: StoredRun) -> Pair | None:
    """The study file's `side_by_side`, else the first baseline that it defines against the current one.

    A pair that judges no ship type in common is no proposal, since there would be nothing to show.
    """
    if named := run.config.get("side_by_side"):
        pairs = [Pair(*named)]
    else:
        own = [name for name in run.baselines if name in run.config["baselines"]]
        pairs = [Pair(_current_for(run, name), name) for name in own]
    return next((pair for pair in pairs if pair.current != pair.proposed and types_judged_by(run, *pair)), None)


def sides(run: StoredRun) -> Pair | None:
    """The two baselines that the run compares: its proposal, else the default pair of a line and a surface."""
    by_side = {row["side"]: name for name, row in run.baselines.items()}
    if "current" in by_side and "proposed" in by_side:
        return proposal(run) or Pair(by_side["current"], by_side["proposed"])
    return proposal(run)


def dividing_phase(counts: Iterable[Row], failing: str = "n_failing", assessed: str = "n_assessed") -> int:
    """The phase whose share of failures is nearest a half, and the later one of two that are as near.

    Where nearly all ships pass or nearly all fail, any two curves agree. A phase that judges under half as many
    ships as another is passed over, since it would speak for only a part of them.
    """
    by_phase = grouped(counts, "phase")
    n_assessed = {phase: total(rows, assessed) for phase, rows in by_phase.items()}
    most = max(n_assessed.values(), default=0)
    distance_from_half = {
        phase: abs(total(by_phase[phase], failing) / n_ships - 0.5)
        for phase, n_ships in n_assessed.items()
        if n_ships and 2 * n_ships >= most
    }
    return min(sorted(distance_from_half, reverse=True), key=distance_from_half.__getitem__, default=LATEST_PHASE)


def types_judged_by(run: StoredRun, *baselines: str) -> list[str]:
    """The ship types in which each of these baselines passes or fails a ship."""
    return [name for name in run.types if set(baselines) <= set(run.assessing(name))]


def _current_for(run: StoredRun, proposed: str) -> str:
    """Like is set against like: a fitted curve against the study's current one, a published line against the rule."""
    current = next((name for name, row in run.baselines.items() if row["side"] == "current"), run.leader)
    return current if run.is_fitted(proposed) else run.leader


def _n_assessed(run: StoredRun, ship_type: str, baseline: str) -> int:
    return total(where(run.of_type("phase_counts", ship_type), baseline=baseline), "n_assessed")


def _weight(run: StoredRun, ship_type: str) -> tuple[int, bool, int]:
    n_assessed = total(run.of_type("phase_counts", ship_type), "n_assessed")
    n_rated = total(run.of_type("rating_counts", ship_type), "n_rated")
    return n_assessed, ship_type in run.studied_types, n_rated
