"""The user's own few ships, which are shown by name before any statistic, each beside its peers."""

from typing import NamedTuple

from eedi_fleet.columns.keys import WHOLE_TYPE
from eedi_fleet.columns.names import type_words
from eedi_fleet.judging import LATEST_PHASE
from eedi_fleet.results.doubts import EEXI_ESTIMATE, is_thin, ropax_power_turns
from eedi_fleet.results.stored import Row, StoredRun, grouped, total, where
from eedi_fleet.results.wording import SOURCE_LABELS, UNKNOWN, number, percent, ship_word
from eedi_fleet.store.reading import quoted
from eedi_fleet.text import counted, listed

# A run of no more ships than this is one owner's fleet.
MOST_SHIPS_ALONE = 30
# Beside public files, the user's files may hold more and still be a small part of the run.
_MOST_SHIPS_BESIDE = 500
_LARGEST_SHARE_BESIDE = 0.2

_PUBLIC_LAYOUTS = ("mrv", "imo_eedi", "wikidata")
_POOR_RATINGS = {"D", "E"}
_NO_VERDICT = {"not_applicable": "not required", "not_assessed": UNKNOWN}
_EEXI_LABELS = {"reported": "stated", "reported_eedi": "EEDI", "estimated": "estimate", "estimated_speed": "estimate"}


class OwnShips(NamedTuple):
    """A table, already worded. A column that says nothing of any ship is left out."""

    title: str
    headings: list[str]
    # The cells of each ship, by its ship_id. The ships that need attention come first.
    rows: dict[str, list[str]]
    # How to read the columns, a sentence or two each.
    notes: list[str]


def own_ships(run: StoredRun) -> OwnShips | None:
    ship_ids = own_ship_ids(run)
    if not ship_ids:
        return None
    of_these = f"{{run}} AND ship_id IN ({', '.join(map(quoted, ship_ids))})"
    ships = sorted(run.query(f"SELECT * FROM history.ship_results WHERE {of_these}"), key=_order)
    in_service, by_design = _peers_in_service(run, ships, of_these), _peers_by_design(run, of_these)
    columns = {
        "Ship": [ship["name"] or ship["ship_id"] for ship in ships],
        "Type": [UNKNOWN if ship["ship_type"] == "other" else ship_word(ship["ship_type"]) for ship in ships],
        "EEDI": [_eedi_cell(ship) for ship in ships],
        "EEXI": [_eexi_cell(ship) for ship in ships],
        "CII": [f"{ship['cii_rating']} ({ship['cii_year']})" if ship["cii_rating"] else UNKNOWN for ship in ships],
        "Peers in service": [in_service.get(ship["ship_id"], UNKNOWN) for ship in ships],
        "Peers by design": [by_design.get(ship["ship_id"], UNKNOWN) for ship in ships],
    }
    shown = {heading: cells for heading, cells in columns.items() if set(cells) != {UNKNOWN}}
    rows = {ship["ship_id"]: [cells[at] for cells in shown.values()] for at, ship in enumerate(ships)}
    source = "this run" if len(ships) == run.header["n_ships"] else listed(_small_files(run))
    title = f"{counted(len(ships))} in {source}"
    return OwnShips(title, list(shown), rows, _notes(run, ships, shown))


def own_ship_ids(run: StoredRun) -> list[str]:
    """Every ship of a small run, or those of small files beside public ones, by name. Else none."""
    if run.header["n_ships"] <= MOST_SHIPS_ALONE:
        condition = "true"
    elif files := _small_files(run):
        condition = _listed_in(run, files)
    else:
        return []
    rows = run.query(f"SELECT ship_id FROM stored.ships WHERE {{run}} AND ({condition}) ORDER BY name, ship_id")
    return [row["ship_id"] for row in rows]


def _small_files(run: StoredRun) -> list[str]:
    """The names of the user's own files, if they hold few ships beside those of public files."""
    own = [row for row in run.rows("inputs") if row["layout"] not in _PUBLIC_LAYOUTS]
    is_beside_public = len(own) < len(run.rows("inputs"))
    most = min(_MOST_SHIPS_BESIDE, _LARGEST_SHARE_BESIDE * run.header["n_ships"])
    small = [row for row in own if row["n_ships"] <= most]
    # A register and its yearly figures list the same ships twice.
    if not is_beside_public or total(small, "n_ships") > 2 * most:
        return []
    return [row["source_file"] for row in small]


def _listed_in(run: StoredRun, files: list[str]) -> str:
    """A condition on ships. Older runs kept only the last file that lists a ship, so other traces count too."""
    names = ", ".join(map(quoted, files))
    traces = [
        f"coalesce(smaller_source_file, source_file) IN ({names})",
        f"ship_id IN (SELECT ship_id FROM history.ship_years WHERE {{run}} AND source_file IN ({names}))",
    ]
    if all(row["layout"] == "mrv" or row["source_file"] in files for row in run.rows("inputs")):
        # The EU's files have none of these.
        traces.append("coalesce(dwt_t, gross_tonnage, mcr_kw, speed_kn, build_year) IS NOT NULL")
    return " OR ".join(traces)


