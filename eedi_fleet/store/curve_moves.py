"""How far each curve moved between two runs, at the ships of the newer one.

A curve can turn about its typical ship and move every real one, so its coefficients and its drawn points do not tell.
"""

_COEFFICIENTS = "o.a AS old_a, n.a AS new_a, o.c AS old_c, n.c AS new_c, o.e AS old_e, n.e AS new_e"


def design_moves(old: int, new: int, one_in: int = 1) -> str:
    """A row for each curve that moved, came or went. `one_in` takes a sample of the ships, for speed."""
    curves = f"""
        SELECT baseline, ship_type, fit_group, {_COEFFICIENTS}, o.size_cap AS old_cap, n.size_cap AS new_cap
        FROM (FROM stored.baselines WHERE run_id = {old:d}) AS o
        FULL JOIN (FROM stored.baselines WHERE run_id = {new:d}) AS n USING (baseline, ship_type, fit_group)"""
    # The drawn points reach to the smallest and the largest ship, which a sample may miss.
    places = f"""
        SELECT baseline, ship_type, c.fit_group, size, speed_kn, true AS is_ship
        FROM (FROM stored.ships WHERE run_id = {new:d} AND hash(design_no) % {one_in:d} = 0) AS s
        JOIN changed AS c USING (ship_type) WHERE c.fit_group IN ('all', s.fit_group)
        UNION ALL
        SELECT baseline, ship_type, fit_group, size, speed_kn, false FROM stored.curve_points WHERE run_id = {new:d}"""
    return _moves(curves, places, "baseline, ship_type, fit_group")


def measured_moves(old: int, new: int, one_in: int = 1) -> str:
    """The same for the fitted measured curves. IMO's CII lines are given, so they cannot move."""

    def fitted(run_id: int) -> str:
        return f"(FROM stored.measured_baselines WHERE run_id = {run_id:d} AND estimator IS NOT NULL)"

    def sample(table: str) -> str:
        return f"(FROM stored.{table} WHERE run_id = {new:d} AND hash(ship_id) % {one_in:d} = 0)"

    curves = f"""
        SELECT baseline, ship_type, year, size_unit, {_COEFFICIENTS},
            CAST(NULL AS DOUBLE) AS old_cap, CAST(NULL AS DOUBLE) AS new_cap
        FROM {fitted(old)} AS o FULL JOIN {fitted(new)} AS n USING (baseline, ship_type, year, size_unit)"""
    places = f"""
        SELECT baseline, r.ship_type, year, size_unit, size, mean_speed_kn AS speed_kn, true AS is_ship
        FROM {sample("ratings")} AS r JOIN {sample("ship_years")} USING (ship_id, year) WHERE rating IS NOT NULL
        UNION ALL
        SELECT baseline, ship_type, year, size_unit, size, speed_kn, false
        FROM (FROM stored.measured_curve_points WHERE run_id = {new:d})
        JOIN changed USING (baseline, ship_type, year)"""
    return _moves(curves, places, "baseline, ship_type, year, size_unit")


def _moves(curves: str, places: str, keys: str) -> str:
    """move_pct is the largest relative change at any place. Both moves are empty for a curve that came or went."""

    def ln_curve(run: str) -> str:
        by_speed = f"CASE WHEN {run}_e = 0 THEN 0 ELSE {run}_e * ln(speed_kn) END"
        return f"(ln({run}_a) - {run}_c * ln(least(size, coalesce({run}_cap, size))) + {by_speed})"

    differs = " OR ".join(f"old_{name} IS DISTINCT FROM new_{name}" for name in ("a", "c", "e", "cap"))
    return f"""
        WITH changed AS (FROM ({curves}) WHERE {differs}),
        moved AS (
            SELECT *, 100 * abs(exp({ln_curve("new")} - {ln_curve("old")}) - 1) AS pct
            FROM changed LEFT JOIN (FROM ({places}) WHERE size IS NOT NULL) USING ({keys})
        )
        SELECT {keys}, old_a, new_a, old_c, new_c, old_e, new_e,
            max(pct) AS move_pct, median(pct) FILTER (WHERE is_ship) AS median_move_pct
        FROM moved GROUP BY ALL HAVING coalesce(move_pct > 1e-7, old_a IS NULL OR new_a IS NULL)
        ORDER BY move_pct DESC NULLS FIRST, 1, 2, 3"""
