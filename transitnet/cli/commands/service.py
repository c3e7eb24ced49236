"""``transitnet service``."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import flags
from transitnet.cli.flags import flag, output
from transitnet.cli.run import COSTS, WORK, Run, command


@command(*WORK, *COSTS)
def service(
    run: Run,
    source: flags.Source,
    out: Annotated[Path | None, output("A table, a GIS file, or a .png map.")] = None,
    weight: Annotated[
        str | None, flag("COLUMN,...", "Whose coverage to count. Default: population.")
    ] = None,
    every: Annotated[float, flag("MINUTES", "The mean headway of a frequent stop.")] = 15,
    walk: Annotated[float, flag("METRES", "How near that stop must be.")] = 400,
    demand: Annotated[Path | None, flag("FILE", "The period's trips, to give boardings.")] = None,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
) -> None:
    """Count what the routes take to run in a day, and how often they come.

    It gives trips, hours, kilometres, vehicles and cost by route, departures by stop, and the
    people who live near frequent service.

    \b
    Example:
      transitnet service city.gpkg --set hour_cost=90 --weight population -o service.gpkg
    """
    run.show(run.ask(run.study(source, transitnet.ServiceFigures).service, doing="Counting"))
