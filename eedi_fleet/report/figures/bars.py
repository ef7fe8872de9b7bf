"""Shares of ships by baseline, in panels side by side: failures by phase, and the loophole by power exponent."""

from collections.abc import Sequence

from eedi_fleet.columns.names import type_title
from eedi_fleet.report.blocks import Figure, Spec
from eedi_fleet.report.figures import style
from eedi_fleet.report.stored import LAST_PHASE, Row, StoredRun, grouped

_GUTTER = 0.035
_OUTCOMES = (
    ("n_pass", "Passes by slowing", style.VERMILION, ""),
    ("n_below_minimum_power", "Passes, but under the minimum power line", style.ORANGE, "/"),
    ("n_never", "Still fails", style.BLUE, ""),
    ("n_unknown", "Unknown", style.PALE, ""),
)


def failure_bars(run: StoredRun, ship_type: str) -> Figure:
    counts = [row for row in run.of_type("phase_counts", ship_type) if row["n_assessed"]]
    intervals = grouped(run.of_type("failure_intervals", ship_type), "baseline", "phase")
    phases = dict(sorted(grouped(counts, "phase").items()))
    data = []
    for panel, rows in enumerate(phases.values(), start=1):
        bars = _bars(panel, rows, "n_failing", "n_assessed", "fail", style.SKY)
        ends = [intervals.get((row["baseline"], row["phase"]), [{}])[0] for row in rows]
        data.append(bars | {"showlegend": False})
        data += [_whisker(panel, end) for end in ends if end.get("n_failing_low") is not None]
    title = f"{type_title(ship_type)}: share that fails each phase"
    layout = _layout(run, title, [f"Phase {phase}" for phase in phases], run.assessing(ship_type), "Assessed ships (%)")
    caption = "Whiskers are the bootstrap intervals of the table below." if intervals else ""
    return Figure(f"failures-{ship_type}", data, layout, caption)


def loophole_bars(run: StoredRun, ship_type: str) -> Figure:
    rows = [
        row | {"n_pass": row["n_pass_by_slowing"] - row["n_below_minimum_power"]}
        for row in run.of_type("loophole_summary", ship_type)
    ]
    exponents = grouped(rows, "power_exponent")
    data = [
        _bars(panel, cases, column, "n_failing", label.lower(), colour)
        | {"name": label, "legendgroup": column, "showlegend": panel == 1}
        | {"marker": {"color": colour, "pattern": {"shape": pattern, "fgcolor": "white", "bgcolor": colour}}}
        for column, label, colour, pattern in _OUTCOMES
        if any(row[column] for row in rows)
        for panel, cases in enumerate(exponents.values(), start=1)
    ]
    title = f"{type_title(ship_type)}: can those that fail phase {LAST_PHASE} pass by slowing down?"
    titles = [f"Power ∝ speed<sup>{exponent:g}</sup>" for exponent in exponents]
    layout = _layout(run, title, titles, list(grouped(rows, "baseline")), "Failing ships (%)")
    layout["height"] += 30
    layout["margin"]["b"] += 30
    layout["showlegend"] = True
    layout["legend"] = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "traceorder": "normal"}
    return Figure(f"loophole-{ship_type}", data, layout, "")


def _bars(panel: int, rows: list[Row], part: str, whole: str, words: str, colour: str) -> Spec:
    return {
        "type": "bar",
        "orientation": "h",
        "xaxis": f"x{panel}",
        "x": style.rounded(100 * row[part] / row[whole] for row in rows),
        "y": [row["baseline"] for row in rows],
        "hovertext": [f"{row['baseline']}: {row[part]:,} of {row[whole]:,}, {words}" for row in rows],
        "hoverinfo": "text",
        "marker": {"color": colour},
    }


def _whisker(panel: int, row: Row) -> Spec:
    ends = style.rounded(100 * row[f"n_failing_{end}"] / row["n_assessed"] for end in ("low", "high"))
    marker = {"symbol": "line-ns", "size": 7, "line": {"color": style.INK, "width": 1.5}}
    trace = style.line("interval", ends, [row["baseline"]] * 2, style.INK, 1.5, hoverinfo="skip", showlegend=False)
    return trace | {"xaxis": f"x{panel}", "mode": "lines+markers", "marker": marker, "cliponaxis": False}


def _layout(run: StoredRun, title: str, panels: Sequence[str], baselines: list[str], x_title: str) -> Spec:
    rows = {"type": "category", "categoryarray": baselines, "range": [len(baselines) - 0.5, -0.5], "fixedrange": True}
    layout = style.layout(run, title, 120 + 22 * len(baselines), barmode="stack", bargap=0.3, annotations=[])
    layout["margin"]["t"] = 62
    layout["yaxis"] = style.axis("", showgrid=False, showline=False, **rows)
    width = (1 + _GUTTER) / len(panels)
    for at, heading in enumerate(panels):
        domain = [at * width, min(1, (at + 1) * width - _GUTTER)]
        axis = style.axis(x_title, domain=domain, range=[0, 100], dtick=25, tickangle=0, fixedrange=True, anchor="y")
        layout[f"xaxis{at + 1 if at else ''}"] = axis
        place = {"xref": "paper", "yref": "paper", "x": domain[0], "y": 1, "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append({"text": f"<b>{heading}</b>", "showarrow": False, **place})
    return layout
