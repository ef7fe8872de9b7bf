"""What a next phase would add to phase 3."""

from collections.abc import Sequence

from eedi_fleet.columns.phases import LARGEST_REDUCTION_PCT
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.doubts import CO2_CUT, doubt_of_index, doubts_of_counts, is_mostly_unsound
from eedi_fleet.results.findings.finding import Finding
from eedi_fleet.results.stored import Row, StoredRun, grouped, only_type, total, where
from eedi_fleet.results.wording import FEW_SHIPS, counted_of_type, part_of, percent

# Each phase so far has added ten points to the reduction, and phase 3 stands at 30% for most ships.
_STEPS_PCT = range(40, LARGEST_REDUCTION_PCT + 1, 10)


def next_phase(run: StoredRun) -> Finding | None:
    """The CO2 cut of a stricter flat limit, beside that of phase 3.

    The cut alone would mislead, so a run that does not store what phase 3 gives has no such finding.
    """
    reduction_pct = next_reduction_pct(run)
    rows = _rows_at(run, reduction_pct) if reduction_pct else []
    n_weighed, ship_types = total(rows, "n_with_speed"), list(grouped(rows, "ship_type"))
    if n_weighed < FEW_SHIPS or is_mostly_unsound(run, run.leader, ship_types):
        return None
    n_ships, n_laxer = total(rows, "n_assessed"), total(rows, "n_laxer_than_phase_3")
    ship_type = only_type(rows)
    claim = (
        f"A flat limit {reduction_pct}% below {run.words(run.leader)} would cut the CO2 of "
        f"{counted_of_type(n_weighed, ship_type)} by {percent(_cut_pct(rows, 'co2_cut_pct'), 1)}, "
        f"where phase {LATEST_PHASE} already gives {percent(_cut_pct(rows, 'phase_3_co2_cut_pct'), 1)}"
    )
    if n_laxer:
        claim += f"; it is laxer for {n_laxer:,}" + ("" if n_weighed == n_ships else f" of all {n_ships:,}")
    doubts = [
        *doubts_of_counts(run, [run.leader], ship_types),
        CO2_CUT,
        f"It would fail {part_of(total(rows, 'n_failing'), n_ships, ship_type)}, "
        f"where phase {LATEST_PHASE} fails {total(rows, 'phase_3_n_failing'):,}.",
        doubt_of_index(run.index_kind(run.leader), ship_types),
    ]
    return Finding("next_phase", f"{claim}.", ship_type=ship_type, baseline=run.leader).doubted(doubts)


def next_reduction_pct(run: StoredRun) -> int | None:
    """The first step of ten that cuts more CO2 than phase 3, and is laxer than it for under half of the ships."""
    for reduction_pct in _STEPS_PCT:
        rows = _rows_at(run, reduction_pct)
        is_mostly_stricter = 2 * total(rows, "n_laxer_than_phase_3") < total(rows, "n_assessed")
        if is_mostly_stricter and _cut_pct(rows, "co2_cut_pct") > _cut_pct(rows, "phase_3_co2_cut_pct"):
            return reduction_pct
    return None


def _rows_at(run: StoredRun, reduction_pct: int) -> list[Row]:
    rows = where(run.rows("stringency"), baseline=run.leader, reduction_pct=reduction_pct)
    return [row for row in rows if row["co2_t_h"] and row["phase_3_co2_cut_pct"] is not None]


def _cut_pct(rows: Sequence[Row], column: str) -> float:
    """The cuts of several ship types, weighted by their CO2."""
    return float(sum(row[column] * row["co2_t_h"] for row in rows) / sum(row["co2_t_h"] for row in rows))
