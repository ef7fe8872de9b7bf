"""The few things that a run shows, in plain sentences. They open the summary, the report and the workbook."""

from eedi_fleet.results.findings.compliance import as_if_bound, compliance, coverage
from eedi_fleet.results.findings.estimate import eiv_against_certified
from eedi_fleet.results.findings.finding import Finding
from eedi_fleet.results.findings.in_service import measured_findings
from eedi_fleet.results.findings.loophole import loophole
from eedi_fleet.results.findings.next_phase import next_phase
from eedi_fleet.results.findings.proposal import as_it_stands, equal_stringency
from eedi_fleet.results.findings.sensitivity import sensitivity
from eedi_fleet.results.findings.speed import speed
from eedi_fleet.results.focus import n_designs, proposal, service_leads
from eedi_fleet.results.own_ships import MOST_SHIPS_ALONE
from eedi_fleet.results.stored import StoredRun

__all__ = ["Finding", "design_findings", "findings"]

_MOST = 5
# The findings that a user asked for, by the study file or by giving the ships' sizes. They always come first.
_ASKED_FOR = ("proposal", "compliance", "sensitivity")


def findings(run: StoredRun) -> list[Finding]:
    """At most five, the weightiest first.

    Where designs lead, the ships in service keep the last place. Otherwise they come right after what was asked for.
    """
    designed, measured = design_findings(run), measured_findings(run)
    if not designed and not measured:
        return [coverage(run)]
    if not service_leads(run):
        most_designed = _MOST - 1 if measured else _MOST
        return [*designed[:most_designed], *measured][:_MOST]
    asked = [finding for finding in designed if finding.key in _ASKED_FOR]
    others = [finding for finding in designed if finding not in asked]
    return [*asked, *measured, *others][:_MOST]


def design_findings(run: StoredRun) -> list[Finding]:
    """Every finding on the designs, the weightiest first. One owner's few ships get no statistics of a fleet."""
    if proposal(run):
        questions = [as_it_stands, equal_stringency, sensitivity, loophole, compliance, eiv_against_certified, speed]
    else:
        questions = [compliance, as_if_bound, sensitivity, eiv_against_certified, speed]
        if n_designs(run) > MOST_SHIPS_ALONE:
            questions += [equal_stringency, loophole, next_phase]
    return [answer for ask in questions if (answer := ask(run))]
