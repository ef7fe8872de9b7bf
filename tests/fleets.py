"""Synthetic fleets with a known truth, and the study's arithmetic written a second time to check it against."""

from datetime import date
from functools import cache

import duckdb
import numpy as np
import polars as pl

import eedi_fleet
from eedi_fleet.columns.catalogue import STORED
from eedi_fleet.columns.frames import whole_tables
from eedi_fleet.pipeline.config import load_config
from eedi_fleet.store.connection import quoted
from eedi_fleet.store.memory import view_of
from eedi_fleet.study.fleet.conforming import conform
from eedi_fleet.study.method import study

# The factor of c and the constant in each form's speed exponent; None where it is fitted.
FORMS = {
    "line": (0, 0),
    "surface": None,
    "speed_squared": (0, 2),
    "speed_cubed": (0, 3),
    "size_over_speed": (1, 0),
    "size_over_speed_squared": (2, 0),
}

# An invented ro-ro passenger ship of phase 1.
FERRY = {
    "ship_type": "roro_passenger",
    "dwt_t": 5_500.0,
    "gross_tonnage": 35_000.0,
    "mcr_kw": 26_000.0,
    "speed_kn": 22.0,
    "length_m": 175.0,
    "breadth_m": 27.5,
    "draught_m": 6.5,
    "displacement_m3": 18_500.0,
    "contract_date": date(2016, 1, 1),
}


def eiv(dwt_t, mcr_kw, speed_kn):
    auxiliary_kw = np.where(mcr_kw >= 10_000, 0.025 * mcr_kw + 250, 0.05 * mcr_kw)
    return 3.1144 * (190 * 0.75 * mcr_kw + 215 * auxiliary_kw) / (dwt_t * speed_kn)


def mcr_for_eiv(index, dwt_t, speed_kn):
    fuel_g_h = index * dwt_t * speed_kn / 3.1144
    small_kw = fuel_g_h / (142.5 + 10.75)
    return np.where(small_kw < 10_000, small_kw, (fuel_g_h - 215 * 250) / (142.5 + 5.375))


def planted_fleet(
    seed=0, n_series=150, a=20.0, c=0.6, e=2.0, noise=0.08, most_sisters=1, wild_share=0.0, speed_spread=0.06
):
    """Tankers whose EIV is a · DWT^−c · V^e times log-normal noise, which sisters share."""
    random = np.random.default_rng(seed)
    dwt_t = np.exp(random.uniform(np.log(21_000), np.log(300_000), n_series))
    speed_kn = 8.1 * dwt_t**0.054 * random.lognormal(0, speed_spread, n_series)
    scatter = random.normal(0, noise, n_series) * np.where(random.random(n_series) < wild_share, 4, 1)
    mcr_kw = mcr_for_eiv(a * dwt_t**-c * speed_kn**e * np.exp(scatter), dwt_t, speed_kn)
    designs = pl.DataFrame({"dwt_t": dwt_t, "mcr_kw": mcr_kw, "speed_kn": speed_kn})
    ships = designs[np.repeat(np.arange(n_series), random.integers(1, most_sisters + 1, n_series))]
    return ships.with_columns(
        ship_id="S" + pl.int_range(pl.len()).cast(pl.String).str.zfill(5),
        ship_type=pl.lit("tanker"),
        build_year=pl.Series(random.integers(1996, 2021, len(ships))),
        synthetic=True,
    )


def apart(ships, seed=0, spread=0.01):
    """The ships with each hull weighed on its own, so that sisters are up to `spread` apart in deadweight."""
    factors = np.random.default_rng([seed, 1]).uniform(1 - spread / 2, 1 + spread / 2, len(ships))
    return ships.with_columns(dwt_t=(pl.col("dwt_t") * factors).round())


