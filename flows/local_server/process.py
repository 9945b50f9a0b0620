"""Run a Prefect server on 127.0.0.1 for as long as the process that started it lives.

It prints its port. When its standard input closes, which even SIGKILL of the parent brings about,
it shuts down.
"""

import os
import socket
import sys
import threading
import time
from typing import Any

from beatpath.flows.local_server.prefect_internals import MISSING_STATUS, InternalsMissingError, create_server_app

_GRACE_SECONDS = 5


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError:
        return socket.create_server(("127.0.0.1", 0))


def main(port: int, *, embedded: bool) -> None:
    listener = _listen(port)
    port = listener.getsockname()[1]
    print(port, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # nobody reads the pipe any more
    os.environ["PREFECT_UI_API_URL"] = f"http://127.0.0.1:{port}/api"
    servers: list[Any] = []

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        for server in servers:
            server.should_exit = True
            time.sleep(_GRACE_SECONDS)
        os._exit(0)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    import uvicorn

    try:
        app = create_server_app(embedded=embedded)
    except InternalsMissingError:
        os._exit(MISSING_STATUS)
    servers.append(uvicorn.Server(uvicorn.Config(app, log_level="error", timeout_graceful_shutdown=1)))
    servers[0].run([listener])
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), embedded=sys.argv[2] == "embedded")
