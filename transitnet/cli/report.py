"""``transitnet report``."""

import time
from pathlib import Path
from typing import Annotated

import typer

from transitnet.cli import console
from transitnet.cli.access import TO, WITHIN, Decay
from transitnet.cli.options import (
    CostOptions,
    DemandMatrix,
    Json,
    Source,
    Threads,
    open_source,
    output,
    split_list,
    with_cost_options,
)


@with_cost_options()
def command(
    source: Source,
    costs: CostOptions,
    out: Annotated[Path, output("A .html page, or a .png picture of its first view.")],
    to: Annotated[str | None, TO] = None,
    within: Annotated[str | None, WITHIN] = None,
    decay: Decay = "step",
    demand: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Show the loads of these trips.")
    ] = None,
    demand_matrix: DemandMatrix = None,
    base: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show the change from this scenario. Default: base."),
    ] = None,
    origin: Annotated[
        str | None,
        typer.Option("--from", metavar="ID", help="Open with the costs from this id or name."),
    ] = None,
    matrices: Annotated[str | None, typer.Option(metavar="NAME,...", help="Default: all.")] = None,
    title: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Default: the source's name.")
    ] = None,
    threads: Threads = None,
    as_json: Json = False,
) -> None:
    """Write a map of costs, accessibility, loads and changes that works offline.

    \b
    Example:
      transitnet report city.gpkg --to jobs --within 30,45 -o city.html
    """
    started = time.perf_counter()
    from transitnet.analyses.access import AccessQuestion
    from transitnet.maps import ReportOptions, check_report_output, write_report

    check_report_output(out)
    question = None
    if to is not None or within is not None or decay != "step":
        question = AccessQuestion.parse(split_list(to), split_list(within), decay=decay)
    project = open_source(source)
    stored = project._load()
    setup = costs.setup(project, stored=stored)
    before = None
    if base is not None or setup.scenario:
        before = costs.setup(project, scenario=base, stored=stored)
    options = ReportOptions(
        question, demand, demand_matrix, before, split_list(matrices), origin, title
    )
    loaded = time.perf_counter()
    with console.progress("Mapping") as progress:
        reported = write_report(setup, out, options, threads=threads, progress=progress)
    console.note(*reported.notes)
    console.warn(*reported.warnings)
    result = reported.metadata | {
        "centroids": reported.centroids,
        "output": out,
        "files": [out],
        "notes": reported.notes,
        "warnings": reported.warnings,
        "seconds": {"load": loaded - started, "compute": time.perf_counter() - loaded},
    }
    console.finish(as_json, result, [f"Wrote {out} ({out.stat().st_size / 1e6:,.1f} MB)"])
