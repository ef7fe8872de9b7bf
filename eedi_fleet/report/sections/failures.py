"""How many ships fail: the phase that binds them, and every phase."""

from collections.abc import Iterator

from eedi_fleet.columns.names import type_title
from eedi_fleet.judging import LATEST_PHASE, PHASES
from eedi_fleet.report.blocks import Absent, Block, Cell, Chart, ChartTable, Fold, Part, Table, absent, fold
from eedi_fleet.report.cells import PHASE_HEADERS, part_of
from eedi_fleet.report.choices import by_type
from eedi_fleet.report.counts import own_verdicts
from eedi_fleet.report.sections.extras import eexi
from eedi_fleet.results.stored import Row, StoredRun, grouped, total, where
from eedi_fleet.results.wording import number, span
from eedi_fleet.text import listed

_EVERY_PHASE_HEADERS = ("Baseline", *PHASE_HEADERS, "Not applicable", "Not assessed")
_OWN_PHASE_HEADERS = ("Baseline", "All", *PHASE_HEADERS, "Predate the EEDI", "Phase unknown")
_EVERY_PHASE_NOTE = (
    "Ships that fail, of those assessed, whether or not the phase binds them; a dash where it assesses none. The last "
    f"two columns are for phase {LATEST_PHASE}: ships that the rule or the study leaves out, and ships that lack data."
)


def parts(run: StoredRun) -> Iterator[Part | Absent]:
    every_phase = [*by_type(run, _type_failures, _reasons), *_fleet_failures(run)]
    eexi_fold = fold("Table: the limit for existing ships (EEXI)", eexi(run))
    own_phase_tables = [*_binding_verdicts(run), *by_type(run, _type_compliance), *_fleet_compliance(run)]
    if own_phase_tables and run.assessing():
        yield Part(
            "compliance",
            "Compliance",
            "Do ships meet the phase that binds them?",
            "A ship's dates fix its phase. No phase binds older ships.",
            [
                Chart("compliance"),
                *_estimate_against_certified(run),
                *fold("Table: ships against their own phase", own_phase_tables),
                *fold("Chart and table: every ship against every phase", [Chart("failures")], every_phase),
                *eexi_fold,
            ],
        )
    elif run.assessing():
        yield Part(
            "compliance",
            "Failures",
            "How many ships would fail?",
            "Every ship is tried against every phase, whenever it was built, so a failure here need not be a breach.",
            [
                Chart("failures"),
                *_estimate_against_certified(run),
                *fold("Table: every ship against every phase", every_phase),
                *eexi_fold,
            ],
        )
        undated = "no assessed ship has dates that bind it to a phase. Add contract or delivery dates, or build years."
        yield absent(run, "Each ship against its own phase", undated)
    else:
        yield Absent(
            "Passes and failures", "no ship passes or fails under any baseline. The table of coverage says why."
        )


def unassessed(run: StoredRun) -> Iterator[Block]:
    """What the part on failures would have held, in a run where no ship has a verdict."""
    if not run.assessing():
        yield from by_type(run, _reasons)
        yield from eexi(run)


def _binding_verdicts(run: StoredRun) -> Iterator[Block]:
    judged = [row for row in own_verdicts(run) if row["n_assessed"]]
    rows: list[tuple[str | Cell, ...]] = [
        (
            type_title(ship_type),
            *(_share_failing(where(own, index_basis=basis)) for basis in ("certified", "estimated")),
        )
        for ship_type, own in grouped(judged, "ship_type").items()
    ]
    if rows:
        headers = ("Ship type", "On a certified EEDI", "On an estimate")
        note = "Under IMO's line and reductions. The tables below take the study's own index and settings instead."
        yield Table("binding", "Ships that fail the phase that binds them", headers, rows, note)


def _estimate_against_certified(run: StoredRun) -> Iterator[Block]:
    if run.rows("eiv_against_certified"):
        yield Chart("overstatement")
        yield Fold("Table: the estimate against the certified EEDI", [ChartTable("overstatement")])


