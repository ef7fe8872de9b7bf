"""Each ship's index."""
