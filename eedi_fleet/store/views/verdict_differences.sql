SELECT * FROM ({assessments}) JOIN ({pattern_verdicts}) USING (run_id, pattern_no, phase)
WHERE verdict IN ('pass', 'fail') AND verdict <> other_verdict
