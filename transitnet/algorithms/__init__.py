"""Exact algorithms on plain graphs.

Every function takes a NetworkX graph, a SciPy or NumPy adjacency matrix, a list of edges or a
:class:`Graph`, and answers in that graph's own labels. A listing is an iterator. A search returns
a :class:`Solution`, and on Ctrl-C or at its ``time_limit`` in seconds returns its best so far.

A name is imported when it is first used, and its kernels are compiled when first called.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from transitnet.algorithms.boolean.closure import Closure, transitive_closure
    from transitnet.algorithms.boolean.products import Product, boolean_product
    from transitnet.algorithms.cliques.chordal import (
        is_chordal,
        is_k_tree,
        maximal_chordal_subgraph,
        perfect_ordering,
    )
    from transitnet.algorithms.cliques.maximum import maximum_clique
    from transitnet.algorithms.connectivity import bridges, cut_vertices
    from transitnet.algorithms.elimination.atoms import Atoms, clique_separators, cut_off
    from transitnet.algorithms.elimination.cographs import is_cograph
    from transitnet.algorithms.elimination.ordering import Elimination, eliminate
    from transitnet.algorithms.elimination.width import treewidth
    from transitnet.algorithms.graph import Graph, as_graph
    from transitnet.algorithms.independent.maximal import (
        all_maximal_independent_sets,
        count_maximal_independent_sets,
    )
    from transitnet.algorithms.listing.cycles import all_cycles
    from transitnet.algorithms.listing.paths import all_paths
    from transitnet.algorithms.listing.spanning_trees import all_spanning_trees
    from transitnet.algorithms.listing.stream import Listing
    from transitnet.algorithms.listing.tree_count import count_spanning_trees
    from transitnet.algorithms.reduction.colouring import minimum_colouring
    from transitnet.algorithms.reduction.cover import maximum_independent_set, minimum_vertex_cover
    from transitnet.algorithms.reduction.dominating import minimum_dominating_set
    from transitnet.algorithms.reduction.nonserial import minimise, query, satisfy
    from transitnet.algorithms.reduction.steiner import steiner_tree
    from transitnet.algorithms.reduction.survival import reliability
    from transitnet.algorithms.reduction.tour import shortest_tour
    from transitnet.algorithms.solution import Solution

_MODULES = {
    "boolean.closure": ["Closure", "transitive_closure"],
    "boolean.products": ["Product", "boolean_product"],
    "cliques.chordal": ["is_chordal", "is_k_tree", "maximal_chordal_subgraph", "perfect_ordering"],
    "cliques.maximum": ["maximum_clique"],
    "connectivity": ["bridges", "cut_vertices"],
    "elimination.atoms": ["Atoms", "clique_separators", "cut_off"],
    "elimination.cographs": ["is_cograph"],
    "elimination.ordering": ["Elimination", "eliminate"],
    "elimination.width": ["treewidth"],
    "graph": ["Graph", "as_graph"],
    "independent.maximal": ["all_maximal_independent_sets", "count_maximal_independent_sets"],
    "listing.cycles": ["all_cycles"],
    "listing.paths": ["all_paths"],
    "listing.spanning_trees": ["all_spanning_trees"],
    "listing.stream": ["Listing"],
    "listing.tree_count": ["count_spanning_trees"],
    "reduction.colouring": ["minimum_colouring"],
    "reduction.cover": ["maximum_independent_set", "minimum_vertex_cover"],
    "reduction.dominating": ["minimum_dominating_set"],
    "reduction.nonserial": ["minimise", "query", "satisfy"],
    "reduction.steiner": ["steiner_tree"],
    "reduction.survival": ["reliability"],
    "reduction.tour": ["shortest_tour"],
    "solution": ["Solution"],
}
_HOME = {name: module for module, names in _MODULES.items() for name in names}

__all__ = [
    "Atoms",
    "Closure",
    "Elimination",
    "Graph",
    "Listing",
    "Product",
    "Solution",
    "all_cycles",
    "all_maximal_independent_sets",
    "all_paths",
    "all_spanning_trees",
    "as_graph",
    "boolean_product",
    "bridges",
    "clique_separators",
    "count_maximal_independent_sets",
    "count_spanning_trees",
    "cut_off",
    "cut_vertices",
    "eliminate",
    "is_chordal",
    "is_cograph",
    "is_k_tree",
    "maximal_chordal_subgraph",
    "maximum_clique",
    "maximum_independent_set",
    "minimise",
    "minimum_colouring",
    "minimum_dominating_set",
    "minimum_vertex_cover",
    "perfect_ordering",
    "query",
    "reliability",
    "satisfy",
    "shortest_tour",
    "steiner_tree",
    "transitive_closure",
    "treewidth",
]


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
