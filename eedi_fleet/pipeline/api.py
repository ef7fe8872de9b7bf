"""The Python interface. `config` is a study file's path, a bundled study's name, or the same tables as a dict."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import polars as pl

from eedi_fleet.columns.catalogue import STORED, VIEWS
from eedi_fleet.columns.frames import whole_tables
from eedi_fleet.pipeline.config import ConfigSource, load_config
from eedi_fleet.pipeline.run import RunResult, run_directly
from eedi_fleet.registers import read
from eedi_fleet.store.memory import view_of
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.method import study

Files = str | PathLike[str] | Sequence[str | PathLike[str]]


def read_register(files: Files, *, config: ConfigSource = None) -> read.Register:
    """Read one file, or join several. The result has the frames `ships` and `problems`, and a list of `warnings`."""
    settings = load_config(config)
    return read.read_register(_paths(files), settings.input, settings.own_type_names)


def compute_indices(ships: pl.DataFrame, *, config: ConfigSource = None) -> pl.DataFrame:
    """The view `ships` for these ships, in their order: with `eiv`, `attained_eedi` and `own_phase`."""
    tables = _study(ships, config, fit=False)
    described = tables["hulls"].join(tables["designs"], on="design_no")
    ordered = tables["given"].select("ship_id").join(described, on="ship_id", maintain_order="left")
    return ordered.select(VIEWS["ships"].names)


def fit_baselines(ships: pl.DataFrame, *, config: ConfigSource = None) -> pl.DataFrame:
    """The view `baselines` for these ships."""
    return _study(ships, config)["baselines"]


def assess(ships: pl.DataFrame, *, config: ConfigSource = None) -> pl.DataFrame:
    """The view `assessments` for these ships, under baselines fitted to them."""
    return view_of(_study(ships, config), "assessments", order_by="baseline_no, ship_id, phase")


def run_study(
    files: Files, *, config: ConfigSource = None, workspace: str | PathLike[str] = "workspace", report: bool = True
) -> RunResult:
    """Read, study and publish, as `eedi-fleet run --direct` does."""
    return run_directly(_paths(files), load_config(config), Path(workspace), report)


def _paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, str | PathLike) else [Path(file) for file in files]


def _study(ships: pl.DataFrame, config: ConfigSource, fit: bool = True) -> dict[str, pl.DataFrame]:
    settings = load_config(config, {"uncertainty.resamples": 0, "sensitivity.enabled": False})
    if not fit:
        settings = settings.model_copy(update={"default_baselines": ("imo",), "baselines": {}})
    given = conform(ships, settings)
    return whole_tables(study(given.lazy(), settings), STORED.values()) | {"given": given}
