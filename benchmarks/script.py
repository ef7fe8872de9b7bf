"""What an analyst would write instead of eedi-fleet: python script.py FLEET.csv

It checks nothing, uses flat reductions, and has no intervals, comparison, history or report. It writes script.parquet
and script.duckdb in the working folder.
"""

import sys
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import statsmodels.api as sm

# Each form's speed exponent is e_per_c · c + fixed_e; None fits it freely.
FORMS = {
    "line": (0, 0),
    "surface": None,
    "speed_squared": (0, 2),
    "speed_cubed": (0, 3),
    "size_over_speed": (1, 0),
    "size_over_speed_squared": (2, 0),
}


def references(ships: pd.DataFrame, form: tuple[int, int] | None) -> np.ndarray:
    e_per_c, fixed_e = form or (0, 0)
    ln_speed = np.log(ships["speed_kn"])
    slopes = [np.log(ships["dwt_t"]) - e_per_c * ln_speed] + ([] if form else [ln_speed])
    regressors = sm.add_constant(np.column_stack(slopes))
    response = np.log(ships["eiv"]) - fixed_e * ln_speed
    rough = sm.OLS(response, regressors).fit()
    within = rough.resid.abs() <= 2 * np.sqrt(rough.scale)
    return np.exp(sm.OLS(response[within], regressors[within]).fit().predict(regressors) + fixed_e * ln_speed)


fleet = pd.read_csv(sys.argv[1])
fleet.to_parquet("script.parquet")
mcr_kw = fleet["mcr_kw"]
auxiliary_kw = np.where(mcr_kw < 10_000, mcr_kw / 20, mcr_kw / 40 + 250)
fleet["eiv"] = 3.1144 * (190 * 0.75 * mcr_kw + 215 * auxiliary_kw) / (fleet["dwt_t"] * fleet["speed_kn"])

judged = []
for _, ships in fleet[fleet["eiv"].notna()].groupby("ship_type"):
    for name, form in FORMS.items():
        rows = ships[["ship_id", "eiv"]].assign(baseline=name, reference=references(ships, form))
        judged.append(rows.assign(**{f"fails_{n}": rows["eiv"] > (1 - n / 10) * rows["reference"] for n in range(4)}))
verdicts = pd.concat(judged)

Path("script.duckdb").unlink(missing_ok=True)
with duckdb.connect("script.duckdb") as database:
    database.execute("CREATE TABLE verdicts AS FROM verdicts; CREATE TABLE ships AS FROM fleet")
