"""The questions about how a network holds together: its width and its atoms."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from transitnet import algorithms
from transitnet.algorithms.graph import Labels
from transitnet.analyses.graphs.answer import MOST_LINES, Answer, Effort
from transitnet.analyses.graphs.subject import Subject
from transitnet.errors import counted
from transitnet.model.arrays import Ints
from transitnet.model.layer import Layer

Cut = tuple[tuple[int, ...], Labels]
"""Some vertices, and those that their loss cuts off."""
_MOST_CUT_OFF = 2_000_000
"""Ids in all the lists of what is cut off. A long line would make their number quadratic."""
_MOST_FILL = 5_000_000


def width(subject: Subject, effort: Effort) -> Answer:
    """The treewidth, and the simple kinds of graph that this is one of."""
    graph = subject.graph
    found = algorithms.treewidth(graph, algorithm=effort.algorithm, time_limit=effort.deadline)
    chordal = algorithms.is_chordal(graph)
    k_tree = chordal and algorithms.is_k_tree(graph, found.value)
    small = min(graph.size * found.value, found.value**3) < _MOST_FILL
    fill = len(algorithms.eliminate(graph, found.witness).fill) if small else None
    more = {
        "fill": fill,
        "chordal": chordal,
        "k_tree": k_tree,
        "cograph": algorithms.is_cograph(graph),
    }
    kinds = {"chordal": chordal, "a k-tree": k_tree, "a cograph": more["cograph"]}
    verdicts = [kind if holds else f"not {kind}" for kind, holds in kinds.items()]
    tangle = found.witness[-found.value - 1 :]
    return Answer.best(
        found,
        effort,
        f"The network is {_tangle(found.value)}: closing {subject.counted(found.value + 1)}, well "
        f"chosen, would split it into pieces of half its size or less. Its width is {found.value}",
        witness=subject.ids(found.witness),
        details=[
            f"Removing the {subject.noun}s in order, none has more than "
            f"{counted(found.value, 'neighbour')} when it goes"
            + ("." if fill is None else f", and {counted(fill, 'link')} must be added."),
            f"The last to go: {subject.some(tangle, 12)}.",
            f"It is {', '.join(verdicts)}.",
        ],
        layers=lambda: [
            subject.vertex_layer("width", found.witness, order=np.arange(1, graph.size + 1))
        ],
        more=more,
    )


def _tangle(width: int) -> str:
    if width <= 1:
        return "a tree, with no loops"
    return "simple" if width <= 3 else "a loose mesh" if width <= 12 else "a dense mesh"


def atoms(subject: Subject) -> Answer:
    """The pieces that no clique splits, and the vertices, links and cliques between them."""
    graph = subject.graph
    split = algorithms.clique_separators(graph)
    cliques = {cut: algorithms.cut_off(graph, cut) for cut in split.separators if len(cut) > 1}
    cuts: dict[str, Any] = {
        "cut_vertices": {(v,): lost for v, lost in algorithms.cut_vertices(graph).items()},
        "bridges": algorithms.bridges(graph),
        "separators": cliques,
    }

    def harm(cut: Cut) -> tuple[int, int]:
        return -subject.affected(cut[1]).get("people", 0), -len(cut[1])

    ranked = {key: sorted(each.items(), key=harm) for key, each in cuts.items()}
    in_full = sum(len(lost) for each in ranked.values() for _, lost in each) <= _MOST_CUT_OFF

    def record(cut: tuple[int, ...], lost: Labels) -> dict[str, Any]:
        ids = subject.ids(lost) if in_full else None
        return {"ids": subject.ids(cut), "size": len(lost), "cuts_off": ids} | subject.affected(
            lost
        )

    noun = subject.noun
    titles = (
        f"{noun.capitalize()}s whose loss cuts others off (cut {noun}s)",
        "Links whose loss does (bridges)",
        f"Groups of linked {noun}s whose loss does (separating cliques)",
    )
    details = []
    for title, each in zip(titles, ranked.values(), strict=True):
        details.append(f"{title}: {len(each):,}" + (". Each cuts off:" if each else "."))
        shown = list(itertools.islice(_worst_of_each_branch(each), MOST_LINES // 2))
        details += [
            f"{len(lost):6,}  {' - '.join(map(subject.nodes.label, cut))}: "
            f"{subject.some(lost, 2)}{subject.nearest_for(lost)}"
            for cut, lost in shown
        ]
        details += [f"        and {len(each) - len(shown):,} more"] * (len(each) > len(shown))
    details.append(
        f"The pieces that no such loss splits (atoms): {len(split.atoms):,}. The largest has "
        f"{len(split.atoms[0]):,} of the {subject.counted(graph.size)}."
    )
    return Answer(
        len(split.atoms),
        _weak_points(subject, ranked["cut_vertices"], len(ranked["bridges"])),
        witness=[subject.ids(atom) for atom in split.atoms],
        details=details,
        layers=lambda: _atom_layers(subject, split.atoms, ranked),
        more={key: [record(*cut) for cut in each] for key, each in ranked.items()},
        notes=() if in_full else ("The lists of what is cut off are too long to give.",),
    )


def _worst_of_each_branch(ranked: list[Cut]) -> Iterator[Cut]:
    """Less the cuts that lose only what a worse one does, as each stop along a dead end would."""
    named: set[int] = set()
    for cut, lost in ranked:
        if not named.issuperset(lost):
            named.update(lost)
            yield cut, lost


def _weak_points(subject: Subject, vertices: list[Cut], bridges: int) -> str:
    if not vertices and not bridges:
        return f"No {subject.noun} is cut off by the loss of any one {subject.noun} or link"
    kinds = {subject.noun: len(vertices), "link": bridges}
    said = " and ".join(counted(count, noun) for noun, count in kinds.items() if count)
    if sum(kinds.values()) == 1:
        said += " is a weak point: losing it cuts part of the network off"
    else:
        said += " are weak points: losing any one cuts part of the network off"
    for cut, lost in vertices[:1]:
        said += (
            f". The worst is {subject.some(cut)}, which cuts off {subject.counted(len(lost))}"
            f"{subject.nearest_for(lost)}"
        )
    return said


def _atom_layers(
    subject: Subject, found: list[tuple[int, ...]], ranked: dict[str, list[Cut]]
) -> list[Layer]:
    def sizes(key: str) -> dict[str, Ints]:
        columns = {"cuts_off": [len(lost) for _, lost in ranked[key]]}
        if subject.people is not None:
            columns["people"] = [subject.affected(lost)["people"] for _, lost in ranked[key]]
        return {name: np.array(values, dtype=np.int64) for name, values in columns.items()}

    def members(name: str, sets: list[tuple[int, ...]], **by_set: Ints) -> Layer:
        which = np.repeat(np.arange(len(sets)), [len(each) for each in sets])
        columns = {name: which + 1} | {key: values[which] for key, values in by_set.items()}
        return subject.vertex_layer(f"{name}s", [v for each in sets for v in each], **columns)

    vertices, links, cliques = ([cut for cut, _ in each] for each in ranked.values())
    return [
        members("atom", found, size=np.array([len(atom) for atom in found])),
        subject.vertex_layer("cut_vertices", [v for (v,) in vertices], **sizes("cut_vertices")),
        subject.edge_layer("bridges", links, **sizes("bridges")),
        members("separator", cliques, **sizes("separators")),
    ]
