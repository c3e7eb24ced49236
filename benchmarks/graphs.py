"""The graph algorithms against NetworkX and igraph, and the papers' own comparisons.

python -m benchmarks.graphs
"""

import statistics
import sys
import time
from collections import deque
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.table import figure
from benchmarks.timing import interleaved
from transitnet import algorithms

try:
    import igraph
except ImportError:
    igraph = None

TARGET = 10


def how_many(items):
    """Make every item, and keep none."""
    last = deque(enumerate(items, 1), maxlen=1)
    return last[0][0] if last else 0


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def streets(side, stops):
    """A square grid with stops along each link, as a bus network has."""
    graph = nx.Graph()
    for u, v in grid(side, side).edges:
        nx.add_path(graph, [u, *((u, v, stop) for stop in range(stops)), v])
    return nx.convert_node_labels_to_integers(graph)


def contests():
    """A question, its graph, and how we, NetworkX and igraph answer it.

    An answer is one number, or our listing. Each library gets the graph in its own form.
    """
    for size, density in (200, 0.5), (120, 0.7):
        yield (
            f"clique: random, {size} vertices, density {density}",
            nx.gnp_random_graph(size, density, seed=1),
            lambda graph: algorithms.maximum_clique(graph).value,
            lambda graph: nx.max_weight_clique(graph, None)[1],
            lambda graph: graph.clique_number(),
        )
    for name, given in (
        ("random, 70 vertices, density 0.2", nx.gnp_random_graph(70, 0.2, seed=1)),
        ("60 scattered stops, kept apart", nx.random_geometric_graph(60, 0.27, seed=1)),
    ):
        yield (
            f"independent: {name}",
            given,
            lambda graph: algorithms.all_maximal_independent_sets(graph),
            lambda graph: how_many(nx.find_cliques(nx.complement(graph))),
            lambda graph: len(graph.complementer(loops=False).maximal_cliques()),
        )
    yield (
        "paths: 5 by 6 grid, corner to corner",
        grid(5, 6),
        lambda graph: algorithms.all_paths(graph, [0], [29]),
        lambda graph: how_many(nx.all_simple_paths(graph, 0, 29)),
        lambda graph: len(graph.get_all_simple_paths(0, 29)),
    )
    for name, given in ("5 by 6 grid", grid(5, 6)), ("5 by 5 grid, 2 stops a link", streets(5, 2)):
        yield (
            f"cycles: {name}",
            given,
            lambda graph: algorithms.all_cycles(graph),
            lambda graph: how_many(nx.simple_cycles(graph)),
            lambda graph: len(graph.simple_cycles()),
        )
    yield (
        "trees: 3 by 4 grid",
        grid(3, 4),
        lambda graph: algorithms.all_spanning_trees(graph),
        lambda graph: how_many(nx.SpanningTreeIterator(graph)),
        None,
    )
    arcs = nx.gnm_random_graph(2000, 16_000, seed=1, directed=True)
    yield (
        "reach: 2,000 vertices, 16,000 arcs, 4 steps",
        arcs,
        lambda graph: algorithms.transitive_closure(graph, steps=4).pairs,
        lambda graph: sum(len(near) - 1 for _, near in nx.all_pairs_shortest_path_length(graph, 4)),
        lambda graph: sum(graph.neighborhood_size(order=4, mode="out", mindist=1)),
    )
    yield (
        "reach: those arcs that point upwards, any steps",
        nx.DiGraph(edge for edge in arcs.edges if edge[0] < edge[1]),
        lambda graph: algorithms.transitive_closure(graph).pairs,
        lambda graph: sum(len(nx.descendants(graph, v)) for v in graph),
        lambda graph: sum(graph.neighborhood_size(order=2000, mode="out", mindist=1)),
    )


def race(name, graph, ours, networkx, by_igraph):
    """A row of the table. A listing runs twice: building every item as the peers do, and
    finding every item but only counting it, as ``--count`` does."""
    plain = algorithms.as_graph(graph)
    tasks = {"ours": lambda: ours(plain), "NetworkX": lambda: networkx(graph)}
    if isinstance(ours(plain), algorithms.Listing):
        tasks |= {"ours": lambda: how_many(ours(plain)), "counting": lambda: ours(plain).count()}
    if igraph and by_igraph:
        other = igraph.Graph.from_networkx(graph)
        tasks["igraph"] = lambda: by_igraph(other)
    answers = {task() for task in tasks.values()}
    seconds = interleaved(tasks)
    pairs = ("NetworkX", "ours"), ("NetworkX", "counting"), ("igraph", "ours")
    ratios = [seconds[a] / seconds[b] if {a, b} <= seconds.keys() else 0 for a, b in pairs]
    result = "met" if ratios[0] >= TARGET else "counting only" if ratios[1] >= TARGET else "missed"
    shown = [f"{figure(ratio)}×" if ratio else "" for ratio in ratios]
    result = result if len(answers) == 1 else "DIFFER"
    return [name, f"{min(answers):,}", f"{seconds['ours']:.4f}", *shown, result]


