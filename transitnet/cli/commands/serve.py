"""``transitnet serve``."""

import sys
import webbrowser
from collections.abc import Mapping, Sequence
from typing import Annotated

import typer

import transitnet
from transitnet.cli import console
from transitnet.cli.flags import ProjectName, flag, switch
from transitnet.cli.run import Run, command
from transitnet.errors import import_extra

Port = Annotated[
    int | None,
    typer.Option(
        min=0, max=65535, metavar="N", help="0 for any free one. Default: 8470, if it is free."
    ),
]
NoOpen = Annotated[bool, switch("--no-open", "Print the address, and open no browser.")]


@command()
def serve(
    run: Run,
    project: ProjectName,
    port: Port = None,
    no_open: NoOpen = False,
    tiles: Annotated[
        str | None, flag("URL", "Map tiles to show underneath, with {z}, {x} and {y}.")
    ] = None,
) -> None:
    """Open a project in a browser: draw a route, and see who gains.

    \b
    Example:
      transitnet serve city.gpkg
    """
    require_web()
    until_stopped(project, port, no_open, tiles, run.as_json)


def require_web() -> None:
    """Say how to install the server, if it is not."""
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "web")


def until_stopped(
    project: str,
    port: int | None,
    no_open: bool,
    tiles: str | None,
    as_json: bool,
    record: Mapping[str, object] | None = None,
    lines: Sequence[str] = (),
) -> None:
    """Print the address, after anything else that there is to print, and serve until Ctrl-C."""
    from transitnet.web.server import Server

    server = Server(transitnet.open_project(project), port=port, tiles=tiles)
    console.finish(as_json, {**(record or {}), "url": server.url}, [*lines, server.url])
    sys.stdout.flush()
    console.tell("Open that address in a browser. Ctrl-C stops the server.")
    server.run(on_ready=None if no_open else lambda: webbrowser.open(server.url))
