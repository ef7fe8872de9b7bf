SELECT * FROM stored.scaled_pairs WHERE against_current
