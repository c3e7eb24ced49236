"""The questions of ``analyse`` by name: which graph each is asked of, and with what."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

from transitnet.analyses.graphs.answer import Answer, Effort, Listed
from transitnet.analyses.graphs.subject import Subject

Ask = Callable[[Subject, Effort], Answer | Listed]
Graph = Callable[..., Subject]
"""Gives the study's graph, from the keywords ``directed`` and ``travelled``."""
Names = Sequence[str] | None
Posed = tuple[Subject, Ask]

UNSEARCHING = ("reach", "atoms")
"""These run to their end: there is no best so far to stop at."""


def _near(graph: Graph, radius: Any, within: Any, max_transfers: int | None) -> Subject:
    from transitnet.analyses.graphs.relations import related

    return related(graph(travelled=max_transfers is not None), radius, within, max_transfers)


def _reach(
    graph: Graph,
    *,
    max_transfers: int | None = None,
    from_: Names = None,
    directed: bool = False,
    mapped: bool = False,
) -> Posed:
    from transitnet.analyses.graphs.reach import reach

    ask = functools.partial(reach, origins=from_, max_transfers=max_transfers, mapped=mapped)
    return graph(directed=directed, travelled=True), ask


def _independent(
    graph: Graph,
    *,
    maximum: bool = False,
    radius: float | None = None,
    within: float | None = None,
    max_transfers: int | None = None,
) -> Posed:
    from transitnet.analyses.graphs import choices, listings

    ask = choices.largest_independent if maximum else listings.independent
    return _near(graph, radius, within, max_transfers), ask


def _of_near(name: str) -> Callable[..., Posed]:
    def pose(
        graph: Graph,
        *,
        radius: float | None = None,
        within: float | None = None,
        max_transfers: int | None = None,
    ) -> Posed:
        from transitnet.analyses.graphs import choices

        return _near(graph, radius, within, max_transfers), getattr(choices, name)

    return pose


def _paths(
    graph: Graph,
    *,
    from_: Names,
    to: Names,
    max_cost: float | None = None,
    trails: bool = False,
    directed: bool = False,
) -> Posed:
    from transitnet.analyses.graphs.listings import paths

    ends = list(from_ or ()), list(to or ())
    ask = functools.partial(paths, ends=ends, max_cost=max_cost, trails=trails)
    return graph(directed=directed, travelled=True), ask


def _cycles(
    graph: Graph, *, max_cost: float | None = None, trails: bool = False, directed: bool = False
) -> Posed:
    from transitnet.analyses.graphs.listings import cycles

    return graph(directed=directed), functools.partial(cycles, max_cost=max_cost, trails=trails)


def _trees(graph: Graph) -> Posed:
    from transitnet.analyses.graphs.listings import trees

    return graph(), trees


def _width(graph: Graph) -> Posed:
    from transitnet.analyses.graphs.structure import width

    return graph(), width


def _atoms(graph: Graph) -> Posed:
    from transitnet.analyses.graphs.structure import atoms

    return graph(), lambda subject, _: atoms(subject)


def _reliability(graph: Graph, *, survival: float, terminals: Names = None) -> Posed:
    from transitnet.analyses.graphs.survival import reliability

    return graph(), functools.partial(reliability, survival=survival, terminals=terminals)


def _cover(graph: Graph) -> Posed:
    from transitnet.analyses.graphs.choices import cover

    return graph(), cover


def _colour(graph: Graph) -> Posed:
    from transitnet.analyses.graphs.choices import colour
    from transitnet.analyses.graphs.relations import routes_sharing_stops

    return routes_sharing_stops(graph()), colour


def _steiner(graph: Graph, *, terminals: Names = None) -> Posed:
    from transitnet.analyses.graphs.choices import steiner

    return graph(), functools.partial(steiner, terminals=terminals)


def _tour(graph: Graph) -> Posed:
    from transitnet.analyses.graphs.choices import tour

    return graph(), tour


QUESTIONS: dict[str, Callable[..., Posed]] = {
    "reach": _reach,
    "independent": _independent,
    "clique": _of_near("clique"),
    "paths": _paths,
    "cycles": _cycles,
    "trees": _trees,
    "width": _width,
    "atoms": _atoms,
    "reliability": _reliability,
    "cover": _cover,
    "dominate": _of_near("dominate"),
    "colour": _colour,
    "steiner": _steiner,
    "tour": _tour,
}
