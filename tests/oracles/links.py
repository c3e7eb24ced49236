"""Link networks: TNTP and the tables format, as a graph between zones."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from tests.oracles.graph import Graph
from tests.oracles.parameters import with_defaults
from tests.oracles.places import Zone, point_of, read_zones
from tests.oracles.rows import is_yes, read_rows


class Link(NamedTuple):
    tail: str
    head: str
    costs: dict


@dataclass
class LinkNetwork:
    nodes: list
    links: list
    zones: list
    not_through: set = field(default_factory=set)
    points: dict = field(default_factory=dict)


def read_tntp(path):
    head, _, body = Path(path).read_text().partition("<END OF METADATA>")
    metadata = {name: int(value) for name, value in re.findall(r"<([A-Z ]+)>\s*(\d+)", head)}
    rows = [[cell.strip() for cell in line.strip().split("\t")] for line in body.splitlines()]
    links = [
        Link(row[0], row[1], {"time": float(row[4] or "inf"), "distance": float(row[3])})
        for row in rows
        if row[0].isdigit()
    ]
    nodes = sorted({end for link in links for end in link[:2]}, key=int)
    count = metadata["NUMBER OF ZONES"]
    zones = nodes if count == metadata["NUMBER OF NODES"] else map(str, range(1, count + 1))
    ends = {node for node in nodes if int(node) < metadata.get("FIRST THRU NODE", 0)}
    return LinkNetwork(nodes, links, [Zone(node, node) for node in zones], ends)


def read_link_tables(folder):
    links = []
    for row in read_rows(folder, "links.csv"):
        costs = {name: float(row[name]) for name in row if name not in ("from", "to", "two_way")}
        links.append(Link(row["from"], row["to"], costs))
        if is_yes(row["two_way"]):
            links.append(Link(row["to"], row["from"], costs))
    rows = {row["id"]: row for row in read_rows(folder, "nodes.csv")}
    nodes = list(dict.fromkeys([*rows, *(end for link in links for end in link[:2])]))
    zones = read_zones(Path(folder) / "zones.csv") or [Zone(node, node) for node in nodes]
    ends = {node for node, row in rows.items() if not is_yes(row["through"], default=True)}
    return LinkNetwork(nodes, links, zones, ends, {n: point_of(row) for n, row in rows.items()})


def link_graph(network, params=None):
    """A node that is not through becomes two vertices: one to leave, and one to enter."""
    params = with_defaults(params)
    graph = Graph([zone.id for zone in network.zones], network.links[0].costs)

    def vertex(node, side):
        return graph.vertex(side if node in network.not_through else "node", node)

    def join(tail, head, costs, hop=None):
        if math.inf not in costs.values():
            weights = {name: params.get(f"weights.{name}", 0) for name in graph.part_names}
            cost = sum(weight * costs.get(name, 0) for name, weight in weights.items())
            graph.add(tail, head, cost, hop=hop, **costs)

    for tail, head, costs in network.links:
        join(vertex(tail, "leave"), vertex(head, "enter"), costs, (tail, head))
    for zone, origin, end in zip(network.zones, graph.origins, graph.destinations, strict=True):
        node = zone.node
        join(origin, vertex(node, "leave"), {})
        join(vertex(node, "enter"), end, {})
        if node in network.not_through:
            # Two zones on one node are no distance apart.
            join(origin, graph.vertex("stay", node), {})
            join(graph.vertex("stay", node), end, {})
    return graph
