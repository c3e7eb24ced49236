import itertools
from collections import Counter

import networkx as nx
import pytest

from tests.algorithms.samples import joins, longest_delay, random_graphs
from transitnet.algorithms import all_spanning_trees, count_spanning_trees


def edge_set(edges):
    return frozenset(map(frozenset, edges))


def test_spanning_trees_match_brute_force_and_a_lightest_comes_first():
    for graph in random_graphs(120, 7, least=1, most_edges=11):
        choices = itertools.combinations(graph.edges, len(graph) - 1)
        expected = [edge_set(edges) for edges in choices if joins(edges, graph)]
        found = list(all_spanning_trees(graph))
        assert Counter(map(edge_set, found)) == Counter(expected)
        assert count_spanning_trees(graph).value == len(expected)
        if found:
            weight = sum(graph.edges[edge]["weight"] for edge in found[0])
            assert weight == nx.minimum_spanning_tree(graph).size("weight")


@pytest.mark.parametrize("size", [1, 2, 3, 5, 8, 30, 120])
def test_a_complete_graph_has_cayleys_number_of_trees(size):
    cayley = size ** max(size - 2, 0)
    assert count_spanning_trees(nx.complete_graph(size)).value == cayley
    if size <= 8:
        assert all_spanning_trees(nx.complete_graph(size)).count() == cayley


def test_large_counts_are_exact():
    assert count_spanning_trees(nx.complete_bipartite_graph(20, 31)).value == 20**30 * 31**19
    assert count_spanning_trees(nx.barbell_graph(25, 4)).value == 25**46


@pytest.mark.parametrize("size", [30, 1000])
def test_the_steps_between_trees_are_linear(size):
    for graph in nx.star_graph(size), nx.lollipop_graph(4, size), nx.circular_ladder_graph(size):
        delay = longest_delay(all_spanning_trees(graph))
        assert 0 < delay <= 5 * (len(graph) + graph.number_of_edges())
