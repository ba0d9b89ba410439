"""The life of the server, from its socket to Ctrl-C."""

import signal
import threading
import webbrowser
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import click
from cheroot.wsgi import Server

from makebuy import InputError
from makebuy_web.app import LARGEST_REQUEST, create_app
from makebuy_web.guard import Guard
from makebuy_web.scenarios.folder import Folder
from makebuy_web.work.runs import Runs

BACKLOG = 64
"""A browser opens six connections at once for each page, which is more than the server's default allows to wait."""


def serve(path: Path, file: Path | None, *, host: str, port: int, open_browser: bool) -> None:
    """Serve the scenarios in a folder until the user ends the program, beginning with a file if there is one."""
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)
    with ExitStack() as stack, suppress(KeyboardInterrupt):
        folder = stack.enter_context(closing(Folder(path)))
        page = "/" if file is None else f"/files/{folder.uploads.copy(file)}"
        server, port = _listen(host, port)
        stack.callback(server.stop)
        runs = stack.enter_context(closing(Runs()))
        guard = Guard(host, port)
        server.wsgi_app = create_app(folder, runs, guard)

        address = guard.address(page)
        click.echo(f"Open {address}")
        click.echo(f"Scenarios are kept in {folder.path}. Ctrl-C ends the page.", err=True)
        if not guard.is_local:
            click.echo("Warning: other machines can reach the page, and its traffic is not encrypted.", err=True)
        if open_browser:
            # A browser that runs in the terminal does not return until it is closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        # Ctrl-C must not land in the server's own loop, where it could leave a queue half changed and hang the stop.
        serving = threading.Thread(target=server.serve, daemon=True)
        serving.start()
        while serving.is_alive():
            serving.join(0.5)


def _listen(host: str, port: int) -> tuple[Server, int]:
    """Open the socket, and return its server with the port that it got."""
    server = Server((host, port), lambda *_: (), request_queue_size=BACKLOG)
    server.max_request_body_size = LARGEST_REQUEST
    try:
        server.prepare()
    except (OSError, ValueError) as error:
        raise InputError(f"cannot listen on {host}, port {port}; choose another --host or --port ({error})") from None
    return server, int(server.bind_addr[1])
