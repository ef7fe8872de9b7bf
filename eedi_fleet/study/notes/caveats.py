"""How to read the results, even when nothing is wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence

from eedi_fleet.columns.names import type_words
from eedi_fleet.study.notes.digest import Digest
from eedi_fleet.study.settings.study import StudySettings

_OF_INDEX = {
    "eiv": "The EIV is an estimate from deadweight, power and speed at a fixed fuel consumption, and overstates a "
    "modern ship. Counts from it are a screening, not a legal finding.",
    "attained": "The attained index has only the correction factors that a register's columns give. Counts from it "
    "are a screening, not a legal finding.",
    "reported": "Reported indices are as the register states them, unverified. Where they are EIVs they are estimates, "
    "and counts from them are a screening, not a legal finding.",
    "profile": "The operating-profile index is an estimate from an assumed profile, and no regulation uses it. Counts "
    "from it are a screening, not a legal finding.",
}
_SPEED_ERROR = "Random error in the register's speeds makes a fitted curve allow too little for speed."


def caveats(digests: Sequence[Digest], settings: StudySettings) -> Iterator[str]:
    if any(digest.n_synthetic for digest in digests):
        every = all(digest.n_synthetic == digest.n_ships for digest in digests)
        invented = "every ship is invented" if every else "some ships are invented (see ships.synthetic)"
        yield f"Synthetic data: {invented}. This is no real fleet."
    if not any(digest.has_particulars for digest in digests):
        return
    with_values = set().union(*(digest.indices_with_values for digest in digests))
    yield from dict.fromkeys(
        _OF_INDEX[index.kind] for name, index in settings.used_indices.items() if name in with_values
    )
    yield from _mixtures(digests)
    if any(digest.fits_speed_exponent for digest in digests):
        yield _SPEED_ERROR
    if settings.assess.reductions_pct:
        flat = ", ".join(f"{value:g}%" for value in settings.assess.reductions_pct)
        yield f"Phases 0 to 3 use flat reductions of {flat} at every size, not the regulation's table."
    if chosen := settings.assess.phase_3_reduction_pct:
        listed = ", ".join(f"{value:g}% for {type_words(ship_type)}" for ship_type, value in chosen.items())
        yield f"Phase 3 uses the study file's reductions, not the regulation's: {listed}."


def _mixtures(digests: Sequence[Digest]) -> Iterator[str]:
    warned_of = {fit.index_name for digest in digests for fit in digest.mixed_fits}
    for name in sorted(digests[0].reported_kinds.keys() - warned_of):
        kinds: Counter[str] = sum((digest.reported_kinds[name] for digest in digests), Counter())
        if len(kinds) > 1:
            mixture = ", ".join(f"{count:,} {kind}" for kind, count in sorted(kinds.items()))
            yield f"The index '{name}' mixes kinds: {mixture}. Set indices.{name}.reported_kinds to use one."
