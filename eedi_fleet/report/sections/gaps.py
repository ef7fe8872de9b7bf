"""How far the refitted curves lie from the published ones."""

from collections.abc import Iterator

from eedi_fleet.columns.names import type_title, type_words
from eedi_fleet.report.blocks import Block, Table, Text
from eedi_fleet.report.stored import Row, StoredRun, grouped, where
from eedi_fleet.report.wording import counted, number, signed_pct

_HEADERS = ("Ships", "Mean gap", "Lowest", "Highest", "Smallest ship", "Largest ship")
_MEANING = "Fitted over published, less one, at each ship compared. A negative gap means the refit is stricter."


def fleet_gaps(run: StoredRun) -> Iterator[Block]:
    gaps = run.rows("line_gaps")
    if not gaps:
        yield Text("This run has no fitted and published curve of the same index over the same ships.", "lead")
    for index_name in run.index_kinds:
        if own := [row for row in gaps if run.baselines[row["baseline"]]["index_name"] == index_name]:
            published = run.leading(row["published_baseline"] for row in own)
            by_fit = grouped(where(own, published_baseline=published), "baseline")
            # Like is set against like: a line against a line, where the study has one.
            fitted = min(by_fit, key=lambda name: run.uses_speed(name) != run.uses_speed(published))
            rows = by_fit[fitted]
            yield Text(f"On average, the refitted `{fitted}` lies {_range(rows, published)}.", "lead")
            cells = [(type_title(row["ship_type"]), *_cells(row)) for row in rows]
            yield Table(f"gaps-{index_name}", (f"{fitted} against {published}", *_HEADERS), cells, _MEANING)


def type_gaps(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if rows := run.of_type("line_gaps", ship_type):
        cells = [(f"{row['baseline']} against {row['published_baseline']}", *_cells(row)) for row in rows]
        yield Table(f"gaps-of-{ship_type}", ("Gap to the published curve", *_HEADERS), cells, _MEANING)


def _cells(row: Row) -> list[str]:
    columns = ("mean", "min", "max", "smallest_ship", "largest_ship")
    return [number(row["n_ships"]), *(signed_pct(row[f"{column}_gap_pct"]) for column in columns)]


def _range(rows: list[Row], published: str) -> str:
    def place(row: Row, against: str) -> str:
        side = "below" if row["mean_gap_pct"] < 0 else "above"
        ships = f"{type_words(row['ship_type'])} ({counted(row['n_ships'])})"
        return f"{abs(row['mean_gap_pct']):.1f}% {side} {against} for {ships}"

    ordered = sorted(rows, key=lambda row: row["mean_gap_pct"])
    lowest = place(ordered[0], f"the published `{published}`")
    return f"between {lowest} and {place(ordered[-1], 'it')}" if len(rows) > 1 else lowest
