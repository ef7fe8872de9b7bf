"""Which baseline describes the ships best, and whether its lead is real."""

import math
from collections.abc import Iterator

from eedi_fleet.columns.names import type_title, type_words
from eedi_fleet.report.blocks import Absent, Block, Cell, Chart, Part, Table, fold
from eedi_fleet.report.cells import bracketed
from eedi_fleet.report.choices import by_type
from eedi_fleet.results.stored import Row, StoredRun, grouped, total
from eedi_fleet.results.wording import UNKNOWN, number, signed_pct, span
from eedi_fleet.text import listed

_ERROR_MEANING = (
    "An error is the root mean square of ln(index / baseline); 0.100 is about 10%. A fitted baseline is scored on "
    "ships left out of its fit, and a published one as it stands."
)
_TIES = {True: "yes", False: "no", None: UNKNOWN}


def parts(run: StoredRun) -> Iterator[Part | Absent]:
    if not _contests(run):
        yield Absent(
            "The best formula", "no two baselines of one index could be scored. This needs more ships of a type."
        )
        return
    yield Part(
        "fit",
        "Best formula",
        "Which formula describes the fleet best?",
        "Each formula predicts ships that it was not fitted on. A tie is a gap that could be chance.",
        [Chart("fit"), *fold("Table: the errors", by_type(run, _comparison, _dominant), [_ranking(run)], _pooled(run))],
    )


def unranked(run: StoredRun) -> Iterator[Block]:
    """The scores of a run in which no baseline has a rival."""
    if not _contests(run):
        yield from by_type(run, _comparison, _dominant)


def _comparison(run: StoredRun, ship_type: str) -> Iterator[Block]:
    for index_name, rows in grouped(run.of_type("comparison", ship_type), "index_name").items():
        is_contest = sum(row["cv_rmse"] is not None for row in rows) > 1
        yield Table(
            f"comparison-{ship_type}-{index_name}",
            f"{type_title(ship_type)}: errors on the {run.index_title(rows[0]['baseline'])}",
            (
                *("Baseline", "Ships", "Rank", "Tied with the best", "Error", "Gap to the best", "Uncapped error"),
                *("Error of the final curve", "Bias", "Size trend", "Speed trend"),
            ),
            [
                (
                    run.title(row["baseline"]),
                    number(row["n_scored"] or row["n_ships"]),
                    *standing_cells(row, is_contest),
                    *(number(row[column], ".3f") for column in ("cv_rmse", "rmse")),
                    *(number(row[column], "+z.3f") for column in ("bias", "size_trend", "speed_trend")),
                )
                for row in sorted(rows, key=_rank)
            ],
            f"{_ERROR_MEANING} Wild errors are capped, so that one bad row cannot decide the rank. A positive bias "
            "puts the ships above the curve. A trend is the slope left in the errors against ln(size) or ln(speed): a "
            "positive one is hard on large or fast ships.",
        )


def standing_cells(row: Row, is_contest: bool = True) -> list[str | Cell]:
    """Rank, tie, error and gap to the best. A baseline with no rival has no rank."""
    gap_ends = span(row["gap_to_best_low"], row["gap_to_best_high"], "z.4f")
    return [
        *((number(row["rank"]), _TIES[row["tied_with_best"]]) if is_contest else (UNKNOWN, UNKNOWN)),
        number(row["cv_error"], ".3f"),
        bracketed(number(row["gap_to_best"], ".4f"), gap_ends),
    ]


def _dominant(run: StoredRun, ship_type: str) -> Iterator[Block]:
    if rows := run.of_type("dominant_errors", ship_type):
        yield Table(
            f"dominant-{ship_type}",
            f"{type_title(ship_type)}: ships that dominate an uncapped error. Check their data",
            ("Ship", "Baseline", "Off the curve by", "Share of the squared error"),
            [
                (
                    row["ship_id"],
                    run.title(row["baseline"]),
                    signed_pct(row["gap_pct"]),
                    f"{row['error_share_pct']:.0f}%",
                )
                for row in rows
            ],
            left=(0, 1),
        )


