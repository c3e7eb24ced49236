"""Assigned trips: on each link, and at each stop."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.busiest import leaders, link_totals, stop_totals
from transitnet.maps.ground.basemap import Basemap
from transitnet.maps.ground.strokes import paths_between
from transitnet.maps.views.scales import LOADS, Scale
from transitnet.maps.views.view import Marks, Ranking, View, figure, roughly
from transitnet.model.arrays import Floats, Ints, positions
from transitnet.model.layer import Layer
from transitnet.routers.loads import Loads

MOST_MARKS = 20_000
_WIDEST_BAND, _LARGEST_POINT = 11.0, 13.0


def load_views(basemap: Basemap, loads: Loads) -> list[View]:
    """The links and, on transit, the stops."""
    links = link_totals(basemap.network, loads.volumes)
    views = [_links_view(basemap, loads, links)]
    if "stops" in loads.layers:
        views.append(
            _stops_view(basemap, loads, stop_totals(basemap.network, loads.layers["stops"]))
        )
    return views


def band_widths(values: Floats) -> Floats:
    """Pixels, in proportion to the values, but never too thin to see."""
    sizes = np.nan_to_num(np.abs(values), posinf=0)
    return _WIDEST_BAND * (0.06 + 0.94 * sizes / (sizes.max(initial=0) or 1))


def _links_view(basemap: Basemap, loads: Loads, links: Layer) -> View:
    columns, ids = links.columns, basemap.network.nodes.ids
    volume, names = columns["volume"][:MOST_MARKS], columns["name"]
    ends = (positions(ids, columns[end][:MOST_MARKS].tolist()) for end in ("from", "to"))
    paths = paths_between(basemap.network, basemap.plane, *ends)
    drawn = [row for row in reversed(range(len(paths))) if len(paths[row])]
    values = volume[drawn]
    marks = Marks(
        "bands",
        [[paths[row]] for row in drawn],
        band_widths(values),
        names[drawn].tolist(),
        "links",
    )
    listed = [row for row in leaders(links) if row < len(paths)]
    middles = np.array([_middle(paths[row]) for row in listed]).reshape(-1, 2)
    ranking = Ranking(
        "Busiest links", [(names[row], figure(volume[row])) for row in listed], middles
    )
    facts = [
        (figure(loads.trips["assigned"]), "trips loaded"),
        (figure(volume.max(initial=0)), "on the busiest link"),
        (figure(loads.trips["unassigned"]), "trips cannot travel"),
    ]
    headline = "No trip uses any link."
    if len(volume):
        headline = f"The busiest link, {names[0]}, carries {roughly(volume[0])} trips."
    scale = Scale.rising(values, LOADS, covering=0.99)
    title = "Trips on each link"
    return View("loads", "Loads", title, headline, "trips", values, scale, facts, marks, ranking)


def _middle(path: Floats) -> Floats:
    return (
        (path[len(path) // 2] + path[(len(path) - 1) // 2]) / 2 if len(path) else np.full(2, np.nan)
    )


def _stops_view(basemap: Basemap, loads: Loads, stops: Layer) -> View:
    boardings, names = stops.columns["boardings"], stops.columns["name"]
    node: Ints = positions(basemap.network.nodes.ids, stops.columns["stop"].tolist())
    points = basemap.plane.nodes[node]
    drawn = np.flatnonzero(np.isfinite(points).all(axis=1) & (boardings > 0))[:MOST_MARKS][::-1]
    values = boardings[drawn]
    radii = 1 + _LARGEST_POINT * np.sqrt(values / (values.max(initial=0) or 1))
    marks = Marks(
        "points", [[points[[row]]] for row in drawn], radii, names[drawn].tolist(), "stops"
    )
    listed = leaders(stops)
    rows = [(names[row], figure(boardings[row])) for row in listed]
    facts = [
        (figure(boardings.sum()), "boardings"),
        (figure(loads.totals.get("transfers", 0)), "of them are transfers"),
    ]
    headline = "Nobody boards at any stop."
    if len(boardings):
        headline = f"The busiest stop, {names[0]}, has {roughly(boardings[0])} boardings."
    return View(
        "boardings",
        "Loads",
        "Boardings at each stop",
        headline,
        "boardings",
        values,
        Scale.rising(values, LOADS, covering=0.99),
        facts,
        marks,
        Ranking("Busiest stops", rows, points[listed]),
    )
