import itertools

import networkx as nx
import pytest

from tests.algorithms.samples import random_graphs
from transitnet.algorithms import maximum_clique
from transitnet.algorithms.cliques import clique_search
from transitnet.algorithms.cliques import maximum as clique
from transitnet.algorithms.cliques.clique_search import ALGORITHMS
from transitnet.algorithms.limits import Deadline


def assert_largest(graph, found):
    assert found.proven
    assert found.value == len(set(found.witness)) == nx.max_weight_clique(graph, None)[1]
    assert all(graph.has_edge(*pair) for pair in itertools.combinations(found.witness, 2))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_clique_is_as_large_as_networkx_finds(algorithm):
    for graph in [*random_graphs(120, 24), nx.gnp_random_graph(150, 0.3, seed=1)]:
        assert_largest(graph, maximum_clique(graph, algorithm=algorithm))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_large_graph_is_searched_by_neighbourhoods(algorithm, monkeypatch):
    monkeypatch.setattr(clique, "_MOST_AT_ONCE", 3)
    for graph in random_graphs(60, 20):
        assert_largest(graph, maximum_clique(graph, algorithm=algorithm))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_bounds_hold_wherever_the_search_is_stopped(algorithm, monkeypatch):
    class Countdown(Deadline):
        @property
        def passed(self):
            return next(looks, None) is None

    monkeypatch.setattr(clique_search, "SLICE", 1)
    for graph in random_graphs(25, 25, least=12):
        true = nx.max_weight_clique(graph, None)[1]
        for stop in 0, 1, 2, 5, 12, 30:
            looks = iter(range(stop))
            found = maximum_clique(graph, algorithm=algorithm, time_limit=Countdown())
            assert len(found.witness) == found.lower <= true <= found.upper


def test_balas_and_yu_search_a_smaller_tree_than_bron_and_kerbosch():
    graph = nx.gnp_random_graph(100, 0.5, seed=1)
    sizes = [maximum_clique(graph, algorithm=algorithm).nodes for algorithm in ALGORITHMS]
    assert sizes == sorted(set(sizes))
