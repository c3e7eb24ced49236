"""A study's way of travelling: which network it is on, and whether its cost is plain time."""

from __future__ import annotations

from dataclasses import fields, replace

import numpy as np

from transitnet.errors import InputError, check_choice
from transitnet.model.kept import keep
from transitnet.model.network import WAYS, Network
from transitnet.model.parameters import Parameters
from transitnet.model.setup import Setup
from transitnet.model.zones import Zones
from transitnet.prepare.centroids import at_nodes, at_zones
from transitnet.prepare.links.stop_graph import stations_in
from transitnet.prepare.trips.service import all_service

IN_WORDS = {way: "on foot" if way == "walk" else f"by {way}" for way in WAYS}


def travelling_by(setup: Setup, by: str) -> Setup:
    """The study on one of the project's networks."""
    check_choice("way to travel", by, WAYS)
    network = setup.network
    if by != network.way and by not in network.by_way:
        source = "a GTFS feed" if by == "transit" else "an OpenStreetMap or GMNS street network"
        held = f"It has: {', '.join(network.by_way)}. " if network.by_way else ""
        raise InputError(
            f"there is no network to travel {IN_WORDS[by]}",
            file=setup.source,
            fix=f"{held}Import it again, with {source} among the files.",
        )
    if by == "walk" and network.streets is not None:
        return on_foot(setup)
    if by not in network.others:
        return replace(setup, by=by)
    return _on(setup, by, network.others[by], setup.base and setup.base.others.get(by))


def edited_in_vain(setup: Setup, base: Network, edited: Network) -> list[str]:
    """The ways to travel whose networks a scenario edits, if the study uses none of them."""
    own = base.way
    parts = (each.name for each in fields(base) if each.name not in ("others", "streets"))
    ways = [own] * any(getattr(base, name) is not getattr(edited, name) for name in parts)
    ways += [by for by, network in edited.others.items() if network is not base.others[by]]
    ways += ["walk"] * (edited.streets is not base.streets)
    by = setup.by or own
    used = {by, "walk", setup.access_by, setup.egress_by} if by == "transit" else {by}
    return ways if used.isdisjoint(ways) else []


def on_foot(setup: Setup) -> Setup:
    """A transit study's streets as its network, walked at ``walk_speed``."""
    edited, base = (
        each and each.streets and _walked(each.streets, setup.parameters.walk_speed)
        for each in (setup.network, setup.base)
    )
    return _on(setup, "walk", edited or setup.network, base)


@keep()
def _walked(streets: Network, speed: float) -> Network:
    links = streets.links
    time = np.where(links.open, links.costs["distance"] * (60 / speed), np.inf)
    return replace(streets, links=replace(links, costs=links.costs | {"time": time}))


@keep()
def _untied(network: Network, zones: Zones) -> Zones:
    return replace(at_zones(network, zones)[0], nodes=np.full(len(zones), "", dtype=object))


@keep()
def _stations(network: Network) -> Zones:
    return at_nodes(network, stations_in(network, all_service(network)))[0]


def _on(setup: Setup, by: str, network: Network, base: Network | None) -> Setup:
    """Places that are tied to the first network's nodes keep only their position."""

    def untied(zones: Zones | None) -> Zones | None:
        return _untied(first, zones) if zones and (zones.nodes != "").any() else zones

    first, zones = setup.network, setup.zones
    if zones is None and first.has_routes and setup.between == "zones":
        zones = _stations(first)
    return replace(
        setup,
        by=by,
        network=network,
        order=setup.orders.get(by),
        base=None if base is network else base,
        modes=None,
        zones=untied(zones),
        origins=untied(setup.origins),
        destinations=untied(setup.destinations),
    )


def quickest(setup: Setup) -> Setup:
    """The study whose cost is the least time: weights of 1, no penalties, walking alone allowed.

    The time of a least-cost journey can rise when a route is added. The least time cannot.
    """
    network, transit = setup.network, setup.network.transit
    if transit is not None and np.nan_to_num(transit.transfers.penalty).any():
        rules = replace(transit.transfers, penalty=transit.transfers.penalty * 0)
        network = replace(network, transit=replace(transit, transfers=rules))
    return replace(setup, network=network, parameters=setup.parameters.plain(), quickest=True)


def set_aside(given: Parameters) -> list[str]:
    """The parameters that are not the defaults, and that plain time overrides."""
    usual, used = Parameters().as_settings(), given.plain().as_settings()
    return [
        name
        for name, value in given.as_settings().items()
        if value not in (usual.get(name), used.get(name))
    ]
