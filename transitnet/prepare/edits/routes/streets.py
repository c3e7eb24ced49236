"""The way that a bus takes between two stops, along the streets that cars use."""

from __future__ import annotations

import numpy as np

from transitnet.model.arrays import Floats
from transitnet.model.kept import keep
from transitnet.model.network import Network
from transitnet.prepare.edits.rows import Refused
from transitnet.prepare.links.joins import roadside as roadside
from transitnet.prepare.links.lines import part_of_line

_FARTHEST_KM = 0.5


class Streets:
    """Finds the quickest way by car. It obeys one-way streets, but no turn rule."""

    def __init__(self, network: Network) -> None:
        from scipy.sparse import csr_array

        self._network, links = network, network.links
        self._lines, self._main, _ = roadside(network)
        self._time = np.where(links.open, links.costs["time"], np.inf) + 1e-9
        ends = links.tail.astype(np.int64) * len(network.nodes) + links.head
        order = np.lexsort((self._time, ends))
        self._ends, first = np.unique(ends[order], return_index=True)
        self._link = link = order[first]
        size = (len(network.nodes),) * 2
        self._graph = csr_array((self._time[link], (links.tail[link], links.head[link])), size)

    def between(self, ends: Floats) -> Floats:
        """The line from the street beside one ``[lon, lat]`` to that beside another."""
        from scipy.sparse.csgraph import dijkstra

        links, time = self._network.links, self._time
        starts, finishes = map(self._beside, ends)
        best: tuple[float, list[tuple[int, float, float]]] = np.inf, []
        for one, start in starts:
            spent, before = dijkstra(self._graph, indices=links.head[one], return_predecessors=True)
            for other, end in finishes:
                if one == other and start <= end:
                    best = min(best, ((end - start) * time[one], [(one, start, end)]))
                elif np.isfinite(spent[node := links.tail[other]]):
                    total, path = (1 - start) * time[one] + spent[node] + end * time[other], []
                    while before[node] >= 0:
                        pair = int(before[node]) * len(spent) + int(node)
                        path.append((int(self._link[self._ends.searchsorted(pair)]), 0.0, 1.0))
                        node = before[node]
                    best = min(best, (total, [(one, start, 1), *path[::-1], (other, 0, end)]))
        if not best[1]:
            raise Refused(f"no street leads to {ends[1].tolist()}", "Draw its line instead.")
        return np.vstack([part_of_line(self._network, *part) for part in best[1]])

    def _beside(self, point: Floats) -> list[tuple[int, float]]:
        """The open links of the nearest street, each with the share of it that lies before."""
        lines = self._lines
        if np.isfinite(point).all():
            (line,), (along,), (km,) = lines.nearest(point[:1], point[1:], self._main)
        if not np.isfinite(point).all() or km > _FARTHEST_KM:
            why = f"no street is within {_FARTHEST_KM * 1000:.0f} m of its stop at {point.tolist()}"
            raise Refused(why, "Move the stop, or draw the route's line instead.")
        share = min(along / lines.km[line], 1) if lines.km[line] else 0
        own = range(*np.searchsorted(lines.line, [line, line + 1]))
        found = [(int(lines.members[at]), share if lines.forward[at] else 1 - share) for at in own]
        return [each for each in found if np.isfinite(self._time[each[0]])]


@keep(most=1)
def streets_of(network: Network) -> Streets:
    """Those of a car network."""
    return Streets(network)
