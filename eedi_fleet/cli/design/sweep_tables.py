"""Sweeps as tables."""

import math
from collections.abc import Iterator

from eedi_fleet.cli.design.index_tables import number, phase_label
from eedi_fleet.cli.output import say, show_table
from eedi_fleet.columns.declaration import INDEX_UNIT
from eedi_fleet.design.analyses.sweep import Point, Solution, Sweep, SweepResult
from eedi_fleet.design.file import ShipFile
from eedi_fleet.design.index.compliance import FAIL, NOT_APPLICABLE, binding_phase
from eedi_fleet.design.remarks import Remarks

_SIGNIFICANT_FIGURES = 4
_REPEATED_COLUMN = {"deadweight": "DWT t", "effective_power": "Effective kW"}


def show_sweep(file: ShipFile, result: SweepResult) -> None:
    say(f"Unchanged (*), with an MCR of {result.mcr_kw:,.0f} kW: EEDI {result.attained_eedi:.3f} {INDEX_UNIT}\n")
    own_phase = binding_phase(file, Remarks())
    for sweep in result.sweeps:
        _show_points(sweep)
        solutions = [
            (phase_label(solution.phase, own_phase), *row)
            for solution in sweep.solutions
            for row in _solution_rows(sweep, solution)
        ]
        show_table(["Phase", f"{sweep.label} that meets it", "Allowed MCR kW", "EEDI", "Remarks"], solutions, left=2)


def _show_points(sweep: Sweep) -> None:
    rows = [
        {
            f"{sweep.label} {sweep.unit}".rstrip(): number(point.value, _decimals(sweep))
            + (" *" if point.value == sweep.base_value else ""),
            "DWT t": number(point.dwt_t, 0),
            "Effective kW": number(point.effective_power_kw, 0),
            "MCR kW": number(point.mcr_kw, 0),
            "EEDI": number(point.attained_eedi, 3),
            "Phases failed": " ".join(str(n) for n, verdict in enumerate(point.verdicts) if verdict == FAIL) or "none",
            "Remarks": _remarks(point),
        }
        for point in sweep.points
    ]
    headings = [heading for heading in rows[0] if heading != _REPEATED_COLUMN.get(sweep.parameter)]
    show_table(headings, [[row[heading] for heading in headings] for row in rows])


def _decimals(sweep: Sweep) -> int:
    return max(0, _SIGNIFICANT_FIGURES - 1 - math.floor(math.log10(sweep.base_value)))


def _solution_rows(sweep: Sweep, solution: Solution) -> Iterator[tuple[object, ...]]:
    decimals = _decimals(sweep)
    for limit in solution.limits:
        # The printed value is rounded to the side that complies.
        point, rounding = limit.point, math.floor if limit.bound == "at_most" else math.ceil
        value = number(rounding(point.value * 10**decimals) / 10**decimals, decimals)
        met_by = f"{limit.bound.replace('_', ' ')} {value} {sweep.unit}".rstrip()
        yield met_by, number(math.floor(point.mcr_kw), 0), f"{point.attained_eedi:.3f}", _remarks(point)
    if solution.outcome == NOT_APPLICABLE:
        yield "no requirement", "", "", ""
    elif not solution.limits:
        low, high = (number(value, decimals) for value in sweep.searched)
        in_part = any(point.verdicts[solution.phase] == NOT_APPLICABLE for point in sweep.points)
        met_by = f"{solution.outcome} from {low} to {high} {sweep.unit}".rstrip()
        yield met_by, "", "", "where the phase applies" if in_part else ""


def _remarks(point: Point) -> str:
    remarks = {"below minimum power": point.below_minimum_power, "doubtful, see below": point.warnings}
    return ", ".join(text for text, applies in remarks.items() if applies)
