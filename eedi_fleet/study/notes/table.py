"""All the notes of a study, as the stored table."""

from collections.abc import Iterator, Sequence

from eedi_fleet.columns.frames import TablePart
from eedi_fleet.columns.runs import NOTES
from eedi_fleet.rules.ship_types import CONTAINER_CAPACITY_SHARE
from eedi_fleet.study.compare.suspects import suspect_warnings
from eedi_fleet.study.notes.caveats import caveats
from eedi_fleet.study.notes.coverage import coverage_warnings
from eedi_fleet.study.notes.digest import Digest
from eedi_fleet.study.notes.fits import fit_warnings
from eedi_fleet.study.settings.study import IMO, StudySettings


def study_notes(digests: Sequence[Digest], settings: StudySettings) -> TablePart:
    warnings = [
        *coverage_warnings(digests, settings),
        *fit_warnings(digests),
        *_setting_warnings(digests, settings),
        *suspect_warnings([ship for digest in digests for ship in digest.suspects]),
    ]
    notes = [{"kind": "caveat", "message": message} for message in caveats(digests, settings)]
    return TablePart.of_rows(NOTES, notes + [{"kind": "warning", "message": message} for message in warnings])


def _setting_warnings(digests: Sequence[Digest], settings: StudySettings) -> Iterator[str]:
    present = set().union(*(digest.subtypes for digest in digests))
    for group, names in settings.fit.groups.items():
        if absent := [name for name in names if name.lower() not in present]:
            yield f"fit.groups.{group} lists subtypes that no ship has: {', '.join(absent)}."
    for name, baseline in settings.all_baselines.items():
        share = settings.all_indices[settings.index_of(baseline)].container_capacity_share
        if baseline.form == IMO and share != CONTAINER_CAPACITY_SHARE:
            yield f"'{name}' judges containerships at {share:.0%} of deadweight by a line that IMO fitted at 70%."
