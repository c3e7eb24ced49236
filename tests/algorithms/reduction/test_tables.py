"""The problems that table-based reduction solves, each against brute force."""

import itertools
import math
import random

import networkx as nx
import pytest

from tests.algorithms.samples import best_and_ties, joins, random_graphs, subsets
from transitnet import algorithms
from transitnet.algorithms.reduction import colouring, table_join


@pytest.fixture(autouse=True)
def joins_in_many_batches(monkeypatch):
    monkeypatch.setattr(table_join, "_PAIRS", 50)


def is_independent(graph, vertices):
    return not any(graph.has_edge(*pair) for pair in itertools.combinations(vertices, 2))


def weight(graph, edges):
    return sum(graph.edges[edge]["weight"] for edge in edges)


def test_largest_independent_sets_and_smallest_covers():
    for graph in random_graphs(70, 9):
        least, ties = best_and_ties(-len(s) for s in subsets(graph) if is_independent(graph, s))
        for options in {}, {"count": True}, {"algorithm": "elimination"}, {"algorithm": "clique"}:
            found = algorithms.maximum_independent_set(graph, **options)
            assert found.proven
            assert found.value == len(found.witness) == -least
            assert is_independent(graph, found.witness)
            assert found.count == (ties if "count" in options else None)
        rough = algorithms.maximum_independent_set(graph, time_limit=0)
        assert len(rough.witness) == rough.value <= -least <= rough.upper
        assert is_independent(graph, rough.witness)
        cover = algorithms.minimum_vertex_cover(graph)
        assert cover.lower == cover.value == len(cover.witness) == len(graph) + least
        assert all(u in cover.witness or v in cover.witness for u, v in graph.edges)


