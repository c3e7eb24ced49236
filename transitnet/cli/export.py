"""``transitnet export``."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import CostOptions, Json, ProjectName, open_source, with_cost_options


@with_cost_options(without=("method", "params", "assignments"))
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
    from transitnet.writers.export import export

    exported = export(costs.setup(open_source(project)), output, format)
    console.note(*exported.notes)
    console.warn(*exported.warnings)
    when = f" ({exported.date}, {exported.period})" if exported.date else ""
    console.finish(
        as_json,
        {"output": output, **vars(exported)},
        [f"Exported to {output}{when}", *(f"  {file}" for file in exported.files)],
    )
