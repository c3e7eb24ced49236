"""``transitnet scenario``."""

from pathlib import Path
from typing import Annotated

import typer

import transitnet
from transitnet.cli import flags
from transitnet.cli.flags import argument
from transitnet.cli.run import Run, command
from transitnet.errors import UsageError

app = typer.Typer(no_args_is_help=True)

_Name = Annotated[str, argument("NAME", "The scenario's name.")]


@app.callback()
def _about() -> None:
    """Keep what-if scenarios: lists of edits that leave the base network as it is.

    \b
    Example:
      transitnet scenario add city.gpkg no_tram no_tram.toml
      transitnet compare city.gpkg base no_tram
    """


@app.command()
@command()
def add(
    run: Run,
    project: flags.ProjectName,
    name: _Name,
    file: Annotated[Path, argument("FILE.toml", "The edits.")],
) -> None:
    """Check a scenario against the network and store it, in place of any of that name.

    \b
    Example:
      transitnet scenario add city.gpkg no_tram no_tram.toml
    where no_tram.toml holds:
      [[edit]]
      action = "close"
      route = "T1"
    """
    if name.lower().endswith(".toml") and not file.exists():
        fix = "Write it like: transitnet scenario add city.gpkg no_tram no_tram.toml"
        raise UsageError("the name comes before the file", fix=fix)
    run.show(transitnet.open_project(project).add_scenario(name, file))


@app.command("list")
@command()
def list_(run: Run, project: flags.ProjectName) -> None:
    """List the stored scenarios, and say which no longer fit the network.

    \b
    Example:
      transitnet scenario list city.gpkg
    """
    run.show(transitnet.open_project(project).check_scenarios())


@app.command()
@command()
def show(run: Run, project: flags.ProjectName, name: _Name) -> None:
    """Print a scenario as it was written.

    \b
    Example:
      transitnet scenario show city.gpkg no_tram > no_tram.toml
    """
    run.show(transitnet.open_project(project).show_scenario(name))


@app.command()
@command()
def drop(run: Run, project: flags.ProjectName, name: _Name) -> None:
    """Remove a scenario that no other is built on.

    \b
    Example:
      transitnet scenario drop city.gpkg no_tram
    """
    run.show(transitnet.open_project(project).drop_scenario(name))
