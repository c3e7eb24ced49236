"""``transitnet export``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import CostOptions, Json, ProjectName, with_cost_options


@with_cost_options(without=("method", "params", "set", "quickest", "access_by", "arrive_by"))
def command(
    project: ProjectName,
    output: Annotated[
        Path, typer.Argument(metavar="OUT", help="A new folder, or a .gpkg, .geojson or .shp file.")
    ],
    costs: CostOptions,
    format: Annotated[
        str | None,
        typer.Option("--format", metavar="F", help="tables, gmns or gis. Default: by OUT's name."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Write the network and its zones in a form that imports to the same skims.

    A timetable is written as the headways and mean times of one date and period.

    \b
    Example:
      transitnet export city.gpkg am_tables --date 2019-05-07 --period 07:00-09:00
    """
    console.show(costs.study(project).export(output, format), as_json)
