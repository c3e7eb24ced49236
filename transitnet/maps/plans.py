"""A plan that a search found, as a picture: its map, its figures and its progress."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from transitnet.errors import counted
from transitnet.maps.basemap.lines import paths_between, station_hops
from transitnet.maps.picture import Picture, draw_picture
from transitnet.maps.shapes import KeyItem, Overlay, Stroke
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.layers import layer_view
from transitnet.maps.views.view import Chart, Facts, Ranking
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.optimise.effort import History
from transitnet.optimise.routes.kerbs import BACK
from transitnet.prepare.trips.hops import transit_of
from transitnet.routers.places import service_of

Listed = tuple[Zones | None, str, Sequence[tuple[str, str]]]
"""Any places to number on the map, and the title and rows of a list beside it."""
_MOST_POINTS, _MOST_BOLD = 60, 20
_MORE_AND_LESS = "#1246d6", "#b3206e"


def plot_plan(
    setup: Setup,
    zones: Zones,
    by_zone: Layer,
    column: str | None,
    headline: str,
    metadata: Mapping[str, object],
    history: History,
    *,
    score: str,
    unit: str,
    facts: Facts,
    routes: Mapping[str, Sequence[str]] | Literal["all"] | None = None,
    listed: Listed | None = None,
) -> Picture:
    """``score`` names what the search improved.

    ``routes`` gives every route a colour, or names those that run more often and less.
    """
    sheet = Sheet(_in_colours(setup) if routes == "all" else setup, zones, metadata)
    if isinstance(routes, Mapping):
        sheet.edits = _more_and_less(sheet, routes)
    view = layer_view(sheet.basemap, by_zone, column, headline, unit)
    ranking = None
    if listed is not None:
        places, title, rows = listed
        plane = sheet.basemap.plane
        points = np.zeros((0, 2)) if places is None else plane.zones(setup.network, places)
        ranking = Ranking(title, list(rows), points)
    return draw_picture(
        sheet, replace(view, facts=facts, ranking=ranking, chart=_progress(history, score))
    )


def _in_colours(setup: Setup) -> Setup:
    transit, palette = transit_of(setup.network), colormaps["tab10"]
    names = [name.removesuffix(BACK) for name in transit.routes.ids]
    place = {name: at for at, name in enumerate(dict.fromkeys(reversed(names)))}
    colours = texts(to_hex(palette(place[name] % palette.N))[1:] for name in names)
    routes = replace(
        transit.routes,
        colours=np.where(transit.routes.colours == "", colours, transit.routes.colours),
    )
    return replace(
        setup, network=replace(setup.network, transit=replace(transit, routes=routes)), base=None
    )


def _more_and_less(sheet: Sheet, routes: Mapping[str, Sequence[str]]) -> Overlay:
    network, overlay = sheet.setup.network, Overlay()
    *ends, route = station_hops(network, service_of(sheet.setup))
    widths = (4.4, 2.0) if sum(map(len, routes.values())) <= _MOST_BOLD else (1.9, 1.3)
    for (words, ids), colour, width in zip(routes.items(), _MORE_AND_LESS, widths, strict=True):
        own = np.sort(ends, axis=0)[:, np.isin(network.routes.ids[route], list(ids))]
        paths = paths_between(network, sheet.basemap.plane, *np.unique(own, axis=1))
        overlay.strokes.append(Stroke([it for it in paths if len(it)], colour, width))
        overlay.key.append(KeyItem(colour, f"{words}: {counted(len(ids), 'route')}"))
    return overlay


def _progress(history: History, score: str) -> Chart | None:
    """From a fiftieth of the way, since a first plan's cost would dwarf the rest."""
    seconds, _, values = np.array(history.bests).reshape(-1, 3).T
    if len(values) < 2:
        return None
    times = np.linspace(max(seconds[0], history.seconds / 50), history.seconds, _MOST_POINTS)
    best = values[np.searchsorted(seconds, times, "right") - 1]
    ends = "0", f"{history.seconds:.3g}"
    return Chart(
        f"{score}, as the search went", "seconds", times.tolist(), best.tolist(), ends=ends
    )
