"""A whole study: ships in, the stored tables out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import islice
from os import cpu_count
from typing import Any

import polars as pl

from eedi_fleet.columns import comparisons, curves, runs, ships
from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.rules.ship_types import OTHER
from eedi_fleet.study import bootstrap
from eedi_fleet.study.baselines import apply_baseline
from eedi_fleet.study.comparison import Row, assign_folds, baseline_errors, compare
from eedi_fleet.study.curve_tables import CurveTables, Grid, typical_ships
from eedi_fleet.study.eexi import judge_eexi
from eedi_fleet.study.fleet import Fleet, split_by_type
from eedi_fleet.study.forms import Form
from eedi_fleet.study.frames import from_rows
from eedi_fleet.study.indices import compute_index
from eedi_fleet.study.judgements import Judgements
from eedi_fleet.study.notes import study_notes
from eedi_fleet.study.options import IMO, StudySettings
from eedi_fleet.study.outcomes import VERDICTS, count_verdicts
from eedi_fleet.study.requirements import Requirements
from eedi_fleet.study.sensitivity import try_cases
from eedi_fleet.study.ship_tables import index_frame, profile_frames, ships_frame, split_off_designs

# Calls each job and returns the results in order. Jobs are independent and can be pickled.
JobRunner = Callable[[Sequence[Callable[[], Any]]], list[Any]]
Frames = dict[str, list[pl.DataFrame]]
Rows = dict[str, list[Row]]

_DEFAULT_SIDES = (IMO, "surface")
_TABLES = {name: table for name, table in STORED.items() if name not in ("runs", "inputs", "row_problems")}


def run_on_threads(jobs: Sequence[Callable[[], Any]]) -> list[Any]:
    # One more than the cores, since at any time some job is waiting for the interpreter.
    with ThreadPoolExecutor(min((cpu_count() or 1) + 1, 8)) as pool:
        return list(pool.map(lambda job: job(), jobs))


def study(
    register: pl.DataFrame, settings: StudySettings, run_jobs: JobRunner = run_on_threads
) -> dict[str, pl.DataFrame]:
    """Every stored table that follows from the ships and the settings, by name."""
    fleets = split_by_type(register, settings)
    del register
    fittable = [fleet for fleet in fleets if fleet.ship_type != OTHER]
    starts = bootstrap.job_starts(settings.uncertainty.resamples)
    varied = [name for name, b in settings.all_baselines.items() if b.fitted_form and settings.sensitivity.enabled]
    done = iter(
        run_jobs(
            [
                *(partial(study_fleet, fleet) for fleet in fleets),
                *(partial(bootstrap.resample, fleet, start) for fleet in fittable for start in starts),
                *(partial(try_cases, fleet, name) for fleet in fittable for name in varied),
            ]
        )
    )
    frames: Frames = defaultdict(list)
    rows: Rows = defaultdict(list, _definition_rows(settings))
    for fleet_frames, fleet_rows in islice(done, len(fleets)):
        for name in _TABLES:
            frames[name] += fleet_frames[name]
            rows[name] += fleet_rows[name]
    for fleet in fittable if starts else []:
        failures, coefficients = bootstrap.percentile_intervals(fleet, list(islice(done, len(starts))))
        rows[curves.FAILURE_INTERVALS.name] += failures
        rows[curves.COEFFICIENT_INTERVALS.name] += coefficients
    rows[curves.SENSITIVITY.name] = [row for case_rows in done for row in case_rows]

    tables = {}
    for name, table in _TABLES.items():
        tables[name] = pl.concat([*frames[name], from_rows(table, rows[name])], rechunk=False)
    tables[runs.NOTES.name] = from_rows(runs.NOTES, list(study_notes(tables, settings)))
    return tables


def study_fleet(fleet: Fleet) -> tuple[Frames, Rows]:
    """One ship type's part of each table: frames for the long ones, rows for the short."""
    settings, requirements = fleet.settings, Requirements(fleet)
    known = settings.all_indices
    indices = {name: compute_index(fleet, known[name]) for name in {"eiv", "attained", *settings.used_indices}}
    frames: Frames = defaultdict(list)
    rows: Rows = defaultdict(list)
    grids: dict[str, Grid] = {}
    errors, folds, judgements = [], assign_folds(fleet), Judgements(fleet)
    for name, baseline in settings.all_baselines.items():
        applied = apply_baseline(name, requirements, indices[settings.index_of(baseline)], settings.fit)
        errors.append(baseline_errors(fleet, applied, folds))
        judgements.add(applied)
        keys = {"baseline": name, "ship_type": fleet.ship_type}
        for phase, outcomes in enumerate(applied.outcomes):
            rows[curves.PHASE_COUNTS.name].append(keys | {"phase": phase} | count_verdicts(outcomes))
        for group, reason in applied.missing.items():
            rows[curves.MISSING_CURVES.name].append(keys | {"fit_group": group, "reason": reason})
        for curve in applied.curves:
            if curve.fit_group not in grids:
                grids[curve.fit_group] = typical_ships(requirements, curve.members)
            described = CurveTables(fleet, name, curve)
            rows[curves.BASELINES.name].append(described.coefficients())
            rows[curves.CURVE_POINTS.name] += described.points(grids[curve.fit_group])
            frames[ships.DROPPED.name] += described.dropped()
    frames[ships.PATTERNS.name], judged = judgements.compact()
    described_ships = ships_frame(requirements, indices["eiv"], indices["attained"], judged | judge_eexi(requirements))
    hulls, designs = split_off_designs(described_ships)
    frames |= {ships.HULLS.name: [hulls], ships.DESIGNS.name: [designs]}
    for name in settings.used_indices:
        frames[ships.DESIGN_INDICES.name].append(index_frame(designs, name, indices[name]))
        frames[ships.PROFILE_EMISSIONS.name] += profile_frames(fleet, name, indices[name])
    rows[comparisons.COMPARISON.name], rows[comparisons.LINE_GAPS.name] = compare(fleet, errors)
    return frames, rows


def _definition_rows(settings: StudySettings) -> Rows:
    loophole = settings.loophole
    return {
        runs.BASELINE_DEFINITIONS.name: list(_baseline_definitions(settings)),
        runs.OUTCOMES.name: [
            {"outcome": int(outcome), "verdict": verdict, "reason": reason}
            for outcome, (verdict, reason) in VERDICTS.items()
        ],
        comparisons.LOOPHOLE_CASES.name: [
            {"power_exponent": exponent, "max_speed_cut_pct": loophole.max_speed_cut_pct}
            for exponent in dict.fromkeys(loophole.power_exponents)
        ],
    }


def _baseline_definitions(settings: StudySettings) -> Iterator[Row]:
    sides = dict(zip(settings.side_by_side or _DEFAULT_SIDES, ("current", "proposed"), strict=True))
    if not sides.keys() <= settings.all_baselines.keys():
        sides = {}
    for number, (name, baseline) in enumerate(settings.all_baselines.items()):
        form = baseline.fitted_form
        uses_speed = any(line.e for line in (baseline.lines or {}).values())
        yield {
            "baseline_no": number,
            "baseline": name,
            "index_name": settings.index_of(baseline),
            "index_kind": settings.all_indices[settings.index_of(baseline)].kind,
            "origin": "fitted" if form else "published" if baseline.lines else IMO,
            "formula": (form or Form(free_e=uses_speed)).formula,
            "grouped": bool(form) and baseline.grouped and settings.fit.is_grouped,
            "side": sides.get(name),
        }
