"""Passengers against places, along each route."""

from __future__ import annotations

import numpy as np

from transitnet.maps.basemap.lines import route_labels
from transitnet.maps.basemap.names import tidied
from transitnet.maps.views.view import Chart
from transitnet.model.layer import Layer
from transitnet.model.network import Network

_FEWEST_HOPS = 4
"""A shorter branch has no chart, unless it is over capacity or the route has no longer run."""
_LONGEST_NAME = 22


def route_profiles(network: Network, volumes: Layer) -> list[Chart]:
    """A chart for each unbroken run of a route's hops that has a capacity, the fullest first."""
    route, tail, head, volume, places, load = (
        volumes.columns[name]
        for name in ("route", "from", "to", "volume", "capacity", "volume_capacity")
    )
    goes_on = (route[1:] == route[:-1]) & (tail[1:] == head[:-1]) & (head[1:] != tail[:-1])
    runs = np.split(np.arange(len(route)), np.flatnonzero(~goes_on) + 1)
    runs = sorted(
        (it for it in runs if len(it) and np.isfinite(load[it]).all()),
        key=lambda it: -load[it].max(),
    )
    longest = {route[run[0]]: len(run) for run in sorted(runs, key=len)}
    labels = dict(zip(network.routes.ids, route_labels(network.routes), strict=True))
    nodes = network.nodes
    names = dict(zip(nodes.ids, np.where(nodes.names != "", nodes.names, nodes.ids), strict=True))
    charts = []
    for run in runs:
        if len(run) >= min(_FEWEST_HOPS, longest[route[run[0]]]) or load[run].max() > 1:
            first, last = (_short(it) for it in tidied([names[tail[run[0]]], names[head[run[-1]]]]))
            title = f"Route {labels[route[run[0]]]} to {last}: up to {load[run].max():.0%} full"
            stop = np.arange(len(run) + 1).repeat(2)[1:-1].tolist()  # level along each hop
            aboard, limit = (each[run].round(1).repeat(2).tolist() for each in (volume, places))
            across = "passengers in blue, places in red"
            charts.append(Chart(title, across, stop, aboard, ends=(first, last), limit=limit))
    return charts


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
