"""Which stops reach which, with at most so many transfers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from transitnet.algorithms.limits import require_memory
from transitnet.analyses.graphs.answer import Answer, Effort
from transitnet.analyses.graphs.rides import link_closure, rides_needed
from transitnet.analyses.graphs.subject import Subject
from transitnet.errors import counted, percent
from transitnet.model.arrays import Ints
from transitnet.model.layer import Layer

_MOST_PAIRS_NAMED = 1_000_000
_MOST_STOPS_SHOWN = 5
_MUCH_MORE, _MANY_MORE = 1.1, 0.03
"""Walks matter if they add a tenth to the pairs joined, or 3% of all the pairs."""


def reach(
    subject: Subject,
    effort: Effort,
    origins: Sequence[str] | None,
    max_transfers: int | None,
    mapped: bool,
) -> Answer:
    """Count and name the ordered pairs. ``mapped`` asks for a layer of points, not of pairs."""
    sources, size = subject.find(origins), subject.graph.size
    limit = ""
    if max_transfers is not None:
        steps = (
            (max_transfers + 1, "link") if subject.service is None else (max_transfers, "transfer")
        )
        limit = f" with at most {counted(*steps)}"

    def headline(pairs: int) -> str:
        start = "" if origins is None else f" from {subject.some(sources)}"
        possible = len(sources) * (size - 1)
        return (
            f"{percent(pairs, possible)} of the journeys between {subject.noun}s{start} can be "
            f"made{limit}: {pairs:,} of the {possible:,} ordered pairs"
        )

    def layers() -> list[Layer]:
        needed = (rides or rides_needed(subject, sources, max_transfers, effort.algorithm)).needed
        return [(_points if mapped else _pairs)(subject, sources, needed)]

    rides = None
    if subject.service is None and origins is None and subject.nodes.through.all():
        closure = link_closure(subject, max_transfers, effort.algorithm)
        if effort.count or size**2 > 100 * _MOST_PAIRS_NAMED:
            pairs, more = closure.pairs, {"operations": closure.operations}
            return Answer(pairs, headline(pairs), layers=layers, more=more)
    rides = rides_needed(subject, sources, max_transfers, effort.algorithm)
    needed, ids = rides.needed, subject.nodes.ids
    pairs = int(np.count_nonzero(needed))
    named = not effort.count and pairs <= _MOST_PAIRS_NAMED
    totals = [int(np.count_nonzero(needed == each + 1)) for each in range(needed.max())]
    more, said = {"operations": rides.operations}, headline(pairs)
    if (people := subject.people) is not None and people[sources].any():
        reached = np.array([people[row > 0].sum() for row in needed]) + people[sources]
        more["people"] = round(np.average(reached, weights=people[sources]))
        said += (
            f". The average resident can reach the {subject.noun}s of {more['people']:,} of "
            f"{people.sum():,.0f} people"
        )
    return Answer(
        pairs,
        said,
        notes=_if_walks_matter(subject, sources, max_transfers, pairs),
        witness={ids[v]: ids[row > 0].tolist() for v, row in zip(sources, needed, strict=True)}
        if named
        else None,
        details=_details(subject, sources, needed, totals),
        layers=layers,
        more=more if subject.service is None else more | {"by_transfers": totals},
    )


def _if_walks_matter(
    subject: Subject, sources: list[int], max_transfers: int | None, pairs: int
) -> list[str]:
    """Most feeds declare no transfers, so without walks nobody crosses a street to change."""
    possible = len(sources) * (subject.graph.size - 1)
    if subject.service is None or subject.walks or max_transfers == 0 or pairs == possible:
        return []
    walking = rides_needed(replace(subject, walks=True), sources, max_transfers, None)
    more = int(np.count_nonzero(walking.needed))
    if more <= min(_MUCH_MORE * pairs, pairs + _MANY_MORE * possible):
        return []
    return [
        "Nobody walks to another stop to change here, unless the feed declares that transfer. "
        f"With --walks, as in a skim, {percent(more / possible)} of the journeys can be made, "
        f"against {percent(pairs / possible)}."
    ]


def _details(subject: Subject, sources: list[int], needed: Ints, totals: list[int]) -> list[str]:
    lines, possible = [], len(sources) * (subject.graph.size - 1)
    for rides, so_far in enumerate(np.cumsum(totals) if subject.service is not None else (), 1):
        share = percent(so_far, possible)
        line = f"{so_far:12,}  {share:>6}  with at most {counted(rides - 1, 'transfer')}"
        new = np.flatnonzero(needed[0] == rides)
        lines.append(line + (f": {subject.some(new)}" if len(sources) == 1 else ""))
    if len(sources) == 1:
        missed = np.setdiff1d(np.flatnonzero(needed[0] == 0), sources)
        return lines + [f"Not reached: {subject.some(missed, _MOST_STOPS_SHOWN)}"] * bool(
            len(missed)
        )
    reached = np.count_nonzero(needed, axis=1)
    worst = [
        at
        for at in np.argsort(reached, kind="stable")[:_MOST_STOPS_SHOWN]
        if reached[at] < reached.max()
    ]
    lines += [f"The {subject.noun}s that reach fewest:"] * bool(worst)
    return lines + [f"{reached[at]:12,}  {subject.nodes.label(sources[at])}" for at in worst]


def _pairs(subject: Subject, sources: list[int], needed: Ints) -> Layer:
    require_memory(50 * int(np.count_nonzero(needed)), "the table of pairs")
    row, column = np.nonzero(needed)
    ids = subject.nodes.ids
    columns: dict[str, Any] = {"origin": ids[sources][row], "destination": ids[column]}
    if subject.service is not None:
        columns["transfers"] = needed[row, column] - 1
    return Layer("reach", columns)


def _points(subject: Subject, sources: list[int], needed: Ints) -> Layer:
    reaches = np.full(subject.graph.size, np.nan)
    reaches[sources] = np.count_nonzero(needed, axis=1)
    columns = {"reaches": reaches, "reached_by": np.count_nonzero(needed, axis=0)}
    if subject.service is not None and len(sources) == 1:
        columns["transfers"] = np.where(needed[0] > 0, needed[0] - 1, np.nan)
    return subject.vertex_layer("reach", range(subject.graph.size), **columns)
