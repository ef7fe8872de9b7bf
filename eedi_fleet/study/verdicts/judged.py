"""One ship type, with every baseline found and every verdict given."""

from dataclasses import dataclass

from eedi_fleet.study.fleet.ships import Fleet
from eedi_fleet.study.indices.compute import Index
from eedi_fleet.study.verdicts.baselines import AppliedBaseline
from eedi_fleet.study.verdicts.eexi import EexiVerdicts
from eedi_fleet.study.verdicts.own_phase import OwnPhases
from eedi_fleet.study.verdicts.requirements import Requirements


@dataclass(frozen=True)
class JudgedFleet:
    fleet: Fleet
    indices: dict[str, Index]
    requirements: Requirements
    baselines: list[AppliedBaseline]
    own_phases: OwnPhases
    eexi: EexiVerdicts
