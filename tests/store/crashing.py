"""Run the command line, and die by SIGKILL just before its Nth rename, which is how all work appears.

Usage: crashing.py small|large N ARGUMENTS...   A large database is changed in place. With an N of 0 it never dies.
"""

import os
import signal
import sys

from eedi_fleet.cli import main
from eedi_fleet.store import editing

if sys.argv.pop(1) == "large":
    editing.LARGEST_COPIED_BYTES = 0
remaining = int(sys.argv.pop(1))


def count_down(event, arguments):
    global remaining
    if event == "os.rename" and "workspace" in str(arguments[0]):
        remaining -= 1
        if remaining == 0:
            os.kill(os.getpid(), signal.SIGKILL)


sys.addaudithook(count_down)
main()