def untidy(ships, seed=0):
    """As merged registers have them: a third of the powers and speeds rounded more coarsely, and 3% of each missing."""
    power, speed = (pl.Series(draw) for draw in np.random.default_rng([seed, 2]).random((2, len(ships))))
    mcr_kw, speed_kn = pl.col("mcr_kw"), pl.col("speed_kn")
    return ships.with_columns(
        mcr_kw=pl.when(power < 0.33).then((mcr_kw / 10).round() * 10).when(power < 0.97).then(mcr_kw.round()),
        speed_kn=pl.when(speed < 0.33).then(speed_kn.round(1)).when(speed < 0.97).then(speed_kn.round(2)),
    )


def reference_median_fit(regressors, response):
    """The parameters of least absolute deviation, exactly, as a linear programme."""
    from scipy.optimize import linprog

    return -linprog(-response, A_eq=regressors.T, b_eq=np.zeros(regressors.shape[1]), bounds=(-1, 1)).eqlin.marginals


def reference_fit(dwt_t, speed_kn, index, form, reading="log", multiple=2, passes=1):
    """a, c, e, R², the mask of ships kept and the first pass's distances in σ, by numpy's least squares."""
    tie, fixed_e = FORMS[form] or (0, 0)
    response = np.log(index / speed_kn**fixed_e)
    columns = [np.ones(len(index)), np.log(dwt_t / speed_kn**tie)] + ([] if FORMS[form] else [np.log(speed_kn)])
    design = np.column_stack(columns)
    kept, first_distances = np.ones(len(index), dtype=bool), None
    for number in range(passes + 1):
        slopes = np.linalg.lstsq(design[kept], response[kept], rcond=None)[0]
        residuals = response - design @ slopes
        if number < passes:
            gaps = residuals if reading == "log" else index - np.exp(design @ slopes) * speed_kn**fixed_e
            sigma = np.sqrt((gaps[kept] ** 2).sum() / (kept.sum() - len(slopes)))
            distances = gaps / (index[kept].std(ddof=1) if reading == "index_spread" else sigma)
            first_distances = distances if number == 0 else first_distances
            kept = kept & (abs(distances) <= multiple)
    c = -slopes[1]
    return {
        "a": np.exp(slopes[0]),
        "c": c,
        "e": fixed_e + tie * c if FORMS[form] else slopes[2],
        "r2": 1 - (residuals[kept] ** 2).sum() / (kept.sum() * response[kept].var()),
        "kept": kept,
        "distances": first_distances,
    }


def arrays(ships):
    """Deadweight, speed and EIV."""
    dwt_t, mcr_kw, speed_kn = (ships[name].to_numpy() for name in ("dwt_t", "mcr_kw", "speed_kn"))
    return dwt_t, speed_kn, eiv(dwt_t, mcr_kw, speed_kn)


def tables(ships, **config):
    """The stored tables of a study, by name, with no workspace."""
    settings = load_config(config)
    return whole_tables(study(conform(ships, settings).lazy(), settings), STORED.values())


def view(name, ships, order_by="ALL", **config):
    """A view that reads stored tables only, with no workspace."""
    return view_of(tables(ships, **config), name, order_by)


def notes(found, kind):
    return found["notes"].filter(kind=kind)["message"].to_list()


@cache
def _analysts_duckdb():
    """Starting DuckDB takes longer than most queries, so one serves them all."""
    return duckdb.connect(":memory:", config={"threads": 1})


def sql(workspace, query):
    """The result of a query, as an analyst gets it who attaches the file."""
    connection = _analysts_duckdb()
    connection.execute(f"ATTACH {quoted((workspace / 'fleet.duckdb').absolute())} AS fleet (READ_ONLY); USE fleet")
    try:
        return connection.sql(query).pl()
    finally:
        connection.execute("USE memory; DETACH fleet")


def stored(folder, ships, config=None):
    """Study the ships (a frame or a file) into `folder`/workspace, and give a function that queries the results."""
    if isinstance(ships, pl.DataFrame):
        ships.write_parquet(folder / "register.parquet")
        ships = folder / "register.parquet"
    eedi_fleet.run_study(ships, config=config, workspace=folder / "workspace", report=False)
    return lambda query: sql(folder / "workspace", query)
