"""The trips that use a selected link, wherever they go."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from transitnet.analyses.busiest import link_names, link_totals
from transitnet.maps.basemap.basemap import Basemap
from transitnet.maps.basemap.lines import paths_between
from transitnet.maps.basemap.names import tidied
from transitnet.maps.shapes import Dots, KeyItem, Overlay, Stroke
from transitnet.maps.views.loads import link_bands
from transitnet.maps.views.scales import LOADS, Scale
from transitnet.maps.views.view import View, figure, roughly
from transitnet.model.arrays import positions
from transitnet.routers.loads import Loads
from transitnet.routers.selection import Chosen

COLOUR = "#00a6d6"


def selected_view(basemap: Basemap, loads: Loads, link: Chosen, trips: float) -> View:
    """Those trips alone, with the link marked."""
    network, columns = basemap.network, loads.volumes.columns
    own = replace(loads.volumes, columns=columns | {"volume": columns[link.column]})
    links = link_totals(network, own)
    volume = links.columns["volume"]
    rows, marks, _ = link_bands(basemap, links, np.arange(len(volume)), volume, "", lambda _: "")
    tail, head = network.nodes.station[positions(network.nodes.ids, [link.tail, link.head])][
        :, None
    ]
    (name,), (path,) = (
        tidied(link_names(network, tail, head)),
        paths_between(network, basemap.plane, tail, head),
    )
    key = [KeyItem(COLOUR, f"Selected: {name}")]
    overlay = (
        Overlay([Stroke([path], COLOUR, 4)], [Dots(path[[0, -1]], COLOUR, 5)], key)
        if len(path)
        else None
    )
    headline = f"{roughly(trips)} trips use {name}." if trips else f"No trip uses {name}."
    words = link.column, "Loads", "Trips that use the selected link", headline, "trips"
    facts = [(figure(trips), "trips use it"), (figure(loads.trips["assigned"]), "trips in all")]
    return View(
        *words, volume[rows], Scale.rising(volume, LOADS, covering=1), facts, marks, overlay=overlay
    )
