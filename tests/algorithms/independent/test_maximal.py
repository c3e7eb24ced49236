from collections import Counter

import networkx as nx
import numpy as np
import pytest

from tests.algorithms.samples import freeth_figure_2_1, moon_moser, random_graphs
from transitnet.algorithms import (
    all_maximal_independent_sets,
    as_graph,
    count_maximal_independent_sets,
)
from transitnet.algorithms.independent import tsukiyama
from transitnet.algorithms.independent.maximal import ALGORITHMS


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_sets_are_the_cliques_of_the_complement(algorithm):
    for graph in [*random_graphs(100, 14, least=1), nx.gnp_random_graph(140, 0.85, seed=1)]:
        expected = Counter(map(frozenset, nx.find_cliques(nx.complement(graph))))
        found = all_maximal_independent_sets(graph, algorithm=algorithm)
        assert Counter(map(frozenset, found)) == expected
        assert count_maximal_independent_sets(graph, algorithm=algorithm).value == len(expected)
    assert list(all_maximal_independent_sets([], algorithm=algorithm)) == [()]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_moon_moser_graph_of_30_vertices_has_59049_sets(algorithm):
    assert len(set(all_maximal_independent_sets(moon_moser(30), algorithm=algorithm))) == 59_049


def test_loukakis_and_tsouros_list_in_lexicographic_order():
    graph = nx.gnp_random_graph(20, 0.3, seed=2)
    found = list(all_maximal_independent_sets(graph, algorithm="loukakis-tsouros"))
    assert found == sorted(found)


def test_too_many_sets_to_list_are_counted_by_tables():
    perrin = [3, 0, 2]
    while len(perrin) <= 300:
        perrin.append(perrin[-2] + perrin[-3])
    assert count_maximal_independent_sets(nx.cycle_graph(300)).value == perrin[300]


def test_the_calls_of_each_type_are_those_of_freeths_example_6_4():
    def calls(graph):
        search = tsukiyama.start(graph)
        tsukiyama.fill(search, np.empty(1000, np.int64), np.empty(100, np.int64), 10**6)
        return search.calls.tolist()

    graph = as_graph(freeth_figure_2_1())
    assert calls(graph) == [10, 33, 11]
    assert calls(graph.induced(np.argsort(-graph.degree, kind="stable"))) == [21, 24, 11]
