import pytest

from eedi_fleet.pipeline.config import load_config
from eedi_fleet.pipeline.run import Run, silent
from eedi_fleet.study.jobs import run_on_threads
from tests.fleets import planted_fleet, sql


def test_a_study_that_is_tried_again_stores_each_row_once(tmp_path):
    def fails_while_resampling(work, jobs, label):
        if label == "Resampling":
            raise ConnectionError
        return run_on_threads(work, jobs, label)

    planted_fleet(n_series=30).write_csv(tmp_path / "fleet.csv")
    config = load_config({"default_baselines": ["line"], "uncertainty": {"resamples": 20}})
    with Run([tmp_path / "fleet.csv"], config, tmp_path / "workspace", silent) as run:
        run.read()
        with pytest.raises(ConnectionError):
            run.study(fails_while_resampling)
        run.study()
        run.publish()
    counts = ", ".join(f"(SELECT count(*) FROM {view}) AS {view}" for view in ("ships", "phase_counts", "inputs"))
    assert sql(tmp_path / "workspace", f"SELECT {counts}").row(0) == (30, 4, 1)
