"""The phases, and the line between a pass and a fail. Python and SQL both take them from here."""

from typing import Any

PHASES = (0, 1, 2, 3)
# The strictest phase, and the one that applies to the most ships.
LATEST_PHASE = PHASES[-1]
# IMO's ro-ro lines were raised from this phase on (MEPC.301(72)). Before it, the "early" reference holds.
FIRST_PHASE_OF_RAISED_LINES = 2

# An index may be above its limit by this share and still pass, so that rounding error fails no ship.
ROUNDING_MARGIN = 1e-12
# Burning pure carbon gives 44/12 t of CO2 for each tonne. A report of more cannot be judged.
MOST_CO2_PER_FUEL = 3.67

# What `{name}` stands for in a query.
SQL_TERMS = {
    "phases": str(list(PHASES)),
    "phase_outcomes": f"[{', '.join(f'outcome_{phase}' for phase in PHASES)}]",
    "first_phase_of_raised_lines": str(FIRST_PHASE_OF_RAISED_LINES),
    "rounding_margin": repr(ROUNDING_MARGIN),
}


def exceeds(index: Any, required: Any) -> Any:
    """Whether an index fails, for numbers or arrays. One that equals the required value complies."""
    return index > required * (1 + ROUNDING_MARGIN)
