"""What is stored about the baselines against each other."""

from collections.abc import Iterator

from eedi_fleet.columns import loophole
from eedi_fleet.columns.comparisons import COMPARISON, LINE_GAPS
from eedi_fleet.columns.frames import TablePart
from eedi_fleet.study.compare.questions import Comparison
from eedi_fleet.study.settings.loophole import LoopholeSettings


def comparison_tables(comparison: Comparison) -> Iterator[TablePart]:
    yield TablePart.of_rows(COMPARISON, comparison.ranking.errors)
    yield TablePart.of_rows(LINE_GAPS, comparison.ranking.line_gaps)


def loophole_cases(settings: LoopholeSettings) -> TablePart:
    cases = dict.fromkeys(settings.power_exponents)
    return TablePart.of_rows(
        loophole.CASES, ({"power_exponent": n, "max_speed_cut_pct": settings.max_speed_cut_pct} for n in cases)
    )
