"""Text in any common encoding and line ending, as UTF-8 whose lines end in a line feed."""

import codecs
import re
from typing import NamedTuple

from eedi_fleet.registers.faults import FileFault

# UTF-32's marks start with UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, None),
)
_ESCAPED_BYTE_TO_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class Decoded(NamedTuple):
    utf8: bytes
    encoding: str
    warnings: list[str]


def decode(content: bytes, encoding: str | None) -> Decoded:
    """A byte-order mark beats `encoding`. With neither, bytes that are not UTF-8 are taken as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding) or _unmarked_utf16(content)
    warnings = []
    try:
        if encoding not in (None, "utf-8"):
            content = content.decode(encoding).encode()
        elif not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
        if encoding:
            raise FileFault(f"is not valid {encoding}. Correct `encoding`, or save it as UTF-8.", line) from error
        excerpt = content[max(error.start - 20, 0) : error.start + 20].decode("cp1252", "replace")
        word = next(word for word in re.split(r"[,;\t|\r\n]", excerpt) if not word.isascii())
        warnings.append(
            f"not UTF-8, so read as Windows-1252: row {line} has '{word}'. If that is misspelt, set `encoding` "
            "under [input]."
        )
        content, encoding = _from_cp1252(content), "cp1252"
    # DOS programs end a file with Ctrl-Z.
    content = content.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\0" in content:
        raise FileFault(
            "holds binary data, so it is damaged or not a register. Export it as CSV, xlsx, xls, ods or Parquet.",
            content.count(b"\n", 0, content.index(b"\0")) + 1,
        )
    if b"\r" in content and re.search(rb"\r(?!\n)", content):
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return Decoded(content, encoding or "utf-8", warnings)


def _from_cp1252(content: bytes) -> bytes:
    if content.decode(errors="ignore").isascii():
        return content.decode("cp1252", "replace").encode()
    # A file pasted together from two sources keeps the part that is UTF-8.
    return content.decode(errors="surrogateescape").translate(_ESCAPED_BYTE_TO_CP1252).encode()


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:400]
    for encoding, high, low in (("utf-16-le", start[1::2], start[::2]), ("utf-16-be", start[::2], start[1::2])):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None
