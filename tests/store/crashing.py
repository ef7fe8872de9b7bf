"""Faults to set up in a command's process, with `cli(..., before=partial(with_faults, ...))`."""

import itertools
import os
import resource
import signal
import sys

from eedi_fleet.store import editing


def with_faults(*, large=False, largest_file_bytes=None, fatal_rename=None):
    """A `large` database is changed in place. SIGKILL comes just before the Nth rename, which is how work appears."""
    if large:
        editing.LARGEST_COPIED_BYTES = 0
    if largest_file_bytes is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file_bytes, largest_file_bytes))
    renames = itertools.count(1)

    def die_in_time(event, arguments):
        if event == "os.rename" and "workspace" in str(arguments[0]) and next(renames) == fatal_rename:
            os.kill(os.getpid(), signal.SIGKILL)

    if fatal_rename:
        sys.addaudithook(die_in_time)
