"""``transitnet assign``."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import console, flags
from transitnet.cli.flags import argument, flag, output
from transitnet.cli.run import COSTS, WORK, Run, command
from transitnet.errors import UsageError


@command(*WORK, *COSTS)
def assign(
    run: Run,
    source: flags.Source,
    out: Annotated[
        Path | None, output("A .csv, .parquet, .gpkg, .geojson, .shp or .png file.")
    ] = None,
    demand: Annotated[
        Path | None, argument("DEMAND", "Trips, as OMX, CSV, Parquet or TNTP.")
    ] = None,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
    select_link: Annotated[
        list[str] | None, flag("FROM,TO", "Also give the trips that use this link. Repeatable.")
    ] = None,
    counts: flags.Counts = None,
    count_factor: flags.CountFactor = None,
    equilibrium: flags.Equilibrium = False,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    classes: flags.Classes = None,
    save: Annotated[str | None, flag("NAME", "Store the congested times as this scenario.")] = None,
    skims: Annotated[
        Path | None, flag("FILE", "Write the congested skim: a file for each class.")
    ] = None,
) -> None:
    """Load demand on the network: on its best paths, or with congestion.

    OUT has the volume on each link, or each hop of each route. On a transit network, boardings,
    alightings and transfers by stop and by route are written with it.

    \b
    Example:
      transitnet assign city.gpkg demand.csv -o loads.gpkg
      transitnet assign roads.gpkg trips.omx --equilibrium --save peak -o loads.gpkg
    """
    if out is not None:
        transitnet.Assignment.check_output(out)
    elif counts is None:
        raise UsageError("the volumes have nowhere to go", fix="Give -o, like -o loads.gpkg.")
    if skims is not None:
        if not equilibrium:
            raise UsageError("--skims needs --equilibrium", fix="Add it, or use `transitnet skim`.")
        transitnet.Assignment.check_skims(skims, beside=out)
    if save is not None:
        transitnet.open_project(source)  # a scenario would not outlast any other source
    loads = run.ask(run.study(source).assign, doing="Assigning", on_gap=console.tell_gap)
    if skims is not None:
        loads.write_skims(skims, threads=run.keywords["threads"])
    run.show(loads)
