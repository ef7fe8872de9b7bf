"""How often the intervals of the measured curves hold the truth, over invented fleets of near-identical sisters."""

import numpy as np
import pytest

from eedi_fleet.study.measured.peer_lines import rate_among_peers
from eedi_fleet.study.measured.ship_years import by_type, join_ships
from eedi_fleet.study.settings.measured import MeasuredStudySettings
from tests.ship_years import as_read, invent

N_FLEETS = 150
N_DESIGNS = 50
TRUE_C = 0.62


def coverage(n_fleets, seed=0):
    """Each fleet is one year. Sisters are up to 1% apart and share most of their error. One CO2 is ten times off."""
    random = np.random.default_rng(seed)
    n_designs = n_fleets * N_DESIGNS
    design = np.repeat(np.arange(n_designs), random.geometric(0.33, n_designs))
    fleet, n_ships = design // N_DESIGNS, len(design)
    dwt_t = np.exp(random.uniform(np.log(1e4), np.log(2e5), n_designs))[design] * random.uniform(0.995, 1.005, n_ships)
    error = np.exp(0.1 * random.standard_t(5, n_designs)[design] + 0.07 * random.standard_t(5, n_ships))
    error[np.unique(fleet, return_index=True)[1]] *= 10
    cargo = dwt_t * random.uniform(0.45, 0.65, n_ships)
    ship_years, ships = as_read(
        invent(
            year=fleet,
            dwt_t=dwt_t,
            mcr_kw=random.uniform(5e3, 2e4, n_designs).round()[design],
            speed_kn=random.uniform(13, 16, n_designs).round(1)[design],
            mean_cargo=cargo,
            eeoi=6_000 * cargo**-TRUE_C * error,
            aer=4_745 * dwt_t**-TRUE_C * error,
        )
    )
    settings = MeasuredStudySettings()
    [years] = by_type(join_ships(ship_years, ships.lazy(), settings), settings)
    shares = {}
    for name, baseline in settings.measured.fitted_baselines.items():
        curves = [curve.summary for curve in rate_among_peers(name, baseline, years).curves]
        shares[name] = sum(curve["c_low"] <= TRUE_C <= curve["c_high"] for curve in curves) / n_fleets
    return shares


def test_the_95_percent_intervals_of_c_hold_the_truth_about_that_often():
    assert coverage(N_FLEETS) == pytest.approx({"eeoi_line": 0.945, "aer_line": 0.945}, abs=0.045)
