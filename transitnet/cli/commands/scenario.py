"""``transitnet scenario``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console, options
from transitnet.errors import UsageError

app = typer.Typer(no_args_is_help=True)

_Name = Annotated[str, typer.Argument(metavar="NAME", help="The scenario's name.")]


@app.callback()
def _about() -> None:
    """Keep what-if scenarios: lists of edits that leave the base network as it is.

    \b
    Example:
      transitnet scenario add city.gpkg no_tram no_tram.toml
      transitnet compare city.gpkg base no_tram
    """


@app.command()
def add(
    project: options.ProjectName,
    name: _Name,
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The edits.")],
    as_json: options.Json = False,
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
    from transitnet.api.opening import open_project

    if name.lower().endswith(".toml") and not file.exists():
        fix = "Write it like: transitnet scenario add city.gpkg no_tram no_tram.toml"
        raise UsageError("the name comes before the file", fix=fix)
    console.show(open_project(project).add_scenario(name, file), as_json)


@app.command("list")
def list_(project: options.ProjectName, as_json: options.Json = False) -> None:
    """List the stored scenarios, and say which no longer fit the network.

    \b
    Example:
      transitnet scenario list city.gpkg
    """
    from transitnet.api.opening import open_project

    console.show(open_project(project).check_scenarios(), as_json)


@app.command()
def show(project: options.ProjectName, name: _Name, as_json: options.Json = False) -> None:
    """Print a scenario as it was written.

    \b
    Example:
      transitnet scenario show city.gpkg no_tram > no_tram.toml
    """
    from transitnet.api.opening import open_project

    console.show(open_project(project).show_scenario(name), as_json)


@app.command()
def drop(project: options.ProjectName, name: _Name, as_json: options.Json = False) -> None:
    """Remove a scenario that no other is built on.

    \b
    Example:
      transitnet scenario drop city.gpkg no_tram
    """
    from transitnet.api.opening import open_project

    console.show(open_project(project).drop_scenario(name), as_json)
