"""Refuse a workbook that is past the limits, and say how much work a sound one of its size can be."""

import io
import re
import zipfile
import zlib

from eedi_fleet.registers.faults import FileFault, check_limit
from eedi_fleet.registers.formats.workbook.guard import Allowance
from eedi_fleet.registers.formats.workbook.marks import column_number
from eedi_fleet.registers.options import Limits

DAMAGED = "is a damaged or incomplete workbook. Copy or export it again."
# The reader holds the whole rectangle around a sheet's cells, at this size each.
MB_PER_CELL = 50e-6
# Several times what the readers take, for each MB of a sheet's XML and of an xls file, which is denser.
_MEMORY_PER_MB, _XLS_MEMORY_PER_MB = 10, 50
_CPU_S_PER_MB = 2
_MIN_CPU_S = 5
# Of `unpacked_mb`. This much is allowed whatever the file's size, since its cells may lie far apart.
_MIN_MEMORY_SHARE = 1 / 8


def allowance_for(content: bytes, limits: Limits) -> Allowance:
    if content.startswith(b"PK"):
        size_mb, extent_mb = _measure_archive(content, limits)
        memory_mb = _MEMORY_PER_MB * size_mb + 2 * extent_mb
    else:
        size_mb = len(content) / 1e6
        memory_mb = _XLS_MEMORY_PER_MB * size_mb
    memory_mb += _MIN_MEMORY_SHARE * max(limits.unpacked_mb, Limits().unpacked_mb)
    return Allowance(memory_mb, _MIN_CPU_S + _CPU_S_PER_MB * size_mb + memory_mb / 200)


def _measure_archive(content: bytes, limits: Limits) -> tuple[float, float]:
    """Its size when unpacked, and that of the largest rectangle of cells in it."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        size_mb = sum(member.file_size for member in archive.infolist()) / 1e6
        check_limit("unpacked_mb", size_mb, limits.unpacked_mb)
        sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name)]
        extent_mb = max((_sheet_extent_mb(archive, name, limits) for name in sheets), default=0)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise FileFault(DAMAGED) from error
    check_extent(extent_mb, limits)
    return size_mb, extent_mb


def _sheet_extent_mb(archive: zipfile.ZipFile, name: str, limits: Limits) -> float:
    with archive.open(name) as sheet:
        declared = re.findall(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', sheet.read(4096))
    # Formatting alone also widens the declared extent, so a large one is only a reason to look.
    if declared and _extent_mb(declared) <= limits.unpacked_mb:
        return _extent_mb(declared)
    return _extent_mb(re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name)))


def check_extent(extent_mb: float, limits: Limits) -> None:
    if extent_mb > limits.unpacked_mb:
        raise FileFault(
            f"spans more cells than fit in {limits.unpacked_mb:,.10g} MB. Delete stray cells far from the table, or "
            "raise `unpacked_mb` under [input.limits]."
        )


def _extent_mb(references: list[tuple[bytes, bytes]]) -> float:
    letters = max({letters for letters, _ in references}, key=lambda letters: (len(letters), letters), default=b"")
    return column_number(letters) * max((int(row) for _, row in references), default=0) * MB_PER_CELL
