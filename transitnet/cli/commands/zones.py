"""``transitnet zones``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import Json, ProjectName


def command(
    project: ProjectName,
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A table, or GIS points or polygons.")
    ] = None,
    grid: Annotated[
        float | None, typer.Option("--grid", metavar="METRES", help="Square cells of this side.")
    ] = None,
    nodes: Annotated[
        str | None, typer.Option("--nodes", metavar="ID,...", help="A zone at each of these.")
    ] = None,
    crs: Annotated[
        str | None,
        typer.Option("--crs", metavar="CRS", help="The system of FILE's x and y, like EPSG:32619."),
    ] = None,
    id: Annotated[
        str | None, typer.Option("--id", metavar="COLUMN", help="The column of FILE's ids.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Set the zones that skims run between, in place of any that the project has.

    \b
    Example:
      transitnet zones city.gpkg zones.csv
      transitnet zones city.gpkg --grid 500
    """
    from transitnet.api.opening import open_project

    opened = open_project(project)
    console.show(opened.set_zones(file, crs=crs, id=id, grid=grid, nodes=nodes), as_json)
