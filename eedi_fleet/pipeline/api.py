"""The Python interface. `config` is a study file's path, a bundled study's name, or the same tables as a dict."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import polars as pl

from eedi_fleet.columns.catalogue import STORED, VIEWS
from eedi_fleet.columns.declaration import Table
from eedi_fleet.columns.frames import whole_tables
from eedi_fleet.columns.measured import MEASURED_BASELINES, RATINGS
from eedi_fleet.errors import InputError
from eedi_fleet.pipeline.config import ConfigSource, load_config
from eedi_fleet.pipeline.run import RunResult, run_directly
from eedi_fleet.registers import read
from eedi_fleet.store.memory import view_of
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.measured_method import study_years
from eedi_fleet.study.method import study

Files = str | PathLike[str] | Sequence[str | PathLike[str]]


def read_register(files: Files, *, config: ConfigSource = None) -> read.Register:
    """Read one file, or join several. Gives the frames `ships`, `ship_years` and `problems`, and `warnings`."""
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


def fit_measured_baselines(register: read.Register, *, config: ConfigSource = None) -> pl.DataFrame:
    """The view `measured_baselines` for the ship-years of this register."""
    return _study_years(register, config, MEASURED_BASELINES)


def rate_ship_years(register: read.Register, *, config: ConfigSource = None) -> pl.DataFrame:
    """The view `ratings` for the ship-years of this register."""
    return _study_years(register, config, RATINGS)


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


def _study_years(register: read.Register, config: ConfigSource, table: Table) -> pl.DataFrame:
    if not isinstance(register, read.Register):
        raise InputError("Give the whole result of read_register(...), which has both the ships and their years.")
    settings = load_config(config)
    parts = study_years(register.ship_years, conform(register.ships, settings).lazy(), settings)
    return whole_tables(parts, [table])[table.name]
