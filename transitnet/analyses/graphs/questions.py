"""The questions of ``analyse`` by name: which graph each is asked of, and with what."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from transitnet.analyses.graphs import choices, listings, structure
from transitnet.analyses.graphs.answer import Answer, Effort, Listed
from transitnet.analyses.graphs.reach import reach
from transitnet.analyses.graphs.relations import related, routes_sharing_stops
from transitnet.analyses.graphs.subject import Subject
from transitnet.analyses.graphs.survival import reliability

Ask = Callable[[Subject, Effort], Answer | Listed]
Graph = Callable[..., Subject]
"""Gives the study's graph, from the keywords ``directed`` and ``travelled``."""
Names = Sequence[str] | None
Posed = tuple[Subject, Ask]

UNSEARCHING = ("reach", "atoms")
"""These run to their end: there is no best so far to stop at."""


def _reach(
    graph: Graph,
    *,
    max_transfers: int | None = None,
    from_: Names = None,
    directed: bool = False,
    mapped: bool = False,
) -> Posed:
    ask = partial(reach, origins=from_, max_transfers=max_transfers, mapped=mapped)
    return graph(directed=directed, travelled=True), ask


def _of_near(
    ask: Ask,
    graph: Graph,
    *,
    radius: float | None = None,
    within: float | None = None,
    max_transfers: int | None = None,
) -> Posed:
    return related(graph(travelled=max_transfers is not None), radius, within, max_transfers), ask


def _independent(
    graph: Graph,
    *,
    maximum: bool = False,
    radius: float | None = None,
    within: float | None = None,
    max_transfers: int | None = None,
) -> Posed:
    ask = choices.largest_independent if maximum else listings.independent
    return _of_near(ask, graph, radius=radius, within=within, max_transfers=max_transfers)


def _paths(
    graph: Graph,
    *,
    from_: Names,
    to: Names,
    max_cost: float | None = None,
    trails: bool = False,
    directed: bool = False,
) -> Posed:
    ends = list(from_ or ()), list(to or ())
    ask = partial(listings.paths, ends=ends, max_cost=max_cost, trails=trails)
    return graph(directed=directed, travelled=True), ask


def _cycles(
    graph: Graph, *, max_cost: float | None = None, trails: bool = False, directed: bool = False
) -> Posed:
    return graph(directed=directed), partial(listings.cycles, max_cost=max_cost, trails=trails)


def _reliability(graph: Graph, *, survival: float, terminals: Names = None) -> Posed:
    return graph(), partial(reliability, survival=survival, terminals=terminals)


def _steiner(graph: Graph, *, terminals: Names = None) -> Posed:
    return graph(), partial(choices.steiner, terminals=terminals)


QUESTIONS: dict[str, Callable[..., Posed]] = {
    "reach": _reach,
    "independent": _independent,
    "clique": partial(_of_near, choices.clique),
    "paths": _paths,
    "cycles": _cycles,
    "trees": lambda graph: (graph(), listings.trees),
    "width": lambda graph: (graph(), structure.width),
    "atoms": lambda graph: (graph(), lambda subject, _: structure.atoms(subject)),
    "reliability": _reliability,
    "cover": lambda graph: (graph(), choices.cover),
    "dominate": partial(_of_near, choices.dominate),
    "colour": lambda graph: (routes_sharing_stops(graph()), choices.colour),
    "steiner": _steiner,
    "tour": lambda graph: (graph(), choices.tour),
}
