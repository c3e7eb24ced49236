"""Assigned trips: on each link, and at each stop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from transitnet.analyses.busiest import LISTED, link_names, link_totals, stop_totals, told_apart
from transitnet.errors import counted, percent
from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.basemap.lines import paths_between, route_labels
from transitnet.maps.basemap.names import tidied
from transitnet.maps.shapes import Marks
from transitnet.maps.views.crowding import route_profiles
from transitnet.maps.views.scales import CONGESTION, LOADS, Scale
from transitnet.maps.views.view import Chart, Ranking, View, figure, roughly
from transitnet.model.arrays import Floats, Ints, positions, texts
from transitnet.model.layer import Layer
from transitnet.routers.loads import Loads

MOST_MARKS = 20_000
_WIDEST_BAND, _LARGEST_POINT = 11.0, 13.0


def load_views(basemap: Basemap, loads: Loads) -> list[View]:
    """The links and, on transit, the stops."""
    views = [_links_view(basemap, loads)]
    if "stops" in loads.layers:
        views.append(_stops_view(basemap, loads))
    if "volume_capacity" in loads.volumes.columns:
        views.insert(0, _congestion_view(basemap, loads))
    return views


def band_widths(values: Floats) -> Floats:
    """Pixels, in proportion to the values, but never too thin to see."""
    sizes = np.nan_to_num(np.abs(values), posinf=0)
    return _WIDEST_BAND * (0.06 + 0.94 * sizes / (sizes.max(initial=0) or 1))


def link_bands(
    basemap: Basemap,
    links: Layer,
    rows: Ints,
    widths: Floats,
    title: str,
    listed: Callable[[int], str],
) -> tuple[Ints, Marks, Ranking]:
    """Some rows of a table of links as bands, the first on top, and a list of the first few.

    ``widths`` are by row, and ``listed`` gives a row's figure, or nothing to leave it off the list.
    Returns the rows of the bands too.
    """
    network, rows = basemap.network, rows[:MOST_MARKS]
    ends = [positions(network.nodes.ids, links.columns[it][rows].tolist()) for it in ("from", "to")]
    paths, names = paths_between(network, basemap.plane, *ends), tidied(link_names(network, *ends))
    if "route" in links.columns:
        labels_of = dict(zip(network.routes.ids, route_labels(network.routes), strict=True))
        routes = links.columns["route"][rows]
        names = [
            f"Route {labels_of.get(route, route)}: {name}"
            for route, name in zip(routes, names, strict=True)
        ]
    drawn = [at for at in reversed(range(len(rows))) if len(paths[at])]
    shapes, labels = [[paths[at]] for at in drawn], [names[at] for at in drawn]
    first = [at for at in range(len(rows)) if listed(rows[at])][:LISTED]
    middles = np.array([_middle(paths[at]) for at in first]).reshape(-1, 2)
    ids = [" → ".join(links.columns[it][rows[at]] for it in ("from", "to")) for at in first]
    called = zip(told_apart([names[at] for at in first], ids), rows[first], strict=True)
    ranking = Ranking(title, [(name, listed(row)) for name, row in called], middles)
    marks = Marks("bands", shapes, band_widths(widths[rows[drawn]]), labels, "links")
    return rows[drawn], marks, ranking


def _links_view(basemap: Basemap, loads: Loads) -> View:
    links = link_totals(basemap.network, loads.volumes)
    volume = links.columns["volume"]
    rows, marks, ranking = link_bands(
        basemap,
        links,
        np.arange(len(volume)),
        volume,
        "Busiest links",
        lambda at: figure(volume[at]),
    )
    facts = [
        (figure(loads.trips["assigned"]), "trips loaded"),
        (figure(volume.max(initial=0)), "on the busiest link"),
        (figure(np.ceil(loads.trips["unassigned"] - 0.05)), "trips cannot travel"),
    ]
    headline = "No trip uses any link."
    if len(volume):
        headline = f"The busiest link, {ranking.rows[0][0]}, carries {roughly(volume[0])} trips."
    values, title = volume[rows], "Trips on each link"
    scale = Scale.rising(values, LOADS, covering=0.99)
    return View("loads", "Loads", title, headline, "trips", values, scale, facts, marks, ranking)


def _congestion_view(basemap: Basemap, loads: Loads) -> View:
    """Bands as wide as the volume, in the colour of its share of the capacity."""
    volume, ratio = (loads.volumes.columns[name] for name in ("volume", "volume_capacity"))
    rows = np.argsort(-volume, kind="stable")[: min(MOST_MARKS, np.count_nonzero(volume))]
    rows = rows[np.argsort(-np.nan_to_num(ratio[rows], nan=-1), kind="stable")]
    noun, title, shown = "link", "Most congested", np.flatnonzero(ratio > 0)
    if (route := loads.volumes.columns.get("route")) is not None:
        noun, title = "hop", "Fullest hop of each route"
        shown = rows[np.unique(route[rows].astype(str), return_index=True)[1]]
    listed = set(shown[ratio[shown] > 0].tolist())
    rows, marks, ranking = link_bands(
        basemap,
        loads.volumes,
        rows,
        volume,
        title,
        lambda at: f"{ratio[at]:.2f}" * (at in listed),
    )
    over, rated = int((ratio > 1).sum()), int(np.isfinite(ratio).sum())
    facts = [
        (figure(loads.trips["assigned"]), "trips loaded"),
        (
            percent(volume[ratio > 1].sum() / (volume.sum() or 1), places=0),
            f"of the volume is on {noun}s over capacity",
        ),
    ]
    headline = f"{over:,} of {counted(rated, noun)} {'is' if over == 1 else 'are'} over capacity."
    chart = None
    if (run := loads.convergence) is not None:
        facts.append((f"{run.gap:.2g}", "gap from equilibrium"))
        headline += "" if run.converged else " The assignment has not converged."
        gaps = {float(at): float(gap) for at, gap in enumerate(run.gaps) if 0 < gap < np.inf}
        if len(gaps) > 1:
            chart = Chart("Gap by iteration", "iteration", [*gaps], [*gaps.values()], True)
    words = "volume_capacity", "Loads", "Volume ÷ capacity", headline, "of capacity"
    view = View(*words, ratio[rows], CONGESTION, facts, marks, ranking, chart, "no capacity")
    return (
        view
        if route is None
        else replace(view, profiles=route_profiles(basemap.network, loads.volumes))
    )


def _middle(path: Floats) -> Floats:
    return (
        (path[len(path) // 2] + path[(len(path) - 1) // 2]) / 2 if len(path) else np.full(2, np.nan)
    )


def _stops_view(basemap: Basemap, loads: Loads) -> View:
    stops = stop_totals(basemap.network, loads.layers["stops"])
    boardings, names = stops.columns["boardings"], texts(tidied(stops.columns["name"].tolist()))
    node: Ints = positions(basemap.network.nodes.ids, stops.columns["stop"].tolist())
    points = basemap.plane.nodes[node]
    drawn = np.flatnonzero(np.isfinite(points).all(axis=1) & (boardings > 0))[:MOST_MARKS][::-1]
    values = boardings[drawn]
    radii = 1 + _LARGEST_POINT * np.sqrt(values / (values.max(initial=0) or 1))
    marks = Marks(
        "points", [[points[[row]]] for row in drawn], radii, names[drawn].tolist(), "stops"
    )
    called = told_apart(names[:LISTED].tolist(), stops.columns["stop"][:LISTED].tolist())
    rows = [(name, figure(count)) for name, count in zip(called, boardings, strict=False)]
    facts = [
        (figure(boardings.sum()), "boardings"),
        (figure(loads.totals.get("transfers", 0)), "of them are transfers"),
    ]
    headline = "Nobody boards at any stop."
    if len(boardings):
        headline = f"The busiest stop, {names[0]}, has {roughly(boardings[0])} boardings."
    words = "boardings", "Loads", "Boardings at each stop", headline, "boardings"
    ranking = Ranking("Busiest stops", rows, points[:LISTED])
    return View(*words, values, Scale.rising(values, LOADS, covering=0.99), facts, marks, ranking)
