WITH counted AS (
    SELECT
        run_id, baseline, ship_type, phase, power_exponent,
        count(*) AS n_failing,
        count(*) FILTER (WHERE outcome = 'passes') AS n_pass_by_slowing,
        count(*) FILTER (WHERE outcome = 'never') AS n_never,
        count(*) FILTER (WHERE outcome = 'unknown') AS n_unknown,
        count(*) FILTER (WHERE below_minimum_power) AS n_below_minimum_power,
        count(*) FILTER (WHERE below_minimum_power AND mcr_kw < minimum_power_kw) AS n_already_below,
        median(speed_cut_pct) AS median_speed_cut_pct,
        count(below_minimum_power) AS n_with_minimum_power,
        100 * avg(CAST(below_minimum_power AS INTEGER)) AS below_minimum_power_pct,
        count(speed_rise_pct) AS n_faster,
        median(speed_rise_pct) AS median_speed_rise_pct,
        count(speed_change_pct) AS n_either
    FROM history.speed_loophole
    GROUP BY run_id, baseline, ship_type, phase, power_exponent
)
SELECT
    *,
    CASE WHEN max_speed_rise_pct IS NOT NULL THEN n_faster END AS n_pass_by_speeding_up,
    CASE WHEN max_speed_rise_pct IS NOT NULL THEN n_either END AS n_pass_either_way
FROM counted JOIN stored.loophole_cases USING (run_id, power_exponent)
