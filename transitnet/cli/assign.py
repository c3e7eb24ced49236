"""``transitnet assign``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    CostOptions,
    DemandMatrix,
    Json,
    Scheduler,
    Source,
    Threads,
    open_source,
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
    from transitnet.readers.inputs.demand import read_demand
    from transitnet.routers.choice import router_for
    from transitnet.routers.plan import Work
    from transitnet.writers.layers import check_layer_output, write_layers

    check_layer_output(out)
    prepared = router_for(costs.setup(open_source(source)))
    console.note(*prepared.notes)
    wanted = read_demand(demand, prepared.ends.centroids.ids, matrix=demand_matrix)
    with console.progress("Assigning") as progress:
        loads = prepared.load(wanted, Work(threads, scheduler, progress))
    with prepared.phase("write"):
        files = write_layers(out, list(loads.layers.values()), prepared.metadata)

    trips, warnings = loads.trips, list(prepared.warnings)
    if trips["unassigned"]:
        share = console.percent(trips["unassigned"], trips["total"])
        warnings.append(
            f"{trips['unassigned']:,.6g} trips ({share}) cannot travel. The table `unassigned` "
            "has their origins, and `transitnet explain` gives the cause for a pair."
        )
    console.warn(*warnings)
    result = prepared.metadata | {
        "output": out,
        "files": files,
        "trips": trips,
        "totals": loads.totals,
        "notes": prepared.notes,
        "warnings": warnings,
        "seconds": prepared.seconds,
    }
    rows = [
        ("trips", ", ".join(f"{count:,.1f} {fate}" for fate, count in trips.items())),
        *((name, f"{total:,.1f}") for name, total in loads.totals.items()),
        ("seconds", console.phases(prepared.seconds)),
    ]
    console.finish(as_json, result, [f"Wrote {', '.join(map(str, files))}", *console.table(rows)])
