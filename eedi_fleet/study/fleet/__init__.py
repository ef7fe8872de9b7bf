"""The ships of one type: their sister series, and which of them a study selects."""
