"""``transitnet report``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.commands.access import RATIO, TO, WEIGHT, WITHIN, Decay
from transitnet.cli.commands.assign import Classes, Equilibrium, Gap, TimeLimit, tell_gap
from transitnet.cli.options import (
    CostOptions,
    DemandLookup,
    DemandMatrix,
    Json,
    Source,
    Threads,
    output,
    with_cost_options,
)


@with_cost_options()
def command(
    source: Source,
    costs: CostOptions,
    out: Annotated[Path, output("A .html page, or a .png picture of one view.")],
    to: Annotated[str | None, TO] = None,
    within: Annotated[str | None, WITHIN] = None,
    decay: Decay = "step",
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Show the loads of these trips.")
    ] = None,
    demand_matrix: DemandMatrix = None,
    demand_lookup: DemandLookup = None,
    equilibrium: Equilibrium = False,
    gap: Gap = None,
    time_limit: TimeLimit = None,
    classes: Classes = None,
    weight: Annotated[str | None, WEIGHT] = None,
    ratio: Annotated[bool, RATIO] = False,
    base: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Compare with this scenario or way to travel."),
    ] = None,
    origin: Annotated[
        str | None,
        typer.Option("--from", metavar="ID", help="Open with the costs from this id or name."),
    ] = None,
    matrices: Annotated[str | None, typer.Option(metavar="NAME,...", help="Default: all.")] = None,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Default: the source's name.")
    ] = None,
    view: Annotated[
        str | None, typer.Option(metavar="NAME", help="The view to open with, or to draw.")
    ] = None,
    threads: Threads = None,
    as_json: Json = False,
) -> None:
    """Write a map of costs, accessibility, loads and changes that works offline.

    \b
    Example:
      transitnet report city.gpkg --to jobs --within 30,45 -o city.html
    """
    study = costs.study(source)
    with console.progress("Mapping") as progress:
        reported = study.report(
            out,
            to=to,
            within=within,
            decay=decay,
            weight=weight,
            demand=demand,
            demand_matrix=demand_matrix,
            demand_lookup=demand_lookup,
            base=base,
            ratio=ratio,
            from_=origin,
            matrices=matrices,
            title=title,
            view=view,
            equilibrium=equilibrium,
            gap=gap,
            time_limit=time_limit,
            classes=classes,
            on_gap=tell_gap,
            threads=threads,
            progress=progress,
        )
    console.show(reported, as_json)
