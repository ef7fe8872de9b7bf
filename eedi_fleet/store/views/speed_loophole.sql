-- Solved on demand, because it has up to 84 rows a ship. With t = ln(speed ratio) and MCR ∝ speed^n, a ship passes where
--     ln(CO2 ratio) − (1 + e) · t ≤ ln(required / index).
-- The CO2 ratio is the lower of two pieces, one for each P_AE rule:
--     (1 − fixed_share) · exp(n · t) + fixed_share      solved by Newton's method
--     small_engine_ratio · exp(n · t)                   solved directly
WITH start AS (
    SELECT
        run_id, baseline, ship_id, ship_type, phase, speed_kn, mcr_kw, minimum_power_kw,
        power_exponent, small_engine_ratio, fixed_share,
        1 + e AS speed_power,
        ln(required_value / index_value) AS ln_target,
        ln(1 - max_speed_cut_pct / 100) AS lowest_t,
        CAST(0 AS DOUBLE) AS t
    FROM ({assessments}) JOIN stored.loophole_cases USING (run_id)
    WHERE verdict = 'fail'
),
step_1 AS (WITH previous AS (SELECT * FROM start) {speed_loophole_step}),
step_2 AS (WITH previous AS (SELECT * FROM step_1) {speed_loophole_step}),
step_3 AS (WITH previous AS (SELECT * FROM step_2) {speed_loophole_step}),
step_4 AS (WITH previous AS (SELECT * FROM step_3) {speed_loophole_step}),
step_5 AS (WITH previous AS (SELECT * FROM step_4) {speed_loophole_step}),
step_6 AS (WITH previous AS (SELECT * FROM step_5) {speed_loophole_step}),
step_7 AS (WITH previous AS (SELECT * FROM step_6) {speed_loophole_step}),
pieces AS (
    SELECT
        *,
        CASE WHEN ln((1 - fixed_share) * exp(power_exponent * t) + fixed_share) - speed_power * t - ln_target < 1e-7
            THEN t
        END AS large_engine_t,
        CASE WHEN power_exponent > speed_power
            THEN (ln_target - ln(small_engine_ratio)) / (power_exponent - speed_power)
        END AS small_engine_t,
        CASE
            WHEN speed_kn IS NULL OR mcr_kw IS NULL THEN 'no speed or no main engine power'
            WHEN fixed_share IS NULL THEN 'the index has terms whose change with speed is not modelled'
        END AS reason
    FROM step_7
),
-- unnest keeps a filter on the result from being expanded into every step above.
solved AS (SELECT *, unnest([greatest(large_engine_t, small_engine_t)]) AS best_t FROM pieces),
slowed AS (SELECT *, CASE WHEN reason IS NULL AND best_t >= lowest_t THEN exp(best_t) END AS speed_ratio FROM solved)
SELECT
    *,
    CASE WHEN reason IS NOT NULL THEN 'unknown' WHEN speed_ratio IS NULL THEN 'never' ELSE 'passes' END AS outcome,
    speed_kn * speed_ratio AS passing_speed_kn,
    100 * (1 - speed_ratio) AS speed_cut_pct,
    mcr_kw * pow(speed_ratio, power_exponent) AS passing_mcr_kw,
    mcr_kw * pow(speed_ratio, power_exponent) < minimum_power_kw AS below_minimum_power
FROM slowed
