"""Assigned trips: on each link, and at each stop."""

from __future__ import annotations

import numpy as np

from transitnet.analyses.busiest import leaders, link_names, link_totals, stop_totals
from transitnet.errors import counted
from transitnet.maps.ground.basemap import Basemap
from transitnet.maps.ground.names import tidied
from transitnet.maps.ground.strokes import paths_between
from transitnet.maps.views.scales import CONGESTION, LOADS, Scale
from transitnet.maps.views.view import Chart, Marks, Ranking, View, figure, roughly
from transitnet.model.arrays import Floats, Ints, Texts, positions, texts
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
    if "volume_capacity" in loads.volumes.columns:
        views.insert(0, _congestion_view(basemap, loads))
    return views


def band_widths(values: Floats) -> Floats:
    """Pixels, in proportion to the values, but never too thin to see."""
    sizes = np.nan_to_num(np.abs(values), posinf=0)
    return _WIDEST_BAND * (0.06 + 0.94 * sizes / (sizes.max(initial=0) or 1))


def _links_view(basemap: Basemap, loads: Loads, links: Layer) -> View:
    columns, ids = links.columns, basemap.network.nodes.ids
    volume, names = columns["volume"][:MOST_MARKS], _tidied(columns["name"])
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
    listed = [row for row in leaders(names) if row < len(paths)]
    middles = np.array([_middle(paths[row]) for row in listed]).reshape(-1, 2)
    ranking = Ranking(
        "Busiest links", [(names[row], figure(volume[row])) for row in listed], middles
    )
    facts = [
        (figure(loads.trips["assigned"]), "trips loaded"),
        (figure(volume.max(initial=0)), "on the busiest link"),
        (figure(np.ceil(loads.trips["unassigned"] - 0.05)), "trips cannot travel"),
    ]
    headline = "No trip uses any link."
    if len(volume):
        headline = f"The busiest link, {names[0]}, carries {roughly(volume[0])} trips."
    scale = Scale.rising(values, LOADS, covering=0.99)
    title = "Trips on each link"
    return View("loads", "Loads", title, headline, "trips", values, scale, facts, marks, ranking)


def _congestion_view(basemap: Basemap, loads: Loads) -> View:
    """Bands as wide as the volume, in the colour of its share of the capacity."""
    network, columns = basemap.network, loads.volumes.columns
    volume, ratio = columns["volume"], columns["volume_capacity"]
    rows = np.argsort(-volume, kind="stable")[: min(MOST_MARKS, np.count_nonzero(volume))]
    rows = rows[np.argsort(np.nan_to_num(ratio[rows], nan=-1), kind="stable")]
    tail, head = (
        positions(network.nodes.ids, columns[end][rows].tolist()) for end in ("from", "to")
    )
    paths, names = (
        paths_between(network, basemap.plane, tail, head),
        link_names(network, tail, head),
    )
    drawn = [at for at, path in enumerate(paths) if len(path)]
    shapes, labels = [[paths[at]] for at in drawn], [names[at] for at in drawn]
    marks = Marks("bands", shapes, band_widths(volume[rows[drawn]]), labels, "links")
    worst = [at for at in reversed(range(len(rows))) if ratio[rows[at]] > 0]
    worst = [worst[at] for at in leaders([names[at] for at in worst])]
    middles = np.array([_middle(paths[at]) for at in worst]).reshape(-1, 2)
    listed = [(names[at], f"{ratio[rows[at]]:.2f}") for at in worst]
    over, rated = int((ratio > 1).sum()), int(np.isfinite(ratio).sum())
    facts = [
        (figure(loads.trips["assigned"]), "trips loaded"),
        (
            f"{volume[ratio > 1].sum() / (volume.sum() or 1):.0%}",
            "of the volume is on links over capacity",
        ),
    ]
    headline = f"{over:,} of {counted(rated, 'link')} {'is' if over == 1 else 'are'} over capacity."
    chart = None
    if (run := loads.convergence) is not None:
        facts.append((f"{run.gap:.2g}", "gap from equilibrium"))
        headline += "" if run.converged else " The assignment has not converged."
        gaps = {float(at): float(gap) for at, gap in enumerate(run.gaps) if 0 < gap < np.inf}
        if len(gaps) > 1:
            chart = Chart("Gap by iteration", "iteration", [*gaps], [*gaps.values()], True)
    return View(
        "volume_capacity",
        "Loads",
        "Volume ÷ capacity",
        headline,
        "of capacity",
        ratio[rows[drawn]],
        CONGESTION,
        facts,
        marks,
        Ranking("Most congested", listed, middles),
        chart,
        no_value="no capacity",
    )


def _tidied(names: Texts) -> Texts:
    return texts(tidied(names.tolist()))


def _middle(path: Floats) -> Floats:
    return (
        (path[len(path) // 2] + path[(len(path) - 1) // 2]) / 2 if len(path) else np.full(2, np.nan)
    )


def _stops_view(basemap: Basemap, loads: Loads, stops: Layer) -> View:
    boardings, names = stops.columns["boardings"], _tidied(stops.columns["name"])
    node: Ints = positions(basemap.network.nodes.ids, stops.columns["stop"].tolist())
    points = basemap.plane.nodes[node]
    drawn = np.flatnonzero(np.isfinite(points).all(axis=1) & (boardings > 0))[:MOST_MARKS][::-1]
    values = boardings[drawn]
    radii = 1 + _LARGEST_POINT * np.sqrt(values / (values.max(initial=0) or 1))
    marks = Marks(
        "points", [[points[[row]]] for row in drawn], radii, names[drawn].tolist(), "stops"
    )
    listed = leaders(names)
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
