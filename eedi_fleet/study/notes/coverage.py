"""Warnings that few ships or none could be assessed, with what would mend that."""

from collections import Counter
from collections.abc import Iterator, Sequence

from eedi_fleet.columns.names import baseline_words
from eedi_fleet.study.fleet.outcomes import VERDICTS, Outcome
from eedi_fleet.study.notes.digest import Digest
from eedi_fleet.study.notes.wording import MOST_NAMED
from eedi_fleet.study.settings.study import StudySettings
from eedi_fleet.text import counted, listed

_FEW_ASSESSED_SHARE = 0.5
_NO_FAULT_OF_THE_SHIP = (Outcome.NO_CURVE, Outcome.NO_PROFILE, Outcome.NOT_COMPARABLE)

_MAP_COLUMNS = "Run `eedi-fleet inspect FILE` to see how the columns were read, or join a register that has them."
_REMEDIES = {
    Outcome.NO_CURVE: "The view missing_curves says why. Widen the [fit] window or lower fit.min_ships.",
    Outcome.NO_REPORTED_INDEX: "Use `--index eiv`, or join a file that reports an index, such as EU MRV.",
    Outcome.NO_CONSUMPTION: "Use `--index eiv`, or add the columns sfc_me_g_kwh, sfc_ae_g_kwh and fuel.",
    Outcome.REPORTED_EEXI: "Query the view eexi.",
    Outcome.REPORTED_KIND_LEFT_OUT: "Widen reported_kinds in the study file.",
    Outcome.TYPE_NOT_COVERED: "Map the type names under [input], or define your own under [ship_types].",
    **dict.fromkeys(
        (Outcome.LEFT_OUT, Outcome.OUTSIDE_WINDOW, Outcome.NO_DELIVERY_DATE), "Widen [assess] in the study file."
    ),
    **dict.fromkeys((Outcome.NO_REQUIREMENT, Outcome.UNDER_400_GT), "Check the unit of the sizes."),
    **dict.fromkeys((Outcome.NOT_COMPARABLE, Outcome.NO_PROFILE), "Use another index, or a fitted baseline."),
    **dict.fromkeys((Outcome.NON_CONVENTIONAL, Outcome.CONVENTIONAL_CRUISE), "Check the column of propulsion."),
}


def coverage_warnings(digests: Sequence[Digest], settings: StudySettings) -> Iterator[str]:
    totals: dict[str, Counter[Outcome]] = {
        name: sum((digest.outcomes[name] for digest in digests), Counter()) for name in settings.all_baselines
    }
    if not any(digest.any_assessed for digest in digests):
        yield _why_nothing(digests, next(iter(totals.values())), settings)
        return
    if idle := [name for name, outcomes in totals.items() if not _n_assessed(outcomes)]:
        labels = [baseline_words(name, settings.all_baselines[name].label) for name in idle]
        commonest = _commonest(totals[idle[0]])
        is_fit = commonest == Outcome.NO_CURVE and settings.all_baselines[idle[0]].fitted_form
        need = f"a fit needs {settings.fit.min_ships} ships of one type, of different sizes and speeds"
        reason = need if is_fit else VERDICTS[commonest][1]
        yield (
            f"No ship could be assessed under {listed(labels, MOST_NAMED)}: {reason}. "
            "See the views missing_curves and assessments."
        )
    best = max(totals.values(), key=_n_assessed)
    lacking = (code for code in best if VERDICTS[code][0] == "not_assessed" and code not in _NO_FAULT_OF_THE_SHIP)
    in_scope = _n_assessed(best) + sum(best[code] for code in lacking)
    if _n_assessed(best) < _FEW_ASSESSED_SHARE * in_scope:
        yield (
            f"Only {_n_assessed(best):,} of the {in_scope:,} ships that may be in scope have the data to be assessed. "
            "Gaps bias the counts: see the view completeness."
        )


def _why_nothing(digests: Sequence[Digest], outcomes: Counter[Outcome], settings: StudySettings) -> str:
    if not any(digest.has_particulars for digest in digests):
        return (
            "No ship could be assessed against the EEDI, which needs deadweight, power and speed. "
            "Name a register beside it in `run`, or use `inbox --together`."
        )
    commonest = _commonest(outcomes)
    reason = f"for {counted(outcomes[commonest])}: {VERDICTS[commonest][1]}"
    why = f"No ship could be assessed against the EEDI. The commonest reason, {reason}."
    n_stating = sum(digest.n_stating_an_index for digest in digests)
    if (
        settings.index != "reported"
        and n_stating
        and commonest in (Outcome.NO_POWER, Outcome.NO_SPEED, Outcome.NO_SIZE)
    ):
        return f"{why} Where a ship has a deadweight, `--index reported` uses the index that it states."
    return f"{why} {_REMEDIES.get(commonest, _MAP_COLUMNS)}"


def _n_assessed(outcomes: Counter[Outcome]) -> int:
    return outcomes[Outcome.PASS] + outcomes[Outcome.FAIL]


def _commonest(outcomes: Counter[Outcome]) -> Outcome:
    """Ships that the rule leaves out are no fault of the data, so they are named only if nothing else is wrong."""
    return max(outcomes, key=lambda code: (VERDICTS[code][0] == "not_assessed", outcomes[code], code))
