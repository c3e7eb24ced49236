"""Exact algorithms on plain graphs.

Every function takes a NetworkX graph, a SciPy or NumPy adjacency matrix, a list of edges or a
:class:`Graph`, and answers in that graph's own labels. A listing is an iterator. A search returns
a :class:`Solution`, and on Ctrl-C or at its ``time_limit`` in seconds returns its best so far.

A function's kernels are compiled when it is first called.
"""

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
