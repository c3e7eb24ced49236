"""``transitnet compare``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console, options
from transitnet.cli.commands.access import RATIO, TO, WEIGHT, WITHIN, Decay
from transitnet.cli.commands.assign import Classes, Equilibrium, Gap, TimeLimit, tell_gap
from transitnet.errors import UsageError

_SCENARIO = "A scenario's name or .toml file, `base` for none, or a way to travel such as car."


@options.with_cost_options(without=("scenario",))
def command(
    project: options.ProjectName,
    base: Annotated[str, typer.Argument(metavar="BASE", help=_SCENARIO)],
    other: Annotated[str, typer.Argument(metavar="OTHER", help=_SCENARIO)],
    costs: options.CostOptions,
    demand: Annotated[
        Path | None,
        typer.Option("--demand", metavar="FILE", help="Weight by trips: OMX, CSV, Parquet, TNTP."),
    ] = None,
    demand_matrix: options.DemandMatrix = None,
    demand_lookup: options.DemandLookup = None,
    equilibrium: Equilibrium = False,
    gap: Gap = None,
    time_limit: TimeLimit = None,
    classes: Classes = None,
    weight: Annotated[str | None, WEIGHT] = None,
    to: Annotated[str | None, TO] = None,
    within: Annotated[str | None, WITHIN] = None,
    decay: Decay = "step",
    ratio: Annotated[bool, RATIO] = False,
    origins: options.Origins = None,
    destinations: options.Destinations = None,
    matrices: Annotated[
        str | None,
        typer.Option(
            "--matrices", metavar="NAME,...", help="Default: cost. The first is summed up."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        options.output("Matrices (.omx, .csv, .parquet), or zones (.gpkg, .geojson, .shp, .png)."),
    ] = None,
    by_zone: Annotated[
        bool, typer.Option("--by-zone", help="In .csv or .parquet: a row a zone, not a pair.")
    ] = False,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Who gains and who loses from one scenario, or way to travel, to another.

    A change is OTHER less BASE.

    \b
    Example:
      transitnet compare city.gpkg base no_tram --demand trips.omx -o change.gpkg
      transitnet compare city.gpkg base brt --quickest --weight population --to jobs --within 45
      transitnet compare city.gpkg car transit --quickest --ratio -o ratio.png
    """
    from transitnet.api.outputs import check_spared
    from transitnet.api.results.comparison import Change

    if by_zone and not output:
        raise UsageError("--by-zone needs -o", fix="Give both, or neither.")
    if output:
        Change.check_output(output, by_zone)
    study = costs.study(project, origins=origins, destinations=destinations)
    before, after = study.side(base), study.side(other)
    for side in (before, after):
        check_spared(side, output, demand, classes=classes)
    with console.progress("Comparing") as progress:
        change = before.compare(
            after,
            matrices=matrices,
            ratio=ratio,
            demand=demand,
            demand_matrix=demand_matrix,
            demand_lookup=demand_lookup,
            weight=weight,
            to=to,
            within=within,
            decay=decay,
            equilibrium=equilibrium,
            gap=gap,
            time_limit=time_limit,
            classes=classes,
            on_gap=tell_gap,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    if output:
        with console.progress("Writing") as progress:
            change.write(output, by_zone=by_zone, progress=progress)
    console.show(change, as_json)