def _type_compliance(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if total(counts := run.of_type("compliance", ship_type), "n_assessed"):
        yield _compliance(run, f"compliance-{ship_type}", type_title(ship_type), counts)


def _fleet_compliance(run: StoredRun) -> Iterator[Block]:
    if total(run.rows("compliance"), "n_assessed"):
        yield _compliance(run, "compliance", "All types", run.rows("compliance"))


def _compliance(run: StoredRun, name: str, scope: str, counts: list[Row]) -> Table:
    rows: list[list[str | Cell]] = [
        [
            run.title(baseline),
            _count(own),
            *(_count(where(own, own_phase=phase)) for phase in PHASES),
            *(number(total(own, column)) for column in ("n_predating", "n_undated")),
        ]
        for baseline, own in grouped(counts, "baseline").items()
        if total(own, "n_assessed")
    ]
    note = "Ships that fail, of those assessed, by the phase that binds them." + _interval_note(run, rows)
    return Table(name, f"{scope}: ships that fail their own phase", _OWN_PHASE_HEADERS, rows, note)


def _fleet_failures(run: StoredRun) -> Iterator[Block]:
    counts, assessing = grouped(run.rows("phase_counts"), "baseline"), run.assessing()
    note = _EVERY_PHASE_NOTE + " Baselines need not assess the same ships."
    if idle := [run.words(name) for name in run.baselines if name not in assessing]:
        note += f" No ship could be assessed under {listed(idle)}."
    rows = [_count_row(run, name, counts[name]) for name in assessing]
    yield Table("failures", "All types: ships that fail each phase", _EVERY_PHASE_HEADERS, rows, note)


def _type_failures(run: StoredRun, ship_type: str) -> Iterator[Block]:
    counts = grouped(run.of_type("phase_counts", ship_type), "baseline")
    if rows := [_count_row(run, name, counts[name]) for name in run.assessing(ship_type)]:
        title = f"{type_title(ship_type)}: ships that fail each phase"
        note = _EVERY_PHASE_NOTE + _interval_note(run, rows)
        yield Table(f"failures-{ship_type}", title, _EVERY_PHASE_HEADERS, rows, note)


def _count_row(run: StoredRun, name: str, counts: list[Row]) -> list[str | Cell]:
    last = where(counts, phase=LATEST_PHASE)
    return [
        Cell(run.title(name), run.index_title(name) if len(run.index_kinds) > 1 else ""),
        *(_count(where(counts, phase=phase)) for phase in PHASES),
        *(number(total(last, column)) for column in ("n_not_applicable", "n_not_assessed")),
    ]


def _share_failing(rows: list[Row]) -> Cell:
    return part_of(total(rows, "n_failing"), total(rows, "n_assessed"))


def _count(rows: list[Row]) -> Cell:
    """The failures of these rows. The ends of intervals do not add up, so only a single row shows its own."""
    cell = _share_failing(rows)
    if len(rows) == 1 and rows[0]["n_assessed"] and (ends := span(rows[0]["n_failing_low"], rows[0]["n_failing_high"])):
        return Cell(cell.value, f"{cell.remark}\n[{ends}]")
    return cell


def _interval_note(run: StoredRun, rows: list[list[str | Cell]]) -> str:
    if not any(isinstance(cell, Cell) and "[" in cell.remark for row in rows for cell in row):
        return ""
    return f" In brackets, the {run.confidence} interval of a count under a fitted curve, which is itself uncertain."


def _reasons(run: StoredRun, ship_type: str) -> Iterator[Block]:
    groups = grouped(where(run.of_type("reasons", ship_type), phase=LATEST_PHASE), "reason", "n_ships")
    rows = [
        (
            reason,
            "all" if len(own) == len(run.baselines) else ", ".join(run.title(row["baseline"]) for row in own),
            number(count),
        )
        for (reason, count), own in sorted(groups.items(), key=lambda item: -item[0][1])
    ]
    if rows:
        title = f"{type_title(ship_type)}: why a ship has no verdict in phase {LATEST_PHASE}"
        yield Table(f"reasons-{ship_type}", title, ("Reason", "Baselines", "Ships"), rows, left=(0, 1))
