"""``transitnet assign``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    CostOptions,
    DemandLookup,
    DemandMatrix,
    Json,
    Scheduler,
    Source,
    Threads,
    output,
    with_cost_options,
)


@with_cost_options()
def command(
    source: Source,
    demand: Annotated[
        Path, typer.Argument(metavar="DEMAND", help="Trips, as OMX, CSV, Parquet or TNTP.")
    ],
    out: Annotated[Path, output("A .csv, .parquet, .gpkg, .geojson or .shp file.")],
    costs: CostOptions,
    demand_matrix: DemandMatrix = None,
    demand_lookup: DemandLookup = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Load demand on the network, with no congestion.

    OUT has the volume on each link, or each hop of each route. On a transit network, boardings,
    alightings and transfers by stop and by route are written with it.

    \b
    Example:
      transitnet assign city.gpkg demand.csv -o loads.gpkg
    """
    from transitnet.api.results.assignment import Assignment

    Assignment.check_output(out)
    study = costs.study(source)
    with console.progress("Assigning") as progress:
        loads = study.assign(
            demand,
            demand_matrix=demand_matrix,
            demand_lookup=demand_lookup,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    console.show(loads, as_json, out)
