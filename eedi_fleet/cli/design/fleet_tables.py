"""`design eedi --workspace`: the ship's own result, and then its standing in a stored run."""

from dataclasses import dataclass
from pathlib import Path

from eedi_fleet.cli.design.index_tables import number, show_eedi
from eedi_fleet.cli.output import say, show_table
from eedi_fleet.cli.results import stored_run
from eedi_fleet.columns.keys import WHOLE_TYPE
from eedi_fleet.columns.names import type_words
from eedi_fleet.design.analyses.eedi import EediResult
from eedi_fleet.design.file import ShipFile
from eedi_fleet.design.index.compliance import FAIL, PASS
from eedi_fleet.design.particulars import size_key
from eedi_fleet.design.remarks import Remarks
from eedi_fleet.results.standing import EEDI, EIV, PROFILE, AgainstCurve, AmongPeers, Standing, standing_of
from eedi_fleet.study.settings.indices import KEYS_OF_KIND
from eedi_fleet.text import share

_MEASURE_WORDS = {EIV: "EIV", EEDI: "attained EEDI", PROFILE: "operating-profile index"}
_FEW_PEERS = 10


@dataclass(frozen=True)
class EediInFleet(EediResult):
    fleet: Standing


def in_fleet(file: ShipFile, result: EediResult, workspace: Path, run: int | None, remarks: Remarks) -> EediInFleet:
    with stored_run(workspace, run) as (connection, run_id):
        return EediInFleet(**vars(result), fleet=standing_of(file, result, connection, run_id, remarks))


def show_in_fleet(file: ShipFile, result: EediInFleet) -> None:
    show_eedi(file, result)
    standing, unit = result.fleet, "t" if size_key(file) == "dwt_t" else "GT"
    synthetic = " SYNTHETIC: its ships are invented." if standing.synthetic else ""
    say(f"Against run {standing.run_id}, {standing.title}.{synthetic}\n")
    if standing.baselines:
        headings = ["Baseline", "Index", "This ship", "Curve", "Phases passed", "Phases failed", "Remarks"]
        show_table(headings, [_curve_row(curve, unit) for curve in standing.baselines], left=len(headings))
    for peers in standing.peers:
        say(_peer_sentence(peers, type_words(file.ship.ship_type), unit) + "\n")


def _index_words(measure: str, index_name: str) -> str:
    """A study can have several indices of one kind, each with its own constants."""
    return _MEASURE_WORDS[measure] + ("" if index_name in KEYS_OF_KIND else f" ({index_name})")


def _curve_row(curve: AgainstCurve, unit: str) -> tuple[str, ...]:
    def phases(verdict: str) -> str:
        listed = " ".join(str(each.phase) for each in curve.phases if each.verdict == verdict)
        return listed or ("none" if any(each.verdict in (PASS, FAIL) for each in curve.phases) else "–")

    remarks = {
        f"not compared: {curve.reason}": curve.reason,
        f"outside the fitted sizes, {number(curve.min_size, 0)} to {number(curve.max_size, 0)} {unit}": (
            curve.outside_fitted_sizes
        ),
        "outside the fitted speeds": curve.outside_fitted_speeds,
    }
    return (
        curve.label if curve.fit_group == WHOLE_TYPE else f"{curve.label}, {curve.fit_group}",
        _index_words(curve.measure, curve.index_name) if curve.measure else "–",
        number(curve.index_value, 3),
        number(curve.reference_value, 3),
        phases(PASS),
        phases(FAIL),
        "; ".join(text for text, applies in remarks.items() if applies),
    )


def _peer_sentence(peers: AmongPeers, ships: str, unit: str) -> str:
    measure = _index_words(peers.measure, peers.index_name)
    group = f"{ships} of {peers.min_size:,.0f} to {peers.max_size:,.0f} {unit}"
    if not peers.n_peers:
        return f"Peers: the run has no {group} with an {measure}."
    few = " So few peers say little." if peers.n_peers < _FEW_PEERS else ""
    return (
        f"Peers: this ship's {measure} is {peers.index_value:.3f}. Of {peers.n_peers:,} {group}, {peers.n_lower:,} "
        f"({share(peers.n_lower, peers.n_peers)}) do better for their size. Their median at its size is "
        f"{peers.median:.3f}.{few}"
    )
