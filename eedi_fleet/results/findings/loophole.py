"""Whether failing designs could pass by a change of speed alone."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.doubts import MINIMUM_POWER, doubt_of_index, doubts_of_counts, is_mostly_unsound
from eedi_fleet.results.findings.finding import Finding, reach_of_total
from eedi_fleet.results.focus import proposal, sides
from eedi_fleet.results.stored import Row, StoredRun, grouped, only_type, total, where
from eedi_fleet.results.wording import FEW_SHIPS, counted_of_type
from eedi_fleet.text import agree, counted, share

# Shares closer than this under the different power laws are given as one figure.
_ALIKE = 0.1


@dataclass(frozen=True)
class _Trial:
    """The ships that fail the last phase under one baseline, tried at other speeds."""

    baseline: str
    # The rows of `loophole_counts` by n, where engine power rises as speed to the power n. Lowest n first.
    cases: dict[float, list[Row]]

    @property
    def first_case(self) -> list[Row]:
        return next(iter(self.cases.values()), [])

    @property
    def ship_types(self) -> list[str]:
        return list(grouped(self.first_case, "ship_type"))

    @property
    def n_tried(self) -> int:
        """The failing ships for which the effect of speed can be worked out, as the chart counts them."""
        known = (total(rows, "n_failing") - total(rows, "n_unknown") for rows in self.cases.values())
        return max([*known, *map(self.n_escaping, self.cases)], default=0)

    def n_escaping(self, exponent: float) -> int:
        return total(self.cases[exponent], "n_pass_either_way")


def loophole(run: StoredRun) -> Finding | None:
    """Under the study file's proposal if there is one, else under the rule. The other side is among its limits."""
    asked, pair = proposal(run), sides(run)
    trial = _trial(run, asked.proposed if asked else run.leader, run.types)
    if trial.n_tried < FEW_SHIPS or is_mostly_unsound(run, trial.baseline, trial.ship_types):
        return None
    case = run.rows("loophole_cases")[0]
    power_laws = " to ".join(dict.fromkeys(f"speed^{end(trial.cases):g}" for end in (min, max)))
    n_untried = total(trial.first_case, "n_failing") - trial.n_tried
    doubts = [
        *doubts_of_counts(run, [trial.baseline], trial.ship_types),
        _over_interval_of_e(run, trial),
        *_underpowered(trial),
        f"That tries speeds from {case['max_speed_cut_pct']:g}% lower to {case['max_speed_rise_pct']:g}% higher, "
        f"and assumes that power goes as {power_laws}.",
        f"Another {counted(n_untried)} could not be tried." if n_untried else "",
        doubt_of_index(run.index_kind(trial.baseline), trial.ship_types),
    ]
    if pair:
        other = _trial(run, pair.current if asked else pair.proposed, trial.ship_types)
        is_sound = not is_mostly_unsound(run, other.baseline, other.ship_types)
        if other.baseline != trial.baseline and other.n_tried >= FEW_SHIPS and is_sound:
            doubts.append(_claim(run, other))
    ship_type = only_type(trial.first_case)
    finding = Finding("loophole", _claim(run, trial), phase=LATEST_PHASE, ship_type=ship_type, baseline=trial.baseline)
    return finding.doubted(doubts)


def _trial(run: StoredRun, baseline: str, ship_types: Collection[str]) -> _Trial:
    rows = where(run.rows("loophole_counts"), baseline=baseline, phase=LATEST_PHASE)
    cases = grouped((row for row in rows if row["ship_type"] in ship_types), "power_exponent")
    return _Trial(baseline, dict(sorted(cases.items())))


def _claim(run: StoredRun, trial: _Trial) -> str:
    """Each share stands with its assumption, so that two of them cannot be read as an interval."""
    ships = counted_of_type(trial.n_tried, only_type(trial.first_case))
    fewest_at, most_at = min(trial.cases, key=trial.n_escaping), max(trial.cases, key=trial.n_escaping)
    n_fewest, n_most = trial.n_escaping(fewest_at), trial.n_escaping(most_at)
    fewest, most = share(n_fewest, trial.n_tried), share(n_most, trial.n_tried)
    base = f"Of {ships} that would fail phase {LATEST_PHASE} under {run.words(trial.baseline)}"
    if n_most - n_fewest > _ALIKE * trial.n_tried:
        return (
            f"{base}, changing design speed alone passes {fewest} if power goes as speed^{fewest_at:g}, "
            f"and {most} if as speed^{most_at:g}."
        )
    if not n_most:
        return f"{base}, none could pass by a change of design speed alone."
    if fewest == most:
        how_many = most
    elif 2 * n_fewest >= trial.n_tried:
        how_many = f"at least {fewest}"
    else:
        how_many = f"at most {most}"
    if any(total(rows, "n_pass_by_speeding_up") for rows in trial.cases.values()):
        return f"{base}, {how_many} could pass by a change of design speed alone."
    largest_cut_pct = run.rows("loophole_cases")[0]["max_speed_cut_pct"]
    return f"{base}, {how_many} could pass just by a design speed up to {largest_cut_pct:g}% lower."


def _over_interval_of_e(run: StoredRun, trial: _Trial) -> str:
    """How far a fitted speed exponent's own uncertainty moves the share, under the power law where it moves most."""
    reaches = {
        exponent: reach_of_total(rows, "n_pass_by_slowing", "n_pass_by_speeding_up")
        for exponent, rows in trial.cases.items()
    }
    exponent = max(reaches, key=lambda exponent: sum(reaches[exponent]))
    below, above = reaches[exponent]
    if below + above <= _ALIKE * trial.n_tried:
        return ""
    n_escaping = trial.n_escaping(exponent)
    ends = (max(n_escaping - below, 0), min(n_escaping + above, trial.n_tried))
    low, high = (share(end, trial.n_tried) for end in ends)
    return f"The fitted curve is uncertain: at speed^{exponent:g}, the {run.confidence} interval is {low} to {high}."


def _underpowered(trial: _Trial) -> Sequence[str]:
    """Slowing is blamed only for the ships that were above the minimum before, under the law where it passes most."""
    exponent = max(trial.cases, key=lambda exponent: total(trial.cases[exponent], "n_pass_by_slowing"))
    rows = trial.cases[exponent]
    n_with_minimum, n_already = total(rows, "n_with_minimum_power"), total(rows, "n_already_below")
    if not n_with_minimum:
        return []
    n_newly = total(rows, "n_below_minimum_power") - n_already
    already = f"{n_already:,} {agree(n_already, 'is', 'are')} below it already and " if n_already else ""
    sentence = f"Of {n_with_minimum:,} tested against level 1 minimum power, {already}{n_newly:,} would fall below"
    return [f"{sentence}.", f"The counts below minimum power take power as speed^{exponent:g}.", MINIMUM_POWER]
