-- Each pass or fail of each pattern of outcomes, to set beside a ship's verdict under another baseline.
WITH by_phase AS (
    SELECT
        run_id, pattern_no, baseline_no,
        unnest([0, 1, 2, 3]) AS phase, unnest([outcome_0, outcome_1, outcome_2, outcome_3]) AS outcome
    FROM stored.patterns
)
SELECT run_id, pattern_no, phase, baseline AS other_baseline, verdict AS other_verdict
FROM by_phase JOIN stored.outcomes USING (run_id, outcome) JOIN stored.baseline_definitions USING (run_id, baseline_no)
WHERE verdict IN ('pass', 'fail')
