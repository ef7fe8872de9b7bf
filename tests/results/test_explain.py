import polars as pl
import pytest

from eedi_fleet.results.explain import explain_ship
from eedi_fleet.store.reading import open_results
from eedi_fleet.store.workspace import Workspace
from tests.fleets import FERRY, stored

pytestmark = pytest.mark.slow

# Its EIV is 4.10, and its own phase asks for 3.98.
TANKER = {"ship_type": "tanker", "dwt_t": 100_000.0, "mcr_kw": 13_000.0, "speed_kn": 15.0}
SHIPS = [
    TANKER | {"name": "CERTIFIED", "reported_index": 3.9, "reported_kind": "EEDI"},
    TANKER | {"name": "ESTIMATED"},
    FERRY | {"name": "FERRY"},
]


@pytest.fixture(scope="module")
def explain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explain")
    ships = pl.DataFrame(SHIPS).with_columns(contract_date=FERRY["contract_date"])
    stored(folder, ships, {"default_baselines": ["imo"]})
    with open_results(Workspace(folder / "workspace")) as connection:
        yield lambda name: explain_ship(connection, 1, name)


def test_a_ship_whose_certified_eedi_passes_is_never_told_that_it_fails(explain):
    text = explain("CERTIFIED")
    assert text.splitlines()[2].startswith("EEDI: pass")
    assert f"Its certified EEDI is 3.9, against {0.9 * 1218.8 * 100_000**-0.488:.7g} required." in text
    assert "fail" not in text


def test_a_verdict_on_an_estimate_says_so(explain):
    verdict = explain("ESTIMATED").splitlines()[2]
    assert verdict.startswith("EEDI: fail")
    assert "an estimate" in verdict


def test_no_trial_is_said_to_bind_the_ship(explain):
    """A study may give IMO's line other reductions or another index, and the trial in its own phase then differs."""
    text = explain("ESTIMATED")
    assert "binds" not in text and "Its verdict is the one at the top." in text


def test_a_ferrys_corrections_are_named_and_its_unsafe_verdicts_marked(explain):
    text = explain("FERRY")
    assert f"f_cRoPax = {(5_500 / 35_000 / 0.25) ** -0.8:.7g}" in text
    [arithmetic] = [line for line in text.splitlines() if "f_jRoRo" in line]
    trials = [line for line in text.splitlines() if line.startswith("imo  ")]
    assert arithmetic.split()[-1] == trials[1].split()[2]
    assert ["unsafe" in line for line in trials] == [False, True, True, False]
    assert "unsafe" in text.splitlines()[2]
