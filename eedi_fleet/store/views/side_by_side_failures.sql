WITH own_ships AS (
    SELECT
        run_id, ship_type, phase,
        max(baseline) FILTER (WHERE side = 'current') AS current_baseline,
        max(baseline) FILTER (WHERE side = 'proposed') AS baseline,
        max(n_assessed) FILTER (WHERE side = 'current') AS current_assessed,
        max(n_failing) FILTER (WHERE side = 'current') AS current_failing,
        max(n_assessed) FILTER (WHERE side = 'proposed') AS proposed_assessed,
        max(n_failing) FILTER (WHERE side = 'proposed') AS proposed_failing
    FROM stored.phase_counts JOIN stored.baseline_definitions USING (run_id, baseline)
    WHERE side IS NOT NULL
    GROUP BY run_id, ship_type, phase
),
-- A run of format 1 counted each side on its own ships, and goes on showing that. Otherwise no pair means no ships.
counted AS (
    SELECT *, CASE WHEN run_id IN (SELECT run_id FROM stored.compliance) THEN 0 END AS no_ships
    FROM own_ships LEFT JOIN stored.scaled_pairs USING (run_id, ship_type, phase, current_baseline, baseline)
)
SELECT
    run_id, ship_type, phase,
    coalesce(n_common, no_ships, current_assessed) AS current_n_assessed,
    coalesce(n_failing_current, no_ships, current_failing) AS current_n_failing,
    coalesce(n_common, no_ships, proposed_assessed) AS proposed_n_assessed,
    coalesce(n_failing_unscaled, no_ships, proposed_failing) AS proposed_n_failing,
    current_assessed - coalesce(n_common, no_ships) AS current_left_out,
    proposed_assessed - coalesce(n_common, no_ships) AS proposed_left_out
FROM counted