def _order(ship: Row) -> tuple[int, str]:
    """The ships that need attention, then those with an EEDI verdict, those with a rating, and the rest."""
    ratings = {ship["cii_rating"], ship["peer_rating"]} - {None}
    fails = ship["verdict"] == "fail" or (ship["eexi_verdict"], ship["eexi_basis"]) == ("fail", "reported")
    name = ship["name"] or ship["ship_id"]
    if fails or ratings & _POOR_RATINGS:
        return 0, name
    if ship["verdict"] == "pass":
        return 1, name
    return 2 if ratings else 3, name


def _eedi_cell(ship: Row) -> str:
    if ship["verdict"] == "not_assessed" and ship["own_phase"] is None and ship["index_value"] and ship["size"]:
        return "phase unknown"
    if ship["verdict"] in _NO_VERDICT:
        return _NO_VERDICT[ship["verdict"]]
    verb = "fails" if ship["verdict"] == "fail" else "passes"
    margin = "<1%" if abs(ship["margin_pct"]) < 1 else percent(abs(ship["margin_pct"]))
    is_unsafe = ship["turned_by_ropax_power"]
    phase = "" if ship["own_phase"] is None else f" phase {ship['own_phase']}"
    return f"{verb}{phase} by {margin} ({SOURCE_LABELS[ship['index_source']]}){'*' if is_unsafe else ''}"


def _eexi_cell(ship: Row) -> str:
    if ship["eexi_verdict"] in _NO_VERDICT:
        return _NO_VERDICT[ship["eexi_verdict"]]
    return f"{'fails' if ship['eexi_verdict'] == 'fail' else 'passes'} ({_EEXI_LABELS[ship['eexi_basis']]})"


def _peers_in_service(run: StoredRun, ships: list[Row], of_these: str) -> dict[str, str]:
    """Each ship's latest rank, and how far it stands from the line of its type in that year."""
    if not any(ship["peer_rating"] for ship in ships):
        return {}
    rated = run.query(f"SELECT * FROM history.ratings WHERE {of_these} AND rating IS NOT NULL")
    ratings = grouped(rated, "ship_id", "baseline", "year")
    peers = grouped(run.rows("rating_counts"), "baseline", "ship_type", "year")
    cells = {}
    for ship in ships:
        for row in ratings.get((ship["ship_id"], ship["peer_baseline"], ship["peer_year"]), []):
            n_peers = total(peers[row["baseline"], row["ship_type"], row["year"]], "n_rated")
            # A ship is rated under the type that it reported for that year.
            other_type = "" if row["ship_type"] == ship["ship_type"] else f" {type_words(row['ship_type'])}"
            cells[ship["ship_id"]] = f"{row['rating']} ({row['year']}), {_beside(row, n_peers)}{other_type}"
    return cells


def _peers_by_design(run: StoredRun, of_these: str) -> dict[str, str]:
    """How far each ship stands from the study's first fitted curve, where enough designs bear that."""
    baseline = _first_fitted(run)
    curves = grouped(where(run.rows("baselines"), baseline=baseline), "ship_type", "fit_group")
    n_peers = {key: curve["n_fitted"] for key, [curve] in curves.items() if not is_thin(curve)}
    if baseline is None or not n_peers:
        return {}
    group = "fit_group" if run.baselines[baseline]["grouped"] else quoted(WHOLE_TYPE)
    rows = run.query(
        f"SELECT ship_id, ship_type, {group} AS curve_group, index_value, reference_value FROM history.assessments "
        f"JOIN (SELECT run_id, ship_id, fit_group FROM stored.ships) USING (run_id, ship_id) WHERE {of_these} "
        f"AND baseline = {quoted(baseline)} AND phase = {LATEST_PHASE} AND verdict IN ('pass', 'fail') "
        "AND extrapolated IS NOT true"
    )
    cells = {}
    for row in rows:
        if n_fitted := n_peers.get((row["ship_type"], row["curve_group"])):
            cells[row["ship_id"]] = _beside(row, n_fitted)
    return cells


def _first_fitted(run: StoredRun) -> str | None:
    return next(filter(run.is_fitted, run.baselines), None)


def _beside(row: Row, n_peers: int) -> str:
    gap_pct = 100 * (row["index_value"] / row["reference_value"] - 1)
    return f"{number(gap_pct, '+z.0f')}% among {n_peers:,}"


def _notes(run: StoredRun, ships: list[Row], shown: dict[str, list[str]]) -> list[str]:
    notes = []
    if {"Peers in service", "Peers by design"} & shown.keys():
        notes.append("Peers are the run's ships of the same type: +10% is 10% more CO2 than is usual at that size.")
    if "Peers by design" in shown and (baseline := _first_fitted(run)):
        if run.uses_speed(baseline):
            notes.append(f"By design, the gap is to {run.words(baseline)}, which also allows for the ship's speed.")
        if run.baselines[baseline]["grouped"]:
            notes.append("By design, a ship's peers are only those of its own group within the type.")
    if own := [name for name in run.own_ratings if where(ships, peer_baseline=name)]:
        notes.append(f"Under {listed(map(run.words, own))}, the gap is to that baseline's own curve and index.")
    if any(ship["eexi_verdict"] == "fail" and _EEXI_LABELS[ship["eexi_basis"]] == "estimate" for ship in ships):
        notes.append(EEXI_ESTIMATE)
    if any(ship["turned_by_ropax_power"] for ship in ships):
        notes.append(ropax_power_turns("the verdicts marked *"))
    return notes
