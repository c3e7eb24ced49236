"""``transitnet isochrones``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console, options
from transitnet.cli.commands.access import WITHIN


@options.with_cost_options()
def command(
    source: options.Source,
    origin: Annotated[str, typer.Argument(metavar="FROM", help="An id, a name, or LON,LAT.")],
    costs: options.CostOptions,
    within: Annotated[str, WITHIN],
    out: Annotated[
        Path | None, options.output("A layer (.gpkg, .geojson, .shp) or a .png.")
    ] = None,
    between: options.Between = "zones",
    matrix: options.Matrix = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Draw the area that one place reaches within each of some times.

    \b
    Example:
      transitnet isochrones city.gpkg -51.23,-30.03 --within 15,30 -o reach.gpkg
    """
    from transitnet.api.results.isochrones import Isochrones

    if out is not None:
        Isochrones.check_output(out)
    study = costs.study(source, between=between)
    with console.progress("Measuring") as progress:
        found = study.isochrones(
            origin, within, matrix=matrix, threads=threads, scheduler=scheduler, progress=progress
        )
    console.show(found, as_json, out)
