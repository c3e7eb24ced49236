"""The networks of the other ways to travel, as an export keeps them beside the main one."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from transitnet.model.network import DELAY_COLUMNS, STREET_MODES, Network
from transitnet.readers.links.lines import LINES, lines_network
from transitnet.readers.links.nodes import NODES, nodes_of
from transitnet.readers.links.shapes import Geometries, read_wkt
from transitnet.readers.links.turns import TURNS, with_turns
from transitnet.readers.options import PROFILE_KMH, Options
from transitnet.readers.tabular.columns import Columns
from transitnet.readers.tabular.coordinates import read_places
from transitnet.readers.tabular.table import Table

_AS_WRITTEN = Options(length_unit="km", time_unit="minute")


def with_exported_modes(
    network: Network,
    table: Callable[[str, Columns], Table | None],
    lines: Callable[[str, Table], Geometries] = lambda _, links: read_wkt(links, None),
) -> Network:
    """From tables like ``car_links``, ``car_nodes`` and ``car_turns``, and from ``streets``.

    Their ``lines`` are well-known text, unless the format has geometry of its own.
    """
    if named := table("main_mode", Columns(["mode"])):
        unknown = ~np.isin(named.texts("mode"), STREET_MODES)
        named.refuse(unknown, "mode", "cannot be {}", "Give car, bicycle or walk.")
        network = replace(network, mode=named.cell("mode", 0))
    others = dict(network.others)
    for mode in STREET_MODES:
        are_streets = mode == "walk" and network.has_routes
        name = "streets" if are_streets else f"{mode}_links"
        links = table(name, LINES)
        if not links or mode == network.mode or are_streets and not network.geographic:
            continue
        if listed := table(f"{mode}_nodes", NODES):
            listed = listed.unique("id")
            nodes = nodes_of(listed, *read_places(listed, None)[:2])
            found = lines_network(links, lines(name, links), nodes, network.geographic, _AS_WRITTEN)
        else:
            options = Options(profile=mode)
            found = lines_network(links, lines(name, links), None, network.geographic, options)
        others[mode] = with_turns(replace(found, mode=mode), table(f"{mode}_turns", TURNS))
        if are_streets:
            network = replace(network, streets=others.pop(mode))
    return replace(network, others=others)


def on_foot(streets: Network) -> Network:
    """Any link network as streets to walk on: its own times may be a car's.

    Ferries are closed, for they are the timetable's to offer.
    """
    links = streets.links
    costs = {name: values for name, values in links.costs.items() if name not in DELAY_COLUMNS}
    dry = links.labels.get("class", np.full(len(links), "")) != "ferry"
    minutes = 60 * costs["distance"] / PROFILE_KMH["walk"]
    costs["time"] = np.where(links.open & dry, minutes, np.inf)
    return Network(streets.nodes, replace(links, costs=costs), streets.geographic, mode="walk")
