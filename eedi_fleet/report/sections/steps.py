"""The method of this run in words, with the settings that it used."""

from collections.abc import Iterator

from eedi_fleet.report.counts import scaled_pairs
from eedi_fleet.report.sections.coverage import selections
from eedi_fleet.results.stored import StoredRun
from eedi_fleet.text import listed

_READINGS = {
    "log": "σ is that of the logarithmic residuals",
    "linear": "σ is that of the residuals of the index itself",
    "index_spread": "σ is the standard deviation of the index itself",
}


def steps(run: StoredRun) -> Iterator[str]:
    yield from _fitting(run)
    if run.assessing():
        yield from _judging(run)
    if run.rating:
        limits = run.config["measured"]
        yield (
            f"A ship-year is fitted and rated only if it covers {limits['min_distance_nm']:,.0f} to "
            f"{limits['max_distance_nm']:,.0f} miles, and for an EEOI only if its mean cargo is plausible too. "
            "Each type and year has its own curve, unless the baseline has a base year. "
            "A peer line's boundaries from A to E are the 15, 35, 65 and 85% points of "
            "index over curve; IMO's CII has published ones. A value on a boundary takes the better rating."
        )


def _fitting(run: StoredRun) -> Iterator[str]:
    fitted = [row for view in ("baselines", "measured_baselines") for row in run.rows(view) if row["n_fitted"]]
    if not fitted:
        return
    fit, uncertainty = run.config["fit"], run.config["uncertainty"]
    yield (
        f"Each fitted curve is a straight line through logarithms, for one ship type or group with at least "
        f"{fit['min_ships']} ships. Ships known to be under 400 GT stay out of a design fit."
    )
    by_median = dict.fromkeys(run.words(row["baseline"]) for row in fitted if row["estimator"] == "median")
    if by_median:
        yield f"Median regression, which needs no ship to be dropped, is used for {listed(by_median)}."
    if any(row["estimator"] != "median" for row in fitted):
        passes = fit["outlier_passes"]
        yield (
            f"A least-squares fit drops the ships more than {fit['sigma_multiple']:g}σ from the curve and is repeated, "
            f"{'once' if passes == 1 else f'up to {passes} times'}; {_READINGS[fit['outlier_reading']]}. A dropped "
            "ship is still assessed."
            if passes
            else "The least-squares fits drop no outliers."
        )
    yield (
        "Sister ships are built to one design, so intervals count a series of them as one observation. The band "
        "around a curve shows how well the curve is known, not where the ships lie."
    )
    if run.rows("comparison"):
        yield (
            f"To score a formula, the ships are split into {uncertainty['folds']} parts, with sisters kept together, "
            "and each part is predicted by a curve fitted to the others."
        )
    if resamples := uncertainty["resamples"]:
        yield (
            f"The bootstrap draws sister series {resamples:,} times, with seed {uncertainty['seed']}, and repeats "
            "the fit and its outlier filter each time."
        )


def _judging(run: StoredRun) -> Iterator[str]:
    assess = run.config["assess"]
    source = "the study's flat reduction"
    if not assess["reductions_pct"]:
        source = "the reduction that MARPOL Annex VI regulation 24 sets for its type and size"
    if assess.get("phase_3_reduction_pct") or run.config["ship_types"]:
        source += ", unless the study file sets another for its type"
    rule = f"A ship fails a phase when its index is above (1 − X/100) times the baseline. X is {source}."
    yield " ".join([rule, *selections(run)])
    if scaled_pairs(run):
        yield (
            "At equal stringency, one curve is multiplied by the single factor that makes it fail as many ships as the "
            "other, among the ships that both assess."
        )
    if run.rows("loophole_summary"):
        yield (
            "To test gaming by speed, a failing ship keeps its hull and size while its speed changes and its engine "
            "follows as a power of that speed. The baseline is not refitted; one with speed in it takes the new speed."
        )
    if run.rows("stringency"):
        yield (
            "A next phase is one flat reduction below the phase 3 baseline, at every size. Its CO₂ cut weighs each "
            "ship by index times capacity times speed."
        )
