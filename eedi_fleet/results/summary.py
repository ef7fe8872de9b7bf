"""A run in a few lines, for the terminal and the Prefect artifact."""

from eedi_fleet.columns.notes import Topic
from eedi_fleet.results.findings import findings
from eedi_fleet.results.focus import focus
from eedi_fleet.results.own_ships import MOST_SHIPS_ALONE, own_ships
from eedi_fleet.results.stored import StoredRun, total
from eedi_fleet.text import counted, listed, text_table


def summary_text(run: StoredRun) -> str:
    """What was read, the user's own ships if they are few, the findings, and how to take them."""
    parts = [
        _what_was_read(run),
        _own_ships(run),
        "\n".join(f"• {finding}" for finding in findings(run)),
        "\n".join(_caveats(run)),
    ]
    return "\n\n".join(filter(None, parts))


def _what_was_read(run: StoredRun) -> str:
    read = f"Run {run.run_id}: {counted(run.header['n_ships'])}"
    if years := run.rows("year_totals"):
        reports = counted(total(years, "n_ships"), "yearly report")
        return f"{read}, with {reports} for {listed(str(row['year']) for row in years)}."
    return f"{read}. Add an EU MRV file or your own yearly figures for ratings in service."


def _caveats(run: StoredRun) -> list[str]:
    """The run's caveats. The one on the ro-ro lines is left out, unless the run is mainly about such ships."""
    notes = run.query("SELECT * FROM stored.notes WHERE {run} AND kind = 'caveat' ORDER BY rowid")
    ship_type = focus(run).ship_type
    return [
        note["message"]
        for note in notes
        if note["topic"] != Topic.RORO_LINES or ship_type in note["ship_types"].split(",")
    ]


def _own_ships(run: StoredRun) -> str:
    ships = own_ships(run)
    if ships is None:
        return ""
    rows = list(ships.rows.values())
    lines = [f"{ships.title}:", text_table(ships.headings, rows[:MOST_SHIPS_ALONE], left=len(ships.headings))]
    if len(rows) > MOST_SHIPS_ALONE:
        n_more = len(rows) - MOST_SHIPS_ALONE
        order = "Ships that fail the EEDI or a stated EEXI, or are rated D or E, come first."
        lines.append(f"{order} The view ship_results has {n_more:,} more.")
    return "\n".join([*lines, *ships.notes])
