"""The guarded process: it answers each pickled call on standard input, until that is closed."""

import os
import pickle
import signal
import sys
from collections.abc import Callable
from typing import Any

GREETING = b"reader process "


def serve() -> None:
    # These are for the program that started this one. Dying of one would make a sound file seem damaged.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_IGN)
    # pyarrow and openpyxl do without numpy, whose import would double the time to start.
    sys.modules["numpy"] = None  # type: ignore[assignment]
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # What a library prints must not get among the replies.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    replies.write(b"\n%s%d\n" % (GREETING, os.getpid()))
    replies.flush()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(_answer(*pickle.load(sys.stdin.buffer)), replies)
        replies.flush()


def _answer(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[str, Any]:
    try:
        return "", function(*arguments)
    # A Rust library's panic is no Exception.
    except BaseException as error:
        return f"{type(error).__name__}: {str(error).partition(chr(10))[0][:120]}", None


if __name__ == "__main__":
    serve()
