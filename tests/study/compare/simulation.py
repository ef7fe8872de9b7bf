"""How often a comparison finds a planted truth. `python -m tests.study.compare.simulation` prints the docs' figures."""

import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from eedi_fleet import read_register
from eedi_fleet.examples.sample import write_sample
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.study.compare.questions import compare_baselines
from eedi_fleet.study.compare.ranking import rank_baselines
from eedi_fleet.study.fleet.by_type import fleets_by_type
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.indices.compute import compute_indices
from eedi_fleet.study.verdicts.baselines import apply_baselines
from eedi_fleet.study.verdicts.judged import JudgedFleet
from eedi_fleet.study.verdicts.own_phase import own_phases
from eedi_fleet.study.verdicts.requirements import Requirements
from tests.fleets import apart, arrays, planted_fleet, untidy

# For each true form: a, c and e, and a form whose speed exponent is off by 2 or more.
TRUTHS = {
    "line": ((3000, 0.55, 0), "speed_squared"),
    "speed_squared": ((20, 0.6, 2), "line"),
    "speed_cubed": ((2, 0.65, 3), "line"),
    "surface": ((5, 0.6, 2.5), "line"),
}
TYPOS = {
    "none": None,
    "speed 10 kn short": pl.col("speed_kn") - 10,
    "speed a tenth": pl.col("speed_kn") / 10,
    "power tenfold": pl.col("mcr_kw") * 10,
    "deadweight a tenth": pl.col("dwt_t") / 10,
}


def untidy_fleet(seed, coefficients=(20, 0.6, 2), n_series=100, typo=None):
    """About 2.5 ships to a design, sisters up to 1% apart, rounded unevenly and with gaps. One ship may have a typo."""
    ships = untidy(apart(planted_fleet(seed, n_series, *coefficients, most_sisters=4), seed), seed)
    if typo is None:
        return ships
    victim = ships.drop_nulls().filter(pl.col("speed_kn") > 11)["ship_id"][0]
    return ships.with_columns(pl.when(ship_id=victim).then(typo).otherwise(typo.meta.output_name()))


def tanker_fleets(frames, **config):
    """One check of all the fleets together takes a fraction of the time of one for each."""
    settings = load_config(config)
    numbered = [ships.drop("ship_id").with_columns(source_row=number) for number, ships in enumerate(frames)]
    for ships in conform(pl.concat(numbered), settings).partition_by("source_row"):
        yield Fleet("tanker", ships, 0, settings)


def judged(fleet):
    indices, requirements = compute_indices(fleet), Requirements(fleet)
    return JudgedFleet(fleet, indices, requirements, apply_baselines(requirements, indices), own_phases(fleet), None)


def tie_rates(truth, typo, n_fleets):
    """The share of fleets in which each baseline is best or tied with the best."""
    frames = (untidy_fleet(seed, TRUTHS[truth][0], typo=TYPOS[typo]) for seed in range(n_fleets))
    tied = Counter()
    for fleet in tanker_fleets(frames):
        tied.update(
            row["baseline"] for row in rank_baselines(fleet, judged(fleet).baselines).errors if row["tied_with_best"]
        )
    return {name: tied[name] / n_fleets for name in fleet.settings.all_baselines}


def demo_ships():
    with TemporaryDirectory() as folder:
        write_sample(Path(folder) / "demo.csv", 5000, 0)
        return read_register(Path(folder) / "demo.csv").ships


def winners_tied(ships, n_seeds):
    """For each ship type and form that ranks first under some seed, the share of the seeds under which it is tied."""
    settings, rows = load_config(None), []
    for fleet in fleets_by_type(conform(ships, settings).lazy(), settings):
        baselines = judged(fleet).baselines
        for seed in range(n_seeds):
            fleet.settings = load_config({"uncertainty": {"seed": seed}})
            rows += rank_baselines(fleet, baselines).errors
    forms = pl.DataFrame(rows).group_by("ship_type", "baseline").agg(pl.min("rank"), tied=pl.mean("tied_with_best"))
    return forms.filter(rank=1).sort("tied", "ship_type", "baseline")


