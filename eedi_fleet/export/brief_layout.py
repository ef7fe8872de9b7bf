"""The sheets of the brief workbook: which view each shows, under what headings and with how many decimals."""

from typing import NamedTuple

from eedi_fleet.results.explain_verdict import UNSAFE_FOR_A_FERRY
from eedi_fleet.store.connection import quoted

# Excel's number formats. "_W" leaves a gap as wide as a W, which keeps a number clear of the text in the next cell.
_PLAIN = "0_W"
_WHOLE = "#,##0_W"
_TENTHS = "#,##0.0_W"
_HUNDREDTHS = "#,##0.00_W"
_THOUSANDTHS = "#,##0.000_W"


class Field(NamedTuple):
    heading: str
    column: str
    number_format: str | None = None
    # What to show, if it is not simply the view's column of that name.
    sql: str | None = None


class BriefSheet(NamedTuple):
    name: str
    content: str
    view: str
    fields: tuple[Field, ...]
    # Both are SQL. Every sheet but that of the ships is first put in the study's order of types and baselines.
    order_by: str
    where: str = "true"


_TYPE = Field("Ship type", "ship_type")
_BASELINE = Field("Baseline", "baseline")
_YEAR = Field("Year", "year", _PLAIN)
_DOUBTS = f"""
    CASE WHEN reason IS NULL THEN nullif(concat_ws('; ',
        CASE WHEN own_phase_is_lower_bound OR own_phase_is_upper_bound THEN 'its dates allow another phase' END,
        CASE WHEN turned_by_ropax_power THEN {quoted(UNSAFE_FOR_A_FERRY)} END
    ), '') END"""


def _interval_end(heading: str, column: str) -> Field:
    """As in the findings, an interval from resampling stands in for the quicker one."""
    same_count = " AND ".join(f"{key} = shown.{key}" for key in ("run_id", "baseline", "ship_type", "phase"))
    resampled = f"(SELECT {column} FROM history.failure_intervals WHERE {same_count})"
    return Field(heading, column, _WHOLE, sql=f"coalesce({resampled}, {column})")


SHIPS = BriefSheet(
    "ships",
    "Each ship against IMO's line in the phase that binds it, its EEXI, and its latest ratings from A (best) to E. "
    "Indices are in g CO2/(t·nm). A verdict on an estimated index is a screening, not a legal finding.",
    "ship_results",
    (
        Field("Name", "name"),
        Field("Ship ID", "ship_id"),
        _TYPE,
        Field("Size (dwt or GT)", "size", _WHOLE),
        Field("Built", "build_year", _PLAIN),
        Field("Phase", "own_phase", _PLAIN),
        Field("Index", "index_value", _HUNDREDTHS),
        Field("Index is", "index_basis"),
        Field("Required", "required_value", _HUNDREDTHS),
        Field("Margin (%)", "margin_pct", _TENTHS),
        Field("Verdict", "verdict"),
        Field("Doubts about the verdict", "doubts", sql=_DOUBTS),
        Field("EEXI", "eexi", _HUNDREDTHS),
        Field("EEXI is", "eexi_basis"),
        Field("Required EEXI", "required_eexi", _HUNDREDTHS),
        Field("EEXI verdict", "eexi_verdict"),
        Field("CII rating", "cii_rating"),
        Field("CII year", "cii_year", _PLAIN),
        Field("Peer rating", "peer_rating"),
        Field("Peer year", "peer_year", _PLAIN),
        Field("Why there is no pass or fail", "reason"),
        Field("File", "source_file"),
    ),
    order_by="source_n_ships, name, ship_id",
)

_CURVE = (
    Field("a", "a", _THOUSANDTHS),
    Field("c", "c", _THOUSANDTHS),
    Field("c from", "c_low", _THOUSANDTHS),
    Field("c to", "c_high", _THOUSANDTHS),
    Field("e", "e", _THOUSANDTHS),
    Field("e from", "e_low", _THOUSANDTHS),
    Field("e to", "e_high", _THOUSANDTHS),
)
_UNROUNDED_E = (
    Field("Corrected e", "e_unrounded", _THOUSANDTHS),
    Field("Corrected e from", "e_unrounded_low", _THOUSANDTHS),
    Field("Corrected e to", "e_unrounded_high", _THOUSANDTHS),
)
_SIZE_CAP = Field("Size cap", "size_cap", _WHOLE)
_FIT = (Field("Ships fitted", "n_fitted", _WHOLE), Field("Outliers", "n_outliers", _WHOLE), Field("Note", "note"))
_CURVE_FORM = "index = a · size^−c · speed^e. 'From' and 'to' are the ends of a confidence interval."

_TABLES = (
    BriefSheet(
        "curves",
        f"The curves for designs: {_CURVE_FORM} A corrected e allows for speeds that were rounded. "
        "A size above the cap counts as the cap.",
        "baselines",
        (_TYPE, _BASELINE, Field("Group", "fit_group"), *_CURVE, *_UNROUNDED_E, _SIZE_CAP, *_FIT),
        order_by="fit_group",
    ),
    BriefSheet(
        "counts",
        "The ships that would fail each phase, on each baseline's index, if that phase bound them all.",
        "phase_counts",
        (
            _TYPE,
            _BASELINE,
            Field("Phase", "phase", _PLAIN),
            Field("Assessed", "n_assessed", _WHOLE),
            Field("Failing", "n_failing", _WHOLE),
            _interval_end("Failing from", "n_failing_low"),
            _interval_end("Failing to", "n_failing_high"),
            Field("No requirement", "n_not_applicable", _WHOLE),
            Field("Lacking data", "n_not_assessed", _WHOLE),
        ),
        order_by="phase",
        where="EXISTS (FROM history.phase_counts AS other WHERE other.run_id = shown.run_id AND n_assessed > 0)",
    ),
    BriefSheet(
        "emissions",
        "The CO2 that the ships reported, for all of them and for those that report in every year. Figures of "
        "different scopes must not be added or compared.",
        "fleet_years",
        (
            _TYPE,
            Field("Scope", "scope"),
            _YEAR,
            Field("Ships", "n_ships", _WHOLE),
            Field("CO2 (t)", "co2_t", _WHOLE),
            Field("Ships in every year", "n_ships_throughout", _WHOLE),
            Field("Their CO2 (t)", "co2_throughout_t", _WHOLE),
        ),
        order_by="scope, year",
    ),
    BriefSheet(
        "service_curves",
        f"The curves for ships in service: {_CURVE_FORM}",
        "measured_baselines",
        (_TYPE, _BASELINE, _YEAR, Field("Size in", "size_unit"), *_CURVE, *_FIT),
        order_by="year",
    ),
    BriefSheet(
        "ratings",
        "The ships with each letter. A curve that is refitted each year gives the same shares every year, so its "
        "counts cannot show a change.",
        "rating_counts",
        (
            _TYPE,
            _BASELINE,
            _YEAR,
            *(Field(letter.upper(), f"n_{letter}", _WHOLE) for letter in "abcde"),
            Field("Not rated", "n_not_rated", _WHOLE),
            Field("Commonest reason", "main_reason"),
        ),
        order_by="year",
    ),
)

SHEETS = (SHIPS, *_TABLES)
