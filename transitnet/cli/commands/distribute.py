"""``transitnet distribute``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console, options


@options.with_cost_options()
def command(
    source: options.Source,
    productions: Annotated[
        str, typer.Option(metavar="COLUMN", help="The trips that start in each zone.")
    ],
    attractions: Annotated[
        str, typer.Option(metavar="COLUMN", help="What draws trips to each zone, such as jobs.")
    ],
    costs: options.CostOptions,
    out: Annotated[Path | None, options.output("A .csv, .omx, .parquet or .png file.")] = None,
    beta: Annotated[
        float | None, typer.Option(metavar="B", help="How fast trips fall off as cost grows.")
    ] = None,
    mean_cost: Annotated[
        float | None, typer.Option(metavar="C", help="Find the beta that gives this mean cost.")
    ] = None,
    observed: Annotated[
        Path | None, typer.Option(metavar="DEMAND", help="Find the beta that fits these trips.")
    ] = None,
    balance: Annotated[
        Path | None, typer.Option(metavar="DEMAND", help="Scale these trips to the totals instead.")
    ] = None,
    function: Annotated[
        str, typer.Option(metavar="exponential|power|gamma", help="The shape of the fall.")
    ] = "exponential",
    alpha: Annotated[
        float | None, typer.Option(metavar="A", help="The gamma function's power. Default: -1.")
    ] = None,
    main_part: Annotated[
        bool, typer.Option("--main-part", help="Leave out zones that are cut off from the rest.")
    ] = False,
    intrazonal: options.Intrazonal = "zero",
    demand_matrix: options.DemandMatrix = None,
    demand_lookup: options.DemandLookup = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Make trips between zones from their totals, with a gravity model.

    Give one of --beta, --mean-cost, --observed and --balance. `assign` takes OUT as its demand.

    \b
    Example:
      transitnet distribute city.gpkg --productions population --attractions jobs \\
          --mean-cost 35 -o trips.csv
    """
    from transitnet.api.outputs import check_spared
    from transitnet.api.results.distribution import Distribution

    if out is not None:
        Distribution.check_output(out)
    study = costs.study(source, intrazonal=intrazonal)
    check_spared(study, out, observed, balance)
    with console.progress("Distributing") as progress:
        trips = study.distribute(
            productions,
            attractions,
            beta=beta,
            mean_cost=mean_cost,
            observed=observed,
            balance=balance,
            function=function,
            alpha=alpha,
            main_part=main_part,
            demand_matrix=demand_matrix,
            demand_lookup=demand_lookup,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    console.show(trips, as_json, out)
