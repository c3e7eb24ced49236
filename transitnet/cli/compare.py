"""``transitnet compare``."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from transitnet.cli import console, options
from transitnet.errors import TransitnetWarning, UsageError

if TYPE_CHECKING:
    from transitnet.analyses.compare import Comparison
    from transitnet.model.setup import Setup

_SCENARIO = "A stored scenario, a .toml file, or `base` for none."
_TITLES = {
    "lower": "Greatest fall in mean {matrix} from",
    "higher": "Greatest rise in mean {matrix} from",
    "gained": "Most {unit} newly reachable from",
    "lost": "Most {unit} no longer reachable from",
}


@options.with_cost_options(without=("scenario",))
def command(
    project: options.ProjectName,
    base: Annotated[str, typer.Argument(metavar="BASE", help=_SCENARIO)],
    other: Annotated[str, typer.Argument(metavar="OTHER", help=_SCENARIO)],
    costs: options.CostOptions,
    demand: Annotated[
        Path | None,
        typer.Option("--demand", metavar="FILE", help="Weight by trips: OMX, CSV, Parquet, TNTP."),
    ] = None,
    demand_matrix: options.DemandMatrix = None,
    matrices: Annotated[
        str | None,
        typer.Option(
            "--matrices", metavar="NAME,...", help="Default: cost. The first is summed up."
        ),
    ] = None,
    output: Annotated[
        Path | None,
        options.output("Matrices (.omx, .csv, .parquet), or zones (.gpkg, .geojson, .shp)."),
    ] = None,
    by_zone: Annotated[
        bool, typer.Option("--by-zone", help="In .csv or .parquet: a row a zone, not a pair.")
    ] = False,
    threads: options.Threads = None,
    as_json: options.Json = False,
) -> None:
    """Who gains and who loses from one scenario to another. A change is OTHER less BASE.

    \b
    Example:
      transitnet compare city.gpkg base no_tram --demand trips.omx -o change.gpkg
    """
    from transitnet.analyses.compare import compare, plan_difference
    from transitnet.writers.layers import GIS_DRIVERS, check_layer_output, write_layers
    from transitnet.writers.skim import check_output, write_skim

    if demand_matrix and not demand or by_zone and not output:
        needed = (
            "--by-zone needs -o" if by_zone and not output else "--demand-matrix needs --demand"
        )
        raise UsageError(needed, fix="Give both, or neither.")
    if output:
        by_zone = by_zone or output.suffix.lower() in GIS_DRIVERS
        (check_layer_output if by_zone else check_output)(output)
    opened = options.open_source(project)
    stored = opened._load()
    before, after = (costs.setup(opened, scenario=name, stored=stored) for name in (base, other))
    plan = plan_difference(before, after, options.split_list(matrices), threads)
    console.note(*plan.notes)
    doubts = list(plan.warnings)
    if costs.params or costs.assignments:
        bare = replace(costs, params=None, assignments=None, zones=None)
        with warnings.catch_warnings(action="ignore", category=TransitnetWarning):
            own = [bare.setup(opened, scenario=name, stored=stored) for name in (base, other)]
        if lost := sorted(_differing(*own) - _differing(before, after)):
            doubts.append(
                f"The two differ in {', '.join(lost)}, but --set or --params gives both one value."
            )
    console.warn(*doubts)
    trips = None
    if demand:
        from transitnet.readers.inputs.demand import read_demand

        trips = read_demand(demand, plan.ids, matrix=demand_matrix)
    with console.progress("Comparing") as progress:
        found = compare(plan, trips, threads=threads, progress=progress)
    if output and by_zone:
        metadata = plan.metadata | {"matrix": found.matrix, "demand": demand and demand.name}
        write_layers(output, [found.layer(before.network.geographic)], metadata)
    elif output:
        with console.progress("Writing") as progress:
            write_skim(plan, output, threads=threads, progress=progress)
    result = plan.metadata | found.summary() | {"centroids": len(plan.ids)}
    result |= {"most_affected": found.most_affected(), "output": output}
    result |= {"notes": plan.notes, "warnings": doubts}
    console.finish(as_json, result, _lines(found, result, before))


def _differing(one: Setup, other: Setup) -> set[str]:
    """The names of the parameters that are not the same."""
    settings = one.parameters.as_settings().items() ^ other.parameters.as_settings().items()
    return {name for name, _ in settings}


def _lines(found: Comparison, result: dict[str, Any], setup: Setup) -> list[str]:
    matrix, unit = found.matrix, result["unit"]

    def count(key: str) -> str:
        return f"{result[key]:,.0f} {unit} ({console.percent(result[key], result['total'])})"

    def reach(key: str) -> str:
        return count(key) + (f", of {result[f'pairs_{key}']:,} pairs" if found.weighted else "")

    rows = [
        (f"mean {matrix}", "{mean_base:,.2f} to {mean_other:,.2f} ({mean_change:+,.2f})"),
        ("spread", "sd {sd_change:,.2f}, from {min_change:+,.2f} to {max_change:+,.2f}"),
    ]
    rows = [(label, text.format(**result)) for label, text in rows if found.sums["compared"].any()]
    rows += [(f"{key} {matrix}", count(key)) for key in ("lower", "higher", "unchanged")]
    rows += [("newly reachable", reach("gained")), ("no longer reachable", reach("lost"))]
    rows += [("empty in both", count("not_compared"))] if result["not_compared"] >= 0.5 else []
    title = f"From {result['base']} to {result['other']}, over {result['centroids']:,} centroids:"
    lines = [title, *console.table(rows)]
    nodes = setup.network.nodes
    stops = dict(zip(nodes.ids, nodes.names, strict=True)) if setup.zones is None else {}
    for key, zones in result["most_affected"].items():
        shown = "{mean_change:+,.2f}" if key in ("lower", "higher") else f"{{{key}:,.0f}}"
        if zones:
            lines.append(_TITLES[key].format(**result) + ":")
            lines += console.table(
                (zone["id"], shown.format(**zone), stops.get(zone["id"], "")) for zone in zones
            )
    return lines + ([f"Wrote {result['output']}."] if result["output"] else [])
