"""A curve and the rule to a pass or a fail."""