def test_tables_stay_small_on_wide_graphs_made_of_cliques():
    graph = nx.power(nx.cycle_graph(130), 15)
    found = algorithms.maximum_independent_set(graph, algorithm="elimination")
    assert (found.value, found.proven) == (130 // 16, True)
    assert found.width >= 30


def test_smallest_dominating_sets():
    for graph in random_graphs(70, 8):
        sizes = (len(s) for s in subsets(graph) if nx.is_dominating_set(graph, s))
        found = algorithms.minimum_dominating_set(graph, count=True)
        assert (found.value, found.count) == best_and_ties(sizes)
        assert len(found.witness) == found.value
        assert nx.is_dominating_set(graph, found.witness)
        rough = algorithms.minimum_dominating_set(graph, time_limit=0)
        assert rough.lower <= found.value <= rough.value == len(rough.witness)
        assert nx.is_dominating_set(graph, rough.witness)


def count_colourings(graph, colours):
    partial = [{}]
    for v in graph:
        partial = [
            done | {v: colour}
            for done in partial
            for colour in set(range(colours)) - {done.get(u) for u in graph[v]}
        ]
    return len(partial)


def assert_proper(graph, found):
    assert set(found.witness.values()) == set(range(found.value))
    assert all(found.witness[u] != found.witness[v] for u, v in graph.edges)


def test_fewest_colours_and_the_number_of_colourings():
    for graph in [*random_graphs(60, 7), nx.petersen_graph(), nx.wheel_graph(8)]:
        counts = ((k, count_colourings(graph, k)) for k in itertools.count())
        found = algorithms.minimum_colouring(graph, count=True)
        assert (found.value, found.count) == next(each for each in counts if each[1])
        assert_proper(graph, found)


@pytest.mark.parametrize("algorithm", [None, *colouring.ALGORITHMS])
def test_the_search_finds_the_fewest_colours_from_the_worst_start(algorithm, monkeypatch):
    monkeypatch.setattr(colouring, "_greedily", lambda graph: list(range(graph.size)))
    for graph in [*random_graphs(40, 9, most_edges=22), nx.mycielski_graph(4)]:
        found = algorithms.minimum_colouring(graph, algorithm=algorithm)
        assert found.proven
        assert_proper(graph, found)
        assert not graph or count_colourings(graph, found.value - 1) == 0


def test_steiner_trees():
    dice = random.Random(0)
    for graph in random_graphs(70, 8, least=2, most_edges=9):
        ends = dice.sample(list(graph), dice.randint(2, len(graph)))
        for *_, data in graph.edges(data=True):
            data["weight"] += len(graph) % 2
        least, ties = best_and_ties(
            weight(graph, s) for s in subsets(graph.edges) if joins(s, ends)
        )
        for options in {}, {"count": True}, {"algorithm": "dreyfus-wagner"}:
            found = algorithms.steiner_tree(graph, ends, **options)
            assert (found.value, found.proven) == (least, True)
            if least is not None:
                assert weight(graph, found.witness) == least
                assert joins(found.witness, ends)
                assert nx.is_tree(nx.Graph(found.witness))
            if "count" in options and len(graph) % 2:
                assert found.count == ties
        if least is not None:
            rough = algorithms.steiner_tree(graph, ends, time_limit=0)
            assert rough.lower <= least <= rough.value == weight(graph, rough.witness)
            assert joins(rough.witness, ends)


def test_shortest_tours():
    for graph in [*random_graphs(90, 7, least=3), *random_graphs(4, 2)]:
        first, rest = list(graph)[:1], list(graph)[1:]
        orders = (
            first + list(p) + first for p in itertools.permutations(rest) if p and p[0] < p[-1]
        )
        tours = [order for order in orders if nx.is_path(graph, order)]
        found = algorithms.shortest_tour(graph, count=True)
        assert (found.value, found.count) == best_and_ties(
            weight(graph, itertools.pairwise(tour)) for tour in tours
        )
        for each in (found, algorithms.shortest_tour(graph, time_limit=0)) if tours else ():
            assert sorted(each.witness) == sorted(graph)
            assert nx.path_weight(graph, each.witness + each.witness[:1], "weight") == each.value
            assert each.lower <= found.value <= each.value


def test_tours_of_known_graphs():
    assert algorithms.shortest_tour(nx.petersen_graph()).value is None
    assert algorithms.shortest_tour(nx.dodecahedral_graph(), count=True).count == 30
    assert algorithms.shortest_tour(nx.grid_2d_graph(6, 6), count=True).count == 1072


def test_reliability_and_importance():
    dice = random.Random(0)
    for graph in [*random_graphs(60, 8, least=1, most_edges=9), nx.complete_graph(5)]:
        ends = dice.choice([None, dice.sample(list(graph), dice.randint(1, len(graph)))])
        works = {
            edge: dice.choice([0, 1, *(dice.random() for _ in "123456")]) for edge in graph.edges
        }
        good = [set(s) for s in subsets(graph.edges) if joins(s, ends or graph)]

        def chance(works, good=good):
            return sum(math.prod(p if e in s else 1 - p for e, p in works.items()) for s in good)

        found = algorithms.reliability(graph, works, ends)
        assert found.value == pytest.approx(chance(works), abs=1e-12)
        for edge in graph.edges:
            expected = chance(works | {edge: 1}) - chance(works | {edge: 0})
            assert found.witness[edge] == pytest.approx(expected, abs=1e-12)
        rough = algorithms.reliability(graph, works, ends, time_limit=0)
        assert rough.lower - 1e-12 <= found.value <= rough.upper + 1e-12


def test_reliability_at_one_half_counts_the_connected_labelled_graphs():
    assert algorithms.reliability(nx.complete_graph(8), 0.5).value * 2**28 == 251_548_592


def test_non_serial_optimisation_and_queries():
    dice = random.Random(0)
    for _ in range(120):
        terms = []
        for _ in range(dice.randint(0, 6)):
            names = dice.choices("abcde", k=dice.randint(0, 3))
            rows = itertools.product("xyz", repeat=len(names))
            terms.append((names, {r: dice.randint(-2, 2) for r in rows if dice.random() < 0.8}))

        def total(values, terms=terms):
            return sum(
                costs.get(tuple(values[n] for n in names), math.inf) for names, costs in terms
            )

        used = sorted({name for names, _ in terms for name in names})
        every = itertools.product("xyz", repeat=len(used))
        totals = [total(dict(zip(used, values, strict=True))) for values in every]
        totals = [each for each in totals if each < math.inf]
        found = algorithms.minimise(terms, count=True)
        assert (found.value, found.count) == best_and_ties(totals)
        answers = algorithms.query(terms, count=True)
        assert (answers.value, answers.count) == (bool(totals), len(totals))
        if totals:
            assert total(found.witness) == found.value
            assert total(answers.witness) < math.inf


def test_satisfiability_and_model_counts():
    dice = random.Random(0)
    for _ in range(100):
        clauses = [
            [dice.choice([-1, 1]) * dice.randint(1, 7) for _ in range(dice.choice([1, 2, 2, 3, 9]))]
            for _ in range(dice.randint(0, 12))
        ]
        used = {abs(literal) for clause in clauses for literal in clause}
        models = [
            {v: v in true for v in used}
            for true in subsets(used)
            if all(any((abs(x) in true) == (x > 0) for x in clause) for clause in clauses)
        ]
        found = algorithms.satisfy(clauses, count=True)
        assert (found.value, found.count) == (bool(models), len(models))
        assert found.witness in models or not models
    assert algorithms.satisfy([range(1, 101)], count=True).count == 2**100 - 1
    assert algorithms.satisfy([[1], []]).value is False
