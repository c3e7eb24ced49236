"""The graph that a question is about, and the names and places of its vertices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from transitnet.algorithms.connectivity import parts_of
from transitnet.algorithms.graph import Graph, Labels
from transitnet.analyses.graphs.people import people_at
from transitnet.errors import InputError, UsageError, counted, did_you_mean
from transitnet.model.arrays import Floats, Ints, positions
from transitnet.model.layer import Layer
from transitnet.model.network import Network, Nodes
from transitnet.model.setup import Setup
from transitnet.prepare.links.stop_graph import stop_graph
from transitnet.prepare.trips.hops import transit_of
from transitnet.prepare.trips.service import Service, all_service, service_in_period
from transitnet.prepare.walking.walks import transfer_walks
from transitnet.prepare.walking.walkways import Walkways
from transitnet.routers.shapes import node_points, straight_lines


@dataclass(frozen=True, eq=False)
class Subject:
    """Vertex ``v`` of ``graph``, whose label is ``v``, is node ``v`` of ``nodes``."""

    graph: Graph
    nodes: Nodes
    setup: Setup
    service: Service | None
    """None on a link network."""
    walks: bool
    noun: str
    """What a vertex is: a stop, a node or a route."""
    joined: str = "adjacent"
    """What an edge says of its two ends."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @cached_property
    def parts(self) -> list[Ints]:
        """The connected parts, the largest first."""
        return parts_of(self.graph)

    @cached_property
    def vertex_of(self) -> Ints:
        """By node of the whole network: its vertex, or its station's, or -1."""
        every = self.setup.network.nodes
        own = positions(self.nodes.ids, every.ids.tolist())
        return own if self.service is None else own[every.station]

    @cached_property
    def people(self) -> Floats | None:
        """By vertex: the people whose nearest it is. None unless the zones have a population."""
        return None if self.noun == "route" else people_at(self.setup, self.nodes, self.vertex_of)

    def affected(self, vertices: ArrayLike) -> dict[str, int]:
        """The JSON key ``people``, if there are any to count at these vertices."""
        if self.people is None:
            return {}
        return {"people": round(self.people[np.asarray(vertices, dtype=np.int64)].sum())}

    def nearest_for(self, vertices: ArrayLike) -> str:
        """``, the nearest for 1,200 people``, or nothing."""
        count = self.affected(vertices).get("people")
        if count is None:
            return ""
        return f", the nearest for {counted(count, 'person', plural='people')}"

    def with_edges(self, tail: Ints, head: Ints, joined: str) -> Subject:
        """The same vertices under another relation."""
        return replace(self, graph=Graph.from_arrays(self.graph.size, tail, head), joined=joined)

    def largest_part(self) -> Subject:
        """Without the other parts."""
        if len(self.parts) == 1:
            return self
        kept = self.parts[0]
        nodes = Nodes(*(getattr(self.nodes, each.name)[kept] for each in fields(Nodes)))
        said = (
            f"This is the largest of {len(self.parts):,} parts: "
            f"{len(kept):,} of {self.counted(self.graph.size)}."
        )
        graph = self.graph.induced(kept).numbered()
        return replace(self, graph=graph, nodes=nodes, notes=(*self.notes, said))

    def find(self, wanted: Sequence[str] | None) -> list[int]:
        """Vertices by id, by the id of one of their stops, or by a name. None is all of them."""
        if wanted is None:
            return list(range(self.graph.size))
        if not wanted:
            raise UsageError(f"the list of {self.noun}s is empty", fix="Give ids, like 101,245.")
        in_network = positions(self.setup.network.nodes.ids, wanted)
        found = [
            self._named(word) if node < 0 else int(self.vertex_of[node])
            for word, node in zip(wanted, in_network, strict=True)
        ]
        if -1 in found:
            raise InputError(
                f"the {self.noun} {wanted[found.index(-1)]!r} is not in the graph",
                fix="Nothing calls there in the service chosen, or it is outside the largest part.",
            )
        return list(dict.fromkeys(found))

    def _named(self, word: str) -> int:
        names = self.nodes.names.tolist()
        matches = [v for v, name in enumerate(names) if name.casefold() == word.casefold()]
        if len(matches) == 1:
            return matches[0]
        if matches:
            ids = ", ".join(self.nodes.ids[matches[:8]])
            raise InputError(
                f"{len(matches)} {self.noun}s are called {word!r}",
                fix=f"Give one of the ids {ids}.",
            )
        near = did_you_mean(word, [*filter(None, names), *self.nodes.ids[:10_000]])
        raise InputError(
            f"there is no {self.noun} {word!r}",
            file=self.setup.source,
            fix=f"{near}Give an id, or a name that only one has.",
        )

    def counted(self, count: int) -> str:
        """``3 stops``."""
        return counted(count, self.noun)

    def some(self, vertices: Sequence[int] | Ints | Labels, most: int = 3) -> str:
        """``A, B, C and 4 more``."""
        shown = ", ".join(self.nodes.label(v) for v in vertices[:most])
        return shown + (f" and {len(vertices) - most:,} more" if len(vertices) > most else "")

    def link(self, edge: tuple[int, int]) -> str:
        """A link in words."""
        return " - ".join(map(self.nodes.label, edge))

    def ids(self, vertices: ArrayLike) -> list[Any]:
        """The ids of a list of vertices, or of a list of pairs."""
        return self.nodes.ids[np.array(vertices, dtype=np.int64)].tolist()

    def split_up(self, vertices: Iterable[int]) -> str | None:
        """Why these vertices cannot be connected, if they cannot."""
        asked = np.zeros(self.graph.size, dtype=bool)
        asked[list(vertices)] = True
        groups = [part[asked[part]] for part in self.parts if asked[part].any()]
        if len(groups) <= 1:
            return None
        sizes = ", ".join(f"{len(group):,}" for group in groups[:6]) + ", ..." * (len(groups) > 6)
        walks = "; or add --walks" if self.service is not None and not self.walks else ""
        fix = "Use --largest-part" if asked.all() else f"Name {self.noun}s of one part"
        return (
            f"The {self.noun}s lie in {len(groups):,} separate parts ({sizes}): no link joins "
            f"{self.some(groups[0][:1])} to {self.some(groups[1][:1])}. {fix}{walks}."
        )

    def vertex_layer(self, name: str, vertices: ArrayLike, **columns: Any) -> Layer:
        """A row and a point for each vertex."""
        chosen = np.array(vertices, dtype=np.int64)
        named = {"id": self.nodes.ids[chosen], "name": self.nodes.names[chosen]}
        points = node_points(self.nodes, chosen)
        return Layer(name, named | columns, points, self.setup.network.geographic)

    def edge_layer(self, name: str, edges: ArrayLike, **columns: Any) -> Layer:
        """A row and a straight line for each pair of vertices."""
        tail, head = np.array(edges, dtype=np.int64).reshape(-1, 2).T
        ids, names = self.nodes.ids, self.nodes.names
        named = {
            "from": ids[tail],
            "to": ids[head],
            "from_name": names[tail],
            "to_name": names[head],
        }
        lines = straight_lines(self.nodes, tail, head)
        return Layer(name, named | columns, lines, self.setup.network.geographic)


