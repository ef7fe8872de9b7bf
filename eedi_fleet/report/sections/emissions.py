"""What the fleet emitted: by type and year, for the same ships, and by its largest emitters."""

from collections.abc import Iterator

from eedi_fleet.columns.names import type_title
from eedi_fleet.columns.yearly_input import EU, WHOLE_YEAR
from eedi_fleet.judging import MOST_CO2_PER_FUEL
from eedi_fleet.report.blocks import Block, Cell, Chart, Part, Table, fold
from eedi_fleet.report.choices import by_type
from eedi_fleet.report.counts import drawn_emissions_limits, emissions, emissions_limits
from eedi_fleet.report.sections.service import change_limits, changes
from eedi_fleet.results.findings.bases import latest_large
from eedi_fleet.results.stored import StoredRun, grouped, total
from eedi_fleet.results.wording import UNKNOWN, number, ship_word
from eedi_fleet.text import counted, share

_N_LARGEST = 10
_SCOPE_WORDS = {EU: "EU voyages", WHOLE_YEAR: "whole year"}


def part(run: StoredRun) -> Part:
    blocks: list[Block] = []
    if len(run.rows("year_totals")) > 1:
        blocks.append(Chart("type_emissions", drawn_emissions_limits(run)))
    if run.rows("year_changes"):
        blocks.append(Chart("change", change_limits(run)))
    blocks += _largest_emitters(run)
    blocks += fold("Table: CO₂ by type and year", _by_type_and_year(run), _totals(run))
    blocks += fold("Table: how the same ships changed", by_type(run, changes))
    return Part(
        "emissions",
        "CO₂",
        "What did the fleet emit?",
        "A total moves with trade, and with the ships that report. Only the same ships can show a gain in efficiency.",
        blocks,
    )


def _largest_emitters(run: StoredRun) -> Iterator[Table]:
    [latest] = latest_large(run.rows("year_totals"), "year", "n_ships")
    year = latest["year"]
    is_possible = f"co2_t <= coalesce({MOST_CO2_PER_FUEL} * fuel_t, co2_t)"
    ships = run.query(
        "SELECT ship_id, name, years.ship_type, subtype, co2_t, distance_nm, scope FROM history.ship_years AS years "
        f"JOIN stored.ships USING (run_id, ship_id) WHERE {{run}} AND year = {year:d} AND co2_t > 0 "
        f"AND {is_possible} ORDER BY co2_t DESC, ship_id LIMIT {_N_LARGEST}"
    )
    if not ships:
        return
    has_two_scopes = len(grouped(ships, "scope")) > 1
    rows = [
        (
            Cell(ship["name"] or ship["ship_id"], ship_id=ship["ship_id"]),
            (ship["subtype"] or UNKNOWN).lower() if ship["ship_type"] == "other" else ship_word(ship["ship_type"]),
            Cell(number(ship["co2_t"], ",.0f"), _SCOPE_WORDS[ship["scope"]] if has_two_scopes else ""),
            number(ship["distance_nm"], ",.0f"),
        )
        for ship in ships
    ]
    part_of_all = share(total(ships, "co2_t"), latest["co2_t"])
    note = f"They emitted {part_of_all} of that year's CO₂. A large emitter need not be an inefficient ship."
    as_large = f"year = {year:d} AND co2_t >= {ships[-1]['co2_t']}"
    if slips := run.query(f"SELECT ship_id FROM history.ship_years WHERE {{run}} AND {as_large} AND NOT {is_possible}"):
        note += f" Not listed, but in that year's total: {counted(len(slips))} with more CO₂ than any fuel can give."
    headers = ("Ship", "Type", "CO₂ (t)", "Miles")
    yield Table("largest-emitters", f"The largest emitters of {year}", headers, rows, note, left=(0, 1))


def _by_type_and_year(run: StoredRun) -> Iterator[Table]:
    rows = emissions(run)
    years = sorted(grouped(rows, "year"))
    co2_t = {(row["ship_type"], row["year"]): row["co2_t"] for row in rows}
    cells = [
        (type_title(ship_type), *(number(co2_t.get((ship_type, year)), ",.0f") for year in years))
        for ship_type in grouped(rows, "ship_type")
    ]
    if cells:
        headers = ("Ship type", *map(str, years))
        yield Table("co2-by-type", "CO₂ reported, in tonnes", headers, cells, emissions_limits(run))


def _totals(run: StoredRun) -> Iterator[Table]:
    note = run.limits("ship_years")
    if len(grouped(run.rows("fleet_years"), "scope")) > 1:
        note += " These totals may mix the EU voyages of some ships with all voyages of others."
    yield Table(
        "year-totals",
        "All types: what was reported",
        ("Year", "Ships", "CO₂ (t)", "With an EEOI", "With an AER"),
        [
            (str(row["year"]), *(number(row[column], ",.0f") for column in ("n_ships", "co2_t", "n_eeoi", "n_aer")))
            for row in run.rows("year_totals")
        ],
        note,
    )
