"""The first screen: what was read, the findings with one chart, and the notes that bear on them."""

from collections import defaultdict
from dataclasses import dataclass

from eedi_fleet.columns.limits import MRV_CREDIT
from eedi_fleet.columns.names import DEFAULT_TITLE
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.report.blocks import Block, Cell, Chart, Fold, Part, Table, Text
from eedi_fleet.report.counts import drawn_emissions_limits, emissions, own_verdicts, scaled_pairs
from eedi_fleet.report.notes import all_notes, in_sight
from eedi_fleet.results.findings import Finding, findings
from eedi_fleet.results.findings.in_service import measured_findings
from eedi_fleet.results.focus import proposal, service_leads
from eedi_fleet.results.own_ships import own_ships
from eedi_fleet.results.stored import Row, StoredRun, total, where
from eedi_fleet.results.wording import span
from eedi_fleet.text import counted, listed

# The keys of the findings that each part bears out.
_FINDINGS_OF_PART = {
    "fleet": ("proposal", "sensitivity"),
    "compliance": ("compliance", "failures", "eiv"),
    "fit": ("speed",),
    "shape": ("stringency",),
    "loophole": ("loophole",),
    "next-phase": ("next_phase",),
    "emissions": ("fleet_co2", "same_ships", "restated"),
    "measured": ("cii", "against_base_year"),
    "differences": ("who_changes", "least_sailed"),
    "stability": ("stability",),
    "bias": ("bias",),
    "service": ("against_stated",),
    "method": ("coverage",),
}
_THE_RULE = "The EEDI limits a new ship's CO₂ per tonne and mile, more strictly in each phase."
_MOST_FILES_IN_SIGHT = 4


@dataclass(frozen=True)
class Opening:
    title: str
    byline: str
    own_ships: Table | None
    # Each with the anchor of the part that bears it out, if the page has that part.
    findings: list[tuple[Finding, str | None]]
    chart: Chart
    notes_in_sight: list[Row]
    notes: list[Row]
    # What stands beside each part's chart, by its anchor.
    asides: dict[str, list[Block]]


def opening(run: StoredRun, parts: list[Part]) -> Opening:
    found, notes = findings(run), all_notes(run)
    anchors = {key: part.anchor for part in parts for key in _FINDINGS_OF_PART.get(part.anchor, ())}
    return Opening(
        title=_title(run),
        byline=f"{counted(run.header['n_ships'])} from {_files(run)}. "
        f"Run {run.run_id}, {run.header['started_at']:%Y-%m-%d %H:%M} UTC." + _credit(run),
        own_ships=_own_ships(run),
        findings=[(finding, anchors.get(finding.key)) for finding in found],
        chart=_chart(run, found),
        notes_in_sight=in_sight(run, notes, found),
        notes=notes,
        asides=_asides(run, found, anchors),
    )


def _own_ships(run: StoredRun) -> Table | None:
    if not (own := own_ships(run)):
        return None
    rows: list[list[str | Cell]] = [
        [Cell(name, ship_id=ship_id), *cells] for ship_id, (name, *cells) in own.rows.items()
    ]
    return Table("own-ships", own.title, own.headings, rows, " ".join(own.notes), left=range(len(own.headings)))


def _asides(run: StoredRun, found: list[Finding], anchors: dict[str, str]) -> dict[str, list[Block]]:
    """The further limits of the findings. A page about ships in service also gets those that missed the first five."""
    asides: dict[str, list[Block]] = defaultdict(list)
    for number, finding in enumerate(found, start=1):
        if finding.limits and finding.key in anchors:
            asides[anchors[finding.key]].append(Fold(f"Limits of finding {number}", list(map(Text, finding.limits))))
    for finding in measured_findings(run) if service_leads(run) else []:
        if finding not in found and finding.key in anchors:
            asides[anchors[finding.key]].insert(0, Text(str(finding)))
    return dict(asides)


def _title(run: StoredRun) -> str:
    """The study file's title. Without one, a run of ships in service is not called a study of the EEDI."""
    if run.header["title"] != DEFAULT_TITLE or not service_leads(run):
        return str(run.header["title"])
    years = [row["year"] for row in run.rows("year_totals")]
    return f"CO₂ of ships in service, {span(min(years), max(years), 'd')}"


def source_line(run: StoredRun) -> str:
    """What stands under the page, and under each saved chart."""
    source = f"Source: {_files(run)}; eedi-fleet {run.header['package_version']}, run {run.run_id}."
    if run.header["synthetic"]:
        source = f"Synthetic data, no real fleet. {source}"
    return source + _credit(run)


def _credit(run: StoredRun) -> str:
    has_mrv = where(run.rows("inputs"), layout="mrv") or where(run.rows("measured_limits"), limit_name="mrv_credit")
    return f" {MRV_CREDIT}" if has_mrv else ""


def _files(run: StoredRun) -> str:
    names = run.header["input_names"]
    return listed(names if len(names) <= _MOST_FILES_IN_SIGHT else [*names[:2], f"{len(names) - 2} more files"])


def _chart(run: StoredRun, found: list[Finding]) -> Chart:
    """The chart of what the run was asked about."""
    pair, keys = proposal(run), [finding.key for finding in found]
    if pair and where(scaled_pairs(run), current_baseline=pair.current, baseline=pair.proposed):
        return Chart("proposal")
    if service_leads(run) and emissions(run):
        return Chart("emissions", drawn_emissions_limits(run))
    if "compliance" in keys and total(own_verdicts(run), "n_assessed"):
        return Chart("verdicts_by_type", _THE_RULE)
    if total(where(run.rows("phase_counts"), baseline=run.leader, phase=LATEST_PHASE), "n_assessed"):
        return Chart("failures_by_type", _THE_RULE)
    return Chart("coverage")