def _contests(run: StoredRun) -> list[list[Row]]:
    """The rivals, best first, for each index and ship type that has two."""
    scored = [row for row in run.rows("comparison") if row["cv_rmse"] is not None]
    return [sorted(rows, key=_rank) for rows in grouped(scored, "index_name", "ship_type").values() if len(rows) > 1]


def _rank(row: Row) -> float:
    return row["rank"] or math.inf


def _ranking(run: StoredRun) -> Table:
    def scored(row: Row | None) -> Cell:
        if row is None:
            return Cell(UNKNOWN)
        return Cell(run.title(row["baseline"]), f"{row['cv_rmse'] if row['cv_error'] is None else row['cv_error']:.3f}")

    def tied(best: Row, *others: Row) -> str:
        if best["tied_with_best"] is None:
            return "not tested"
        titles = [run.title(row["baseline"]) for row in others if row["tied_with_best"]]
        return listed(titles) if titles else "none"

    several = len(run.index_kinds) > 1
    rows: list[tuple[str | Cell, ...]] = [
        (
            Cell(type_title(rivals[0]["ship_type"]), run.index_title(rivals[0]["baseline"]) if several else ""),
            number(rivals[0]["n_scored"] or rivals[0]["n_ships"]),
            *map(scored, rivals[:2]),
            tied(*rivals),
            scored(next((row for row in rivals if not run.is_fitted(row["baseline"])), None)),
        )
        for rivals in _contests(run)
    ]
    headers = ("Ship type", "Ships", "Lowest error", "Next", "Tied with the best", "Best published")
    note = "Errors on different indices cannot be compared." if several else ""
    return Table("ranking", "All types: the best baselines", headers, rows, note, left=(0, 2, 3, 4, 5))


def _pooled(run: StoredRun) -> Iterator[Block]:
    """Errors are added up only over the ship types in which every one of the rivals is scored."""
    for index_name in run.index_kinds:
        contests = [rivals for rivals in _contests(run) if rivals[0]["index_name"] == index_name]
        if len(contests) < 2:
            continue
        pool = _widest_pool(contests)
        errors = {
            name: math.sqrt(sum(row["n_ships"] * row["cv_rmse"] ** 2 for row in rows) / total(rows, "n_ships"))
            for name, rows in pool.items()
        }
        first = next(iter(pool.values()))
        yield Table(
            f"pooled-{index_name}",
            f"Types together: the uncapped error on the {run.index_title(first[0]['baseline'])}",
            ("Baseline", "Ships", "Error"),
            [(run.title(name), number(total(first, "n_ships")), f"{errors[name]:.3f}") for name in pool],
            f"Over {listed(type_words(row['ship_type']) for row in first)}. This is no ranking: one bad row can move "
            "these errors, and their gaps are not tested.",
        )


def _widest_pool(contests: list[list[Row]]) -> dict[str, list[Row]]:
    """Of the pools that hold half of the ships, the one with the most baselines. Without such a pool, the largest."""

    def n_ships(pool: dict[str, list[Row]]) -> int:
        return total(next(iter(pool.values())), "n_ships")

    pools = [_pool(contests, {row["baseline"] for row in rivals}) for rivals in contests]
    n_all = total((rivals[0] for rivals in contests), "n_ships")
    if large := [pool for pool in pools if 2 * n_ships(pool) >= n_all]:
        return max(large, key=len)
    return max(pools, key=lambda pool: (n_ships(pool), len(pool)))


def _pool(contests: list[list[Row]], names: set[str]) -> dict[str, list[Row]]:
    """Each of these baselines' rows, in the contests that hold them all."""
    shared = [row for rivals in contests if names <= {row["baseline"] for row in rivals} for row in rivals]
    return {name: rows for name, rows in grouped(shared, "baseline").items() if name in names}
