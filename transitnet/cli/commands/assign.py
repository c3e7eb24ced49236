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
from transitnet.errors import UsageError

Equilibrium = Annotated[
    bool,
    typer.Option("--equilibrium", help="Let traffic slow the roads, until no driver can gain."),
]
Gap = Annotated[
    float | None, typer.Option(metavar="SHARE", help="Stop at this relative gap. Default: 1e-6.")
]
TimeLimit = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="Stop by then, with the best so far.")
]
Classes = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Classes of vehicle, in a .toml file.")
]


def tell_gap(iteration: int, gap: float) -> None:
    """Show the gap as it falls."""
    console.tell(f"Iteration {iteration}: gap {gap:.1e}")


@with_cost_options()
def command(
    source: Source,
    out: Annotated[Path, output("A .csv, .parquet, .gpkg, .geojson or .shp file.")],
    costs: CostOptions,
    demand: Annotated[
        Path | None,
        typer.Argument(metavar="DEMAND", help="Trips, as OMX, CSV, Parquet or TNTP."),
    ] = None,
    demand_matrix: DemandMatrix = None,
    demand_lookup: DemandLookup = None,
    select_link: Annotated[
        list[str] | None,
        typer.Option(metavar="FROM,TO", help="Also give the trips that use this link. Repeatable."),
    ] = None,
    equilibrium: Equilibrium = False,
    gap: Gap = None,
    time_limit: TimeLimit = None,
    classes: Classes = None,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Store the congested times as this scenario.")
    ] = None,
    skims: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write the congested skim: a file for each class."),
    ] = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Load demand on the network: on its best paths, or with congestion.

    OUT has the volume on each link, or each hop of each route. On a transit network, boardings,
    alightings and transfers by stop and by route are written with it.

    \b
    Example:
      transitnet assign city.gpkg demand.csv -o loads.gpkg
      transitnet assign roads.gpkg trips.omx --equilibrium --save peak -o loads.gpkg
    """
    from transitnet.api.opening import open_project
    from transitnet.api.outputs import check_spared
    from transitnet.api.results.assignment import Assignment

    Assignment.check_output(out)
    if skims is not None:
        if not equilibrium:
            raise UsageError("--skims needs --equilibrium", fix="Add it, or use `transitnet skim`.")
        Assignment.check_skims(skims, beside=out)
    if save is not None:
        open_project(source)  # a scenario would not outlast any other source
    study = costs.study(source)
    check_spared(study, out, demand, classes=classes, skims=skims)
    with console.progress("Assigning") as progress:
        loads = study.assign(
            demand,
            demand_matrix=demand_matrix,
            demand_lookup=demand_lookup,
            select_link=select_link,
            equilibrium=equilibrium,
            gap=gap,
            time_limit=time_limit,
            classes=classes,
            save=save,
            on_gap=tell_gap,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    if skims is not None:
        loads.write_skims(skims, threads=threads)
    console.show(loads, as_json, out)
