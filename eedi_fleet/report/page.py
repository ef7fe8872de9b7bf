"""One run as a web page that opens offline."""

from base64 import b64encode
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from importlib.resources import files
from itertools import chain

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.report.blocks import Absent, Part, ShipTable, as_folds
from eedi_fleet.report.bundle import bundled_script
from eedi_fleet.report.chart_data import run_json, views_json
from eedi_fleet.report.choices import page_choices
from eedi_fleet.report.markup import prose, table_rows
from eedi_fleet.report.opening import opening, source_line
from eedi_fleet.report.sections import curves, failures, future, loophole, measured, method, ranking, service, shape
from eedi_fleet.report.ships import listing_ships, n_held
from eedi_fleet.results.doubts import TOO_FEW_SHIPS
from eedi_fleet.results.focus import proposal, service_leads
from eedi_fleet.results.own_ships import MOST_SHIPS_ALONE
from eedi_fleet.results.stored import StoredRun, total, where
from eedi_fleet.store.reading import Connection
from eedi_fleet.text import printable

_VERDICT_PARTS = (future.trend_parts, ranking.parts, shape.parts, loophole.parts, future.next_phase_parts)
_NO_DESIGN_STUDY = Absent(
    "Design baselines and phases",
    "no ship could be assessed. They need a register with each ship's type, deadweight, main engine power and speed.",
)
_NO_COMPARISONS = Absent(
    "New ships, the best formula, gaming and a next phase", "the study file sets `compare.enabled = false`."
)
_SHIPS = Part(
    "ships",
    "Ships",
    "How does each ship stand?",
    "Click a heading to sort, or a name for details.",
    [ShipTable()],
)


def render_report(connection: Connection, run_id: int) -> str:
    """The HTML of the report of this run."""
    run = StoredRun(connection, run_id)
    with listing_ships(run) as ships:
        answers = list(_answers(run))
        parts = [answer for answer in answers if isinstance(answer, Part)]
        page_opening = opening(run, parts)
        scripts = [_asset("plotly", "package_data/plotly.min.js"), bundled_script()]
        source = source_line(run)
        data = {"run": run_json(run, source), "view": views_json(run), "ship": ships.result()}
    holds_all = n_held(run) == run.header["n_ships"]
    template = _environment().get_template("page.html.j2")
    return template.render(
        run=run.header,
        opening=page_opening,
        choices=page_choices(run),
        search_label="Find a ship" if holds_all else "Find a ship (the page holds only some)",
        parts=parts,
        absent=[answer for answer in answers if isinstance(answer, Absent)],
        source=source,
        style=Markup(_asset("eedi_fleet.report", "assets/page.css")),
        scripts=list(map(Markup, scripts)),
        script_sources=" ".join(map(_hash_source, scripts)),
        data={name: _embedded(text) for name, text in data.items()},
    )


def _answers(run: StoredRun) -> Iterator[Part | Absent]:
    """The parts in the page's order, which starts with what the run is mainly about."""
    designs, in_service = _design_answers(run), chain(measured.parts(run), service.parts(run))
    yield from chain(in_service, designs) if service_leads(run) else chain(designs, in_service)
    yield _SHIPS
    yield from method.parts(run)


def _design_answers(run: StoredRun) -> Iterator[Part | Absent]:
    if not run.studied_types:
        yield _NO_DESIGN_STUDY
        return
    yield from chain(curves.parts(run), failures.parts(run))
    # An earlier version had no such setting, and always compared.
    if not run.config.get("compare", {}).get("enabled", True):
        yield _NO_COMPARISONS
        return
    makers = _VERDICT_PARTS if run.assessing() else [ranking.parts]
    comparisons = [answer for parts in makers for answer in parts(run)]
    n_assessed = total(where(run.rows("phase_counts"), baseline=run.leader, phase=LATEST_PHASE), "n_assessed")
    if proposal(run) or not 0 < n_assessed <= MOST_SHIPS_ALONE:
        yield from comparisons
        return
    # A few ships get their names, and their statistics are folded away.
    yield from (answer for answer in comparisons if isinstance(answer, Absent))
    if folds := as_folds(comparisons):
        yield Part("statistics", "Statistics", "What else could a study ask?", TOO_FEW_SHIPS, folds)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("eedi_fleet.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"prose": prose, "rows": table_rows, "kind": lambda block: type(block).__name__}
    return environment


def _asset(package: str, path: str) -> str:
    return files(package).joinpath(path).read_text(encoding="utf-8")


def _hash_source(script: str) -> str:
    """What lets this script, and no other, run under the page's Content-Security-Policy."""
    return f"'sha256-{b64encode(sha256(script.encode()).digest()).decode()}'"


def _embedded(json_text: str) -> Markup:
    """JSON that cannot end its script element."""
    return Markup(json_text.replace("<", "\\u003c"))
