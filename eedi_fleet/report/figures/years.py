"""Figures by build year: the gap to a baseline, and how complete the data is."""

from eedi_fleet.columns.names import type_title
from eedi_fleet.report.blocks import Choice, Figure, Spec, Text
from eedi_fleet.report.figures import style
from eedi_fleet.report.stored import LAST_PHASE, Row, StoredRun, grouped, total, where
from eedi_fleet.report.wording import counted


def trend_figure(run: StoredRun, ship_type: str) -> Figure | Text:
    by_baseline = grouped(run.of_type("build_year_trend", ship_type), "baseline")
    trends = {name: rows for name, rows in by_baseline.items() if len(rows) > 1}
    if not trends:
        return Text("No trend is drawn: the assessed ships have fewer than two known build years.", "quiet")
    data: list[Spec] = []
    for name, rows in trends.items():
        years = [row["build_year"] for row in rows]
        lower, median, upper = (
            style.rounded(row[f"{column}_gap_pct"] for row in rows)
            for column in ("lower_quartile", "median", "upper_quartile")
        )
        when = {"baseline": name}
        data.append(style.band("Middle half of the ships", years + years[::-1], lower + upper[::-1], when=when))
        data.append(
            style.line(f"Median against {name}", years, median, style.BLUE, when=when)
            | {"mode": "lines+markers", "hovertext": [counted(row["n_ships"]) for row in rows]}
            | {"hovertemplate": "%{x}: %{y:+.1f}%, %{hovertext}<extra></extra>"}
        )
    layout = style.layout(
        run,
        f"{type_title(ship_type)}: index against the baseline by build year",
        280,
        xaxis=_year_axis([row for rows in trends.values() for row in rows]),
        yaxis=style.axis("Gap to the baseline (%)", zeroline=True, zerolinecolor=style.INK, rangemode="tozero"),
    )
    caption = (
        f"Below zero is better than the baseline, before any reduction. Over the ships that pass or fail phase "
        f"{LAST_PHASE} and have a build year; a year may rest on very few."
    )
    choice = Choice("baseline", "Against", list(trends), run.leading(trends))
    return Figure(f"trend-{ship_type}", data, layout, caption, [choice])


def completeness_figure(run: StoredRun, ship_type: str) -> Figure | Text:
    everyone = run.of_type("completeness", ship_type)
    dated = [row for row in everyone if row["build_year"] is not None]
    if not dated:
        return Text("Completeness by build year is not drawn: no ship of this type has a build year.", "quiet")
    indices = grouped(dated, "index_name")
    data = []
    for name, rows in indices.items():
        bars = {"type": "bar", "x": [row["build_year"] for row in rows], "when": {"index": name}}
        bars |= {"hovertemplate": "%{x}: %{y:,} ships<extra></extra>"}
        complete = [row["n_assessable"] for row in rows]
        lacking = [row["n_ships"] - row["n_assessable"] for row in rows]
        data.append(bars | {"name": f"Size and {name} known", "y": complete, "marker": {"color": style.BLUE}})
        data.append(bars | {"name": "Either is lacking", "y": lacking, "marker": {"color": style.ORANGE}})
    whole_numbers = {"dtick": 1} if max(row["n_ships"] for row in dated) < 6 else {}
    layout = style.layout(
        run,
        f"{type_title(ship_type)}: completeness of the data by build year",
        240,
        xaxis=_year_axis(dated),
        yaxis=style.axis("Ships (number)", tickformat=",d", **whole_numbers),
        barmode="stack",
    )
    chosen = next(name for name in run.index_kinds if name in indices)
    caption = "Gaps that fall unevenly over the years bias the counts and the trend."
    if n_undated := total(where(everyone, index_name=chosen, build_year=None), "n_ships"):
        caption += f" Not drawn: {counted(n_undated)} with no build year."
    choice = Choice("index", "Index", list(indices), chosen)
    return Figure(f"completeness-{ship_type}", data, layout, caption, [choice])


def _year_axis(rows: list[Row]) -> Spec:
    years = [row["build_year"] for row in rows]
    return style.axis("Build year", tickformat="d", **({"dtick": 1} if max(years) - min(years) < 12 else {}))
