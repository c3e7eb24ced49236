import doctest
import importlib
import os
import signal
import subprocess
import sys
import threading

import networkx as nx
import numpy as np
import pytest

from transitnet import algorithms
from transitnet.algorithms import Graph
from transitnet.algorithms.reduction import table_join
from transitnet.errors import LimitError, UsageError

WIDE = nx.grid_2d_graph(40, 40)
HARD = nx.gnp_random_graph(400, 0.9, seed=1)
BY_TABLES = {
    "cover": algorithms.minimum_vertex_cover,
    "dominate": algorithms.minimum_dominating_set,
    "tour": algorithms.shortest_tour,
    "steiner": lambda graph, **more: algorithms.steiner_tree(graph, list(graph)[::7], **more),
    "reliability": lambda graph, **more: algorithms.reliability(graph, 0.9, **more),
}


@pytest.mark.parametrize("name", BY_TABLES)
def test_tables_that_would_not_fit_are_refused_with_the_width(name, monkeypatch):
    monkeypatch.setattr(table_join, "_join", None)
    with pytest.raises(LimitError, match=r"has width [4-7]\d"):
        BY_TABLES[name](WIDE)


@pytest.mark.parametrize("name", BY_TABLES)
def test_with_no_time_left_the_bounds_hold_the_true_value(name):
    graph = nx.circular_ladder_graph(41)
    true, rough = BY_TABLES[name](graph), BY_TABLES[name](graph, time_limit=0)
    assert rough.lower <= true.value <= rough.upper
    assert rough.proven == (rough.lower == rough.upper)


def test_a_table_that_outgrows_its_estimate_is_refused_too(monkeypatch):
    monkeypatch.setattr(table_join, "most_rows", lambda columns: 5)
    with pytest.raises(LimitError, match="has width 6"):
        algorithms.reliability(nx.complete_graph(7), 0.5)


@pytest.mark.parametrize("search", ["maximum_clique", "minimum_colouring", "treewidth"])
def test_a_search_that_runs_out_of_time_gives_its_best_and_bounds(search):
    found = getattr(algorithms, search)(HARD, time_limit=0.2)
    assert not found.proven
    assert found.lower <= found.value <= found.upper
    assert found.lower < found.upper
    assert len(found.witness) == (found.value if search == "maximum_clique" else len(HARD))


def test_a_listing_stops_at_its_time_limit_and_says_so():
    listing = algorithms.all_cycles(WIDE, time_limit=0.2)
    assert listing.count() > 0
    assert not listing.complete
    assert not algorithms.count_spanning_trees(WIDE, time_limit=0).proven


def test_ctrl_c_returns_the_best_so_far():
    def press_once_the_search_listens():
        while signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            threading.Event().wait(0.05)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=press_once_the_search_listens, daemon=True).start()
        found = algorithms.maximum_clique(HARD)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert not found.proven
    assert len(found.witness) == found.lower < found.upper


@pytest.mark.parametrize("seconds", [-1, float("nan")])
def test_a_senseless_time_limit_is_refused(seconds):
    with pytest.raises(UsageError, match="time limit"):
        algorithms.maximum_clique([(1, 2)], time_limit=seconds)


def test_a_path_of_100000_vertices_needs_no_recursion():
    size = 100_000
    path = Graph.from_arrays(size, np.arange(size - 1), np.arange(1, size))
    ring = Graph.from_arrays(size, np.arange(size), np.roll(np.arange(size), 1))
    assert [len(each) for each in algorithms.all_paths(path, [0], [size - 1])] == [size]
    assert [len(each) for each in algorithms.all_cycles(ring)] == [size]
    assert algorithms.all_spanning_trees(path).count() == 1
    assert algorithms.count_spanning_trees(path).value == 1
    assert len(next(algorithms.all_maximal_independent_sets(path))) == size // 2
    assert algorithms.maximum_clique(path).value == 2
    assert algorithms.transitive_closure(path).pairs == size * (size - 1)
    assert len(algorithms.bridges(path)) == size - 1
    assert len(algorithms.clique_separators(ring).atoms) == 1
    assert algorithms.treewidth(path).value == 1
    assert algorithms.minimum_vertex_cover(path).value == size // 2
    assert algorithms.reliability(path, 0.99999).value == pytest.approx(0.99999 ** (size - 1))
    assert algorithms.reliability(path.induced(range(9000)), 0.9).value == 0
    assert algorithms.minimum_dominating_set(path.induced(range(3000))).value == 1000


def test_importing_one_algorithm_leaves_the_rest_alone():
    script = "import sys; from transitnet.algorithms import all_cycles; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "transitnet.algorithms.listing.cycles" in loaded
    for other in "algorithms.clique", "algorithms.tables", "networkx", "pandas":
        assert other not in loaded


def test_every_public_name_is_documented_and_its_examples_hold():
    assert all(getattr(algorithms, name).__doc__ for name in algorithms.__all__)
    for module in {getattr(algorithms, name).__module__ for name in algorithms.__all__}:
        assert doctest.testmod(importlib.import_module(module)).failed == 0
