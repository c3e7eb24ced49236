"""``transitnet list``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console, options


def command(
    project: options.ProjectName,
    what: Annotated[str, typer.Argument(metavar="routes|stops|zones")],
    text: Annotated[
        str | None, typer.Argument(metavar="[TEXT]", help="Part of a name or an id.")
    ] = None,
    out: Annotated[Path | None, options.output("A table or a layer.")] = None,
    as_json: options.Json = False,
) -> None:
    """Find the ids of routes, stops or zones by their names.

    \b
    Example:
      transitnet list city.gpkg stops hospital
    """
    console.show(options.open_source(project).list(what, text), as_json, out)