def subject_of(setup: Setup, *, walks: bool = False, directed: bool = False) -> Subject:
    """A link network's links; or a transit network's stop graph and declared transfers.

    The stop graph has every trip, unless the study names a date or a period.
    """
    network, service = setup.network, None
    if not network.has_routes and (walks or setup.modes):
        raise UsageError("--walks and --modes are for transit networks", fix="Leave them out.")
    if network.has_routes and setup.date is None and setup.period is None:
        service = all_service(network, setup.modes)
    elif network.has_routes:
        service = service_in_period(network, setup.date, setup.period, setup.modes)
    links = stop_graph(network, service)
    tail, head, time = links.links.tail, links.links.head, links.links.costs["time"]
    if not len(links.nodes):
        raise InputError("nothing runs, so there is no graph", file=setup.source)
    notes = service.notes if service is not None else _simplifications(links)
    if service is not None:
        vertex = positions(links.nodes.ids, network.nodes.ids.tolist())[network.nodes.station]
        for start, end, minutes in [
            _declared_transfers(setup),
            *([_walks(setup)] if walks else []),
        ]:
            tail, head = np.append(tail, vertex[start]), np.append(head, vertex[end])
            time = np.append(time, minutes)
    usable = np.isfinite(time) & (tail >= 0) & (head >= 0)
    graph = Graph.from_arrays(
        len(links.nodes), tail[usable], head[usable], time[usable], directed=directed
    )
    noun, warnings = ("node", ()) if service is None else ("stop", service.warnings)
    return Subject(graph, links.nodes, setup, service, walks, noun, notes=notes, warnings=warnings)


def _declared_transfers(setup: Setup) -> tuple[Ints, Ints, Floats]:
    """The nodes between which a rule allows a transfer, and its minutes: 0 if they are unknown."""
    rules, walkways = transit_of(setup.network).transfers, Walkways(setup.network, setup.parameters)
    allowed = ~rules.forbidden
    start, end, time = rules.from_node[allowed], rules.to_node[allowed], rules.time[allowed]
    walked = walkways.minutes(walkways.straight_km(walkways.nodes[start], walkways.nodes[end]))
    return start, end, np.where(np.isnan(time), np.nan_to_num(walked), time)


def _walks(setup: Setup) -> tuple[Ints, Ints, Floats]:
    walks = transfer_walks(setup.network, setup.parameters)
    return walks.from_stop, walks.to_stop, walks.minutes


def _simplifications(network: Network) -> tuple[str, ...]:
    links = network.links
    loops = links.tail == links.head
    arcs = (links.tail.astype(np.int64) * len(network.nodes) + links.head)[~loops]
    notes = {
        "Links from a node to itself are left out.": loops.any(),
        "Links between the same two nodes count as one, at the least time.": len(np.unique(arcs))
        < len(arcs),
        "Closed links, whose time is infinite, are left out.": np.isinf(links.costs["time"]).any(),
    }
    return tuple(note for note, applies in notes.items() if applies)
