"""Damaged, oversized and unreachable files give a named error."""

import errno
import gzip
import os
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from eedi_fleet.errors import EediFleetError, InputError
from tests.registers.invented import FORMATS, SHIPS, TABLE, as_text, read, rows, write

CLEAN = as_text(TABLE).encode()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"\n\n", "no header"),
        (CLEAN.splitlines(keepends=True)[0], "no ships"),
        (b"Name,Type,DWT\nTotal,,0\n", "only notes or totals"),
        (CLEAN[:-25], "row 5: ends in the middle of a row"),
        (CLEAN + bytes(100), "row 6: holds binary data"),
        (CLEAN.decode().encode("utf-16")[:-1], "row 5: is not valid utf-16"),
        (b"<html><table><tr><td>IMO</td></tr></table></html>", "is HTML"),
        (b'"Name,Type,DWT"\n"A,Tanker,5000"\n', "single cell"),
    ],
)
def test_unusable_text(read_text, content, words):
    with pytest.raises(InputError, match=rf"a\.csv.*{words}"):
        read_text(content)


@pytest.mark.parametrize("suffix", ["csv.gz", "xlsx", "xls", "ods", "parquet"])
def test_a_file_cut_short(tmp_path, suffix):
    path = write(tmp_path / f"a.{suffix}", TABLE)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 3])
    with pytest.raises(InputError, match=rf"a\.{suffix}: .*damaged.* again"):
        read(path)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", FORMATS)
def test_changed_bytes_give_a_named_error_or_ships(tmp_path, capfd, suffix):
    path = write(tmp_path / f"a.{suffix}", TABLE)
    whole, choice = path.read_bytes(), random.Random(1)
    for _ in range(25):
        damaged = bytearray(whole)
        damaged[choice.randrange(len(whole))] ^= 1 << choice.randrange(8)
        path.write_bytes(damaged)
        try:
            ships = rows(read(path))
        except InputError as error:
            assert str(error).startswith(str(path))
        else:
            # Only these formats have checksums.
            assert ships == SHIPS or suffix not in ("csv.gz", "xlsx", "ods")
    assert capfd.readouterr().err == ""


def test_one_changed_digit_in_a_workbook_is_noticed(tmp_path):
    path = tmp_path / "stored.xlsx"
    with zipfile.ZipFile(write(tmp_path / "a.xlsx", TABLE)) as packed, zipfile.ZipFile(path, "w") as stored:
        for name in packed.namelist():
            stored.writestr(name, packed.read(name))
    path.write_bytes(path.read_bytes().replace(b"81200", b"91200"))
    with pytest.raises(InputError, match="damaged"):
        read(path)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match=r"gone\.csv: .*Check the path"):
        read(tmp_path / "gone.csv")
    with pytest.raises(InputError, match="is a folder"):
        read(tmp_path)


@pytest.mark.parametrize(("code", "exit_code"), [(errno.EIO, 1), (errno.ESTALE, 1), (errno.EACCES, 2)])
def test_only_a_passing_fault_is_worth_a_retry(read_text, monkeypatch, code, exit_code):
    def fail(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "read_bytes", fail)
    with pytest.raises(EediFleetError, match=os.strerror(code)) as caught:
        read_text(CLEAN)
    assert caught.value.exit_code == exit_code


@pytest.mark.slow
@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(("key", "limit"), [("file_mb", 0.0001), ("rows", 3), ("columns", 7)])
def test_a_limit_refuses_and_names_its_key(tmp_path, suffix, key, limit):
    path = write(tmp_path / f"a.{suffix}", TABLE)
    assert rows(read(path, limits={"rows": 4, "columns": 8})) == SHIPS
    with pytest.raises(InputError, match=rf"more than .*`{key}` under \[input.limits\]"):
        read(path, limits={key: limit})


@pytest.mark.parametrize("suffix", ["csv.gz", "xlsx", "ods", "parquet"])
def test_the_limit_on_unpacked_size(tmp_path, suffix):
    with pytest.raises(InputError, match="unpacked_mb"):
        read(write(tmp_path / f"a.{suffix}", TABLE), limits={"unpacked_mb": 0.0001})


@pytest.mark.slow
def test_a_swelling_gzip_file_is_refused_long_before_its_end(read_text):
    with pytest.raises(InputError, match="100 times its size"):
        read_text(gzip.compress(b"a" * 10_000_000) * 20 + b"a damaged end")


def test_a_tightly_packed_file_within_the_limit_is_read(read_text):
    assert rows(read_text(gzip.compress(CLEAN + b"\n" * 200_000))) == SHIPS


def test_a_stray_cell_in_the_far_corner_of_a_sheet(tmp_path):
    path = write(tmp_path / "a.xlsx", TABLE)
    book = openpyxl.load_workbook(path)
    book.active["XFD1048576"] = "x"
    book.save(path)
    with pytest.raises(InputError, match="stray cells"):
        read(path)


def test_a_file_past_the_default_size_is_refused_unread(tmp_path):
    path = tmp_path / "sparse.csv"
    path.touch()
    os.truncate(path, 4_000_000_001)
    with pytest.raises(InputError, match="more than 4,000 MB"):
        read(path)
    path.unlink()
