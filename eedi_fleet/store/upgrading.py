"""Bring a database of any earlier version up to the declarations. What analysts have put in it stays."""

import re
from collections import defaultdict
from contextlib import suppress
from enum import Enum, auto

import duckdb

from eedi_fleet.columns.catalogue import STORED, VIEWS
from eedi_fleet.store.connection import Connection, identifier, quoted
from eedi_fleet.store.format_1 import carry_marks_over, derived_columns
from eedi_fleet.store.schema import latest_view_statements, schema_sha256, schema_statements
from eedi_fleet.store.workspace import FORMAT_VERSION, Workspace

_HERE = "database_name = current_database()"


class SchemaState(Enum):
    ABSENT = auto()
    STALE = auto()
    CURRENT = auto()


def schema_state(connection: Connection, workspace: Workspace) -> SchemaState:
    """How the database stands to the declarations. Refuses one of a newer format."""
    try:
        version, *rest = connection.execute("SELECT format_version, * FROM stored.workspace").fetchall()[0]
    except (duckdb.CatalogException, duckdb.BinderException):
        return SchemaState.ABSENT
    workspace.check_version(version)
    return SchemaState.CURRENT if rest == [FORMAT_VERSION, schema_sha256()] else SchemaState.STALE


def upgrade(connection: Connection, workspace: Workspace) -> list[str]:
    """Make the schema, or complete it, and give warnings for the analysts. It takes several steps: work on a copy."""
    connection.execute("SET checkpoint_threshold = '1TB'")
    present = _stored_columns(connection)
    own_views = _analysts_views(connection)
    columns_before = {name: _columns_of(connection, name) for name in own_views}
    taken = _taken_names(connection, own_views)
    statements = list(schema_statements(present, taken))
    for name in present.keys() & STORED.keys():
        derived = derived_columns(STORED[name], present[name])
        statements += (f'UPDATE stored.{name} SET "{to}" = {value} WHERE {value} IS NOT NULL' for to, value in derived)
    statements += [
        "DELETE FROM stored.workspace",
        f"INSERT INTO stored.workspace VALUES ({FORMAT_VERSION}, {quoted(schema_sha256())})",
    ]
    # Thousands of comments have nothing to optimise or to share among threads, and trying takes a quarter of the time.
    plain, usual = "PRAGMA disable_optimizer; SET threads = 1", "PRAGMA enable_optimizer; RESET threads"
    connection.execute(";\n".join([plain, "BEGIN", *statements, "COMMIT", usual]))
    if present and "pruned_runs" not in present:
        carry_marks_over(connection, workspace)

    warnings = [
        f"{workspace.database} has a table or view of yours named {name}. It is kept, so the view that eedi-fleet "
        f"gives that name is only there as history.{name}."
        for name in taken
    ]
    for name, before in columns_before.items():
        after = _columns_of(connection, name)
        if before and not after:
            warnings.append(
                f"Your view {name} in {workspace.database} is kept, but fails with this version's views. "
                "Most likely one of them has a new column named like one of yours: say which table it comes from."
            )
        elif before != after:
            _redefine(connection, name, own_views[name])
    return warnings


def restore_freed_names(connection: Connection) -> None:
    """Make the views whose names an analyst had taken and has given up."""
    query = "SELECT lower(table_name) FROM information_schema.tables WHERE table_schema = 'main'"
    used = connection.execute(f"{query} AND table_catalog = current_database()").fetchall()
    for name in VIEWS.keys() - {name for (name,) in used}:
        connection.execute(";\n".join(latest_view_statements(VIEWS[name])))


def _stored_columns(connection: Connection) -> dict[str, list[str]]:
    columns = defaultdict(list)
    query = f"""
        SELECT table_name, column_name FROM duckdb_columns()
        WHERE {_HERE} AND schema_name = 'stored' AND table_oid IN (SELECT table_oid FROM duckdb_tables())
    """
    for table, column in connection.execute(query).fetchall():
        columns[table].append(column)
    return dict(columns)


def _analysts_views(connection: Connection) -> dict[str, str]:
    """The statement that made each, by its full name. They are told from ours by what they select."""
    query = f"""
        SELECT schema_name, view_name, sql FROM duckdb_views()
        WHERE {_HERE} AND NOT internal AND schema_name NOT IN ('stored', 'history')
    """
    views = {}
    for schema, name, sql in connection.execute(query).fetchall():
        ours = rf"FROM history\.({re.escape(name)} WHERE \(run_id = stored\.latest_run\(\)\)|runs);\s*$"
        if not (schema == "main" and name in VIEWS and re.search(ours, sql.replace('"', ""))):
            views[identifier(schema, name)] = sql
    return views


def _taken_names(connection: Connection, own_views: dict[str, str]) -> list[str]:
    tables = connection.execute(f"SELECT schema_name, table_name FROM duckdb_tables() WHERE {_HERE}").fetchall()
    used = {name.lower() for name in (*own_views, *(identifier(*table) for table in tables))}
    return [name for name in VIEWS if identifier("main", name) in used]


def _columns_of(connection: Connection, view: str) -> list[tuple[str, str]] | None:
    """Names and types; None if the view cannot be queried here, as when it reads a file on its author's machine."""
    try:
        return [row[:2] for row in connection.execute(f"DESCRIBE SELECT * FROM {view}").fetchall()]
    except duckdb.Error:
        return None


def _redefine(connection: Connection, view: str, statement: str) -> None:
    """Make a view again, with its comments. DuckDB 1.x refuses one whose `*` has come to mean more columns."""
    query = f"""
        SELECT schema_name, view_name, NULL, comment FROM duckdb_views() WHERE {_HERE} AND comment IS NOT NULL
        UNION ALL
        SELECT schema_name, table_name, column_name, comment FROM duckdb_columns() WHERE {_HERE} AND comment IS NOT NULL
    """
    comments = [row[2:] for row in connection.execute(query).fetchall() if identifier(*row[:2]) == view]
    # If it cannot be made again it stays as it was, which later clients can still query.
    with suppress(duckdb.Error):
        connection.execute(statement.replace("CREATE VIEW", "CREATE OR REPLACE VIEW", 1))
        for column, comment in comments:
            subject = f"COLUMN {view}.{identifier(column)}" if column else f"VIEW {view}"
            connection.execute(f"COMMENT ON {subject} IS {quoted(comment)}")
