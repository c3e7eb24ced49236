"""Every maximal independent set."""

from __future__ import annotations

from functools import partial

import numpy as np

from transitnet.algorithms.connectivity import parts_of
from transitnet.algorithms.graph import Graph, GraphLike, as_graph
from transitnet.algorithms.independent import bron_kerbosch, tsukiyama
from transitnet.algorithms.limits import Deadline, OutOfTime, TimeLimit, searching
from transitnet.algorithms.listing.stream import Listing, renumbered
from transitnet.algorithms.reduction.dominating import count_independent_dominating_sets
from transitnet.algorithms.solution import Solution, check_algorithm
from transitnet.errors import LimitError

ALGORITHMS = ("bron-kerbosch", "loukakis-tsouros", "tsukiyama", "tsukiyama-ordered")
_MOST_FOR_BITSETS = 5000
_STEPS_BEFORE_TABLES = 20_000_000


def all_maximal_independent_sets(
    graph: GraphLike, *, algorithm: str | None = None, time_limit: TimeLimit = None
) -> Listing:
    """List the sets of vertices that no edge joins and that no vertex can be added to.

    The algorithms are those of Freeth (1985), chapter 6. Directions are ignored.

    - ``"bron-kerbosch"``: the fastest, and the default up to 5,000 vertices. O(V²) bits.
    - ``"loukakis-tsouros"``: lists the sets in lexicographic order.
    - ``"tsukiyama"``: O(VE) time between sets, and O(V + E) space.
    - ``"tsukiyama-ordered"``: the same with the vertices by falling degree, which is Freeth's
      change. The default on larger graphs.

    >>> sorted(all_maximal_independent_sets([(1, 2), (2, 3)]))
    [(1, 3), (2,)]
    """
    check_algorithm(algorithm, ALGORITHMS)
    graph = as_graph(graph, directed=False)
    if not graph.size:
        algorithm = "tsukiyama"
    elif algorithm is None:
        algorithm = "bron-kerbosch" if graph.size <= _MOST_FOR_BITSETS else "tsukiyama-ordered"
    if algorithm == "tsukiyama-ordered":
        order = np.argsort(-graph.degree, kind="stable")
        fill = renumbered(partial(tsukiyama.fill, tsukiyama.start(graph.induced(order))), order)
    elif algorithm == "tsukiyama":
        fill = partial(tsukiyama.fill, tsukiyama.start(graph))
    else:
        lexicographic = algorithm == "loukakis-tsouros"
        fill = partial(bron_kerbosch.fill, bron_kerbosch.start(graph, lexicographic))
    return Listing(fill, graph.labels, graph.size, time_limit)


def count_maximal_independent_sets(
    graph: GraphLike, *, algorithm: str | None = None, time_limit: TimeLimit = None
) -> Solution:
    """Count the maximal independent sets: the product of the counts of the graph's parts.

    A part's sets are listed by ``algorithm``. Without one, a part that has very many is counted
    by table-based reduction if it is narrow enough. Cut short, the value is a lower bound.

    >>> count_maximal_independent_sets([(1, 2), (3, 4), (4, 5)]).value
    4
    """
    check_algorithm(algorithm, ALGORITHMS)
    graph = as_graph(graph, directed=False)
    total, proven = 1, True
    with searching(time_limit) as deadline:
        for part in reversed(parts_of(graph)):
            if len(part) <= 2:
                total *= len(part)
            else:
                count, ended = _count_part(graph.induced(part), algorithm, deadline)
                total, proven = total * count, proven and ended
    return Solution(total, None, proven, total, total if proven else None)


def _count_part(graph: Graph, algorithm: str | None, deadline: Deadline) -> tuple[int, bool]:
    listing = all_maximal_independent_sets(graph, algorithm=algorithm, time_limit=deadline)
    count, tables = 0, algorithm is None
    for _, ends in listing.batches():
        count += len(ends)
        if tables and listing.steps > _STEPS_BEFORE_TABLES and not listing.complete:
            try:
                return count_independent_dominating_sets(graph, deadline), True
            except (LimitError, OutOfTime):
                tables = False
    return max(count, 1), listing.complete
