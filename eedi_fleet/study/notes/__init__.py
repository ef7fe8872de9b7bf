"""What a reader must be told about a study's results, in plain words. Each note is one line for all ship types."""
