"""Which ships the findings rest on, and what the register lacks."""

from collections.abc import Iterator

from eedi_fleet.columns.names import index_title, type_title, type_words
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.report.blocks import Block, Cell, Table, Text
from eedi_fleet.results.stored import Row, StoredRun, grouped, total, where
from eedi_fleet.results.wording import number
from eedi_fleet.text import counted, listed, share


def fleet_coverage(run: StoredRun) -> Iterator[Block]:
    widest = {ship_type: _widest_count(run, ship_type) for ship_type in run.types}
    n_ships = run.header["n_ships"]
    n_assessed, n_exempt, n_lacking = (
        total(widest.values(), column) for column in ("n_assessed", "n_not_applicable", "n_not_assessed")
    )
    yield Text(
        f"Of the {counted(n_ships)} in the run, phase {LATEST_PHASE} assesses {n_assessed:,} "
        f"({share(n_assessed, n_ships)}), taking each type under the baseline that reaches most of it. The rule or the "
        f"study leaves out {n_exempt:,}, and data or a curve is lacking for {n_lacking:,}. " + " ".join(selections(run))
    )
    yield Table(
        "coverage",
        "Which ships have a verdict",
        ("Ship type", "Ships", "Assessed", "Not applicable", "Not assessed", "Commonest reason for no verdict"),
        [
            (
                type_title(ship_type),
                number(run.types[ship_type]["n_ships"]),
                *(number(row[column]) for column in ("n_assessed", "n_not_applicable", "n_not_assessed")),
                _commonest_reason(
                    where(run.of_type("reasons", ship_type), baseline=row["baseline"], phase=LATEST_PHASE)
                ),
            )
            for ship_type, row in widest.items()
        ],
        f"Phase {LATEST_PHASE}, for each ship type under the baseline that assesses the most of its ships.",
        left=(0, 5),
    )


def completeness(run: StoredRun) -> Iterator[Block]:
    rows: list[tuple[str | Cell, ...]] = []
    for ship_type, n_ships in ((name, row["n_ships"]) for name, row in run.types.items()):
        by_index = grouped(run.of_type("completeness", ship_type), "index_name")
        years = next(iter(by_index.values()))
        counts = [total(years, f"n_with_{column}") for column in ("size", "power", "speed")]
        counts.append(n_ships - total(where(years, build_year=None), "n_ships"))
        counts += [total(by_index[name], "n_assessable") for name in run.index_kinds]
        rows.append(
            (type_title(ship_type), number(n_ships), *(Cell(number(n), f"({share(n, n_ships)})") for n in counts))
        )
    headers = (
        "Ship type",
        "Ships",
        "Size",
        "Power",
        "Speed",
        "Build year",
        *(f"Size and {index_title(name, kind)}" for name, kind in run.index_kinds.items()),
    )
    yield Table("completeness", "Ships for which each value is known", headers, rows)


def _widest_count(run: StoredRun, ship_type: str) -> Row:
    """The type's count in the last phase under the baseline that assesses the most ships."""
    return max(where(run.of_type("phase_counts", ship_type), phase=LATEST_PHASE), key=lambda row: row["n_assessed"])


def selections(run: StoredRun) -> Iterator[str]:
    """The limits that the study file sets on the ships fitted and assessed."""
    for table, verb in (("fit", "fits"), ("assess", "assesses")):
        chosen = run.config[table]
        limits = [f"{word} {day}" for word in ("from", "before") if (day := chosen[f"delivered_{word}"])]
        if limits or chosen["ship_types"] or chosen["exclude"]:
            ships = listed(map(type_words, chosen["ship_types"])) if chosen["ship_types"] else "ships"
            sentence = f"The study {verb} only {ships}" + (f" delivered {listed(limits)}" if limits else "")
            excluded = [word.replace("_", " ") for word in chosen["exclude"]]
            yield sentence + (f" that are not marked {' or '.join(excluded)}." if excluded else ".")


def _commonest_reason(rows: list[Row]) -> str | Cell:
    if not rows:
        return ""
    row = max(rows, key=lambda row: row["n_ships"])
    return Cell(row["reason"], f"({row['n_ships']:,})")
