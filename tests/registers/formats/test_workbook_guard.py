"""Whatever a workbook's reader does, the program that asked for it lives on."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from eedi_fleet.errors import InputError
from eedi_fleet.registers.formats.workbook.guard import Allowance, ReaderFailed, guarded
from tests.registers.invented import SHIPS, TABLE, imo_number, read, rows, write


@pytest.mark.slow
@pytest.mark.parametrize(
    ("call", "words"),
    [
        ((eval, "[b'x' * 10**6 + bytes(n) for n in range(600)] and sum(range(10**9))"), "more than 50 MB"),
        ((eval, "sum(range(10**12))"), "more than 1 s"),
        ((os._exit, 1), "crashed"),
        ((int, "x"), "ValueError"),
    ],
)
def test_a_reader_that_swells_spins_or_dies_is_replaced(call, words):
    with pytest.raises(ReaderFailed, match=words):
        guarded(Allowance(memory_mb=50, cpu_s=0.6), *call)
    assert guarded(Allowance(50, 5), os.getpid) != os.getpid()


def test_a_request_to_stop_is_left_to_the_program():
    assert guarded(Allowance(50, 5), signal.raise_signal, signal.SIGTERM) is None


def test_threads_get_their_own_answers():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda n: guarded(Allowance(50, 5), abs, -n), range(40))) == list(range(40))


@pytest.mark.slow
@pytest.mark.parametrize("lost", [slice(15_360, None), slice(15_360, 15_872)])
def test_a_half_copied_xls_file_is_refused_and_the_next_is_read(tmp_path, lost):
    ships = [(imo_number(n), f"Example {n}", *SHIPS[0][2:]) for n in range(1, 200)]
    path = write(tmp_path / "half.xls", [TABLE[0], *ships])
    content = bytearray(path.read_bytes())
    content[lost] = bytes(len(content[lost]))
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"half\.xls: is damaged"):
        read(path)
    assert rows(read(write(tmp_path / "whole.xls", TABLE))) == SHIPS
