import functools
import itertools
import random

import networkx as nx
import pytest

from tests.algorithms.samples import random_graphs
from transitnet.algorithms import as_graph, eliminate, treewidth
from transitnet.algorithms.elimination.exact_width import order_of_width
from transitnet.algorithms.elimination.safe_rules import reduce_safely
from transitnet.algorithms.limits import Deadline
from transitnet.errors import InputError


def width_by_subsets(graph):
    """The least width over all orderings, by the set of vertices that have gone."""
    near = [sum(1 << u for u in each) for each in as_graph(graph).neighbours()]

    @functools.cache
    def best(gone):
        widths = []
        for v in range(len(near)):
            if gone >> v & 1:
                reached, inside = near[v], 1 << v
                while fresh := reached & gone & ~inside:
                    inside |= fresh & -fresh
                    reached |= near[(fresh & -fresh).bit_length() - 1]
                widths.append(max((reached & ~gone).bit_count(), best(gone ^ 1 << v)))
        return min(widths, default=0)

    return best((1 << len(near)) - 1)


def play_elimination(graph, order):
    graph, width, fill = graph.copy(), 0, set()
    for v in order:
        width = max(width, graph.degree(v))
        new = [pair for pair in itertools.combinations(graph[v], 2) if not graph.has_edge(*pair)]
        fill.update(map(frozenset, new))
        graph.add_edges_from(new)
        graph.remove_node(v)
    assert not graph
    return width, fill


def test_an_ordering_has_the_width_and_fill_of_the_definition():
    for graph in random_graphs(60, 12):
        for found in eliminate(graph, list(graph)), eliminate(graph, algorithm="min-degree"):
            width, fill = play_elimination(graph, found.order)
            assert (found.width, set(map(frozenset, found.fill))) == (width, fill)
            assert nx.is_chordal(found.chordal.to_networkx())
    with pytest.raises(InputError, match="every vertex once"):
        eliminate([(1, 2)], [1, 1])


def test_min_fill_always_takes_a_vertex_that_adds_fewest_edges():
    for graph in random_graphs(30, 14):
        for v in eliminate(graph).order:
            adds = {u: set(nx.non_edges(graph.subgraph(graph[u]))) for u in graph}
            assert len(adds[v]) == min(map(len, adds.values()))
            graph.add_edges_from(adds[v])
            graph.remove_node(v)


def test_treewidth_matches_brute_force_and_the_heuristics_bracket_it():
    for graph in random_graphs(100, 10):
        width = width_by_subsets(graph)
        found = treewidth(graph)
        assert (found.value, found.proven) == (width, True)
        assert play_elimination(graph, found.witness)[0] == width
        for algorithm in "min-fill", "min-degree":
            rough = treewidth(graph, algorithm=algorithm)
            assert rough.lower <= width <= rough.value == play_elimination(graph, rough.witness)[0]


def test_the_exact_table_decides_each_width_with_no_help_from_the_rules():
    for given in filter(nx.is_connected, random_graphs(200, 10, least=4)):
        graph, width = as_graph(given), width_by_subsets(given)
        assert order_of_width(graph, width - 1, Deadline()) is None
        order = order_of_width(graph, width, Deadline())
        assert play_elimination(given, graph.labels[order])[0] == width


def test_atoms_that_the_heuristics_misjudge_are_put_together_at_their_true_width():
    for seed in range(12):
        halves = [nx.random_regular_graph(5, 22, seed=2 * seed + side) for side in (0, 1)]
        widths = [
            next(k for k in range(22) if order_of_width(as_graph(half), k, Deadline()))
            for half in halves
        ]
        graph = nx.disjoint_union(*halves)
        graph.add_edge(0, 22)
        found = treewidth(graph)
        assert found.value == play_elimination(graph, found.witness)[0] == max(widths)


def test_the_safe_rules_empty_every_graph_of_width_three():
    graphs = [nx.cubical_graph(), nx.complete_bipartite_graph(3, 5)]
    dice = random.Random(0)
    for _ in range(150):
        graph, cliques = nx.complete_graph(3), [(0, 1, 2)]
        for v in range(3, 40):
            base = dice.choice(cliques)
            graph.add_edges_from((v, u) for u in base)
            cliques += [(v, *pair) for pair in itertools.combinations(base, 2)]
        graph.remove_edges_from(dice.sample(list(graph.edges), 25))
        graphs.append(graph)
    for graph in graphs:
        alive = set(range(len(graph)))
        _, low = reduce_safely(as_graph(graph).neighbours(), alive, 0, Deadline())
        assert not alive
        assert low <= 3


@pytest.mark.parametrize(
    ("graph", "width"),
    [(nx.petersen_graph(), 4), (nx.grid_2d_graph(6, 12), 6), (nx.hypercube_graph(4), 6)],
)
def test_known_widths(graph, width):
    found = treewidth(graph)
    assert (found.value, found.proven) == (width, True)