def christchurch():
    """Freeth's section 4.7: s(n² + m) on the network, over s(t² + u) on its link vertices."""
    from transitnet.api.opening import open_source
    from transitnet.prepare.links.stop_graph import stop_graph
    from transitnet.routers.decomposition import decompose

    sample = Path(__file__).parent.parent / "sample_networks" / "christchurch_synthetic"
    counts = decompose(stop_graph(open_source(sample)._network())).summary()
    whole = counts["vertices"] ** 2 + counts["edges"]
    saving = whole / (counts["link_vertices"] ** 2 + counts["compressed_edges"])
    yield (
        "Freeth: operations saved by decomposition, Christchurch-sized sample",
        "87×",
        f"{saving:.0f}×",
    )


def degree_ordering():
    """Freeth's table C.7: 50 graphs of 40 vertices with random degrees, and their complements.

    He times both variants. Their steps stand in for that, since a run here takes microseconds.
    """
    dice, ratios = np.random.default_rng(1), []
    for seed in range(50):
        degrees = dice.uniform(1, dice.uniform(3, 39), 40)
        drawn = nx.expected_degree_graph(degrees, seed=seed, selfloops=False)
        for graph in drawn, nx.complement(drawn):
            steps = []
            for algorithm in "tsukiyama-ordered", "tsukiyama":
                listing = algorithms.all_maximal_independent_sets(graph, algorithm=algorithm)
                listing.count()
                steps.append(listing.steps)
            ratios.append(steps[0] / steps[1])
    what = "Freeth: Tsukiyama's work with degree ordering over without, 40 vertices"
    yield what, "0.71", f"{statistics.mean(ratios):.2f}"


def tree_summation():
    """Freeth's table B.4: the mean calls on 100 pairs of matrices of size 64, of every density."""
    dice = np.random.default_rng(1)
    pairs = [dice.random((2, 64, 64)) < density for density in np.linspace(0.01, 1, 100)]
    published = {"binary": (17_640, 29_260), "log": (10_434, 15_286), "sqrt": (8_655, 13_572)}
    for shape, theirs in published.items():
        ours = [
            statistics.mean(
                algorithms.boolean_product(*pair, algorithm=name).operations for pair in pairs
            )
            for name in (f"{shape}-depth", f"{shape}-breadth")
        ]
        what = f"Freeth: calls in a {shape} tree, depth / breadth first, size 64"
        yield what, *(" / ".join(f"{calls:,.0f}" for calls in each) for each in (theirs, ours))


def search_trees():
    """Balas and Yu's table 5.2, which has one graph a row. Ours are medians of nine.

    Here a node is every subproblem made, even one dropped at once for its size. They do not say
    what they count for Bron-Kerbosch, so the order of the two compares better than the figures.
    """
    published = {
        (50, 0.9): (421, 9_907),
        (100, 0.5): (1_938, 4_186),
        (100, 0.7): (53_074, 93_392),
        (200, 0.4): (9_490, 19_118),
        (400, 0.3): (32_092, 63_753),
    }
    for (size, density), theirs in published.items():
        graphs = [algorithms.as_graph(nx.gnp_random_graph(size, density, seed=s)) for s in range(9)]
        ours = [
            statistics.median(algorithms.maximum_clique(g, algorithm=name).nodes for g in graphs)
            for name in ("balas-yu", "bron-kerbosch")
        ]
        what = f"Balas and Yu / Bron-Kerbosch: tree nodes, {size} vertices, density {density}"
        yield what, *(" / ".join(f"{nodes:,}" for nodes in each) for each in (theirs, ours))


def show(header, widths, rows):
    """Print a Markdown table as its rows come, and return them."""
    shown = []

    def line(cells):
        first, *rest = zip(cells, widths, strict=True)
        print(
            "|",
            " | ".join([str.ljust(*first), *(str.rjust(*each) for each in rest)]),
            "|",
            flush=True,
        )

    line(header)
    line(["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    for row in rows:
        line(row)
        shown.append(row)
    print()
    return shown


def main():
    start = time.perf_counter()
    header = ["Question", "Answer", "Ours, s", "NetworkX", "Counting", "igraph", f"≥ {TARGET}×"]
    raced = show(header, [47, 9, 7, 8, 8, 7, 13], (race(*contest) for contest in contests()))
    papers = (christchurch, degree_ordering, tree_summation, search_trees)
    show(["Comparison", "The paper", "Here"], [71, 15, 15], (row for p in papers for row in p()))
    peers = f"NetworkX {nx.__version__}, igraph {igraph.__version__ if igraph else 'not installed'}"
    print(f"One thread. A ratio is the peer's median time over ours. {peers}.")
    print("Counting is NetworkX's time over ours when we find every item but build no tuple.")
    print(f"The run took {time.perf_counter() - start:.0f} s.")
    return any(row[-1] == "DIFFER" for row in raced)


if __name__ == "__main__":
    sys.exit(main())
