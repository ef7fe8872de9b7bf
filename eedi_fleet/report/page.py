"""One run as a web page that opens offline."""

import json
import re
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from eedi_fleet.columns.names import type_title
from eedi_fleet.report.blocks import Section, Text, figures_in, section
from eedi_fleet.report.figures.style import plain
from eedi_fleet.report.panels import Panel, load_panels
from eedi_fleet.report.sections import coverage, extras, failures, gaps, loophole, method, ranking
from eedi_fleet.report.sections.ship_type import ship_type_blocks
from eedi_fleet.report.stored import StoredRun
from eedi_fleet.report.wording import counted
from eedi_fleet.store.reading import Connection
from eedi_fleet.text import printable

# Each answer's words open the page, and its tables follow under the heading. The last one needs no verdicts.
_QUESTIONS = (
    ("Which baseline describes the fleet best?", "Errors of the baselines", ranking.fleet_ranking),
    ("How many ships fail?", "Failures", failures.fleet_failures),
    ("How far do the refitted curves lie from the published ones?", "Refitted against published", gaps.fleet_gaps),
    ("Can a failing design pass by slowing down?", "Passing by slowing down", loophole.fleet_loophole),
    ("Which ships does this run cover?", "Coverage", coverage.fleet_coverage),
)


def render_report(connection: Connection, run_id: int) -> str:
    """The HTML of the report of this run."""
    run = StoredRun(connection, run_id)
    panels = load_panels(run)
    sections = _sections(run, panels)
    figures = {figure.name: {"data": figure.data, "layout": figure.layout} for figure in figures_in(sections)}
    scripts = [_asset("plotly", "package_data/plotly.min.js"), _asset("eedi_fleet.report", "assets/page.js")]
    if not figures:
        scripts = []
    return (
        _environment()
        .get_template("page.html.j2")
        .render(
            run=run.header,
            n_ships=counted(run.header["n_ships"]),
            notes=run.query("SELECT kind, message FROM stored.notes WHERE {run} ORDER BY kind <> 'caveat', rowid"),
            sections=sections,
            style=_asset("eedi_fleet.report", "assets/page.css"),
            scripts=scripts,
            script_sources=" ".join(map(_hash_source, scripts)) or "'none'",
            data=_embedded({"figures": figures, "ships": {panel.name: _ship_table(panel) for panel in panels}}),
        )
    )


def _sections(run: StoredRun, panels: list[Panel]) -> list[Section]:
    findings, evidence = [], []
    for question, heading, answer in _QUESTIONS if run.studied_types else _QUESTIONS[-1:]:
        blocks = list(answer(run))
        findings += section(question, (block for block in blocks if isinstance(block, Text)))
        evidence += section(heading, (block for block in blocks if not isinstance(block, Text)))
    findings += section("The baselines of this study", [method.baseline_table(run)])
    sections = section("Findings", findings, "findings") + section("The fleet in numbers", evidence, "fleet")
    sections += section("Current and proposed", extras.side_by_side(run), "side-by-side")
    sections += section("Operating profile", extras.operating_profile(run), "profile")
    for ship_type in run.studied_types:
        own = [panel for panel in panels if panel.ship_type == ship_type]
        sections += section(type_title(ship_type), ship_type_blocks(run, ship_type, own), f"type-{ship_type}")
    sections += section("EEXI", extras.eexi(run), "eexi")
    sections += section("Data completeness", coverage.completeness(run), "completeness")
    return sections + section("Method", method.method(run), "method")


def _ship_table(panel: Panel) -> dict[str, list[Any]]:
    """Each ship is written once, and the traces point to it."""
    columns = ("size", "value", *(("speed_kn", "gap_pct") if panel.surface else ()))
    return {name: panel.ships[name] for name in columns} | {"label": list(map(plain, panel.ships["label"]))}


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("eedi_fleet.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"prose": _prose, "kind": lambda block: type(block).__name__}
    return environment


def _prose(text: str) -> Markup:
    """Our own sentences, with `names` and ^exponents set as such."""
    marked = re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(printable(text))))
    return Markup(re.sub(r"\^(−?(?:\d+(?:\.\d+)?|[ce]))", r"<sup>\1</sup>", marked))


def _asset(package: str, path: str) -> Markup:
    return Markup(files(package).joinpath(path).read_text(encoding="utf-8"))


def _hash_source(script: str) -> str:
    """What lets this script, and no other, run under the page's Content-Security-Policy."""
    return f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'"


def _embedded(value: Any) -> Markup:
    """JSON that cannot end its script element."""
    return Markup(json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"))
