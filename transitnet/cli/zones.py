"""``transitnet zones``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import Json, ProjectName, split_list
from transitnet.errors import UsageError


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
    as_json: Json = False,
) -> None:
    """Set the zones that skims run between, in place of any that the project has.

    \b
    Example:
      transitnet zones city.gpkg zones.csv
      transitnet zones city.gpkg --grid 500
    """
    if sum(each is not None for each in (file, grid, nodes)) != 1:
        raise UsageError("zones come from one place", fix="Give FILE, --grid or --nodes.")
    if crs is not None and file is None:
        raise UsageError("--crs describes a FILE", fix="Leave it out.")
    from transitnet.project import open_project
    from transitnet.readers.inputs.zones import node_zones, read_zones

    opened = open_project(project)
    stored = opened._load()
    network = stored.network
    if grid is not None:
        from transitnet.model.parameters import Parameters
        from transitnet.readers.inputs.grid import grid_zones

        zones = grid_zones(network, grid, Parameters().updated(stored.settings).access_radius)
    elif nodes is not None:
        zones = node_zones(network, split_list(nodes) or [])
    else:
        zones = read_zones(file, network, crs=crs)
    opened._writable().save_zones(zones)
    sums = [(name, values[values == values].sum()) for name, values in zones.attributes.items()]
    console.finish(
        as_json,
        {"project": opened._name, "zones": len(zones), "zone_columns": list(zones.attributes)},
        [
            f"Set {len(zones):,} zones in {opened._name}",
            *console.table((name, f"{total:,.10g} in all") for name, total in sums),
        ],
    )
