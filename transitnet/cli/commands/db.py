"""``transitnet db``."""

from typing import Annotated

import typer

import transitnet
from transitnet.cli import console, flags
from transitnet.cli.flags import argument
from transitnet.cli.run import Run, command

app = typer.Typer(no_args_is_help=True)


@app.callback()
def _about() -> None:
    """Upgrade a project's format, or copy it between a file and PostGIS.

    \b
    Example:
      transitnet db copy city.gpkg "postgresql://planner@localhost/gis?schema=city"
    """


@app.command()
@command()
def upgrade(run: Run, project: flags.ProjectName) -> None:
    """Bring a project from an older release up to date. A file is backed up first.

    \b
    Example:
      transitnet db upgrade city.gpkg
    """
    run.show(transitnet.upgrade_project(project))


@app.command()
@command()
def copy(
    run: Run,
    source: Annotated[str, argument("FROM", "A project.")],
    target: Annotated[str, argument("TO", "A new file, or a postgresql:// URL.")],
) -> None:
    """Copy a project, with its zones, parameters, scenarios, decomposition and saved runs.

    \b
    Example:
      transitnet db copy city.gpkg "postgresql://planner@localhost/gis?schema=city"
    """
    with console.progress("Copying"):
        copied = transitnet.copy_project(source, target)
    run.show(copied)
