import itertools
import random

import networkx as nx

from tests.algorithms.samples import random_graphs
from transitnet.algorithms import (
    eliminate,
    is_chordal,
    is_cograph,
    is_k_tree,
    maximal_chordal_subgraph,
    perfect_ordering,
)


def test_triang_keeps_a_chordal_subgraph_that_takes_no_more_vertices():
    for graph in random_graphs(80, 11, least=1):
        kept = maximal_chordal_subgraph(graph).to_networkx()
        assert nx.utils.graphs_equal(kept, graph.subgraph(kept))
        assert nx.is_chordal(kept)
        assert not any(nx.is_chordal(graph.subgraph([*kept, v])) for v in set(graph) - set(kept))


def test_chordal_graphs_are_recognised_and_their_ordering_adds_no_edge():
    for graph in random_graphs(200, 8, least=1):
        assert is_chordal(graph) == nx.is_chordal(graph)
        if is_chordal(graph):
            assert eliminate(graph, perfect_ordering(graph)).fill == []


def is_k_tree_by_definition(graph, k):
    def complete(vertices):
        return all(graph.has_edge(*pair) for pair in itertools.combinations(vertices, 2))

    if len(graph) <= k:
        return len(graph) == k and complete(graph)
    v = next((v for v in graph if graph.degree(v) == k and complete(graph[v])), None)
    return v is not None and is_k_tree_by_definition(graph.subgraph(set(graph) - {v}).copy(), k)


def test_k_trees_are_recognised():
    for graph in random_graphs(300, 6):
        for k in range(5):
            assert is_k_tree(graph, k) == is_k_tree_by_definition(graph, k)
    grown, cliques, dice = nx.complete_graph(3), [(0, 1, 2)], random.Random(0)
    for v in range(3, 200):
        base = dice.choice(cliques)
        grown.add_edges_from((v, u) for u in base)
        cliques += [(v, *pair) for pair in itertools.combinations(base, 2)]
    assert [k for k in range(6) if is_k_tree(grown, k)] == [3]


def test_cographs_are_the_graphs_with_no_induced_path_of_four():
    for graph in [*random_graphs(200, 7), *(nx.random_cograph(3, seed=seed) for seed in range(9))]:
        fours = itertools.combinations(graph, 4)
        degrees = (sorted(len(set(graph[v]) & set(four)) for v in four) for four in fours)
        assert is_cograph(graph) == ([1, 1, 2, 2] not in degrees)
