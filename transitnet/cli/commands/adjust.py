"""``transitnet adjust``."""

from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import flags
from transitnet.cli.flags import argument, flag, output
from transitnet.cli.run import COSTS, WORK, Run, command


@command(*WORK, *COSTS)
def adjust(
    run: Run,
    source: flags.Source,
    demand: Annotated[Path, argument("DEMAND", "Trips, as OMX, CSV, Parquet or TNTP.")],
    counts: Annotated[Path, flag("FILE", "The counts to fit.")],
    out: Annotated[Path | None, output("A .csv, .omx, .parquet or .png file.")] = None,
    count_factor: flags.CountFactor = None,
    hold_out: Annotated[float, flag("SHARE", "Keep these counts aside, to test the fit.")] = 0,
    seed: Annotated[int, flag("N", "Chooses the counts to hold out.")] = 0,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
    equilibrium: flags.Equilibrium = False,
    gap: flags.Gap = None,
) -> None:
    """Change trips as little as will fit counts of traffic or passengers.

    \b
    Example:
      transitnet adjust roads.gpkg trips.csv --counts counts.csv --equilibrium \\
          --hold-out 0.2 -o fitted.csv
    """
    run.show(run.ask(run.study(source, transitnet.Adjustment).adjust, doing="Adjusting"))
