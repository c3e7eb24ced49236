"""``transitnet explain``."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from transitnet.cli import console
from transitnet.cli.options import (
    Between,
    CostOptions,
    Intrazonal,
    Json,
    Source,
    open_source,
    output,
    with_cost_options,
)

if TYPE_CHECKING:
    from transitnet.routers.journey import Journey, Leg

_MOST_LEGS, _SMALLEST_SHARE = 40, 0.05
"""A strategy of more legs than this is shown without those that few passengers take."""


@with_cost_options()
def command(
    source: Source,
    origin: Annotated[str, typer.Argument(metavar="FROM", help="A centroid's id or name.")],
    destination: Annotated[str, typer.Argument(metavar="TO", help="Another.")],
    costs: CostOptions,
    out: Annotated[Path | None, output("The legs, as .geojson, .gpkg or .csv.")] = None,
    between: Between = "zones",
    intrazonal: Intrazonal = "zero",
    as_json: Json = False,
) -> None:
    """Show the journey behind a cell, or why the cell is empty.

    \b
    Example:
      transitnet explain city.gpkg 101 245 --period 07:00-09:00 -o journey.geojson
    """
    from transitnet.analyses.explain import explain
    from transitnet.routers.choice import router_for
    from transitnet.writers.layers import check_layer_output, write_layers

    if out is not None:
        check_layer_output(out)
    setup = costs.setup(open_source(source), between=between, intrazonal=intrazonal)
    prepared = router_for(setup)
    console.note(*prepared.notes)
    console.warn(*prepared.warnings)
    journey = explain(prepared, origin, destination)
    result = prepared.plan().metadata | {
        "origin": journey.origin.id,
        "destination": journey.destination.id,
        "cost": journey.cost,
        "cells": journey.cells,
        "legs": [leg.as_record() for leg in journey.legs],
        "reason": journey.reason,
        "notes": prepared.notes,
        "warnings": prepared.warnings,
    }
    lines = _describe(journey)
    if out is not None:
        layer = journey.as_layer(geographic=setup.network.geographic)
        files = write_layers(out, [layer], prepared.plan().metadata)
        result |= {"output": out, "files": files}
        lines.append(f"Wrote {', '.join(map(str, files))}")
    console.finish(as_json, result, lines)


def _describe(journey: "Journey") -> list[str]:
    title = f"{journey.origin} to {journey.destination}"
    if journey.cost is None:
        return [f"{title}: unreachable", f"  {journey.reason}"]
    shown = _main_legs(journey.legs)
    rows = [
        [f"{leg.share:4.0%}", f"{leg.time:7.2f}", f"{leg.cost:7.2f}", _words(leg)] for leg in shown
    ]
    if rest := len(journey.legs) - len(shown):
        cost = sum(leg.cost for leg in journey.legs) - sum(leg.cost for leg in shown)
        rows.append(["", "", f"{cost:7.2f}", f"{rest} legs that fewer take; --json lists them"])
    rows = [["share", "   time", "   cost", ""], *rows, ["", "", f"{journey.cost:7.2f}", "total"]]
    if all(leg.share == 1 for leg in journey.legs):
        rows = [row[1:] for row in rows]
    cells = ", ".join(
        f"{name} {'unknown' if math.isnan(value) else f'{value:.2f}'}"
        for name, value in journey.cells.items()
        if name != "cost"
    )
    return [f"{title}: cost {journey.cost:.2f}", *console.table(rows), f"  {cells}"]


def _main_legs(legs: "tuple[Leg, ...]") -> "list[Leg]":
    least = min(_SMALLEST_SHARE, max((leg.share for leg in legs if leg.kind == "ride"), default=0))
    return [leg for leg in legs if len(legs) <= _MOST_LEGS or leg.share >= least]


def _words(leg: "Leg") -> str:
    route = " ".join(filter(None, [leg.mode or "route", leg.route_name or leg.route]))
    metres = f"{leg.distance * 1000:,.0f} m " if leg.distance > 0 else ""
    if leg.kind == "ride" and leg.route is not None:
        every = f", every {leg.headway:.3g} min" if leg.headway else ""
        return f"  ride {route} to {leg.end}{every}"
    return {
        "access": f"walk {metres}to {leg.end}",
        "wait": f"wait at {leg.start}",
        "boarding": f"  board {route}",
        "transfer": "    change there"
        if leg.start.id == leg.end.id
        else f"    change: walk {metres}to {leg.end}",
        "egress": f"    walk {metres}to {leg.end}",
        "intrazonal": "half the cell of the nearest other centroid",
        "link": f"{leg.start} to {leg.end}",
    }.get(leg.kind, f"{leg.kind} from {leg.start} to {leg.end}")
