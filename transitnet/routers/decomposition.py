"""A network's decomposition, as the tables that a project stores."""

from __future__ import annotations

import numpy as np

from transitnet.engine.links.branches import Runs, partial_costs, trace_runs
from transitnet.engine.links.order import dissect
from transitnet.model.arrays import (
    Flags,
    Floats,
    Ints,
    expand_ranges,
    fingerprint,
    positions,
    texts,
)
from transitnet.model.decomposition import Decomposition, EliminationOrder
from transitnet.model.graph import topology_of
from transitnet.model.network import Network
from transitnet.prepare.links.stop_graph import stop_graph


def _fingerprint(graph: Network) -> str:
    links = graph.links
    return fingerprint(links.tail, links.head, graph.nodes.through, links.costs)


def network_fingerprint(network: Network) -> str:
    """What :attr:`Decomposition.fingerprint` would be, were the network decomposed now."""
    return _fingerprint(stop_graph(network))


def other_networks(network: Network) -> dict[str, Network]:
    """By mode, the further link networks that have a decomposition of their own."""
    return {way: other for way, other in network.by_way.items() if other is not network}


def link_vertices(network: Network) -> Flags:
    """By node: whether it is a link vertex of the network, or of its stop graph."""
    graph = stop_graph(network)
    runs = trace_runs(graph.links.tail, graph.links.head, graph.nodes.through)
    found = np.zeros(len(network.nodes), dtype=bool)
    found[positions(network.nodes.ids, graph.nodes.ids[runs.is_link_vertex])] = True
    return found


def decompose(network: Network) -> Decomposition:
    """Decompose a link network, or a transit network's stop graph."""
    graph = stop_graph(network)
    links, through = graph.links, graph.nodes.through
    runs = trace_runs(links.tail, links.head, through)
    first, length = runs.starts[:-1], np.diff(runs.starts)
    tail, head = runs.tail[first], runs.head[first + length - 1]
    forward, backward = _pair_runs(runs)
    two_way = backward >= 0
    branch_of = np.empty(len(first), dtype=np.int32)
    branch_of[forward], branch_of[backward[two_way]] = (
        np.arange(len(forward)),
        np.flatnonzero(two_way),
    )
    kinds = texts(["trivial", "connecting", "polygon"])
    kind = np.where(tail[forward] == head[forward], 2, length[forward] > 1)

    branch, step = expand_ranges(first[forward], length[forward] - 1)
    step_back = (first + length)[backward[branch]] - 2 - (step - first[forward[branch]])
    partial = {name: partial_costs(runs, values) for name, values in links.costs.items()}
    whole = {name: sums.to_end[first] for name, sums in partial.items()}
    by_ends = np.lexsort((whole["time"], head, tail))
    by_ends = by_ends[tail[by_ends] != head[by_ends]]
    edges = by_ends[(np.diff([tail[by_ends], head[by_ends]], prepend=-1) != 0).any(axis=0)]

    def if_open(values: Floats, at: Ints, is_open: Flags) -> Floats:
        return np.where(is_open, values[np.where(is_open, at, 0)], np.nan)

    return Decomposition(
        fingerprint=_fingerprint(graph),
        order=EliminationOrder(
            topology_of(links.tail, links.head, through), dissect(runs, through)
        ),
        vertices=len(graph.nodes),
        edges=len(links),
        link_vertices=np.flatnonzero(runs.is_link_vertex).astype(np.int32),
        branch_kinds=kinds[kind],
        branch_from=tail[forward],
        branch_to=head[forward],
        branch_two_way=two_way,
        branch_forward={name: values[forward] for name, values in whole.items()},
        branch_backward={
            name: if_open(values, backward, two_way) for name, values in whole.items()
        },
        branch_starts=np.concatenate([[0], np.cumsum(length[forward] - 1)]),
        simple_vertices=runs.head[step],
        partial_forward={name: sums.from_start[step] for name, sums in partial.items()},
        partial_backward={
            name: if_open(sums.from_start, step_back, two_way[branch])
            for name, sums in partial.items()
        },
        edge_from=tail[edges],
        edge_to=head[edges],
        edge_branch=branch_of[edges],
        edge_costs={name: values[edges] for name, values in whole.items()},
    )


def _pair_runs(runs: Runs) -> tuple[Ints, Ints]:
    """Each branch's forward run, and its backward run or -1.

    A run is the reverse of another if its last link is the other's first, turned round.
    Parallel links pair off in order, and a self-loop pairs with nothing.
    """
    first, last = runs.starts[:-1], runs.starts[1:] - 1
    count, nodes = len(first), len(runs.is_link_vertex)
    opening = runs.tail[first].astype(np.int64) * nodes + runs.head[first]
    closing = runs.head[last].astype(np.int64) * nodes + runs.tail[last]
    by_opening, by_closing = np.argsort(opening, kind="stable"), np.argsort(closing, kind="stable")
    opening, closing = opening[by_opening], closing[by_closing]
    match = np.searchsorted(closing, opening) + np.arange(count) - np.searchsorted(opening, opening)
    found = match < np.searchsorted(closing, opening, side="right")
    reverse = np.full(count, -1)
    reverse[by_opening[found]] = by_closing[match[found]]
    reverse[reverse == np.arange(count)] = -1
    forward = np.flatnonzero((reverse < 0) | (reverse > np.arange(count)))
    return forward, reverse[forward]
