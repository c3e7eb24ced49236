"""``transitnet skim``."""

from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    Between,
    CostOptions,
    Destinations,
    Intrazonal,
    Json,
    Origins,
    Scheduler,
    Source,
    Threads,
    output,
    with_cost_options,
)
from transitnet.errors import UsageError


@with_cost_options()
def command(
    source: Source,
    costs: CostOptions,
    out: Annotated[Path | None, output("A .omx, .csv or .parquet file.")] = None,
    between: Between = "zones",
    origins: Origins = None,
    destinations: Destinations = None,
    matrices: Annotated[
        str | None, typer.Option(metavar="NAME,...", help="Default: the usual ones.")
    ] = None,
    intrazonal: Intrazonal = "zero",
    unreachable: Annotated[
        float | None, typer.Option(metavar="VALUE", help="Write this in unreachable cells.")
    ] = None,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Keep the skim in the project's database.")
    ] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Finish an interrupted run.")] = False,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Compute origin-destination cost matrices.

    \b
    Example:
      transitnet skim city.gpkg --date 2019-05-07 --period 07:00-09:00 -o am.omx
    """
    from transitnet.api.results.skim import Skim

    if out is not None:
        Skim.check_output(out)
    elif save is None:
        raise UsageError("there is no output file", fix="Give one, like -o am.omx.")
    study = costs.study(
        source, between=between, intrazonal=intrazonal, origins=origins, destinations=destinations
    )
    with console.progress("Skimming") as progress:
        written = study.write_skim(
            out,
            matrices,
            unreachable=unreachable,
            resume=resume,
            save=save,
            threads=threads,
            scheduler=scheduler,
            progress=progress,
        )
    console.show(written, as_json)
