"""One stop that is in several feeds."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Flags, Ints, expand_ranges, group_of, positions, texts
from transitnet.model.earth import in_space_km
from transitnet.model.kept import keep
from transitnet.model.network import Network, Nodes
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.runs import Runs

SAME_PLACE_KM = 0.015


def find_twins(network: Network, served: Flags, runs: Runs) -> tuple[Ints | None, list[str]]:
    """By node, the first stop that is the same as it (None if each is its own); and warnings.

    Passengers wait for the vehicles of all such stops at once. A stop stays apart where that
    would get round a transfer rule, or would count a vehicle that two feeds list as two.
    """
    transit = transit_of(network)
    feeds = texts(sorted(set(transit.routes.feeds.tolist()) - {""}))
    if len(feeds) < 2:
        return None, []
    patterns, rules, nodes = transit.patterns, transit.transfers, network.nodes
    pattern_feed = positions(feeds, transit.routes.feeds)[patterns.route]
    pattern_feed[~np.isin(np.arange(len(patterns)), transit.timetable.timing_pattern)] = -1
    feed = np.full(len(nodes), -1)
    np.maximum.at(feed, patterns.stop, pattern_feed[group_of(patterns.starts)])
    same = _matched(nodes, np.flatnonzero(served & (feed >= 0)), feed, feeds.tolist())
    if (same == np.arange(len(same))).all():
        return None, []

    doubled = _listed_twice(network, runs, same, pattern_feed)
    _, calls = expand_ranges(patterns.starts[doubled], np.diff(patterns.starts)[doubled])
    ruled = np.append(rules.from_node[~rules.advisory], rules.to_node[~rules.advisory])
    apart = np.isin(np.arange(len(nodes)), ruled) | np.isin(nodes.station, ruled)
    apart[patterns.stop[calls]] = True
    same = np.where(np.isin(same, same[apart]), np.arange(len(same)), same)
    named = " and ".join(feeds[np.unique(pattern_feed[doubled])])
    warning = (
        f"The feeds {named} list some of the same departures, so waits at those stops count "
        "one feed at a time. If they are editions of one feed, import only one."
    )
    return same, [warning] * bool(len(doubled))


@keep()
def _matched(nodes: Nodes, stops: Ints, feed: Ints, feeds: list[str]) -> Ints:
    """Join stops at one place that have the same id or name: the nearest first, one a feed."""
    from scipy.spatial import cKDTree

    stops = stops[np.isfinite(nodes.x + nodes.y)[stops]]
    points = in_space_km(nodes.x[stops], nodes.y[stops])
    pairs = cKDTree(points).query_pairs(SAME_PLACE_KM, output_type="ndarray")
    pairs = pairs[feed[stops[pairs[:, 0]]] != feed[stops[pairs[:, 1]]]]
    gap = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)

    def labels(stop: int) -> set[tuple[str, str]]:
        name = " ".join(nodes.names[stop].casefold().split())
        own_id = nodes.ids[stop].removeprefix(f"{feeds[feed[stop]]}:")
        return {("id", own_id), ("name", name)} - {("name", "")}

    same = np.arange(len(nodes))
    members: dict[int, list[int]] = {}
    for one, other in stops[pairs[np.lexsort((*pairs.T, gap))]].tolist():
        group = members.get(same[one], [one]) + members.get(same[other], [other])
        if labels(one) & labels(other) and len(set(feed[group].tolist())) == len(group):
            same[group] = min(group)
            members[min(group)] = group
    return same


def _listed_twice(network: Network, runs: Runs, same: Ints, pattern_feed: Ints) -> Ints:
    """The patterns that send out a vehicle along the same stops, at once, as another feed's."""
    transit = transit_of(network)
    timetable, patterns = transit.timetable, transit.patterns
    kinds: dict[bytes, int] = {}
    ways = np.split(same[patterns.stop], patterns.starts[1:-1])
    way = np.array([kinds.setdefault(stops.tobytes(), len(kinds)) for stops in ways], np.int64)
    pattern = timetable.timing_pattern[timetable.trip_timing[runs.trip]]
    _, departure = np.unique((way[pattern] << 33) + runs.start, return_inverse=True)
    some_feed = np.zeros(len(departure), np.int64)
    some_feed[departure] = pattern_feed[pattern]
    shared = departure[some_feed[departure] != pattern_feed[pattern]]
    return np.unique(pattern[np.isin(departure, shared)])
