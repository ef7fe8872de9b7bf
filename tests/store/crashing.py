"""Faults to set up in a command's process, with `cli(..., before=partial(with_faults, ...))`."""

import atexit
import itertools
import os
import resource
import signal
import sys


def with_faults(*, largest_file_bytes=None, fatal_rename=None):
    """SIGKILL comes just before the Nth rename, which is how work appears."""
    if largest_file_bytes is not None:
        usual = _, hard_limit = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file_bytes, hard_limit))
        # `make coverage` writes its data after the command has ended.
        atexit.register(resource.setrlimit, resource.RLIMIT_FSIZE, usual)
    renames = itertools.count(1)

    def die_in_time(event, arguments):
        if event == "os.rename" and "workspace" in str(arguments[0]) and next(renames) == fatal_rename:
            os.kill(os.getpid(), signal.SIGKILL)

    if fatal_rename:
        sys.addaudithook(die_in_time)


def die_at_the_report():
    def die(event, arguments):
        if event == "os.rename" and str(arguments[0]).endswith("report.html"):
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(die)
