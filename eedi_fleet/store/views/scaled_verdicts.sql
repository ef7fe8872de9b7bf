-- The ships behind each row of stored.scaled_pairs. The margin for rounding is that of every verdict.
WITH by_phase AS (
    SELECT
        run_id, pattern_no, baseline_no,
        unnest([0, 1, 2, 3]) AS phase, unnest([outcome_0, outcome_1, outcome_2, outcome_3]) AS outcome
    FROM stored.patterns
),
current_verdicts AS (
    SELECT run_id, pattern_no, phase, baseline AS current_baseline, verdict = 'fail' AS fails_current
    FROM by_phase JOIN stored.outcomes USING (run_id, outcome) JOIN stored.baseline_definitions USING (run_id, baseline_no)
    WHERE verdict IN ('pass', 'fail')
)
SELECT
    *,
    scale * required_value AS scaled_required_value,
    CASE WHEN fails_current THEN 'newly_passing' ELSE 'newly_failing' END AS change
FROM ({assessments})
JOIN stored.scaled_pairs USING (run_id, baseline, ship_type, phase)
JOIN current_verdicts USING (run_id, pattern_no, phase, current_baseline)
WHERE verdict IN ('pass', 'fail') AND fails_current <> (index_value > scale * required_value * (1 + 1e-12))
