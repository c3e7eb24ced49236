"""``transitnet params``."""

from __future__ import annotations

from typing import Annotated

import typer

from transitnet.cli import console, options


def command(
    project: options.ProjectName,
    assignments: Annotated[
        list[str] | None,
        typer.Argument(metavar="[NAME=VALUE]...", help="Values to store. `none` lifts a limit."),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Show a project's parameters, or store new values for them.

    \b
    Example:
      transitnet params city.gpkg transfer_penalty=10 modes.rail.in_vehicle_weight=0.8
    """
    from transitnet.api.opening import open_project

    console.show(open_project(project).set_params(assignments), as_json)
