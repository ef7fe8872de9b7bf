-- Solved on demand, because it has up to 84 rows a ship. With t = ln(speed ratio) and MCR ∝ speed^n, a ship passes where
--     ln(CO2 ratio) − (1 + e) · t + ln(index / required) ≤ 0.
-- The CO2 ratio is the lower of two pieces, ratio · exp(n · t) + fixed, one for each P_AE rule. With either, the left
-- side is convex and starts above zero, so it has roots on one side of t = 0 only, and only if its lowest point passes.
-- study/compare/loophole.py counts the same ships, and the tests hold both to the index of the changed ship.
WITH failing AS (
    SELECT
        run_id, baseline, ship_id, ship_type, phase, speed_kn, mcr_kw, minimum_power_kw, power_exponent,
        power_exponent AS n, 1 + e AS speed_power, ln(index_value / required_value) AS excess,
        coalesce(large_engine_ratio, 1 - fixed_share) AS large_ratio, fixed_share AS large_fixed,
        small_engine_ratio AS small_ratio, coalesce(small_engine_fixed_share, 0) AS small_fixed,
        ln(1 - max_speed_cut_pct / 100) AS cut_t, ln(1 + max_speed_rise_pct / 100) AS rise_t,
        ln(lowest_mcr_kw / mcr_kw) / power_exponent AS first_modelled_t,
        ln(highest_mcr_kw / mcr_kw) / power_exponent AS last_modelled_t,
        CASE
            WHEN speed_kn IS NULL OR mcr_kw IS NULL THEN 'no speed or no main engine power'
            WHEN fixed_share IS NULL THEN 'the index has terms whose change with speed is not modelled'
        END AS obstacle
    FROM ({assessments}) JOIN stored.loophole_cases USING (run_id)
    WHERE verdict = 'fail'
),
ranged AS (
    -- A run of format 1 tried no rise.
    SELECT *, greatest(cut_t, first_modelled_t) AS low_t, least(coalesce(rise_t, 0), last_modelled_t) AS high_t
    FROM failing
),
lowest AS (
    SELECT
        *,
        least(high_t, greatest(low_t, CASE WHEN n <= speed_power THEN high_t WHEN large_fixed * speed_power > 0
            THEN ln(large_fixed * speed_power / large_ratio / (n - speed_power)) / n END)) AS large_best_t,
        least(high_t, greatest(low_t, CASE WHEN n <= speed_power THEN high_t WHEN small_fixed * speed_power > 0
            THEN ln(small_fixed * speed_power / small_ratio / (n - speed_power)) / n END)) AS small_best_t
    FROM ranged
),
step_0 AS (
    SELECT
        * EXCLUDE (large_best_t, small_best_t),
        CASE WHEN obstacle IS NULL
            AND ln(large_ratio * exp(n * large_best_t) + large_fixed) - speed_power * large_best_t + excess <= 0
            THEN CAST(0 AS DOUBLE)
        END AS large_t,
        CASE WHEN obstacle IS NULL
            AND ln(small_ratio * exp(n * small_best_t) + small_fixed) - speed_power * small_best_t + excess <= 0
            THEN CAST(0 AS DOUBLE)
        END AS small_t
    FROM lowest
),
step_1 AS (WITH previous AS (SELECT * FROM step_0) {speed_loophole_step}),
step_2 AS (WITH previous AS (SELECT * FROM step_1) {speed_loophole_step}),
step_3 AS (WITH previous AS (SELECT * FROM step_2) {speed_loophole_step}),
step_4 AS (WITH previous AS (SELECT * FROM step_3) {speed_loophole_step}),
step_5 AS (WITH previous AS (SELECT * FROM step_4) {speed_loophole_step}),
step_6 AS (WITH previous AS (SELECT * FROM step_5) {speed_loophole_step}),
step_7 AS (WITH previous AS (SELECT * FROM step_6) {speed_loophole_step}),
-- unnest keeps a filter on the result from being expanded into every step above.
solved AS (
    SELECT
        *,
        unnest([greatest(CASE WHEN large_t < 0 THEN large_t END, CASE WHEN small_t < 0 THEN small_t END)]) AS slower_t,
        unnest([least(CASE WHEN large_t > 0 THEN large_t END, CASE WHEN small_t > 0 THEN small_t END)]) AS faster_t
    FROM step_7
),
changed AS (
    SELECT
        *,
        100 * (1 - exp(slower_t)) AS speed_cut_pct,
        100 * (exp(faster_t) - 1) AS speed_rise_pct,
        mcr_kw * exp(n * slower_t) AS passing_mcr_kw,
        coalesce(obstacle, CASE WHEN slower_t IS NULL AND low_t > cut_t
            THEN 'the engine would get so small that other auxiliary loads apply'
        END) AS reason
    FROM solved
)
SELECT
    *,
    CASE WHEN slower_t IS NOT NULL THEN 'passes' WHEN reason IS NULL THEN 'never' ELSE 'unknown' END AS outcome,
    speed_kn * exp(slower_t) AS passing_speed_kn,
    passing_mcr_kw < minimum_power_kw AS below_minimum_power,
    CASE
        WHEN faster_t IS NOT NULL THEN 'passes' WHEN obstacle IS NULL AND high_t = rise_t THEN 'never' ELSE 'unknown'
    END AS faster_outcome,
    speed_kn * exp(faster_t) AS faster_speed_kn,
    CASE
        WHEN speed_rise_pct < coalesce(speed_cut_pct, 1000) THEN 'faster' WHEN slower_t IS NOT NULL THEN 'slower'
    END AS direction,
    CASE WHEN speed_rise_pct < coalesce(speed_cut_pct, 1000) THEN speed_rise_pct ELSE -speed_cut_pct END
        AS speed_change_pct
FROM changed
