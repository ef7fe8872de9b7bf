"""Points to a curve with its uncertainty. It knows no ship type or phase."""
