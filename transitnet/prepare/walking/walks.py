"""Where passengers can change: the walks between stops, under the network's transfer rules."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.errors import LimitError
from transitnet.model.arrays import Flags, Floats, Ints, expand_ranges, group_starts
from transitnet.model.columns import Columns
from transitnet.model.kept import keep
from transitnet.model.network import Network, Nodes
from transitnet.model.parameters import Parameters
from transitnet.model.transit import TransferRules
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.walking.walkways import Walkways

MOST_STATION_WALKS = 10_000_000
"""Between the stops of stations. A hundred stations of a hundred platforms make a tenth."""


@dataclass(frozen=True, eq=False)
class Walks(Columns):
    """Directed walks, ordered by their ends. Staying at a stop is a walk from it to itself."""

    from_stop: Ints
    to_stop: Ints
    minutes: Floats
    on_foot: Floats
    """The minutes that the distance takes, whatever a rule says."""
    km: Floats
    penalty: Floats
    """NaN where no rule sets one."""
    allowed: Flags
    """False for a pair that is listed only because some routes have a rule of their own."""
    timed: Flags
    """The vehicle that leaves waits for the one that arrives."""
    stated: Flags
    """A rule gives its minutes."""


def transfer_walks(network: Network, parameters: Parameters) -> Walks:
    """The walks open to any passenger, between all the stops that a pattern calls at."""
    called_at = np.zeros(len(network.nodes), dtype=bool)
    called_at[transit_of(network).patterns.stop] = True
    walks, _ = walks_between(Walkways(network, parameters), called_at)
    return walks[walks.allowed]


def walks_between(walkways: Walkways, stops: Flags) -> tuple[Walks, dict[int, list[int]]]:
    """The walks between some stops; and by walk, the rules that name routes, strongest first."""
    bare, rules = walkways.for_walking(), transit_of(walkways.network).transfers
    return _walks_between(bare.network.nodes, rules, bare, stops)


@keep(most=2)
def _walks_between(
    nodes: Nodes, rules: TransferRules, walkways: Walkways, stops: Flags
) -> tuple[Walks, dict[int, list[int]]]:
    network, count = walkways.network, len(stops)
    chosen, places = np.flatnonzero(stops), walkways.nodes
    first, second, near_km = walkways.within(
        places[chosen], places[chosen], walkways.parameters.transfer_radius
    )
    near = chosen[first] * count + chosen[second]
    stations = np.unique(network.nodes.station[chosen])
    _, inside = _covered_pairs(network, chosen, stations, stations)
    rule, ruled = _rules_by_strength(network, rules, chosen)

    pairs = np.sort(np.concatenate([near, inside, ruled]))
    pairs = pairs[np.diff(pairs, prepend=-1) != 0]
    from_stop, to_stop = (part.astype(np.int32) for part in np.divmod(pairs, count))
    km = np.nan_to_num(walkways.straight_km(places[from_stop], places[to_stop]))
    allowed = np.zeros(len(pairs), dtype=bool)
    near, inside, ruled = (np.searchsorted(pairs, keys) for keys in (near, inside, ruled))
    indoors = km[inside]  # a walk inside a station does not go by the street
    km[near], allowed[near] = near_km, True
    km[inside], allowed[inside] = indoors, True
    on_foot, penalty = walkways.minutes(km), np.full(len(pairs), np.nan)
    minutes = on_foot.copy()

    for_all = (rules.from_route[rule] < 0) & (rules.to_route[rule] < 0)
    walk, strongest = np.unique(ruled[for_all], return_index=True)
    general = rule[for_all][strongest]
    allowed[walk], penalty[walk] = ~rules.forbidden[general], rules.penalty[general]
    minutes[walk] = np.where(np.isnan(rules.time[general]), minutes[walk], rules.time[general])
    timed, stated = np.zeros((2, len(pairs)), dtype=bool)
    timed[walk], stated[walk] = rules.timed[general], ~np.isnan(rules.time[general])
    by_route: dict[int, list[int]] = {}
    for at, each in zip(ruled[~for_all].tolist(), rule[~for_all].tolist(), strict=True):
        by_route.setdefault(at, []).append(each)
    return Walks(
        from_stop, to_stop, minutes, on_foot, km, penalty, allowed, timed, stated
    ), by_route


def stops_under(network: Network, stops: Ints, nodes: Ints) -> tuple[Ints, Ints]:
    """Those of ``stops`` that each node is or holds: the node's place, and the stop."""
    parent = network.nodes.parent[stops]
    owner = np.concatenate([stops, parent[parent >= 0]])
    member = np.concatenate([stops, stops[parent >= 0]])[np.argsort(owner, kind="stable")]
    starts = group_starts(owner, len(network.nodes))
    which, at = expand_ranges(starts[nodes], np.diff(starts)[nodes])
    return which, member[at]


def _covered_pairs(network: Network, stops: Ints, one: Ints, other: Ints) -> tuple[Ints, Ints]:
    """Each pair of stops that a pair of nodes covers: the nodes' place, and the stops' key."""
    held = np.bincount(np.append(stops, network.nodes.station[stops]), None, len(network.nodes))
    held[stops[network.nodes.parent[stops] < 0]] -= 1
    pairs = held[one] * held[other]
    if pairs.sum() > MOST_STATION_WALKS:
        station = max(one[pairs.argmax()], other[pairs.argmax()], key=held.__getitem__)
        raise LimitError(
            f"the station {network.nodes.label(station)} has {held[station]:,} stops, and stations "
            f"make {pairs.sum():,} walks in all, past the limit of {MOST_STATION_WALKS:,}",
            fix="Clear the parent_station of stops that are not in it, and import again.",
        )
    which, from_stop = stops_under(network, stops, one)
    again, to_stop = stops_under(network, stops, other[which])
    return which[again], from_stop[again].astype(np.int64) * len(network.nodes) + to_stop


def _rules_by_strength(network: Network, rules: TransferRules, stops: Ints) -> tuple[Ints, Ints]:
    """Rules and the pairs of stops that they cover.

    First come rules that name more routes, then those that name stops rather than stations,
    then bans, then those that do more than offer the transfer, then later rows.
    """
    rule, pair = _covered_pairs(network, stops, rules.from_node, rules.to_node)
    from_stop, to_stop = np.divmod(pair, len(network.nodes))
    routes_named = (rules.from_route[rule] >= 0).astype(int) + (rules.to_route[rule] >= 0)
    stops_named = (rules.from_node[rule] == from_stop).astype(int) + (
        rules.to_node[rule] == to_stop
    )
    strictness = (~rules.advisory[rule], rules.forbidden[rule])
    order = np.lexsort((rule, *strictness, stops_named, routes_named))[::-1]
    return rule[order], pair[order]
