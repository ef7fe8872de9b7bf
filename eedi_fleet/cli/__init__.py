"""The command line. Commands import what they need when they run, so that `--help` and `query` start fast."""

import os
import sys

from eedi_fleet.errors import EediFleetError
from eedi_fleet.progress import show_bars_on_a_terminal
from eedi_fleet.text import print_in_utf8
from eedi_fleet.tuning import tune_process


def main() -> None:
    """Run the command named by the arguments, and exit with its code."""
    from eedi_fleet.cli.app import app
    from eedi_fleet.cli.output import fail

    print_in_utf8()
    show_bars_on_a_terminal()
    tune_process()
    try:
        app(prog_name="eedi-fleet")
    except EediFleetError as error:
        fail(str(error))
        sys.exit(error.exit_code)
    except BrokenPipeError:
        # The reader left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        fail(str(error))
        sys.exit(1)
