"""``transitnet db``."""

from __future__ import annotations

from typing import Annotated

import typer

from transitnet.cli import console, options

app = typer.Typer(no_args_is_help=True)


@app.callback()
def _about() -> None:
    """Upgrade a project's format, or copy it between a file and PostGIS.

    \b
    Example:
      transitnet db copy city.gpkg "postgresql://planner@localhost/gis?schema=city"
    """


@app.command()
def upgrade(project: options.ProjectName, as_json: options.Json = False) -> None:
    """Bring a project from an older release up to date. A file is backed up first.

    \b
    Example:
      transitnet db upgrade city.gpkg
    """
    from transitnet.api.opening import upgrade_project

    console.show(upgrade_project(project), as_json)


@app.command()
def copy(
    source: Annotated[str, typer.Argument(metavar="FROM", help="A project.")],
    target: Annotated[
        str, typer.Argument(metavar="TO", help="A new file, or a postgresql:// URL.")
    ],
    as_json: options.Json = False,
) -> None:
    """Copy a project, with its zones, parameters, scenarios, decomposition and saved runs.

    \b
    Example:
      transitnet db copy city.gpkg "postgresql://planner@localhost/gis?schema=city"
    """
    from transitnet.api.opening import copy_project

    with console.progress("Copying"):
        copied = copy_project(source, target)
    console.show(copied, as_json)
