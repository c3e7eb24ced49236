"""The questions that list or count: independent sets, paths, cycles and trees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from transitnet import algorithms
from transitnet.algorithms.graph import Graph
from transitnet.algorithms.listing.paths import least_costs
from transitnet.algorithms.listing.stream import Listing
from transitnet.algorithms.solution import Solution
from transitnet.analyses.graphs.answer import Answer, Effort, Listed
from transitnet.analyses.graphs.items import Items
from transitnet.analyses.graphs.subject import Subject
from transitnet.errors import counted


def independent(subject: Subject, effort: Effort) -> Answer | Listed:
    """Every way to keep vertices of which no two are joined, with room for no more."""
    options: dict[str, Any] = {"algorithm": effort.algorithm, "time_limit": effort.deadline}
    rule = f" to thin out the {subject.noun}s until no two are {subject.joined} (maximal sets)"
    if effort.count and effort.limit is None:
        found = algorithms.count_maximal_independent_sets(subject.graph, **options)
        return _total(found, "way", rule)
    listing = algorithms.all_maximal_independent_sets(subject.graph, **options)
    return _listed(subject, effort, listing, "set", "way", rule)


def paths(
    subject: Subject,
    effort: Effort,
    ends: tuple[Sequence[str], Sequence[str]],
    max_cost: float | None,
    trails: bool,
) -> Answer | Listed:
    """Every route from some vertices to others."""
    sources, targets = map(subject.find, ends)
    graph, through = subject.graph, subject.nodes.through
    if not any(
        np.isin(sources, part).any() and np.isin(targets, part).any() for part in subject.parts
    ):
        return Answer.none(subject.split_up(sources + targets) or "")
    if not through.all():
        graph = algorithms.as_graph(graph, directed=True)
        may_leave = through[graph.tail] | np.isin(graph.tail, sources)
        graph = graph.with_edges(may_leave & (through[graph.head] | np.isin(graph.head, targets)))
    notes = [] if max_cost is None else _if_too_dear(graph, sources, targets, max_cost)
    listing = algorithms.all_paths(
        graph, sources, targets, trails=trails, max_cost=max_cost, time_limit=effort.deadline
    )
    rule = f" from {subject.some(sources)} to {subject.some(targets)}{_under(max_cost)}"
    return _listed(subject, effort, listing, "path", "trail" if trails else "path", rule, notes)


def _if_too_dear(graph: Graph, sources: list[int], targets: list[int], bound: float) -> list[str]:
    least = least_costs(graph, np.array(sources))[targets].min()
    return [f"The cheapest path costs {least:g}."] if bound + 1e-9 < least < np.inf else []


def cycles(
    subject: Subject, effort: Effort, max_cost: float | None, trails: bool
) -> Answer | Listed:
    """Every loop."""
    listing = algorithms.all_cycles(
        subject.graph, trails=trails, max_cost=max_cost, time_limit=effort.deadline
    )
    noun = "closed trail" if trails else "cycle"
    rule = f"{_under(max_cost)}: ways round that end where they began"
    return _listed(subject, effort, listing, "cycle", noun, rule)


def trees(subject: Subject, effort: Effort) -> Answer | Listed:
    """Every minimal connected network."""
    if reason := subject.split_up(range(subject.graph.size)):
        return Answer.none(reason)
    rule = f" to keep every {subject.noun} joined with no link to spare (spanning trees)"
    if effort.count and effort.limit is None:
        found = algorithms.count_spanning_trees(subject.graph, time_limit=effort.deadline)
        return _total(found, "way", rule)
    listing = algorithms.all_spanning_trees(subject.graph, time_limit=effort.deadline)
    return _listed(subject, effort, listing, "tree", "way", rule)


def _under(max_cost: float | None) -> str:
    return "" if max_cost is None else f" at a cost of at most {max_cost:g}"


def _total(found: Solution, noun: str, rule: str) -> Answer:
    least = int(found.lower or 0)
    headline = ("" if found.proven else "At least ") + counted(least, noun) + rule
    return Answer(least, headline, proven=found.proven, bounds=(least, found.upper))


def _listed(
    subject: Subject,
    effort: Effort,
    listing: Listing,
    kind: str,
    noun: str,
    rule: str,
    notes: Sequence[str] = (),
) -> Answer | Listed:
    made, cut = 0, False
    empty = Items(subject, kind, np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64))

    def batches() -> Iterator[Items]:
        nonlocal made, cut
        for members, ends in listing.batches(effort.limit):
            made += len(ends)
            if not effort.count:
                yield Items(subject, kind, members.copy(), ends, made - len(ends) + 1)
        cut = any(True for _ in listing.batches(1))

    def answer() -> Answer:
        proven = listing.complete and not cut
        found = Solution(made, None, proven, made, made if proven else None)
        said = [f"Stopped at the limit of {made:,}; --limit sets it."] * cut
        return replace(_total(found, noun, rule), notes=[*notes, *said])

    if effort.count:
        list(batches())
        return answer()
    return Listed(batches(), empty, answer)
