"""A study does only what was asked, and holds few ship types at a time."""

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from eedi_fleet import InputError, assess
from eedi_fleet.columns.frames import from_rows
from eedi_fleet.columns.notes import NOTES
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.store.memory import view_of
from eedi_fleet.study import method
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.jobs import run_on_threads, thread_count
from tests.fleets import planted_fleet, tables

TWO_FITS = {"default_baselines": ["line", "surface"]}


def refuse(*_):
    raise AssertionError("This was not asked for.")


@pytest.mark.slow
def test_leaving_out_the_comparisons_changes_no_verdict(monkeypatch):
    ships = planted_fleet(n_series=40)
    whole = tables(ships, **TWO_FITS)
    monkeypatch.setattr(method, "compare_baselines", refuse)
    part = tables(ships, **TWO_FITS, compare={"enabled": False})
    for name in ("hulls", "designs", "patterns", "baselines", "phase_counts", "curve_points", "dropped"):
        assert len(whole[name])
        assert_frame_equal(part[name], whole[name])
    assert len(view_of(whole, "speed_loophole", "ALL"))
    assert view_of(part, "speed_loophole", "ALL").is_empty()


def test_the_parts_of_a_study_do_no_more_than_their_part(monkeypatch):
    settings = load_config(TWO_FITS)
    ships = conform(planted_fleet(n_series=40), settings).lazy()
    monkeypatch.setattr(method, "compare_baselines", refuse)
    assert list(method.judge_ships(ships, settings))
    monkeypatch.setattr(method, "ship_tables", refuse)
    assert method.fit_curves(ships, settings)["baseline"].to_list() == ["line", "surface"]
    monkeypatch.setattr(method, "judge_fleet", refuse)
    assert method.describe_ships(ships, settings)["eiv"].count() == 40


def test_a_job_starts_only_when_an_earlier_result_has_been_taken():
    started = []
    for number, result in enumerate(run_on_threads(lambda job: started.append(job) or job, range(20), "Jobs")):
        assert result == number
        assert len(started) <= number + thread_count() + 1
    assert len(started) == 20


def test_no_job_is_queued_after_one_has_raised():
    started = []
    with pytest.raises(ZeroDivisionError):
        list(run_on_threads(lambda job: started.append(job) or 1 / job, range(20), "Jobs"))
    assert len(started) <= thread_count() + 1


def test_a_misspelt_key_of_a_row_is_an_error():
    with pytest.raises(KeyError, match="notes has no column mesage"):
        from_rows(NOTES, [{"kind": "caveat"}, {"kind": "caveat", "mesage": "Read this."}])


@pytest.mark.parametrize(("column", "value"), [("propulsion", "diesel-ish"), ("status", "Afloat?")])
def test_assess_refuses_a_word_that_it_does_not_know(column, value):
    with pytest.raises(InputError, match=f"Row 0 of the ships has {column}"):
        assess(planted_fleet(n_series=2).with_columns(pl.lit(value).alias(column)))


def test_assess_reads_words_as_the_reader_does():
    words = ["non-conventional", "Diesel-Electric", "Azipod", "Diesel", "n/a", None]
    ship = {"ship_type": "tanker", "dwt_t": 100_000.0, "mcr_kw": 13_000.0, "speed_kn": 15.0, "status": "Broken Up"}
    config = {"default_baselines": ["imo"], "input": {"words": {"propulsion": {"azipod": "non_conventional"}}}}
    rows = assess(pl.DataFrame(ship | {"propulsion": words}), config=config).filter(phase=3)
    assert rows["verdict"].to_list() == ["not_applicable"] * 3 + ["fail"] * 3
