"""A workspace's first database starts as a copy of one made once, since making the views is half of a small run.

Commands in a new Python still make theirs from nothing.
"""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from eedi_fleet.pipeline import stages
from eedi_fleet.store.editing import blank_database
from eedi_fleet.store.workspace import Workspace


@cache
def made_once():
    with TemporaryDirectory() as folder:
        return blank_database(Workspace(Path(folder)), Path(folder)).read_bytes()


def start_databases_from(content):
    def copy(workspace, draft_folder):
        if not workspace.database.exists():
            (draft_folder / "blank.duckdb").write_bytes(content)
            return draft_folder / "blank.duckdb"

    stages.blank_database = copy
