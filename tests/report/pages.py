"""Make a report, and read it back as a reader would."""

import json
import re
from html import unescape
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlencode

import polars as pl

import eedi_fleet
from eedi_fleet.report.page import render_report
from eedi_fleet.store.reading import open_results
from eedi_fleet.store.workspace import Workspace
from tests.fleets import sql

HOSTILE_NAMES = [
    "=1+1",
    "<b>x</b>",
    "</script><script>window.hacked=1</script>",
    '<img src=x onerror="window.hacked=1">',
    '<a href="https://example.invalid/">link</a>',
    "%{x} &amp; {{ 7*7 }} <!--",
]


def text_of(html):
    return " ".join(unescape(re.sub("<[^>]+>", "", html)).split())


def counts_in(cell):
    """The whole numbers in a cell, without its percentages."""
    return [int(digits.replace(",", "")) for digits in re.findall(r"\d[\d,]*", re.sub(r"[\d.]+%|CO₂", "", cell))]


def number_in(cell):
    return float(cell.split()[0].replace("−", "-").replace(",", "").rstrip("%"))


class Page:
    """The HTML of a run's report. Without `ships`, that of the folder's workspace, made anew unless `written`."""

    def __init__(self, folder, ships=None, config=None, run_id=1, written=False):
        self.workspace = folder / "workspace"
        if isinstance(ships, pl.DataFrame):
            ships.write_parquet(folder / "register.parquet")
            ships = folder / "register.parquet"
        if written:
            self.path = Workspace(self.workspace).report
        elif ships is None:
            self.path = folder / "again.html"
            with open_results(Workspace(self.workspace)) as connection:
                self.path.write_text(render_report(connection, run_id), encoding="utf-8")
        else:
            self.path = eedi_fleet.run_study(ships, config=config, workspace=self.workspace).report
        self.html = self.path.read_text(encoding="utf-8")
        self.main = self.html[self.html.index("<main>") : self.html.index("</main>")]
        self.text = text_of(self.main)
        self.parts = re.findall('<section class="part" id="(.*?)"', self.main)
        self.absent = text_of("".join(re.findall('<section id="absent".*?</section>', self.main, re.DOTALL)))

    def without_plotly(self):
        start = self.html.index("<script>")
        path = self.path.with_name("undrawn.html")
        path.write_text(
            self.html[:start] + self.html[self.html.index("<script>", self.html.index("</script>", start)) :], "utf-8"
        )
        return path

    def notes_in_sight(self):
        notes = self.main[self.main.index('<section id="notes"') :]
        return text_of(notes[: notes.index("<details>")])

    def sql(self, query):
        return sql(self.workspace, query).rows()

    def rows(self, table):
        body = re.search(f'<table id="table-{table}".*?<tbody>(.*?)</tbody>', self.main, re.DOTALL)[1]
        rows = re.findall("<tr>(.*?)</tr>", body, re.DOTALL)
        return [[text_of(cell) for cell in re.findall("<td[^>]*>(.*?)</td>", row, re.DOTALL)] for row in rows]

    def table(self, name):
        """The other cells of each row, by its first."""
        return {first: rest for first, *rest in self.rows(name)}


# Drawing takes most of a page's time, and a check of numbers and words needs only what Plotly is given.
_NO_DRAWING = """window.Plotly = {
    react: (plot, data, layout) => Object.assign(plot, { data, layout }),
    purge: (plot) => Object.assign(plot, { data: [] }),
}"""


class Reader:
    """A browser's tab, which notes every error and every request."""

    def __init__(self, browser, draws):
        self.draws = draws
        self.tab = browser.new_page(viewport={"width": 1280, "height": 900})
        self.tab.set_default_timeout(120_000)
        if not draws:
            self.tab.add_init_script(_NO_DRAWING)
        self.complaints, self.requests, self.page = [], [], None
        self.tab.on("console", lambda entry: entry.type == "error" and self.complaints.append(entry.text))
        self.tab.on("pageerror", lambda error: self.complaints.append(error.stack))
        self.tab.on("request", lambda request: self.requests.append(request.url))

    def open(self, page, fresh=False, **choice):
        """Follow a link to the page. One that is open already is loaded again only if `fresh`."""
        if page is self.page and not fresh:
            self.tab.evaluate(
                "hash => { history.replaceState(null, '', hash); dispatchEvent(new Event('hashchange')); }",
                "#" + urlencode(choice),
            )
        else:
            path = page.path if self.draws else page.without_plotly()
            self.tab.goto("about:blank")
            self.tab.goto(f"{path.as_uri()}#{urlencode(choice)}")
            self.page = page
        return self

    def chart(self, name):
        """What is drawn, with its fold opened if it has one."""
        drawn = self.tab.locator(f"#chart-{name}").evaluate(
            """figure => {
                const fold = figure.closest("details");
                if (fold) (fold.open = true), fold.dispatchEvent(new Event("toggle"));
                const { data, layout } = figure.querySelector(".plot");
                const textOf = (part) => figure.querySelector(part).textContent;
                const [title, caption, instead] = ["h3", ".caption", ".instead"].map(textOf);
                if (fold) fold.open = false;
                return JSON.stringify({ title, caption, instead, data: data ?? [], layout });
            }"""
        )
        chart = SimpleNamespace(**json.loads(drawn))
        chart.traces = {trace["name"]: trace for trace in chart.data}
        return chart

    def chart_rows(self, name):
        rows = self.tab.locator(f"[data-table-of={name}] tbody tr")
        return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")

    def faults_of_any_choice(self):
        self.tab.evaluate(Path(__file__).with_name("sweep.js").read_text(encoding="utf-8") + "null;")
        return self.tab.evaluate("window.faultsOfAnyChoice()")


def by_label(chart, trace):
    """A row chart's values of one trace, by the label of the row."""
    labels = [text_of(label.replace("<br>", " ")) for label in chart.layout["yaxis"]["ticktext"]]
    return {labels[round(y)]: x for x, y in zip(chart.traces[trace]["x"], chart.traces[trace]["y"], strict=True)}


def labels_on(chart):
    return [text_of(label["text"].replace("<br>", " ")) for label in chart.layout["annotations"]]


def ship_ids(chart, *traces):
    """The ids that hovering gives, of the ships in these traces."""
    texts = (
        text.replace("<br>", " ") for name in traces if name in chart.traces for text in chart.traces[name]["hovertext"]
    )
    return sorted(re.match(r"(?:.*\()?([^()]+?)\)?: ", text)[1] for text in texts)
