"""Seeded graphs for property tests, and brute-force answers."""

import csv
import itertools
import random

import networkx as nx

from tests.inputs import CASES


def random_graphs(count, most, *, least=0, directed=False, most_edges=None, seed=0):
    """Graphs of every density, with small weights from 0, and labels that are not numbers."""
    dice = random.Random(seed)
    for _ in range(count):
        size, density = dice.randint(least, most), dice.random()
        graph = nx.DiGraph() if directed else nx.Graph()
        graph.add_nodes_from(dice.sample([f"v{v}" for v in range(size)], size))
        pairs = (itertools.permutations if directed else itertools.combinations)(graph, 2)
        edges = [pair for pair in pairs if dice.random() < density]
        dice.shuffle(edges)
        graph.add_weighted_edges_from((*edge, dice.randint(0, 4)) for edge in edges[:most_edges])
        yield graph


def subsets(items):
    items = list(items)
    return (each for size in range(len(items) + 1) for each in itertools.combinations(items, size))


def best_and_ties(scores):
    """The least score, and how many have it."""
    scores = list(scores)
    return (min(scores), scores.count(min(scores))) if scores else (None, 0)


def joins(edges, terminals):
    pieces = nx.utils.UnionFind()
    for u, v in edges:
        pieces.union(u, v)
    return len({pieces[v] for v in terminals}) <= 1


def freeth_figure_2_1():
    """With its vertices in the thesis's order."""
    graph = nx.empty_graph(range(1, 11))
    with (CASES / "freeth_figure_2_1.csv").open() as file:
        graph.add_edges_from((int(row["from"]), int(row["to"])) for row in csv.DictReader(file))
    return graph


def moon_moser(size):
    return nx.disjoint_union_all([nx.complete_graph(3)] * (size // 3))


def longest_delay(listing, items=300):
    """The most steps between two items, or before the first, or after the last."""
    longest = 0
    for _ in range(items):
        before = listing.steps
        ended = not list(listing.batches(limit=1))
        longest = max(longest, listing.steps - before)
        if ended:
            break
    return longest
