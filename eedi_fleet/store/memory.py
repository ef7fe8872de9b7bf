"""A view over a study's tables, with no workspace."""

from collections.abc import Mapping
from contextlib import closing
from typing import TYPE_CHECKING

import duckdb

from eedi_fleet.columns.catalogue import VIEWS
from eedi_fleet.store.connection import OFFLINE, PLAIN_SESSION
from eedi_fleet.store.schema import view_query

if TYPE_CHECKING:
    import polars as pl


def view_of(tables: Mapping[str, "pl.DataFrame"], view: str, order_by: str) -> "pl.DataFrame":
    """The rows that the view would show if these tables were published. It must read stored tables only."""
    with closing(duckdb.connect(":memory:", config=OFFLINE | {"temp_directory": ""})) as connection:
        connection.execute(f"{PLAIN_SESSION}; CREATE SCHEMA stored")
        for name, frame in tables.items():
            connection.register(f"given_{name}", frame)
            connection.execute(f"CREATE VIEW stored.{name} AS SELECT 1 AS run_id, * FROM given_{name}")
        connection.execute(f"CREATE VIEW stored.ships AS {view_query('ships')}")
        columns = ", ".join(VIEWS[view].names)
        return connection.sql(f"SELECT {columns} FROM ({view_query(view)}) ORDER BY {order_by}").pl()
