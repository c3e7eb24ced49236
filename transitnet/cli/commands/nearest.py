"""``transitnet nearest``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console, options


@options.with_cost_options()
def command(
    source: options.Source,
    places: Annotated[
        Path, typer.Argument(metavar="PLACES", help="Hospitals, say, in any form that zones take.")
    ],
    costs: options.CostOptions,
    k: Annotated[int, typer.Option("-k", min=1, metavar="N", help="How many for each zone.")] = 1,
    out: Annotated[Path | None, options.output(options.TABLE_OR_MAP)] = None,
    origins: options.Origins = None,
    matrix: options.Matrix = None,
    weight: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Weights the summary. Default: population.")
    ] = None,
    threads: options.Threads = None,
    scheduler: options.Scheduler = None,
    as_json: options.Json = False,
) -> None:
    """Find which of some places each zone reaches soonest, and how soon.

    \b
    Example:
      transitnet nearest city.gpkg hospitals.csv -k 2 -o nearest.gpkg
    """
    from transitnet.api.outputs import check_spared
    from transitnet.api.results.nearest import Nearest

    if out is not None:
        Nearest.check_output(out)
    study = costs.study(source, origins=origins)
    check_spared(study, out, places)
    with console.progress("Measuring") as progress:
        found = study.nearest(
            places,
            k,
            matrix=matrix,
            weight=weight,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    console.show(found, as_json, out)
