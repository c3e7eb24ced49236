"""Roads with turn rules, between places part of the way along links: Dijkstra on the line graph."""

import heapq
import math
from dataclasses import dataclass, field

import networkx as nx
from scipy.optimize import minimize_scalar

from tests.oracles.places import great_circle_km


@dataclass
class Roads:
    points: list
    """By node."""
    links: list
    """Tail, head and time."""
    not_through: set = field(default_factory=set)
    rules: dict = field(default_factory=dict)
    """Minutes, by the nodes passed."""
    u_turn: float | None = None

    def join(self, point):
        """The km to the nearest point of the largest part; and its node, or its share by link."""
        graph = nx.DiGraph([link[:2] for link in self.links])
        graph.remove_nodes_from(self.not_through)
        main = max(nx.strongly_connected_components(graph), key=len)
        km, share, ends = min(
            (*self._nearest(point, tail, head), (tail, head))
            for tail, head in graph.subgraph(main).edges
        )
        if share in (0, 1):
            return km, ends[share]
        shares = {ends: share, ends[::-1]: 1 - share}
        return km, {at: shares[it[:2]] for at, it in enumerate(self.links) if it[:2] in shares}

    def _nearest(self, point, tail, head):
        def km(share):
            ends = zip(self.points[tail], self.points[head], strict=True)
            return great_circle_km(point, [a + share * (b - a) for a, b in ends])

        best = minimize_scalar(km, bounds=(0, 1), method="bounded", options={"xatol": 1e-9})
        return min((km(0) - 1e-9, 0), (km(1) - 1e-9, 1), (best.fun, best.x))

    def turn(self, passed):
        """The minutes for the last turn of some nodes in a row."""
        *_, before, via, after = passed
        if via in self.not_through:
            return math.inf
        minutes = 0
        if before == after and self.u_turn is not None:
            minutes = self.u_turn
        elif before == after and self.rules:
            dead_end = all(head == before for tail, head, _ in self.links if tail == via)
            minutes = 0 if dead_end else math.inf
        longer = (self.rules.get(passed[at:], 0) for at in range(len(passed) - 3))
        return self.rules.get(passed[-3:], minutes) + sum(longer)

    def least_times(self, origin, places):
        """A place is a node, or its share of each link that it lies on."""

        def shares(place, end):
            if isinstance(place, dict):
                return place
            return {at: end for at, link in enumerate(self.links) if link[end] == place}

        targets = [shares(place, 1) for place in places]
        best = [0 if place == origin else math.inf for place in places]
        memory, seen = max(map(len, self.rules), default=3) - 1, set()
        heap = [(0, self.links[at][:2], at, share) for at, share in shares(origin, 0).items()]
        while heap:
            so_far, passed, link, start = heapq.heappop(heap)
            if (passed, link, start) in seen:
                continue
            seen.add((passed, link, start))
            time = self.links[link][2]
            for place, target in enumerate(targets):
                if target.get(link, -1) > start:
                    best[place] = min(best[place], so_far + (target[link] - start) * time)
            for onward, (tail, head, _) in enumerate(self.links):
                if tail == passed[-1]:
                    cost = so_far + (1 - start) * time + self.turn((*passed, head))
                    if cost < math.inf:
                        heapq.heappush(heap, (cost, (*passed, head)[-memory:], onward, 0))
        return [time if time < math.inf else math.nan for time in best]
