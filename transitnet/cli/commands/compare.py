"""``transitnet compare``."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import console, flags
from transitnet.cli.flags import argument, flag, output, switch
from transitnet.cli.run import COSTS, PLACES, WORK, Run, command
from transitnet.errors import UsageError

_SIDE = "A scenario's name or .toml file, `base`, a way to travel, or another feed or project."


@command(*PLACES, *WORK, *(name for name in COSTS if name != "scenario"))
def compare(
    run: Run,
    source: flags.ProjectName,
    base: Annotated[str, argument("BASE", _SIDE)],
    other: Annotated[str, argument("OTHER", _SIDE)],
    demand: Annotated[
        Path | None, flag("FILE", "Weight by trips: OMX, CSV, Parquet, TNTP.")
    ] = None,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
    other_demand: Annotated[Path | None, flag("FILE", "OTHER's own trips, to appraise it.")] = None,
    elasticity: Annotated[
        float | None, flag("E", "Or make those: trips x (new cost / old cost)^E, like -0.4.")
    ] = None,
    value_of_time: Annotated[
        float | None, flag("MONEY", "What an hour is worth, to give the benefit in money.")
    ] = None,
    equilibrium: flags.Equilibrium = False,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    classes: flags.Classes = None,
    weight: flags.Weight = None,
    to: flags.To = None,
    within: flags.Within = None,
    decay: flags.Decay = "step",
    min_change: flags.MinChange = None,
    group: flags.Group = None,
    ratio: flags.Ratio = False,
    matrices: Annotated[
        str | None, flag("NAME,...", "Default: cost. The first is summed up.")
    ] = None,
    out: Annotated[
        Path | None,
        output("Matrices (.omx, .csv, .parquet), or zones (.gpkg, .geojson, .shp, .png)."),
    ] = None,
    by_zone: Annotated[
        bool, switch("--by-zone", "In .csv or .parquet: a row a zone, not a pair.")
    ] = False,
) -> None:
    """Who gains and who loses from one scenario, or way to travel, to another.

    A change is OTHER less BASE.

    \b
    Example:
      transitnet compare city.gpkg base no_tram --demand trips.omx -o change.gpkg
      transitnet compare city.gpkg base brt --quickest --weight population --to jobs --within 45
      transitnet compare city.gpkg base next_year.zip --group district
      transitnet compare city.gpkg car transit --quickest --ratio -o ratio.png
    """
    if by_zone and not out:
        raise UsageError("--by-zone needs -o", fix="Give both, or neither.")
    if out:
        transitnet.Change.check_output(out, by_zone)
    study = run.study(source)
    before, after, used = study.side(base), study.side(other), ("base", "other", "by_zone")
    change = run.ask(before.compare, after, doing="Comparing", but=used, on_gap=console.tell_gap)
    if out:
        with console.progress("Writing") as progress:
            change.write(out, by_zone=by_zone, progress=progress)
    run.show(change, write=False)
