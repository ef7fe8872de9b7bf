import math

import numpy as np
import pytest

from eedi_fleet.rules.scope import Exemption, exemption

CONVENTIONAL, ELECTRIC, UNKNOWN = (True, False), (False, True), (False, False)


@pytest.mark.parametrize(
    ("ship_type", "gross_tonnage", "propulsion", "expected"),
    [
        ("tanker", 400, CONVENTIONAL, Exemption.NONE),
        ("tanker", math.nan, UNKNOWN, Exemption.NONE),
        ("tanker", 399, CONVENTIONAL, Exemption.UNDER_400_GT),
        ("tanker", 50_000, ELECTRIC, Exemption.NON_CONVENTIONAL),
        ("lng_carrier", 90_000, ELECTRIC, Exemption.NONE),
        ("lng_carrier", 90_000, CONVENTIONAL, Exemption.NONE),
        ("cruise", 90_000, ELECTRIC, Exemption.NONE),
        ("cruise", 90_000, UNKNOWN, Exemption.NONE),
        ("cruise", 90_000, CONVENTIONAL, Exemption.CONVENTIONAL_CRUISE),
        ("other", 90_000, CONVENTIONAL, Exemption.SHIP_TYPE),
    ],
)
def test_regulation_19_for_one_ship_and_for_a_fleet(ship_type, gross_tonnage, propulsion, expected):
    assert exemption(ship_type, gross_tonnage, *propulsion) == expected
    columns = (np.full(3, value) for value in (gross_tonnage, *propulsion))
    assert exemption(ship_type, *columns).tolist() == [expected] * 3
