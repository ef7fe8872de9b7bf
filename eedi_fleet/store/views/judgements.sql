WITH judged AS (
    SELECT *, CASE WHEN grouped THEN fit_group ELSE 'all' END AS curve_group
    FROM stored.ships
    JOIN stored.patterns USING (run_id, pattern_no)
    JOIN stored.baseline_definitions USING (run_id, baseline_no)
)
SELECT
    j.*, b.e,
    CASE WHEN origin = 'imo' THEN imo_reference_value
        ELSE b.a * pow(CASE WHEN size > b.size_cap THEN b.size_cap ELSE size END, -b.c)
            * CASE WHEN b.e = 0 THEN 1 ELSE pow(speed_kn, b.e) END
    END AS reference_value,
    CASE WHEN origin = 'imo' THEN imo_early_reference_value END AS early_reference_value,
    -- The rule of study/fit/ranges.py. Unknown for a fitted curve that was stored without its range.
    origin = 'fitted' AND (
        size < b.min_size / 1.25 OR size > b.max_size * 1.25
        OR coalesce(speed_kn < b.min_speed_kn / 1.1 OR speed_kn > b.max_speed_kn * 1.1, false)
    ) AS outside_fitted_range
FROM judged AS j
LEFT JOIN stored.baselines AS b
    ON b.run_id = j.run_id AND b.baseline = j.baseline AND b.ship_type = j.ship_type AND b.fit_group = j.curve_group
