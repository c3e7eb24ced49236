"""A plan that a search found, as a picture: its map, its figures and its progress."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from transitnet.maps.picture import Picture, draw_picture
from transitnet.maps.sheet import Sheet
from transitnet.maps.views.layers import layer_view
from transitnet.maps.views.view import Chart, Facts, Ranking
from transitnet.model.arrays import texts
from transitnet.model.layer import Layer
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.optimise.effort import History
from transitnet.prepare.trips.hops import transit_of

_MOST_POINTS = 60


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
    whole: bool = False,
    sites: tuple[Zones, str, Sequence[tuple[str, str]]] | None = None,
) -> Picture:
    """``score`` names what the search improved. ``sites`` are numbered, with a title and rows.

    ``whole`` draws each route in a colour, and not what differs from today.
    """
    sheet = Sheet(_in_colours(setup) if whole else setup, zones, metadata)
    view = layer_view(sheet.basemap, by_zone, column, headline, unit)
    ranking = None
    if sites is not None:
        places, title, rows = sites
        ranking = Ranking(title, list(rows), sheet.basemap.plane.zones(setup.network, places))
    return draw_picture(
        sheet, replace(view, facts=facts, ranking=ranking, chart=_progress(history, score))
    )


def _in_colours(setup: Setup) -> Setup:
    transit, palette = transit_of(setup.network), colormaps["tab10"]
    colours = texts(to_hex(palette(at % palette.N))[1:] for at in range(len(transit.routes))[::-1])
    routes = replace(
        transit.routes,
        colours=np.where(transit.routes.colours == "", colours, transit.routes.colours),
    )
    return replace(
        setup, network=replace(setup.network, transit=replace(transit, routes=routes)), base=None
    )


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
