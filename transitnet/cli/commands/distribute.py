"""``transitnet distribute``."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import flags
from transitnet.cli.flags import flag, output, switch
from transitnet.cli.run import COSTS, WORK, Run, command


@command("intrazonal", *WORK, *COSTS)
def distribute(
    run: Run,
    source: flags.Source,
    productions: Annotated[str, flag("COLUMN", "The trips that start in each zone.")],
    attractions: Annotated[str, flag("COLUMN", "What draws trips to each zone, such as jobs.")],
    out: Annotated[Path | None, output("A .csv, .omx, .parquet or .png file.")] = None,
    beta: Annotated[float | None, flag("B", "How fast trips fall off as cost grows.")] = None,
    mean_cost: Annotated[
        float | None, flag("C", "Find the beta that gives this mean cost.")
    ] = None,
    observed: Annotated[Path | None, flag("DEMAND", "Find the beta that fits these trips.")] = None,
    balance: Annotated[
        Path | None, flag("DEMAND", "Scale these trips to the totals instead.")
    ] = None,
    costs: Annotated[
        Path | None, flag("FILE", "A matrix to use in place of the study's cost.")
    ] = None,
    cost_matrix: Annotated[
        str | None, flag("NAME", "Which, if that holds several. Default: cost.")
    ] = None,
    function: Annotated[
        str, flag("exponential|power|gamma", "The shape of the fall.")
    ] = "exponential",
    alpha: Annotated[float | None, flag("A", "The gamma function's power. Default: -1.")] = None,
    main_part: Annotated[
        bool, switch("--main-part", "Leave out zones that are cut off from the rest.")
    ] = False,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
) -> None:
    """Make trips between zones from their totals, with a gravity model.

    Give one of --beta, --mean-cost, --observed and --balance. `assign` takes OUT as its demand.

    \b
    Example:
      transitnet distribute city.gpkg --productions population --attractions jobs \\
          --mean-cost 35 -o trips.csv
    """
    run.show(run.ask(run.study(source, transitnet.Distribution).distribute, doing="Distributing"))
