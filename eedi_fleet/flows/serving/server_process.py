"""The local Prefect server's own process. Its one line of output is the port that it has, or why it has none."""

import os
import socket
import sys

from eedi_fleet.flows.serving.children import when_parent_ends
from eedi_fleet.store.files import try_lock
from eedi_fleet.tuning import tune_process

_TURN_WAIT_SECONDS = 600


def main(parent_pid: int, scheduling: bool, ports: list[int]) -> None:
    tune_process()
    listener = _listen(ports)
    os.environ["PREFECT_API_URL"] = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
    # Prefect's database has the paths, messages and summaries of every run.
    os.umask(0o077)

    import uvicorn
    from prefect.server.api.server import create_app
    from prefect.settings import get_current_settings

    class TakingTurns(uvicorn.Server):
        """Two servers must not build or migrate Prefect's database at once."""

        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            with try_lock(get_current_settings().home, _TURN_WAIT_SECONDS):
                await super().startup(sockets)

    app = create_app(ephemeral=not scheduling, final=True)
    server = TakingTurns(uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=5))
    when_parent_ends(parent_pid, lambda: setattr(server, "should_exit", True))
    server.run([listener])


def _listen(ports: list[int]) -> socket.socket:
    """On the first of the ports that is free."""
    try:
        listener = socket.create_server(("127.0.0.1", ports[0]))
    except OSError as error:
        if ports[1:]:
            return _listen(ports[1:])
        print(os.strerror(error.errno or 0), flush=True)
        sys.exit(1)
    print(listener.getsockname()[1], flush=True)
    # Nobody reads further, and a full pipe would block the server.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return listener


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "scheduling", [int(port) for port in sys.argv[3:]])
