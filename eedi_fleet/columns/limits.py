"""What measured figures cannot show, each sentence once, with the results that it must stand beside."""

from typing import NamedTuple

MRV_CREDIT = "Measured figures: European Maritime Safety Agency, THETIS-MRV, Regulation (EU) 2015/757."


class Limit(NamedTuple):
    sentence: str
    # Names of views and built-in baselines. "eeoi", "aer" and "speed" stand for every baseline fitted on those.
    results: tuple[str, ...]
    # Whether it holds only for figures from an EU MRV file.
    mrv_only: bool = False


LIMITS = {
    "eu_voyages": Limit(
        "EU MRV covers only voyages to, from and within the EU, so it may hold just part of a ship's year.",
        ("ship_years", "cii", "cii_projection", "aer", "profile_against_aer"),
        mrv_only=True,
    ),
    "cii_estimate": Limit(
        "This CII is an estimate, with none of IMO's corrections, and no ship had an official rating before 2023.",
        ("cii", "cii_projection"),
    ),
    "stated_type": Limit(
        "A CII rating follows the type that the ship reported for that year. Some car carriers report as ro-ro ships, "
        "and so get a much laxer line.",
        ("cii",),
        mrv_only=True,
    ),
    "cargo_is_not_deadweight": Limit(
        "Mean cargo is not deadweight: it may be a fifth of the deadweight or four fifths. Do not infer a ship's size "
        "from it, or set it against IMO's lines.",
        ("ship_years", "eeoi"),
    ),
    "peer_benchmark": Limit(
        "An EEOI line is a benchmark among peers, and no regulation uses it. An emptier ship gets a laxer line, and "
        "the close fit (R²) proves little, since the EEOI is itself divided by cargo.",
        ("eeoi",),
    ),
    "rank_only": Limit(
        "A fitted AER line ranks the ships of this run among themselves, so about 15% are rated E however well they "
        "do. It is not IMO's CII.",
        ("aer",),
    ),
    "equal_cargo": Limit(
        "At equal mean cargo, a ship with a better design index tends to have a worse EEOI, because it is a larger "
        "ship sailing emptier. Only with deadweight can design be set against service at equal size.",
        ("measured_over_stated",),
    ),
    "mean_speed": Limit(
        "Weather, waiting and ballast all move a ship's mean speed, so its fitted exponent is often near zero or "
        "negative. It does not test a formula that uses the design speed.",
        ("speed",),
    ),
    "time_at_sea": Limit(
        "EU MRV redefined time at sea in 2020, which makes the same ships seem faster. Speeds from before that year "
        "cannot be compared with later ones.",
        ("ship_years", "year_changes", "speed"),
        mrv_only=True,
    ),
    "changed_method": Limit(
        "A ship that states an EIV in one year and an EEDI or EEXI later has changed its method of calculation, and "
        "not always its machinery.",
        ("year_changes", "eedi_against_eiv"),
    ),
    "held_constant": Limit(
        "The projection holds each ship at its latest figure while the limit tightens. It is not a forecast.",
        ("cii_projection",),
    ),
    "assumed_profile": Limit(
        "The operating-profile index assumes one pattern of speeds and port time for every ship, so a gap may come "
        "from the trade and not from the design.",
        ("profile_against_aer",),
    ),
}


def limits_of(*results: str, has_mrv: bool = True) -> dict[str, str]:
    """The sentences that limit any of these results, by their names."""
    return {
        name: limit.sentence
        for name, limit in LIMITS.items()
        if set(results) & set(limit.results) and (has_mrv or not limit.mrv_only)
    }


def with_limits(meaning: str, *results: str) -> str:
    """A view's comment: what it holds, then what it cannot show."""
    return " ".join([meaning, *limits_of(*results).values()])
