"""Fields whose column depends on which other fields the header has."""

import re

from eedi_fleet.registers.headings.header import Match
from eedi_fleet.registers.options import FileSettings
from eedi_fleet.registers.vocabulary import spelling_key
from eedi_fleet.registers.vocabulary.fields import FIGURES, INDEX_OF_KIND, PER_ENGINE, YEAR


def settle_build_year(matches: dict[str, Match], headings: list[str], settings: FileSettings) -> None:
    """`Built` is the delivery, unless another column is. Then it is the build year."""
    year, delivery = matches.get("build_year"), matches.get("delivery_date")
    if year and delivery and year.position == delivery.position:
        del matches["build_year"]
    elif delivery and not year and "build_year" not in settings.columns:
        built = [at for at in delivery.passed_over if re.search("buil[dt]", headings[at].casefold())]
        if built:
            matches["build_year"] = Match(built[0], headings[built[0]], None, False, (), ())


def drop_needless_count(matches: dict[str, Match]) -> None:
    """The number of engines matters only to a power that is, or may be, one engine's."""
    power = matches.get("mcr_kw")
    is_whole = (
        power is None or power.mapped or power.heading == "mcr_kw" or re.search("(?i)total|all engines", power.heading)
    )
    if "engine_count" in matches and not matches["engine_count"].mapped and PER_ENGINE not in matches and is_whole:
        del matches["engine_count"]


def drop_surplus_indices(matches: dict[str, Match], settings: FileSettings) -> None:
    """Beside a `reported_index` that is named as such, a column like `eiv` is our own result, or unwanted."""
    main = matches.get("reported_index")
    is_named = "reported_index" in settings.columns or (main and main.heading == "reported_index")
    for name in set(INDEX_OF_KIND.values()) & set(matches):
        match = matches[name]
        if (main and main.position == match.position) or (is_named and not match.mapped and match.heading != name):
            del matches[name]


def settle_reporting_year(matches: dict[str, Match], headings: list[str], settings: FileSettings) -> tuple[str, ...]:
    """Yearly figures are read only beside a reporting year. A bare `Year` is one only if another is the build year."""
    figures = [name for name in FIGURES if name in matches]
    totals = [f"'{matches[name].heading}'" for name in ("co2_t", "fuel_t", "distance_nm") if name in matches]
    year = matches.get(YEAR)
    # A year that dates no figure only says when the list was made, and a bare `Period` may be a charter's.
    has_emissions = {"co2_t", "fuel_t"} & set(figures) or (totals and len(figures) > 1)
    has_use = (
        has_emissions if year and spelling_key(year.heading) == "period" else figures or "reported_index" in matches
    )
    if year and not year.mapped and not has_use:
        del matches[YEAR]
    elif year:
        return ()
    bare = next((at for at, heading in enumerate(headings) if spelling_key(heading) == "year"), None)
    is_free = all(match.position != bare for match in matches.values()) and YEAR not in settings.columns
    if totals and bare is not None and is_free:
        matches[YEAR] = Match(bare, headings[bare], None, False, (), ())
        return (f"'{headings[bare]}' is taken for {YEAR}. Confirm or change it under [input.columns].",)
    for name in figures:
        del matches[name]
    if not totals or YEAR in settings.columns:
        return ()
    remedy = (
        "Add a column reporting_year"
        if bare is None
        else f"If '{headings[bare]}' is that year, set {YEAR} = \"{headings[bare]}\" under [input.columns]"
    )
    return (f"the yearly figures in {', '.join(totals)} are not used, since no column gives their year. {remedy}.",)
