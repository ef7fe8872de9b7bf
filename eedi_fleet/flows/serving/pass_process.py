"""The process of one scheduled pass, so that a pass which runs out of memory does not take the service with it."""

import os
import sys
from pathlib import Path
from uuid import UUID

from eedi_fleet.flows.serving.children import when_parent_ends
from eedi_fleet.inbox.timed_lines import log, put_times_on_lines
from eedi_fleet.tuning import tune_process

# The exit code of a pass that failed, and has itself said why and put it on record.
REPORTED_FAILURE = 3


def main(parent_pid: int, flow_run_id: UUID, workspace: Path, config: str | None) -> int:
    # A workspace is whole at every moment, so there is nothing to finish.
    when_parent_ends(parent_pid, lambda: os._exit(1))
    put_times_on_lines("stdout", "stderr")
    tune_process()

    from prefect.client.orchestration import get_client
    from prefect.exceptions import TerminationSignal
    from prefect.flow_engine import run_flow

    from eedi_fleet.flows.inbox import inbox_flow
    from eedi_fleet.inbox.notify import error_text
    from eedi_fleet.inbox.watch import failures_reported
    from eedi_fleet.store.workspace import Workspace

    try:
        with failures_reported(config, Workspace(workspace), log):
            with get_client(sync_client=True) as client:
                flow_run = client.read_flow_run(flow_run_id)
            run_flow(inbox_flow, flow_run)
    except TerminationSignal:
        return 1
    except Exception as error:
        log(f"Error: {error_text(error)}")
        return REPORTED_FAILURE
    return 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), UUID(sys.argv[2]), Path(sys.argv[3]), sys.argv[4] or None))
