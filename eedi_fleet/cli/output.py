"""Results to standard output; progress, warnings and errors to standard error. Text is never markup."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from eedi_fleet.text import printable, text_table


def say(text: str = "") -> None:
    print(printable(text))


def say_wrapped(text: str) -> None:
    """On a terminal, long lines break between words. A log gets each sentence whole, so that it can be searched."""
    if not sys.stdout.isatty():
        say(text)
        return
    width = shutil.get_terminal_size().columns
    for line in text.split("\n"):
        say(textwrap.fill(line, width, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False))


def progress(text: str) -> None:
    print(printable(text), file=sys.stderr, flush=True)


def warn(text: str) -> None:
    progress(f"Warning: {text}")


def fail(text: str) -> None:
    progress(f"Error: {text}")


def show_table(headers: Sequence[str], rows: Iterable[Sequence[Any]], title: str = "", left: int = 1) -> None:
    """Print a table whose first `left` columns align left and the rest right, with text wrapped to the terminal."""
    if title:
        say(title)
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    print(text_table(headers, rows, left, width), end="\n\n")
