"""``transitnet explain``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    Between,
    CostOptions,
    Intrazonal,
    Json,
    Source,
    output,
    with_cost_options,
)


@with_cost_options()
def command(
    source: Source,
    origin: Annotated[
        str, typer.Argument(metavar="FROM", help="A centroid's id or name, or LON,LAT.")
    ],
    destination: Annotated[str, typer.Argument(metavar="TO", help="Another.")],
    costs: CostOptions,
    out: Annotated[Path | None, output("The legs, as .geojson, .gpkg or .csv.")] = None,
    at: Annotated[
        str | None, typer.Option(metavar="HH:MM", help="On the timetable: this minute's journey.")
    ] = None,
    between: Between = "zones",
    intrazonal: Intrazonal = "zero",
    as_json: Json = False,
) -> None:
    """Show the journey behind a cell, or why the cell is empty.

    \b
    Example:
      transitnet explain city.gpkg 101 245 --period 07:00-09:00 -o journey.geojson
    """
    from transitnet.api.results.explanation import Explanation

    if out is not None:
        Explanation.check_output(out)
    study = costs.study(source, between=between, intrazonal=intrazonal)
    console.show(study.explain(origin, destination, at=at), as_json, out)
