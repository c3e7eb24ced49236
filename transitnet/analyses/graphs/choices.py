"""The questions that ask for the best choice of stops, links or colours."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from transitnet import algorithms
from transitnet.algorithms.solution import Solution
from transitnet.analyses.graphs.answer import MOST_LINES, Answer, Effort, number
from transitnet.analyses.graphs.subject import Subject
from transitnet.errors import counted


def clique(subject: Subject, effort: Effort) -> Answer:
    """The most vertices that are all joined."""
    found = algorithms.maximum_clique(
        subject.graph, algorithm=effort.algorithm, time_limit=effort.deadline
    )
    headline = (
        f"The largest group of {subject.noun}s that are all {_near(subject)} one another has "
        f"{_of_all(subject, found)}{subject.nearest_for(found.witness)}"
    )
    more = {"search_nodes": found.nodes} | subject.affected(found.witness)
    return _vertices(subject, effort, found, "clique", headline, **more)


def largest_independent(subject: Subject, effort: Effort) -> Answer:
    """The most vertices of which no two are joined."""
    found = algorithms.maximum_independent_set(
        subject.graph, count=effort.count, algorithm=effort.algorithm, time_limit=effort.deadline
    )
    gone = np.setdiff1d(np.arange(subject.graph.size), found.witness)
    headline = (
        f"{_of_all(subject, found)} can stay, if none may be {_near(subject)} another. "
        f"That closes {len(gone):,}{subject.nearest_for(gone)}"
    )
    return _vertices(subject, effort, found, "independent", headline, **subject.affected(gone))


def cover(subject: Subject, effort: Effort) -> Answer:
    """The fewest vertices that touch every link."""
    found = algorithms.minimum_vertex_cover(
        subject.graph, count=effort.count, algorithm=effort.algorithm, time_limit=effort.deadline
    )
    headline = f"Counters at {_of_all(subject, found)} are enough to watch every link"
    return _vertices(subject, effort, found, "cover", headline)


def dominate(subject: Subject, effort: Effort) -> Answer:
    """The fewest vertices that every other is joined to."""
    found = algorithms.minimum_dominating_set(
        subject.graph, count=effort.count, time_limit=effort.deadline
    )
    headline = (
        f"Hubs at {_of_all(subject, found)} are enough to put every other {_near(subject)} one"
    )
    if people := subject.affected(range(subject.graph.size)):
        headline += f", and so serve {people['people']:,} people"
    return _vertices(subject, effort, found, "dominate", headline, **people)


def _first(lines: list[str]) -> list[str]:
    """Few enough that the answer above them stays on the screen."""
    if len(lines) <= MOST_LINES + 1:
        return lines
    return [*lines[:MOST_LINES], f"and {len(lines) - MOST_LINES:,} more, which -o or --json lists"]


def _near(subject: Subject) -> str:
    return "next to" if subject.joined == "adjacent" else f"{subject.joined} of"


def _of_all(subject: Subject, found: Solution) -> str:
    return f"{found.value:,} of the {subject.counted(subject.graph.size)}"


def _vertices(
    subject: Subject, effort: Effort, found: Solution, name: str, headline: str, **more: object
) -> Answer:
    return Answer.best(
        found,
        effort,
        headline,
        witness=subject.ids(found.witness),
        details=_first([subject.nodes.label(v) for v in found.witness]),
        layers=lambda: [subject.vertex_layer(name, found.witness)],
        more=more,
    )


def colour(subject: Subject, effort: Effort) -> Answer:
    """The fewest colours such that joined vertices differ."""
    found = algorithms.minimum_colouring(
        subject.graph, count=effort.count, algorithm=effort.algorithm, time_limit=effort.deadline
    )
    colours = np.array(list(found.witness.values())) + 1
    pairs = f"{subject.joined} ones" if subject.service is None else subject.joined
    classes = [np.flatnonzero(colours == each + 1) for each in range(found.value)]
    return Answer.best(
        found,
        effort,
        f"A map needs {counted(found.value, 'colour')} for its {subject.counted(len(colours))}, "
        f"so that no two {pairs} are alike",
        witness=dict(zip(subject.nodes.ids, colours.tolist(), strict=True)),
        details=[f"{at:3}  {subject.some(each, 12)}" for at, each in enumerate(classes, 1)],
        layers=lambda: [subject.vertex_layer("colour", range(len(colours)), colour=colours)],
    )


def steiner(subject: Subject, effort: Effort, terminals: Sequence[str] | None) -> Answer:
    """The cheapest links that join some vertices."""
    ends = subject.find(terminals)
    if reason := subject.split_up(ends):
        return Answer.none(reason)
    found = algorithms.steiner_tree(
        subject.graph,
        ends,
        count=effort.count,
        algorithm=effort.algorithm,
        time_limit=effort.deadline,
    )
    headline = f"The cheapest network that joins {subject.some(ends)}"
    return _links(
        subject, effort, found, found.witness, subject.ids(found.witness), "steiner", headline
    )


def tour(subject: Subject, effort: Effort) -> Answer:
    """The cheapest loop that passes every vertex once."""
    if reason := subject.split_up(range(subject.graph.size)):
        return Answer.none(reason)
    found = algorithms.shortest_tour(subject.graph, count=effort.count, time_limit=effort.deadline)
    loop = f"loop that passes every {subject.noun} once"
    if not found.proven and found.value is None:
        reason = f"No {loop} was found, but there may be one."
        return Answer.none(reason, proven=False, bounds=(found.lower, None))
    if found.value is None:
        reason = f"There is no {loop}{_obstacle(subject)}."
        return Answer(0 if effort.count else None, reason, reason=reason)
    order = found.witness
    edges = list(zip(order, order[1:] + order[:1], strict=True))
    return _links(subject, effort, found, edges, subject.ids(order), "tour", f"The cheapest {loop}")


def _obstacle(subject: Subject) -> str:
    if len(dead_ends := np.flatnonzero(subject.graph.degree < 2)):
        return f": it could not both reach and leave {subject.some(dead_ends)}"
    if cuts := list(algorithms.cut_vertices(subject.graph)):
        return f": it would have to come back through {subject.some(cuts)}"
    return ""


def _links(
    subject: Subject,
    effort: Effort,
    found: Solution,
    edges: list[tuple[int, int]],
    witness: object,
    name: str,
    headline: str,
) -> Answer:
    graph = subject.graph
    costs = graph.weight[graph.edge_between(*np.array(edges, dtype=np.int64).reshape(-1, 2).T)]
    passed = np.unique(np.array(edges, dtype=np.int64))
    headline += f" has {counted(len(edges), 'link')} and costs {number(round(found.value, 4))}"
    if people := subject.affected(passed):
        headline += f". It passes {subject.counted(len(passed))}{subject.nearest_for(passed)}"
    return Answer.best(
        found,
        effort,
        headline,
        more=people,
        witness=witness,
        details=_first(
            [f"{cost:8.4g}  {subject.link(e)}" for e, cost in zip(edges, costs, strict=True)]
        ),
        layers=lambda: [subject.edge_layer(name, edges, cost=costs)],
    )
