"""What a study file can say about the results."""
