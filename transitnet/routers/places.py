"""The places that a study runs between, and finding one that the user names."""

from __future__ import annotations

import numpy as np

from transitnet.errors import InputError, did_you_mean
from transitnet.model.arrays import Ints, positions
from transitnet.model.ends import Ends
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.centroids import at_nodes, at_zones, ends_between
from transitnet.prepare.links.stop_graph import stations_in
from transitnet.prepare.timed.service import timed_service
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import (
    Service,
    all_service,
    patterns_of_modes,
    service_in_period,
)
from transitnet.routers.decomposition import link_vertices

_in_period, _placed = keep()(service_in_period), keep()(at_zones)


def service_of(setup: Setup) -> Service:
    """What runs. The ``network`` method takes every trip, unless given a date or a period."""
    if setup.method == "network" and setup.date is None and setup.period is None:
        return all_service(setup.network, setup.modes, setup.may_idle)
    if setup.method == "timetable":
        return timed_service(setup)[0]
    return _in_period(setup.network, setup.date, setup.period, setup.modes, may_idle=setup.may_idle)


def require_service(setup: Setup) -> None:
    """Refuse a period in which nothing runs or a mode that no route has, as a router would."""
    service_of(setup)
    patterns_of_modes(transit_of(setup.network), setup.must_use, setup.may_idle)


def has_rides(setup: Setup) -> bool:
    """Whether anything runs; or with ``must_use``, one of those modes."""
    ridden = patterns_of_modes(transit_of(setup.network), setup.must_use, may_idle=True)
    return bool(ridden[service_of(setup).pattern].any())


def ends_of(setup: Setup, service: Service | None) -> Ends:
    """The study's origins and destinations. A side that is not given is the centroids."""
    if setup.origins is None and setup.destinations is None:
        return Ends.between(*_centroids(setup, service))
    one, other = (
        _centroids(setup, service) if side is None else _placed(setup.network, side)
        for side in (setup.origins, setup.destinations)
    )
    return ends_between(one, other)


def centroids_of(setup: Setup) -> Zones:
    """The study's centroids, with coordinates wherever there are any."""
    by_zone = setup.between == "zones" and setup.zones is not None
    timeless = by_zone or not setup.network.has_routes
    return _centroids(setup, None if timeless else service_of(setup))[0]


def _centroids(setup: Setup, service: Service | None) -> tuple[Zones, Ints]:
    network = setup.network
    if setup.between == "link-vertices":
        placed = at_nodes(network, link_vertices(network))
    elif setup.between == "zones" and setup.zones is not None:
        placed = _placed(network, setup.zones)
    elif service is None:
        placed = at_nodes(network, np.ones(len(network.nodes), dtype=bool))
    elif setup.may_idle and not service.served.any():
        placed = at_nodes(network, stations_in(network, all_service(network)))
    else:
        placed = at_nodes(network, stations_in(network, service))
    if not len(placed[0]):
        raise InputError("there are no centroids", fix="Set some with `transitnet zones`.")
    return placed


def find_place(network: Network, places: Zones, wanted: str) -> int:
    """By its id; or by the id of a stop of its station; or by a name that only it has."""
    ids, nodes = places.ids, network.nodes
    if (found := positions(ids, [wanted])[0]) >= 0:
        return int(found)
    node, *tied = positions(nodes.ids, [wanted, *places.nodes.tolist()]).tolist()
    names = np.where(np.array(tied) >= 0, nodes.names[tied], "")
    names = names if places.names is None else np.where(places.names != "", places.names, names)
    if node >= 0 and nodes.parent[node] >= 0:
        matches = np.flatnonzero(np.array(tied) == nodes.parent[node])
    else:
        matches = np.flatnonzero([bool(it) and it.casefold() == wanted.casefold() for it in names])
    if len(matches) == 1:
        return int(matches[0])
    if not len(matches):
        matches = np.flatnonzero([bool(it) and wanted.casefold() in it.casefold() for it in names])
    if len(matches):
        fix = f"Give the id of one of: {'; '.join(f'{names[i]} ({ids[i]})' for i in matches[:6])}."
    else:
        near = did_you_mean(wanted, [*ids.tolist(), *filter(None, names)])
        fix = f"{near}The centroids have ids like {', '.join(ids[:3])}."
    raise InputError(f"{wanted!r} does not name one centroid", fix=fix)
