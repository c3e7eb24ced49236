"""``transitnet optimise``."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

import transitnet
from transitnet.cli import console, flags
from transitnet.cli.flags import argument, flag, output
from transitnet.cli.run import COSTS, Run, command

app = typer.Typer(no_args_is_help=True)

_SECONDS_BETWEEN_LINES = 5
_Demand = Annotated[Path, argument("DEMAND", "Trips, as OMX, CSV, Parquet or TNTP.")]
_Plan = Annotated[Path | None, output("A .toml scenario, a table such as a .csv, or a .png.")]
_Save = Annotated[str | None, flag("NAME", "Store the plan as this scenario.")]
_TimeLimit = Annotated[float | None, flag("SECONDS", "Stop by then. Default: 60.")]
_Steps = Annotated[int | None, flag("N", "Stop after so many steps instead, to repeat a run.")]
_Seed = Annotated[int, flag("N", "Another seed gives another search.")]


@app.callback()
def _about() -> None:
    """Search for a better plan: headways, routes or sites. Ctrl-C gives the best so far.

    \b
    Example:
      transitnet optimise headways city.gpkg trips.csv --save better
      transitnet compare city.gpkg base better --demand trips.csv
    """


def _search(run: Run, question: "Callable[..., transitnet.Result]") -> None:
    """Ask, with a line now and then on the best so far."""
    if run.keywords.get("save") is not None:
        transitnet.open_project(run.keywords["source"])  # no other source could keep it
    said = [0.0]

    def tell(seconds: float, best: float) -> None:
        if seconds >= said[-1] + _SECONDS_BETWEEN_LINES:
            said.append(seconds)
            console.tell(f"After {seconds:.0f} s, the best so far is {best:,.2f}")

    run.show(run.ask(question, doing="Searching", on_best=tell))


@app.command()
@command("threads", *COSTS)
def headways(
    run: Run,
    source: flags.Source,
    demand: _Demand,
    budget: Annotated[float, flag("FACTOR", "Of today's vehicle-hours in the period.")] = 1.0,
    range: Annotated[str, flag("LOW,HIGH", "Factors of each route's frequency today.")] = "0.5,2",
    only: Annotated[str | None, flag("ROUTE,...", "Change these routes alone.")] = None,
    save: _Save = None,
    out: _Plan = None,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
    time_limit: _TimeLimit = None,
    steps: _Steps = None,
    seed: _Seed = 0,
) -> None:
    """Share out the period's vehicle-hours among the routes, for the least mean cost.

    \b
    Example:
      transitnet optimise headways city.gpkg trips.csv --budget 1.1 -o plan.toml
    """
    _search(run, run.study(source, transitnet.HeadwayPlan).optimise_headways)


@app.command()
@command("threads", *COSTS)
def routes(
    run: Run,
    source: flags.Source,
    demand: _Demand,
    routes: Annotated[int, flag("N", "How many two-way routes, with any that are kept.")],
    stops: Annotated[str, flag("MIN,MAX", "The fewest and the most stops on a route.")],
    vehicles: Annotated[int | None, flag("V", "The fleet. Without it, nobody waits.")] = None,
    keep: Annotated[str | None, flag("ROUTE,...", "Leave these routes as they are.")] = None,
    save: _Save = None,
    out: _Plan = None,
    demand_matrix: flags.DemandMatrix = None,
    demand_lookup: flags.DemandLookup = None,
    time_limit: _TimeLimit = None,
    steps: _Steps = None,
    seed: _Seed = 0,
) -> None:
    """Design new routes along the links, or along today's hops, for the least mean cost.

    Every stop is served, and every pair of stops can travel. A .csv is a routes.csv of the tables
    format.

    \b
    Example:
      transitnet optimise routes city.gpkg trips.csv --routes 8 --stops 5,25 --vehicles 40 \\
          --save redesign -o redesign.png
    """
    _search(run, run.study(source, transitnet.RoutePlan).optimise_routes)


@app.command()
@command("threads", "origins", *COSTS)
def sites(
    run: Run,
    source: flags.Source,
    candidates: Annotated[Path, argument("CANDIDATES", "Places, in any form that zones take.")],
    k: Annotated[int, flag("N", "How many to choose.", "-k")],
    weight: Annotated[str | None, flag("COLUMN", "Who counts. Default: population.")] = None,
    within: Annotated[float | None, flag("MINUTES", "Seek the most people this near.")] = None,
    existing: Annotated[Path | None, flag("FILE", "Places that are there already.")] = None,
    out: flags.TableOrMap = None,
    matrix: flags.Matrix = None,
    time_limit: _TimeLimit = None,
    steps: _Steps = None,
    seed: _Seed = 0,
) -> None:
    """Choose the places that give the least mean time to the nearest, or most people in reach.

    \b
    Example:
      transitnet optimise sites city.gpkg plots.csv -k 3 --existing clinics.csv -o new.gpkg
    """
    _search(run, run.study(source, transitnet.Sites).optimise_sites)
