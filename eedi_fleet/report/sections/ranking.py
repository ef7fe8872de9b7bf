"""Which baseline describes the ships best: for the whole fleet, and for each ship type."""

import math
from collections.abc import Iterator

from eedi_fleet.columns.names import index_title, type_title, type_words
from eedi_fleet.report.blocks import Block, Cell, Table, Text
from eedi_fleet.report.stored import Row, StoredRun, grouped, total, where
from eedi_fleet.report.wording import UNKNOWN, counted, listed, named, number

# Errors closer than this share are called level. It is a convention of the page, not a test.
_LEVEL_SHARE = 0.02
_ERROR_MEANING = (
    "The error is the root mean square of ln(index / baseline) over the same ships; 0.100 is about 10%. A fitted "
    "baseline is scored on ships left out of its fit, and a published one as it stands."
)


def fleet_ranking(run: StoredRun) -> Iterator[Block]:
    scored = [row for row in run.rows("comparison") if row["cv_rmse"] is not None]
    contests = [rows for rows in grouped(scored, "index_name", "ship_type").values() if len(rows) > 1]
    if not contests:
        yield Text("No ranking is possible: no two baselines of one index could be scored on the same ships.", "lead")
        return
    for index_name in run.index_kinds:
        if own := [rows for rows in contests if rows[0]["index_name"] == index_name]:
            yield Text(_on_index(run, index_name) + _pooled_finding(run, own), "lead")
    ranked = {row["baseline"] for rows in contests for row in rows}
    if unranked := [name for name in run.assessing() if name not in ranked]:
        yield Text(f"Not ranked, for want of a score or of a rival on the same index: {named(unranked)}.", "lead")
    yield Table(
        "ranking",
        ("Ship type", "Ships compared", "Lowest error", "", "Next", "", "Best published", ""),
        [_ranking_row(run, rows) for rows in contests],
        f"{_ERROR_MEANING} Errors that differ by up to {_LEVEL_SHARE:.0%} of their value are called level; no "
        "difference is tested for significance."
        + " Errors on different indices cannot be compared."
        * (len(run.index_kinds) > 1),
        left=(0, 2, 4, 6),
    )


def type_comparison(run: StoredRun, ship_type: str) -> Iterator[Block]:
    for index_name, rows in grouped(run.of_type("comparison", ship_type), "index_name").items():
        errors = {row["baseline"]: row["cv_rmse"] for row in rows if row["cv_rmse"] is not None}
        ships = counted(rows[0]["n_ships"])
        alone = f"There is no ranking: fewer than two baselines can be scored, over {ships}."
        finding = _finding(run, errors, ships) if len(errors) > 1 else alone
        yield Text(_on_index(run, index_name) + finding)
        yield Table(
            f"comparison-{ship_type}-{index_name}",
            (
                "Baseline",
                "Rank",
                "Cross-validated error",
                "Error of the final curve",
                "Bias",
                "Size trend",
                "Speed trend",
            ),
            [
                (
                    row["baseline"],
                    number(row["rank"]) if len(errors) > 1 else UNKNOWN,
                    *(number(row[column], ".3f") for column in ("cv_rmse", "rmse")),
                    *(number(row[column], "+z.3f") for column in ("bias", "size_trend", "speed_trend")),
                )
                for row in sorted(rows, key=lambda row: row["rank"] or math.inf)
            ],
            "Errors are in ln(index), outliers included. A positive bias puts the ships above the curve. A trend is "
            "the slope left in the errors against ln(size) or ln(speed): a positive one is hard on large or fast "
            "ships.",
        )


def _on_index(run: StoredRun, index_name: str) -> str:
    return f"{index_title(index_name, run.index_kinds[index_name])}: " if len(run.index_kinds) > 1 else ""


def _pooled_finding(run: StoredRun, contests: list[list[Row]]) -> str:
    """Errors are pooled only over ship types in which every one of the rivals is scored."""
    fields = [[row["baseline"] for row in rows] for rows in contests]

    def shared_by(rivals: list[str]) -> list[list[Row]]:
        return [rows for rows, field in zip(contests, fields, strict=True) if set(rivals) <= set(field)]

    def n_ships(chosen: list[list[Row]]) -> int:
        return total((rows[0] for rows in chosen), "n_ships")

    # As many rivals as still leaves half of the ships.
    rivals = max(fields, key=lambda field: (min(2 * n_ships(shared_by(field)), n_ships(contests)), len(field)))
    pooled = shared_by(rivals)
    rows = [row for contest in pooled for row in contest]
    errors = {
        name: math.sqrt(
            sum(row["n_ships"] * row["cv_rmse"] ** 2 for row in where(rows, baseline=name)) / n_ships(pooled)
        )
        for name in rivals
    }
    scope = f"of {len(pooled)} types" if len(pooled) > 1 else f"({type_words(rows[0]['ship_type'])} only)"
    sentence = _finding(run, errors, f"{counted(n_ships(pooled))} {scope}")
    sentence += " An error of 0.100 is about 10% of a ship's index."
    if others := [type_words(rows[0]["ship_type"]) for rows in contests if rows not in pooled]:
        sentence += f" The ranking leaves out {listed(others)}, for which not all of these baselines can be scored."
    if absent := [name for name in run.baselines if name not in rivals and any(name in field for field in fields)]:
        sentence += f" It leaves out {named(absent)}, scored for too few of the ships."
    return sentence


def _finding(run: StoredRun, errors: dict[str, float], ships: str) -> str:
    best, *others = sorted(errors, key=errors.__getitem__)
    level = [name for name in others if errors[name] <= (1 + _LEVEL_SHARE) * errors[best] + 1e-12]
    kind = "cross-validated error" if any(map(run.is_fitted, errors)) else "error"
    sentence = f"Of {len(errors)} baselines, `{best}` ({run.baselines[best]['formula']}) has the lowest {kind}: "
    sentence += f"{errors[best]:.3f} over {ships}"
    if level:
        sentence += f", but {listed(f'`{name}` ({errors[name]:.3f})' for name in level)} "
        sentence += f"{'is' if len(level) == 1 else 'are'} practically level with it."
    else:
        sentence += f"; next is `{others[0]}` with {errors[others[0]]:.3f}."
    published = [name for name in others if not run.is_fitted(name) and name not in level]
    if published and run.is_fitted(best):
        name = run.leading(published)
        lower_pct = 100 * (1 - errors[best] / errors[name])
        sentence += f" The error of `{best}` is {lower_pct:.0f}% lower than that of the published `{name}`"
        sentence += "." if name == others[0] else f" ({errors[name]:.3f})."
    return sentence


def _ranking_row(run: StoredRun, rows: list[Row]) -> list[str | Cell]:
    ranked = sorted(rows, key=lambda row: row["cv_rmse"])
    published = next((row for row in ranked if not run.is_fitted(row["baseline"])), None)
    index_name = rows[0]["index_name"] if len(run.index_kinds) > 1 else ""
    cells: list[str | Cell] = [Cell(type_title(rows[0]["ship_type"]), index_name), number(rows[0]["n_ships"])]
    for row in (*ranked[:2], published):
        cells += [row["baseline"], number(row["cv_rmse"], ".3f")] if row else [UNKNOWN, ""]
    return cells
