"""The quick way through a large CSV file gives what the careful way gives."""

import subprocess
import sys

import pytest

from tests.registers.invented import imo_number, problems, rows

N_SHIPS = 10_000
HEADER = "IMO,Type,DWT,MCR,Speed,Year Built\n"
PLAIN = "".join(f"{imo_number(n)},Tanker,{50_000 + n},9000.5,14.5,2010\n" for n in range(1, N_SHIPS + 1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cells", "values", "rejected"),
    [
        ("60000,9000,14,2011", (60000, 9000, 14, 2011), []),
        ("0,,99.5,201103", (None, None, None, 2011), ["0", "99.5"]),
        ('"60,000",9 MW,NaN,', (60000, 9000, None, None), ["NaN"]),
        ("60000.5,9000,14,2011", (60000.5, 9000, 14, 2011), []),
        ("60000,9.000,14,2011", (60000, None, 14, 2011), ["9.000"]),
        ("60000,9000,14", (60000, 9000, 14, None), [None]),
    ],
)
def test_an_odd_row_far_down(read_text, cells, values, rejected):
    register = read_text(f"{HEADER}{PLAIN}1000007,Tanker,{cells}\n")
    ships = rows(register, "dwt_t", "mcr_kw", "speed_kn", "build_year")
    assert ships == [*((50_000 + n, 9000.5, 14.5, 2010) for n in range(1, N_SHIPS + 1)), values]
    found = [(row, value if field else None) for row, field, value, _ in problems(register)]
    assert found == [(N_SHIPS + 2, value) for value in rejected]


@pytest.mark.slow
def test_reading_csv_loads_no_heavy_library(tmp_path):
    (tmp_path / "a.csv").write_text(HEADER + PLAIN)
    script = (
        "import sys; from eedi_fleet.registers.read import read_register;"
        "print(read_register(['a.csv']).ships.height, {'pandas', 'pyarrow', 'fastexcel'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == f"{N_SHIPS} set()\n"
