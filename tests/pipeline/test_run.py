import errno

import polars as pl
import pytest

from eedi_fleet.columns.declaration import Table
from eedi_fleet.columns.frames import TablePart, in_larger_parts
from eedi_fleet.errors import EediFleetError, InputError, WorkspaceBusyError, WorkspaceError
from eedi_fleet.pipeline import stages
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.pipeline.ingest import ingest_file
from eedi_fleet.pipeline.plan import plan_run
from eedi_fleet.pipeline.run import run_directly, silent
from eedi_fleet.store.editing import blank_database
from eedi_fleet.study.jobs import run_on_threads
from tests.fleets import planted_fleet, sql
from tests.workspaces import quick_run, whole_runs


@pytest.mark.slow
def test_stages_that_are_tried_again_store_each_row_once(tmp_path):
    def fails_while_resampling(work, jobs, label):
        if label == "Resampling":
            raise ConnectionError
        return run_on_threads(work, jobs, label)

    planted_fleet(n_series=30).write_csv(tmp_path / "fleet.csv")
    config = load_config({"default_baselines": ["line"], "uncertainty": {"resamples": 20}})
    plan = plan_run([tmp_path / "fleet.csv"], config, tmp_path / "workspace", silent)
    readings = [ingest_file(file, config, plan.workspace) for file in plan.files]
    with plan.workspace.draft_folder() as folder:
        stages.join_files(plan, readings, folder)
        snapshot = stages.join_files(plan, readings, folder)
        with pytest.raises(ConnectionError):
            stages.study_fleet(plan, snapshot, fails_while_resampling)
        tables = stages.study_fleet(plan, snapshot)
        assert [stages.publish_results(plan, tables).run_id for _ in range(2)] == [1, 1]
    counts = ", ".join(f"(SELECT count(*) FROM {view}) AS {view}" for view in ("ships", "phase_counts", "inputs"))
    assert sql(tmp_path / "workspace", f"SELECT {counts}").row(0) == (30, 4, 1)


@pytest.mark.slow
def test_a_first_run_is_published_even_if_its_database_could_not_be_made_ahead(tmp_path, monkeypatch):
    monkeypatch.setattr(stages, "blank_database", lambda workspace, folder: blank_database(workspace, folder / "gone"))
    quick_run(tmp_path, 20)
    assert whole_runs(tmp_path / "workspace") == [20]


def test_small_parts_are_joined_and_each_table_keeps_its_order():
    first, second = Table("first", "", ()), Table("second", "", ())
    given = [(first, [1]), (second, [7]), (first, [2, 3, 4]), (first, [5]), (second, [8])]
    parts = in_larger_parts((TablePart(table, pl.DataFrame({"n": rows})) for table, rows in given), least_rows=3)
    joined = [(table, frame["n"].to_list()) for table, frame in parts]
    assert joined == [(first, [1, 2, 3, 4]), (second, [7, 8]), (first, [5])]


def test_the_first_of_several_bad_files_is_named_and_no_workspace_is_made(tmp_path):
    files = [tmp_path / name for name in ("first.csv", "second.csv", "third.csv")]
    for file in files:
        file.write_text("")
    with pytest.raises(InputError, match=r"first\.csv: is empty"):
        run_directly(files, load_config(None), tmp_path / "workspace")
    assert not (tmp_path / "workspace").exists()


def caused_by(error, cause):
    error.__cause__ = cause
    return error


@pytest.mark.slow
@pytest.mark.parametrize(
    ("error", "is_retried"),
    [
        (OSError(errno.ESTALE, "Stale file handle"), True),
        (TimeoutError(), True),
        (caused_by(WorkspaceError("cannot write"), OSError(errno.EIO, "Input/output error")), True),
        (caused_by(WorkspaceError("cannot write"), OSError(errno.EACCES, "Permission denied")), False),
        (caused_by(InputError("no such file"), OSError(errno.ENOENT, "No such file")), False),
        (caused_by(EediFleetError("no package there"), ImportError()), False),
        (WorkspaceError("The pending run is damaged"), False),
        (WorkspaceBusyError("An analyst has it"), False),
        (KeyError("a mistake in the code"), False),
        (MemoryError(), False),
    ],
)
def test_only_a_fault_that_can_pass_is_retried(error, is_retried):
    from eedi_fleet.flows.retries import can_pass

    assert can_pass(error) is is_retried
