SELECT * FROM ({scaled_verdicts}) WHERE against_current
