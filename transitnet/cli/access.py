"""``transitnet access``."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    CostOptions,
    Json,
    Scheduler,
    Source,
    Threads,
    open_source,
    output,
    split_list,
    with_cost_options,
)

if TYPE_CHECKING:
    from transitnet.analyses.access import Access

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
    out: Annotated[
        Path | None, output("A table (.csv, .parquet), a layer (.gpkg, .geojson, .shp) or a .png.")
    ] = None,
    decay: Decay = "step",
    matrix: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Measure this matrix, such as cost, not the least time."),
    ] = None,
    weight: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="Weights the summary. Default: population.")
    ] = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
) -> None:
    """Count the jobs, or other opportunities, that each zone can reach.

    \b
    Example:
      transitnet access city.gpkg --to jobs --within 30,45 -o jobs.csv
    """
    started = time.perf_counter()
    from transitnet.analyses.access import AccessQuestion, access
    from transitnet.writers.atomic import check_place, check_suffix
    from transitnet.writers.layers import LAYER_SUFFIXES, check_layer_output, write_layers

    question = AccessQuestion.parse(
        split_list(to), split_list(within), decay=decay, matrix=matrix, weight=weight
    )
    picture = out is not None and check_suffix(out, (*LAYER_SUFFIXES, ".png")) == ".png"
    if out is not None:
        (check_place if picture else check_layer_output)(out)
    setup = costs.setup(open_source(source))
    loaded = time.perf_counter()
    with console.progress("Measuring") as progress:
        found = access(setup, question, threads=threads, scheduler=scheduler, progress=progress)
    computed, files = time.perf_counter(), []
    console.note(*found.notes)
    console.warn(*found.warnings)
    if out is not None and picture:
        from transitnet.maps import write_access_picture

        write_access_picture(setup, found, out)
        files = [out]
    elif out is not None:
        files = write_layers(out, [found.layer(setup.network.geographic)], found.metadata)
    result = found.metadata | {
        "centroids": len(found.centroids),
        "summary": {each.name: each.summary(found.weights) for each in found.measures},
        "output": out,
        "files": files,
        "notes": found.notes,
        "warnings": found.warnings,
        "seconds": {
            "load": loaded - started,
            "compute": computed - loaded,
            "write": time.perf_counter() - computed,
        },
    }
    console.finish(as_json, result, _summary(found, result))


def _summary(found: "Access", result: dict[str, Any]) -> list[str]:
    rows = [["", "mean", "of all", "10th percentile", "median", "90th percentile"]]
    for measure in found.measures:
        figures = result["summary"][measure.name]
        digits = 0 if figures["p90"] >= 100 else 1
        mean, *spread = (f"{figures[key]:,.{digits}f}" for key in ("mean", "p10", "median", "p90"))
        rows.append([measure.name, mean, console.percent(figures["mean"], measure.total), *spread])
    weighted = f", weighted by {found.weight}" if found.weight else ""
    when = f" on {result['date']} {result['period']}" if result["date"] else ""
    lines = [f"Wrote {', '.join(map(str, result['files']))}"] if result["files"] else []
    return [*lines, f"From {result['centroids']:,} zones{when}{weighted}:", *console.table(rows)]
