"""The ships that the page holds, for its charts and its search."""

from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

from eedi_fleet.results.own_ships import own_ship_ids
from eedi_fleet.results.stored import StoredRun, grouped, sql_file, total, where
from eedi_fleet.store.connection import for_another_thread
from eedi_fleet.store.reading import fetch_rows, quoted

# Each takes 50 to 80 bytes. This holds the world's fleet, or a decade of MRV files, and keeps a larger page sendable.
_MOST_SHIPS = 100_000
_MOST_SHIP_YEARS = 150_000
# Of a run that is not held whole, each fit's farthest outliers are held as well.
_MOST_OUTLIERS = 3_000


@contextmanager
def listing_ships(run: StoredRun) -> Iterator[Future[str]]:
    """The JSON of the ships, which is written on another thread while the block words the rest of the page.

    DuckDB writes it, since a Python object for each value would cost more than all the rest.
    """
    sql = run.with_filter(_ships_query(run))
    with for_another_thread(run.connection) as connection, ThreadPoolExecutor(max_workers=1) as meanwhile:
        yield meanwhile.submit(lambda: str(fetch_rows(connection, sql)[0]["json"]))


def _ships_query(run: StoredRun) -> str:
    held = _held_counts(run)
    # A type can be that of a ship's earlier year and of no ship today.
    n_ships = {name: run.types[name]["n_ships"] if name in run.types else 1 for name in run.all_types}
    types = (f"({quoted(name)}, {at}, {n}, {held.get(name, 0)})" for at, (name, n) in enumerate(n_ships.items()))
    indices, ratings = list(_index_parts(run)), list(_rating_parts(run))
    return sql_file(
        "eedi_fleet.report",
        "assets/ships.sql",
        types=", ".join(types),
        index_columns=", ".join(columns for columns, _ in indices),
        index_joins=" ".join(join for _, join in indices),
        rating_columns=", ".join(columns for columns, _ in ratings),
        rating_joins=" ".join(join for _, join in ratings),
        listed="*" if any(row["grouped"] for row in run.baselines.values()) else "* EXCLUDE (fit_group)",
        most_outliers=_MOST_OUTLIERS,
        own_ships=", ".join(map(quoted, own_ship_ids(run))) or "NULL",
    )


def n_held(run: StoredRun) -> int:
    """How many ships there is room for."""
    n_ships, n_ship_years = run.header["n_ships"], total(run.rows("year_totals"), "n_ships")
    return min(n_ships, _MOST_SHIPS, _MOST_SHIP_YEARS * n_ships // max(1, n_ship_years))


def _held_counts(run: StoredRun) -> dict[str, int]:
    """The small types stay whole, and the large ones share the room that is left."""
    counts, room = {}, n_held(run)
    for at, row in enumerate(sorted(run.types.values(), key=lambda row: row["n_ships"])):
        counts[row["ship_type"]] = min(row["n_ships"], room // (len(run.types) - at))
        room -= counts[row["ship_type"]]
    return counts


def _index_parts(run: StoredRun) -> Iterator[tuple[str, str]]:
    """For each index, its columns and the join that brings them."""
    for at, name in enumerate(run.index_kinds):
        columns = f"round(i{at}.index_value, 4) AS value_{at}"
        if total(where(run.rows("plotted_counts"), index_name=name), "n_corrected"):
            columns += f", round(i{at}.corrected_value, 4) AS corrected_{at}"
        of_index = f"FROM stored.design_indices WHERE {{run}} AND index_name = {quoted(name)}"
        yield columns, f"LEFT JOIN ({of_index}) AS i{at} USING (design_no)"


def rated_columns(run: StoredRun, baseline: str) -> tuple[str, str]:
    """The lists that hold the index and the size on which a measured baseline rates.

    Most baselines rate on a ship-year's own EEOI or AER and its size, so the page need hold those only once.
    """
    definition = run.measured[baseline]
    index_name, size_name = definition["index_name"], definition["size_name"]
    at = run.rating.index(baseline)
    has_one_scope = len(grouped(run.rows("fleet_years"), "scope")) < 2
    is_own_index = has_one_scope and index_name in ("eeoi", "aer") and definition["emissions"] in (None, "co2")
    is_own_size = has_one_scope and size_name in ("mean_cargo", "capacity")
    return index_name if is_own_index else f"value_{at}", size_name if is_own_size else f"size_{at}"


def _rating_parts(run: StoredRun) -> Iterator[tuple[str, str]]:
    """The same for each measured baseline. A rating, or the reason for none, goes by its place in `rating_words`."""
    words = ", ".join(quoted(row["word"]) for row in run.rows("rating_words"))
    for at, name in enumerate(run.rating):
        own = f"WHERE {{run}} AND baseline = {quoted(name)}"
        figures = [column for column in rated_columns(run, name) if column in (f"value_{at}", f"size_{at}")]
        yield (
            ", ".join([f"rating_{at}", f"coalesce(dropped_{at}, 0) AS dropped_{at}", *figures]),
            f"LEFT JOIN (SELECT ship_id, year, list_position([{words}], coalesce(rating, reason)) - 1 AS rating_{at}, "
            f"round(index_value, 3) AS value_{at}, round(size, 1) AS size_{at} "
            f"FROM history.ratings {own}) USING (ship_id, year) "
            f"LEFT JOIN (SELECT ship_id, year, 1 AS dropped_{at} FROM history.measured_outliers {own}) "
            "USING (ship_id, year)",
        )
