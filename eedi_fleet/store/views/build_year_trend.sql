-- A run of format 1 stored no trend, so its rows are worked out here.
WITH unstored AS (SELECT run_id FROM stored.loophole_cases WHERE max_speed_rise_pct IS NULL),
gaps AS (
    SELECT run_id, baseline, ship_type, build_year, 100 * (index_value / reference_value - 1) AS gap_pct
    FROM ({assessments})
    WHERE phase = 3 AND verdict IN ('pass', 'fail') AND build_year IS NOT NULL
        AND run_id IN (SELECT run_id FROM unstored)
)
SELECT * FROM stored.build_years
UNION ALL BY NAME
SELECT
    run_id, baseline, ship_type, build_year,
    count(*) AS n_ships,
    median(gap_pct) AS median_gap_pct,
    quantile_cont(gap_pct, 0.25) AS lower_quartile_gap_pct,
    quantile_cont(gap_pct, 0.75) AS upper_quartile_gap_pct,
    -median(gap_pct) AS median_margin_pct,
    -quantile_cont(gap_pct, 0.2) AS best_20_margin_pct,
    -quantile_cont(gap_pct, 0.1) AS best_10_margin_pct
FROM gaps
GROUP BY run_id, baseline, ship_type, build_year
