"""The commands that show, set and check what a project holds."""

import time
from pathlib import Path
from typing import Annotated

import transitnet
from transitnet.cli import console, flags
from transitnet.cli.flags import argument, flag, output
from transitnet.cli.run import COSTS, Run, command, open_source
from transitnet.errors import percent


@command()
def zones(
    run: Run,
    project: flags.ProjectName,
    file: Annotated[Path | None, argument("[FILE]", "A table, or GIS points or polygons.")] = None,
    grid: Annotated[float | None, flag("METRES", "Square cells of this side.")] = None,
    nodes: Annotated[str | None, flag("ID,...", "A zone at each of these.")] = None,
    crs: Annotated[
        str | None, flag("CRS", "The system of FILE's x and y, like EPSG:32619.")
    ] = None,
    id: Annotated[str | None, flag("COLUMN", "The column of FILE's ids.")] = None,
) -> None:
    """Set the zones that skims run between, in place of any that the project has.

    \b
    Example:
      transitnet zones city.gpkg zones.csv
      transitnet zones city.gpkg --grid 500
    """
    run.show(run.ask(transitnet.open_project(project).set_zones, file, but=("project", "file")))


@command()
def params(
    run: Run,
    project: flags.ProjectName,
    assignments: Annotated[
        list[str] | None, argument("[NAME=VALUE]...", "Values to store. `none` lifts a limit.")
    ] = None,
) -> None:
    """Show a project's parameters, or store new values for them.

    \b
    Example:
      transitnet params city.gpkg transfer_penalty=10 modes.rail.in_vehicle_weight=0.8
    """
    run.show(transitnet.open_project(project).set_params(assignments))


@command()
def info(run: Run, project: flags.ProjectName) -> None:
    """Show what a project holds, and whether its decomposition and saved runs are up to date.

    \b
    Example:
      transitnet info city.gpkg
    """
    run.show(transitnet.open_project(project).info())


@command()
def list_(
    run: Run,
    project: flags.ProjectName,
    what: Annotated[str, argument("routes|stops|zones")],
    text: Annotated[str | None, argument("[TEXT]", "Part of a name or an id.")] = None,
    route: Annotated[str | None, flag("ID", "Only this route's stops, in order each way.")] = None,
    out: Annotated[Path | None, output("A table or a layer.")] = None,
) -> None:
    """Find the ids of routes, stops or zones by their names.

    \b
    Example:
      transitnet list city.gpkg stops hospital
    """
    run.show(run.ask(open_source(project).list, but=("project",)))


@command(*COSTS)
def check(run: Run, source: flags.Source) -> None:
    """List all that would spoil a skim, worst first.

    \b
    Example:
      transitnet check city.gpkg --date 2019-05-07 --period 07:00-09:00
    """
    from transitnet.api.notices import muted

    with muted():  # the findings repeat what the import has to say
        project = open_source(source)
    run.show(run.study(project).check())


@command()
def decompose(run: Run, project: flags.ProjectName) -> None:
    """Store the link vertices, branches and elimination order.

    Each way to travel gets its own. Later skims of the links reuse the order until the
    topology changes. It also makes a project that you have edited load quickly again.

    \b
    Example:
      transitnet decompose city.gpkg
    """
    console.announce_compiling()
    started = time.perf_counter()
    with console.progress("Decomposing"):
        counts = transitnet.open_project(project).decompose()
    seconds = time.perf_counter() - started

    def compressed(whole: str, kept: str) -> str:
        share = f" ({percent(counts[kept] / counts[whole], places=0)})" if counts[whole] else ""
        return f"{counts[whole]:,} -> {counts[kept]:,} {kept.replace('_', ' ')}{share}"

    rows = [
        ("vertices", compressed("vertices", "link_vertices")),
        ("edges", compressed("edges", "compressed_edges")),
        ("branches", ", ".join(f"{count:,} {kind}" for kind, count in counts["branches"].items())),
    ]
    for mode, own in counts.get("others", {}).items():
        rows.append(
            (f"by {mode}", f"{own['vertices']:,} -> {own['link_vertices']:,} link vertices")
        )
    width = max(len(name) for name, _ in rows)
    lines = [f"Decomposed in {seconds:.2f} s", *(f"  {name:{width}}  {it}" for name, it in rows)]
    console.finish(run.as_json, counts | {"seconds": {"total": seconds}}, lines)
