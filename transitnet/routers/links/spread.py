"""From one place to every point of every link, by a plain search that needs no hierarchy."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from transitnet.model.arrays import Floats, Ints, group_starts
from transitnet.model.ends import Ends
from transitnet.model.setup import Setup
from transitnet.prepare.link_graph import link_costs, walk_costs
from transitnet.prepare.turns import moves_of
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


def spread(setup: Setup, ends: Ends, matrix: str, limit: float) -> Spread:
    """Follow the least-cost paths from the first origin. What lies past the limit may be left."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    network, parameters, links = setup.network, setup.parameters, setup.network.links
    joins, costs = joins_of(setup, ends.centroids, ends.tied), link_costs(links, parameters)
    own, mine = np.where(links.tail == joins.node[0], 0, np.inf), joins.cuts.point == joins.point[0]
    own[joins.cuts.link[mine]] = joins.cuts.share[mine]
    own[~links.open] = np.inf
    first = np.flatnonzero(own <= 1)

    # A vertex is the end of a state, and the origin is one more.
    moves = moves_of(network, parameters.u_turn_penalty if len(network.turns) else 0.0)
    origin, link = len(moves.link), moves.link[moves.after]
    usable = np.flatnonzero((moves.time < np.inf) & links.open[link])
    tail = np.append(moves.before[usable], np.full(len(first), origin))
    head, link = np.append(moves.after[usable], first), link[usable]
    per_minute = {"time": 1.0, "cost": parameters.family("weights.")["time"]}

    def turning(name: str) -> Floats:
        return per_minute.get(name, 0.0) * moves.time[usable]

    def by_arc(name: str) -> Floats:
        return np.append(turning(name) + costs[name][link], (1 - own[first]) * costs[name][first])

    size = origin + 1
    graph = csr_array((by_arc("cost"), head, group_starts(tail, size)), shape=(size, size))
    bound = limit if matrix == "cost" else np.inf
    ended, before = dijkstra(graph, indices=origin, limit=bound, return_predecessors=True)
    if matrix != "cost":
        taken = before[head] == tail
        ended[head[taken]] = by_arc(matrix)[taken]
        ended = _summed_from_root(ended, before)
    walked = float(walk_costs(links, parameters, joins.km[:1])[matrix][0])
    entered = np.full(len(links), np.inf)
    np.minimum.at(entered, link, walked + ended[moves.before[usable]] + turning(matrix))
    return Spread(np.where(links.open, costs[matrix], 0), entered, own, walked)


def _summed_from_root(step: Floats, parent: Ints) -> Floats:
    """Each vertex's step plus all its ancestors', doubling the reach at each round."""
    step, parent = step.copy(), parent.copy()
    while len(below := np.flatnonzero(parent >= 0)):
        step[below] += step[parent[below]]
        parent[below] = parent[parent[below]]
    return step
