import random
from collections import Counter

import networkx as nx
import pytest

from tests.algorithms.samples import longest_delay, random_graphs
from transitnet.algorithms import all_cycles, all_paths


def walks(graph, start, trails):
    """Every simple path or trail from a vertex, by plain backtracking."""
    edge = tuple if graph.is_directed() else frozenset
    stack = [((start,), frozenset())]
    while stack:
        path, used = stack.pop()
        yield path, used
        for v in graph[path[-1]]:
            step = edge((path[-1], v))
            if step not in used and (trails or v not in path):
                stack.append(((*path, v), used | {step}))


def cost(graph, path):
    return nx.path_weight(graph, path, "weight")


def canonical(cycle, directed):
    turns = [cycle] if directed else [cycle, cycle[::-1]]
    return min(each[at:] + each[:at] for each in turns for at in range(len(cycle)))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("trails", [False, True])
def test_paths_between_sets_match_plain_backtracking(directed, trails):
    dice = random.Random(1)
    for graph in random_graphs(150, 8, least=2, directed=directed, most_edges=10 if trails else 16):
        sources, targets = (dice.sample(list(graph), dice.randint(1, 2)) for _ in range(2))
        every = [p for s in sources for p, _ in walks(graph, s, trails) if p[-1] in targets]
        assert Counter(all_paths(graph, sources, targets, trails=trails)) == Counter(every)
        bound = dice.randint(0, 12)
        found = all_paths(graph, sources, targets, trails=trails, max_cost=bound)
        assert Counter(found) == Counter(p for p in every if cost(graph, p) <= bound)


@pytest.mark.parametrize("directed", [False, True])
def test_simple_cycles_match_networkx(directed):
    for graph in random_graphs(150, 9, directed=directed, most_edges=17):
        every = [canonical(tuple(cycle), directed) for cycle in nx.simple_cycles(graph)]
        for bound in (None, 7):
            found = [canonical(cycle, directed) for cycle in all_cycles(graph, max_cost=bound)]
            expected = [c for c in every if bound is None or cost(graph, c + c[:1]) <= bound]
            assert Counter(found) == Counter(expected)


@pytest.mark.parametrize("directed", [False, True])
def test_closed_trails_match_plain_backtracking(directed):
    for graph in random_graphs(80, 7, directed=directed, most_edges=10):
        closed = (p for s in graph for p, used in walks(graph, s, True) if used and p[-1] == s)
        every = {canonical(path[:-1], directed) for path in closed}
        for bound in (None, 9):
            found = all_cycles(graph, trails=True, max_cost=bound)
            expected = [c for c in every if bound is None or cost(graph, c + c[:1]) <= bound]
            assert Counter(canonical(cycle, directed) for cycle in found) == Counter(expected)


def test_a_path_that_costs_exactly_the_bound_is_kept():
    assert all_paths([(1, 2, 0.1), (2, 3, 0.2)], [1], [3], max_cost=0.3).count() == 1


def test_count_takes_up_where_iteration_left_off():
    listing = all_paths(nx.complete_graph(7), [0], [1])
    first = [next(listing) for _ in range(5)]
    assert not listing.complete
    assert len(first) + listing.count() == 326
    assert listing.complete


def diamonds(count):
    """Tarjan's trap: 2**count ways along a chain, of which naive backtracking tries all."""
    graph = nx.DiGraph()
    for at in range(0, 3 * count, 3):
        graph.add_edges_from([(at, at + 1), (at, at + 2), (at + 1, at + 3), (at + 2, at + 3)])
    return graph


def traps(size):
    back_to_start = diamonds(size)
    back_to_start.add_edges_from([(3 * size, 0), ("s", 0), (0, "t"), ("t", "s")])
    dead_end = nx.Graph(diamonds(size))
    nx.add_cycle(dead_end, ["s", 0, "t"])
    comb = nx.ladder_graph(size)
    for v in list(comb):
        nx.add_path(comb, [v, (v, 1), (v, 2)])
    flower = nx.windmill_graph(size, 3)
    nx.add_path(flower, [0, *range(-1, -5 * size, -1)])
    for trails in (False, True):
        yield back_to_start, all_paths(back_to_start, ["s"], ["t"], trails=trails)
        yield back_to_start, all_cycles(back_to_start, trails=trails)
        yield dead_end, all_paths(dead_end, ["s"], ["t"], trails=trails)
        yield dead_end, all_cycles(dead_end, trails=trails)
        yield comb, all_paths(comb, [0], [size - 1], trails=trails)
        yield flower, all_paths(flower, [1], [2], trails=trails)


@pytest.mark.parametrize("size", [30, 600])
def test_the_steps_between_outputs_are_linear_on_graphs_that_trap_backtracking(size):
    for graph, listing in traps(size):
        assert 0 < longest_delay(listing) <= 8 * (len(graph) + graph.number_of_edges())
