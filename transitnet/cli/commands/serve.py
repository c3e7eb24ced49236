"""``transitnet serve``."""

import sys
from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from transitnet.cli import console
from transitnet.cli.options import Json
from transitnet.errors import import_extra

Port = Annotated[
    int | None,
    typer.Option(
        min=0, max=65535, metavar="N", help="0 for any free one. Default: 8470, if it is free."
    ),
]
NoOpen = Annotated[bool, typer.Option("--no-open", help="Print the address, and open no browser.")]


def command(
    project: Annotated[
        str, typer.Argument(metavar="PROJECT", help="A .gpkg file, or a postgresql:// URL.")
    ],
    port: Port = None,
    no_open: NoOpen = False,
    tiles: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Map tiles to show underneath, with {z}, {x} and {y}."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Open a project in a browser: draw a route, and see who gains.

    \b
    Example:
      transitnet serve city.gpkg
    """
    require_web()
    run(project, port, no_open, tiles, as_json)


def require_web() -> None:
    """Say how to install the server, if it is not."""
    for module in ("fastapi", "uvicorn"):
        import_extra(module, "web")


def run(
    project: str,
    port: int | None,
    no_open: bool,
    tiles: str | None,
    as_json: bool,
    record: Mapping[str, Any] | None = None,
    lines: Sequence[str] = (),
) -> None:
    """Print the address, after anything else that there is to print, and serve until Ctrl-C."""
    import webbrowser

    from transitnet.api.opening import open_project
    from transitnet.web.server import Server

    server = Server(open_project(project), port=port, tiles=tiles)
    console.finish(as_json, {**(record or {}), "url": server.url}, [*lines, server.url])
    sys.stdout.flush()
    console.tell("Open that address in a browser. Ctrl-C stops the server.")
    server.run(on_ready=None if no_open else lambda: webbrowser.open(server.url))
