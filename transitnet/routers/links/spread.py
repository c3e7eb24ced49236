"""From one place to every point of every link, by a plain search that needs no hierarchy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints, group_starts
from transitnet.model.ends import Ends
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.model.parameters import Parameters, Settings
from transitnet.model.parts import search_from
from transitnet.model.setup import Setup
from transitnet.prepare.links.graph import link_costs, walk_costs
from transitnet.prepare.links.joins import Joins
from transitnet.prepare.links.turns import moves_of
from transitnet.routers.links.layout import joins_of


@dataclass(frozen=True, eq=False)
class Spread:
    """One matrix, from one origin. Each array is by link, and infinite where there is no way."""

    whole: Floats
    """What the link adds."""
    entered: Floats
    """The value at its tail, with the turn into it."""
    own: Floats
    """The share of it that lies before the origin, if that is on it."""
    walked: float
    """The value where the origin joins the network."""

    def at(self, link: Ints, share: Floats) -> Floats:
        """The value at some shares along some links. Link -1 is none."""
        values = np.append(self.entered, np.inf)[link] + share * self.whole[link]
        on = np.flatnonzero(np.append(self.own, np.inf)[link] <= share)
        values[on] = self.walked + (share[on] - self.own[link[on]]) * self.whole[link[on]]
        return values


@dataclass(frozen=True, eq=False)
class _Steps:
    """The open moves, as a graph whose vertices are the ends of states. Each is by move."""

    tail: Ints
    head: Ints
    link: Ints
    """The one that it turns into."""
    turning: dict[str, Floats]
    """By matrix, as are the next two."""
    whole: dict[str, Floats]
    """The turn and the link."""
    by_link: dict[str, Floats]
    starts: Ints
    """By state: its first move."""


@keep(most=1)
def _steps_of(network: Network, weights: Settings, u_turn: float | None) -> _Steps:
    moves = moves_of(network, u_turn if len(network.turns) else u_turn or 0.0)
    costs = link_costs(network.links, parameters := Parameters().updated(weights))
    usable = (moves.time < np.inf) & network.links.open[moves.link[moves.after]]
    tail, head, time = moves.before[usable], moves.after[usable], moves.time[usable]
    rates, link = {"time": 1.0, "cost": parameters.specific["weights.time"]}, moves.link[head]
    turning = {name: rates.get(name, 0.0) * time for name in costs}
    whole = {name: turning[name] + costs[name][link] for name in costs}
    starts = group_starts(tail, len(moves.link)).astype(np.int32)
    return _Steps(tail, head.astype(np.int32), link, turning, whole, costs, starts)


def spread(setup: Setup, ends: Ends, matrix: str, limit: float, join: int = 0) -> Spread:
    """Follow the least-cost paths from the first origin, by way of one row of its joins.

    What lies past the limit may be left.
    """
    links, parameters = setup.network.links, setup.parameters
    steps = _steps_of(setup.network, dict(parameters.specific), parameters.u_turn_penalty)
    joins = joins_of(setup, ends.centroids, ends.tied)
    own, mine = (
        np.where(links.tail == joins.node[join], 0, np.inf),
        joins.cuts.point == joins.point[join],
    )
    own[joins.cuts.link[mine]] = joins.cuts.share[mine]
    own[~links.open] = np.inf
    first = np.flatnonzero(own <= 1)
    graph, left = (steps.starts, steps.head, steps.whole["cost"]), 1 - own[first]
    spent = left * steps.by_link["cost"][first]
    ended, before = search_from(graph, first, spent, limit if matrix == "cost" else np.inf)
    if matrix != "cost":
        taken, begun = before[steps.head] == steps.tail, before[first] == len(before)
        ended[steps.head[taken]] = steps.whole[matrix][taken]
        ended[first[begun]] = (left * steps.by_link[matrix][first])[begun]
        ended = _summed_from_root(ended, np.where(before < len(before), before, -1))
    walked = float(walk_costs(links, setup.parameters, joins.km[[join]])[matrix][0])
    entered = np.full(len(links), np.inf)
    np.minimum.at(entered, steps.link, ended.take(steps.tail) + steps.turning[matrix])
    return Spread(np.where(links.open, steps.by_link[matrix], 0), walked + entered, own, walked)


def costs_from_first(setup: Setup, ends: Ends, joins: Joins) -> Floats:
    """The ``cost`` from the first centroid to each, NaN where there is no way."""
    links, cuts, nodes = setup.network.links, joins.cuts, len(setup.network.nodes)
    least, vertex = np.full(nodes + len(joins.point), np.inf), joins.vertices(nodes)
    last = np.flatnonzero(np.isin(links.head, joins.node, kind="table"))
    for join in np.flatnonzero(joins.place == 0).tolist():
        reach = spread(setup, ends, "cost", np.inf, join)
        np.minimum.at(least, nodes + cuts.point, reach.at(cuts.link, cuts.share))
        np.minimum.at(least, links.head[last], reach.at(last, np.ones(len(last))))
        least[vertex[join]] = min(least[vertex[join]], reach.walked)
    costs = np.full(len(ends.centroids), np.inf)
    walked = walk_costs(links, setup.parameters, joins.km)["cost"]
    np.minimum.at(costs, joins.place, least[vertex] + walked)
    return np.where(costs < np.inf, costs, np.nan)


def _summed_from_root(step: Floats, parent: Ints) -> Floats:
    """Each vertex's step plus all its ancestors', doubling the reach at each round."""
    step, parent = step.copy(), parent.copy()
    while len(below := np.flatnonzero(parent >= 0)):
        step[below] += step[parent[below]]
        parent[below] = parent[parent[below]]
    return step