def changes_by_level_alone(n_fleets):
    """Verdicts that differ between IMO's line and multiples of it: as they stand, and at equal stringency."""
    lines = {f"times_{pct}": {"lines": {"tanker": {"a": 12.188 * pct, "c": 0.488}}} for pct in (50, 80, 95, 110, 200)}
    fleets = tanker_fleets(map(untidy_fleet, range(n_fleets)), default_baselines=["imo"], baselines=lines)
    rows = [row for fleet in fleets for row in compare_baselines(judged(fleet)).scaled_pairs]
    return sum(row["n_differing_unscaled"] for row in rows), sum(row["n_changing"] for row in rows)


def interval_coverage(n_fleets, n_series=100, n_huge=40_000):
    """The share of fleets in which each 95% interval holds the truth: the true curve's figure, or a huge fleet's."""

    def answers(frames):
        frames = [ships.with_columns(build_year=2020) for ships in frames]
        for fleet in tanker_fleets(frames, default_baselines=["imo", "line", "surface"]):
            found = compare_baselines(judged(fleet))
            pairs = {(row["current_baseline"], row["baseline"], row["phase"]): row for row in found.scaled_pairs}
            [step] = (row for row in found.stringency if row["baseline"] == "surface" and row["reduction_pct"] == 5)
            yield fleet.ships, step, pairs["line", "surface", 0], pairs["imo", "surface", 0], found.build_years[0]

    a, c, e = 20, 0.6, 2
    [(_, _, by_line, by_imo, year)] = answers([untidy_fleet(10**6, (a, c, e), n_huge)])
    hits = []
    for ships, step, own_by_line, own_by_imo, own_year in answers(
        untidy_fleet(seed, (a, c, e), n_series) for seed in range(n_fleets)
    ):
        dwt_t, speed_kn, index = arrays(ships.drop_nulls(["mcr_kw", "speed_kn"]))
        over, co2 = index / (0.95 * a * dwt_t**-c * speed_kn**e), index * dwt_t * speed_kn
        truths = {
            "n_failing": (step, (over > 1).sum()),
            "co2_cut_pct": (step, 100 * co2 @ np.maximum(1 - 1 / over, 0) / co2.sum()),
            "median_margin_pct": (own_year, year["median_margin_pct"]),
            "best_10_margin_pct": (own_year, year["best_10_margin_pct"]),
        }
        for name, own, true in (("line", own_by_line, by_line), ("imo", own_by_imo, by_imo)):
            truths[f"scale {name}"] = own, true["scale"]
            truths[f"n_changing {name}"] = own, true["n_changing"] * own["n_common"] / true["n_common"]
        hits.append({name: _holds(row, name.split()[0], true) for name, (row, true) in truths.items()})
    return pl.DataFrame(hits).mean().row(0, named=True)


def _holds(row, name, true):
    return bool(not true < row[f"{name}_low"] and not true > row[f"{name}_high"])


def _printed(rates):
    return ", ".join(f"{name} {rate:.1%}" for name, rate in rates.items())


if __name__ == "__main__":
    n_fleets = int(sys.argv[1]) if sys.argv[1:] else 200
    for truth in TRUTHS:
        for typo in TYPOS:
            print(f"True {truth}, typo {typo}: {_printed(tie_rates(truth, typo, n_fleets))}", flush=True)
    print("Lowest shares of 20 seeds under which a winner is tied:", winners_tied(demo_ships(), 20).rows())
    print("Verdicts changed by level alone, unscaled and scaled:", changes_by_level_alone(n_fleets))
    for n_series in (30, 100, 1000):
        print(f"Coverage with {n_series} designs: {_printed(interval_coverage(n_fleets, n_series))}", flush=True)
