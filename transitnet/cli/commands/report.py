"""``transitnet report``."""

from pathlib import Path
from typing import Annotated

from transitnet.cli import console, flags
from transitnet.cli.flags import flag, output
from transitnet.cli.run import COSTS, Run, command


@command("threads", *COSTS)
def report(
    run: Run,
    source: flags.Source,
    out: Annotated[Path, output("A .html page, a .pdf paper, or a .png of one view.")],
    to: flags.To = None,
    within: flags.Within = None,
    decay: flags.Decay = "step",
    demand: Annotated[Path | None, flag("FILE", "Show the loads of these trips.")] = None,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
    counts: flags.Counts = None,
    count_factor: flags.CountFactor = None,
    equilibrium: flags.Equilibrium = False,
    gap: flags.Gap = None,
    time_limit: flags.TimeLimit = None,
    classes: flags.Classes = None,
    weight: flags.Weight = None,
    ratio: flags.Ratio = False,
    base: Annotated[
        str | None, flag("NAME", "Compare with this scenario or way to travel.")
    ] = None,
    from_: Annotated[
        str | None, flag("ID", "Open with the costs from this id or name.", "--from")
    ] = None,
    matrices: Annotated[str | None, flag("NAME,...", "Default: all.")] = None,
    title: Annotated[str | None, flag("TEXT", "Default: the source's name.")] = None,
    view: Annotated[str | None, flag("NAME", "The view to open with, or to draw.")] = None,
    group: flags.Group = None,
    min_change: flags.MinChange = None,
    paper: Annotated[str, flag("a4|letter", "The size of a .pdf.")] = "a4",
) -> None:
    """Write a map of costs, accessibility, loads and changes that works offline.

    \b
    Example:
      transitnet report city.gpkg --to jobs --within 30,45 -o city.html
    """
    reported = run.ask(run.study(source).report, out, doing="Mapping", on_gap=console.tell_gap)
    run.show(reported, write=False)
