"""The server: on this machine's loopback address alone, behind a token."""

from __future__ import annotations

import contextlib
import os
import secrets
import socket
import threading
import warnings
from collections.abc import Callable
from types import FrameType

import uvicorn

from transitnet import Project
from transitnet.errors import TransitnetError, TransitnetWarning
from transitnet.web.app import make_app
from transitnet.web.guard import Guard
from transitnet.web.jobs import Jobs, note_warning
from transitnet.web.tiles import Tiles

USUAL_PORT = 8470
"""A browser keeps unsaved edits by address, so the same port lets them outlast a restart."""


class Server:
    """It listens from the moment that it is made, and answers once it runs."""

    def __init__(self, project: Project, *, port: int | None = None, tiles: str | None = None):
        """``port`` is 0 for any free one, and None for the usual one if that is free."""
        self._jobs, token = Jobs(), secrets.token_urlsafe(24)
        app = make_app(project, self._jobs, Tiles.at(tiles) if tiles else None)
        self._socket = _listen(port)
        port = int(self._socket.getsockname()[1])
        self._app = Guard(app, port, token)
        self.url = f"http://127.0.0.1:{port}/?token={token}"

    def run(self, on_ready: Callable[[], object] | None = None) -> None:
        """Serve until Ctrl-C."""
        config = uvicorn.Config(
            self._app,
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,  # an address holds the token
            proxy_headers=False,
            timeout_graceful_shutdown=5,
        )
        jobs = self._jobs

        class Stopping(uvicorn.Server):
            def handle_exit(self, sig: int, frame: FrameType | None) -> None:
                jobs.cancel_all()
                super().handle_exit(sig, frame)

        if on_ready:
            threading.Thread(target=on_ready, daemon=True).start()
        with self._socket, warnings.catch_warnings(), contextlib.suppress(KeyboardInterrupt):
            warnings.simplefilter("ignore")
            warnings.simplefilter("always", TransitnetWarning)
            warnings.showwarning = note_warning  # type: ignore[assignment]
            Stopping(config).run([self._socket])


def _listen(port: int | None) -> socket.socket:
    try:
        made = socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        problem = f"port {port} cannot be used ({os.strerror(error.errno or 0).lower()})"
        raise TransitnetError(problem, fix="Give another, or --port 0 for any free one.") from None
    # Otherwise a reply's body waits up to 40 ms for its headers to be acknowledged.
    made.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return made
