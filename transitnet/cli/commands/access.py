"""``transitnet access``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    TABLE_OR_MAP,
    CostOptions,
    Destinations,
    Json,
    Matrix,
    Origins,
    Scheduler,
    Source,
    Threads,
    output,
    with_cost_options,
)

WEIGHT = typer.Option(
    "--weight", metavar="COLUMN,...", help="Count the people in these columns who gain and lose."
)
RATIO = typer.Option("--ratio", help="Divide by the base, rather than subtract it.")
TO = typer.Option("--to", metavar="COLUMN,...", help="The opportunities: columns of the zones.")
WITHIN = typer.Option("--within", metavar="MINUTES,...", help="The cut-offs.")
Decay = Annotated[
    str,
    typer.Option(
        metavar="step|linear|exponential|gaussian",
        help="Under all but step, an opportunity counts for half at the cut-off.",
    ),
]


@with_cost_options()
def command(
    source: Source,
    costs: CostOptions,
    to: Annotated[str, TO],
    within: Annotated[str, WITHIN],
    out: Annotated[Path | None, output(TABLE_OR_MAP)] = None,
    decay: Decay = "step",
    matrix: Matrix = None,
    weight: Annotated[
        str | None,
        typer.Option(metavar="COLUMN,...", help="People, or several groups. Default: population."),
    ] = None,
    origins: Origins = None,
    destinations: Destinations = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Count the jobs, or other opportunities, that each zone can reach.

    \b
    Example:
      transitnet access city.gpkg --to jobs --within 30,45 -o jobs.csv
    """
    from transitnet.api.outputs import check_spared
    from transitnet.api.results.access import Accessibility

    if out is not None:
        Accessibility.check_output(out)
    study = costs.study(source, origins=origins, destinations=destinations)
    check_spared(study, out)
    with console.progress("Measuring") as progress:
        found = study.access(
            to,
            within,
            decay=decay,
            matrix=matrix,
            weight=weight,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    console.show(found, as_json, out)
