"""Which curves may be drawn over which ships, and which ships are drawn when there are too many."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from eedi_fleet.columns.declaration import INDEX_UNIT
from eedi_fleet.columns.names import index_title, type_title
from eedi_fleet.report.stored import LAST_PHASE, Row, StoredRun, grouped, sql_file, where
from eedi_fleet.report.wording import counted
from eedi_fleet.store.reading import quoted

# A browser moves this many SVG points with ease, and the page's total keeps it well under 15 MB.
_MOST_SHIPS_IN_PANEL = 4_000
_MOST_SHIPS_IN_PAGE = 60_000
# Outliers come first, but alone they would draw the fleet as a hollow.
_OUTLIER_SHARE = 0.7


@dataclass
class Panel:
    """The ships of one type on one index, with the baselines that judge them by exactly that value."""

    ship_type: str
    index_name: str
    baselines: list[str]
    # IMO's line stands apart where it takes a corrected index, or suits only some of the ships.
    apart: bool = False
    corrected: bool = False
    # The row of `baselines` that the figure of size and speed shows.
    surface: Row | None = None
    # Parallel lists, and the counts before thinning; see assets/ships.sql.
    ships: Row = field(default_factory=dict)
    # For each baseline, the positions in those lists of the ships that its fit dropped.
    outliers: dict[str, list[int]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{self.ship_type}-{self.index_name}" + ("-imo" if self.apart else "")

    def title(self, run: StoredRun) -> str:
        return f"{type_title(self.ship_type)}: {self.value_title(run)}"

    def value_title(self, run: StoredRun) -> str:
        return "corrected " * self.corrected + index_title(self.index_name, run.index_kinds[self.index_name])

    def size_title(self, run: StoredRun) -> str:
        return "Gross tonnage (GT)" if run.types[self.ship_type]["sized_by_gt"] else "Deadweight (t)"

    def size_unit(self, run: StoredRun) -> str:
        return "GT" if run.types[self.ship_type]["sized_by_gt"] else "t"

    def unit(self, run: StoredRun) -> str:
        return INDEX_UNIT.replace("(t", f"({self.size_unit(run)}").replace("CO2", "CO₂")

    @property
    def is_thinned(self) -> bool:
        return len(self.ships["size"]) < self.ships["n_ships"]

    @property
    def thinning(self) -> str:
        if not self.is_thinned:
            return ""
        n_drawn, n_outliers, n_kept = len(self.ships["size"]), self.ships["n_outliers"], self.ships["n_outliers_drawn"]
        others = f"{n_drawn - n_kept:,} ships evenly spaced in order of size"
        if n_outliers:
            kept = f"all {n_kept:,}" if n_kept == n_outliers else f"the farthest {n_kept:,} of the {n_outliers:,}"
            others = f"first {kept} outliers of any fit, then {others}, so the scatter looks wider than it is"
        return (
            f"Thinned to {n_drawn:,} of {counted(self.ships['n_ships'])}: {others}. Curves and counts use every ship."
        )


def load_panels(run: StoredRun) -> list[Panel]:
    panels = [panel for ship_type in run.studied_types for panel in _panels(run, ship_type)]
    if not panels:
        return []
    most_ships = min(_MOST_SHIPS_IN_PANEL, _MOST_SHIPS_IN_PAGE // len(panels))
    sql = sql_file(
        "ships",
        panels=", ".join(_sql_row(run, number, panel) for number, panel in enumerate(panels)),
        phase=LAST_PHASE,
        most_ships=most_ships,
        most_outliers=int(_OUTLIER_SHARE * most_ships),
    )
    for row in run.query(sql):
        panel = panels[row["panel"]]
        panel.ships = row
        panel.outliers = {entry["baseline"]: entry["positions"] for entry in row["outliers"] or []}
    return [panel for panel in panels if panel.ships]


def _panels(run: StoredRun, ship_type: str) -> Iterator[Panel]:
    with_curve = grouped(run.of_type("curve_points", ship_type), "baseline")
    assessing = run.assessing(ship_type)
    compared = {row["baseline"] for row in run.of_type("comparison", ship_type)}
    unsuited = {row["baseline"] for row in run.of_type("reasons", ship_type) if "not comparable" in row["reason"]}
    for counts in run.of_type("plotted_counts", ship_type):
        index_name, corrected = counts["index_name"], bool(counts["n_corrected"])
        together, apart = [], []
        for name in (name for name in with_curve if run.baselines[name]["index_name"] == index_name):
            if run.baselines[name]["origin"] != "imo":
                together.append(name)
            elif corrected or name in unsuited:
                apart += [name] * (name in assessing)
            elif name in assessing or name in compared:
                together.append(name)
        if together:
            yield Panel(ship_type, index_name, together, surface=_surface(run, ship_type, together))
        if apart:
            yield Panel(ship_type, index_name, apart, apart=True, corrected=corrected)


def _surface(run: StoredRun, ship_type: str, baselines: list[str]) -> Row | None:
    """The fit with a free speed exponent, else the first curve with speed in it; of several groups, the largest."""
    curves = [row for row in run.of_type("baselines", ship_type) if row["baseline"] in baselines and row["e"]]
    if not curves:
        return None
    free = [row for row in curves if run.is_fitted(name := row["baseline"]) and _is_free(run.baselines[name])]
    return max(where(curves, baseline=(free or curves)[0]["baseline"]), key=lambda row: row["n_fitted"] or 0)


def _is_free(definition: Row) -> bool:
    return definition["formula"].endswith("V^e")


def _sql_row(run: StoredRun, number: int, panel: Panel) -> str:
    numbers = [run.baselines[name]["baseline_no"] for name in panel.baselines]
    surface_no = run.baselines[panel.surface["baseline"]]["baseline_no"] if panel.surface else -1
    return f"({number}, {quoted(panel.ship_type)}, {quoted(panel.index_name)}, {panel.apart}, {numbers}, {surface_no})"
