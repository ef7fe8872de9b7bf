"""Study some ships, and read what is said of them."""

import re
from contextlib import contextmanager
from datetime import date
from types import SimpleNamespace

import polars as pl

import eedi_fleet
from eedi_fleet.results.findings import design_findings, findings
from eedi_fleet.results.focus import focus
from eedi_fleet.results.own_ships import own_ships
from eedi_fleet.results.stored import StoredRun
from eedi_fleet.results.summary import summary_text
from eedi_fleet.store.reading import open_results
from eedi_fleet.store.workspace import Workspace

# A finding with its doubt can be read once at this length.
MOST_WORDS = 50
ONE_WITH_A_PLURAL = re.compile(
    r"(?<![\d.,^])(?<!phase )(?<!level )\b1 (?!of )(?:[\w-]+ ){0,2}(?:ship|carrier|tanker|verdict)s\b"
)


def imo_tanker_line(dwt_t):
    return 1218.8 * dwt_t**-0.488


def in_phase_1(ships):
    """Phase 1 takes 10% off the line."""
    return ships.drop("build_year").with_columns(contract_date=date(2016, 3, 1), delivery_date=date(2018, 3, 1))


@contextmanager
def opened(workspace, run_id=1):
    with open_results(Workspace(workspace)) as connection:
        yield StoredRun(connection, run_id)


def said_of(workspace, run_id=1):
    """What is said of a run, after checking what must hold for every finding."""
    with opened(workspace, run_id) as run:
        shown, designed, summary = findings(run), design_findings(run), summary_text(run)
        said = SimpleNamespace(summary=summary, focus=focus(run), own_ships=own_ships(run), workspace=workspace)
    said.keys = [finding.key for finding in shown]
    said.found = {finding.key: finding for finding in [*shown, *designed]}
    assert 1 <= len(shown) <= 5
    for finding in said.found.values():
        assert len(str(finding).split()) <= MOST_WORDS, str(finding)
        assert not ONE_WITH_A_PLURAL.search(" ".join([str(finding), *finding.limits]))
    assert not ONE_WITH_A_PLURAL.search(summary)
    return said


def studied(folder, *inputs, **config):
    """Each input is a frame of ships or a file."""
    files = list(inputs)
    for at, frame in enumerate(inputs):
        if isinstance(frame, pl.DataFrame):
            files[at] = folder / f"{at}.csv"
            frame.write_csv(files[at])
    result = eedi_fleet.run_study(files, config=config, workspace=folder / "workspace", report=False)
    return said_of(folder / "workspace", result.run_id)


def numbers_in(text):
    return [float(digits.replace(",", "").replace("−", "-")) for digits in re.findall(r"−?\d[\d,]*(?:\.\d+)?", text)]
