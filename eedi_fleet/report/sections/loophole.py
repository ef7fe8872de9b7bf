"""Whether a failing design can pass by a change of speed alone."""

from collections.abc import Iterator

from eedi_fleet.columns.names import type_title
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.report.blocks import Absent, Block, Cell, Chart, Choice, Part, Table, fold
from eedi_fleet.report.cells import part_of
from eedi_fleet.report.choices import by_type
from eedi_fleet.results.stored import Row, StoredRun, grouped, total, where
from eedi_fleet.results.wording import UNKNOWN, number
from eedi_fleet.text import counted


def parts(run: StoredRun) -> Iterator[Part | Absent]:
    rows = run.rows("loophole_summary")
    if not _n_known(rows):
        yield Absent("Gaming by speed", _why_not(run, rows))
        return
    exponents = {f"{case['power_exponent']:g}": case["power_exponent"] for case in run.rows("loophole_cases")}
    options = {text: f"speed to the power {text}" for text in exponents}
    fleet = _table(run, "loophole", "All types", where(rows, phase=LATEST_PHASE))
    yield Part(
        "loophole",
        "Gaming by speed",
        "Can it be gamed by speed?",
        "A designer can keep the hull and change only the speed and the engine. A ship that then passes is no better "
        "built.",
        [
            Chart("loophole", choices=[Choice("power", "Engine power goes as", options, next(iter(options)))]),
            *fold(f"Table: phase {LATEST_PHASE}, under each power law", by_type(run, _type_loophole), fleet),
        ],
    )


def _type_loophole(run: StoredRun, ship_type: str) -> Iterator[Block]:
    rows = where(run.of_type("loophole_summary", ship_type), phase=LATEST_PHASE)
    yield from _table(run, f"loophole-{ship_type}", type_title(ship_type), rows)


def _why_not(run: StoredRun, rows: list[Row]) -> str:
    if not rows:
        return "no ship fails a phase, so none has a reason to change its speed."
    known = [row for ship_type in grouped(rows, "ship_type") for row in run.of_type("completeness", ship_type)]
    if lacking := [name for name in ("speed", "power") if not total(known, f"n_with_{name}")]:
        return f"the register gives no {' and no '.join(lacking)} for the failing ships."
    return (
        "the failing ships lack a speed or a main engine power, or their index has terms whose change with speed is "
        "not modelled."
    )


def _n_known(rows: list[Row]) -> int:
    return total(rows, "n_failing") - total(rows, "n_unknown")


def _table(run: StoredRun, name: str, scope: str, rows: list[Row]) -> Iterator[Table]:
    if not _n_known(rows):
        return
    cases = run.rows("loophole_cases")
    types = [run.types[ship_type] for ship_type in grouped(rows, "ship_type")]
    cells: list[list[str | Cell]] = []
    for baseline, own in grouped(rows, "baseline").items():
        by_case = [where(own, power_exponent=case["power_exponent"]) for case in cases]
        counts = [number(total(by_case[0], column)) for column in ("n_failing", "n_unknown")]
        cells.append([run.title(baseline), *counts, *map(_cell, by_case)])
    headers = (f"Pass by slowing,\npower ∝ speed^{case['power_exponent']:g}" for case in cases)
    note = f"Ships that pass with up to {cases[0]['max_speed_cut_pct']:g}% less speed, of those for which it is known. "
    if any(row["has_minimum_power"] for row in types):
        note += (
            "“Underpowered” ones end under IMO's level 1 minimum power line, which only some types and sizes have; "
            f"in these types, {counted(total(types, 'n_underpowered'))} of the run already lie under it."
        )
    else:
        note += "No minimum power line applies to these ships."
    title = f"{scope}: ships that fail phase {LATEST_PHASE}, and would pass at another speed"
    yield Table(name, title, ("Baseline", "Failing", "Unknown", *headers), cells, note)


def _cell(rows: list[Row]) -> Cell:
    cell = part_of(total(rows, "n_pass_by_slowing"), _n_known(rows))
    details = [cell.remark]
    if len(rows) == 1 and rows[0]["n_pass_by_slowing"]:
        details.append(f"median cut {rows[0]['median_speed_cut_pct']:.1f}%")
    if n_with_line := total(rows, "n_with_minimum_power"):
        n_below, n_already = total(rows, "n_below_minimum_power"), total(rows, "n_already_below")
        details.append(f"{n_below - n_already:,} of {n_with_line - n_already:,} become underpowered")
        if n_already:
            details.append(f"{n_already:,} more were so before")
    if n_faster := total(rows, "n_pass_by_speeding_up"):
        details.append(f"{n_faster:,} pass by going faster")
    return cell if cell.value == UNKNOWN else Cell(cell.value, "\n".join(details))
