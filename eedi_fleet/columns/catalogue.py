"""The lists of what is stored and what analysts see."""

from eedi_fleet.columns import comparisons, curves, measured, register, runs, ships, views
from eedi_fleet.columns.declaration import Table

_PARTS = (runs.PART, register.PART, ships.PART, curves.PART, views.PART, comparisons.PART, measured.PART)

# The database adds run_id to each stored table and to each view of the schema `history`.
STORED: dict[str, Table] = {
    table.name: table for part in _PARTS for table in (*part.shown_as_stored, *part.stored_only)
}
VIEWS: dict[str, Table] = {table.name: table for part in _PARTS for table in (*part.shown_as_stored, *part.derived)}
