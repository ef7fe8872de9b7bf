"""The Parquet that is kept of each file saves time, and never changes a result."""

import os
import random
import shutil

import pytest
from polars.testing import assert_frame_equal

from eedi_fleet import run_study
from eedi_fleet.examples.sample import write_sample
from eedi_fleet.pipeline import ingest
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.pipeline.ingest import InputFile, ingest_file
from eedi_fleet.store.workspace import Workspace
from tests.support import shared_file
from tests.workspaces import QUICK

FLEET = "Name,Type,DWT,Power (kW),Speed\nALPHA,Tanker,50000,9000,14.5\nBETA,Dredger,60000,lots,15\n"


class Ingesting:
    """Ingests files into one workspace, and counts how often one is really read."""

    def __init__(self, folder, monkeypatch):
        self.workspace = Workspace(folder / "workspace")
        self.workspace.root.mkdir()
        self.path = folder / "fleet.csv"
        self.path.write_text(FLEET)
        self.n_read = 0
        read = ingest.read_one_file

        def counted_read(*arguments):
            self.n_read += 1
            return read(*arguments)

        monkeypatch.setattr(ingest, "read_one_file", counted_read)

    def __call__(self, path=None, name=None, **config):
        path = path or self.path
        return ingest_file(InputFile(path, name or path.name), load_config(config), self.workspace)

    @property
    def entries(self):
        return sorted(self.workspace.cache_folder.glob("[0-9a-f]*"))


@pytest.fixture
def ingesting(tmp_path, monkeypatch):
    return Ingesting(tmp_path, monkeypatch)


def assert_same(first, second):
    assert (first.source, first.warnings) == (second.source, second.warnings)
    assert_frame_equal(first.rows, second.rows, check_exact=True)
    assert_frame_equal(first.problems, second.problems, check_exact=True)


@pytest.mark.slow
def test_the_run_that_makes_the_workspace_keeps_its_files_too(ingesting):
    ingesting.workspace.root.rmdir()
    run_study(ingesting.path, config=QUICK, workspace=ingesting.workspace.root, report=False)
    ingesting()
    assert ingesting.n_read == 1


@pytest.mark.slow
def test_a_second_study_gets_the_same_reading_without_reading(ingesting, tmp_path):
    write_sample(tmp_path / "sample.parquet", 60, 0, tmp_path / "years.csv")
    for path in (ingesting.path, tmp_path / "sample.parquet", tmp_path / "years.csv"):
        assert_same(ingesting(path), ingesting(path, title="Another", fit={"sigma_multiple": 3}))
    assert ingesting.n_read == 3


@pytest.mark.slow
def test_the_same_holds_for_a_real_workbook(ingesting):
    path = shared_file("data/marad-us-flag-2023.xlsx")
    assert_same(ingesting(path), ingesting(path))
    assert ingesting.n_read == 1


def test_a_file_changed_under_the_same_size_and_date_is_read_again(ingesting):
    ingesting()
    status = ingesting.path.stat()
    ingesting.path.write_text(FLEET.replace("50000", "70000"))
    os.utime(ingesting.path, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert ingesting().rows["dwt_t"].to_list() == [70_000, 60_000]
    assert len(ingesting.entries) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    "change",
    [
        {"name": "fleet.csv (2)"},
        {"input": {"types": {"Dredger": "tanker"}}},
        {"input": {"files": {"fleet.*": {"units": {"dwt_t": "long tons"}}}}},
        {"input": {"limits": {"rows": 5}}},
        {"ship_types": {"dredger": {"names": ["Dredger"]}}},
    ],
    ids=str,
)
def test_another_name_or_input_setting_reads_the_file_again(ingesting, change):
    ingesting()
    ingesting(**change)
    assert ingesting.n_read == 2


def test_other_code_reads_the_file_again(ingesting, monkeypatch):
    ingesting()
    monkeypatch.setattr(ingest, "_code_sha256", lambda: "of another version")
    ingesting()
    assert ingesting.n_read == 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_entry_is_replaced(ingesting, seed):
    chance = random.Random(seed)
    first = ingesting()
    part = sorted(ingesting.entries[0].iterdir())[seed % 4]
    content = bytearray(part.read_bytes())
    content[chance.randrange(len(content))] ^= 1 << chance.randrange(8)
    [lambda: part.write_bytes(content), lambda: part.write_bytes(content[:20]), part.unlink][seed // 4]()
    assert_same(ingesting(), first)
    assert_same(ingesting(), first)
    assert ingesting.n_read == 2


def test_one_files_entry_does_not_pass_for_anothers(ingesting, tmp_path):
    (tmp_path / "other.csv").write_text(FLEET.replace("ALPHA", "GAMMA"))
    first = ingesting()
    [own] = ingesting.entries
    ingesting(tmp_path / "other.csv")
    [other] = set(ingesting.entries) - {own}
    shutil.copytree(other, own, dirs_exist_ok=True)
    assert_same(ingesting(), first)


def test_a_cache_that_cannot_be_written_does_not_stop_the_reading(ingesting):
    ingesting.workspace.cache_folder.write_text("a file in the folder's place")
    assert_same(ingesting(), ingesting())
