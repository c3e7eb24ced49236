"""The reliability question: do these places stay connected when links fail?"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from transitnet import algorithms
from transitnet.algorithms.connectivity import depth_first
from transitnet.algorithms.graph import Graph
from transitnet.analyses.graphs.answer import MOST_LINES, Answer, Effort, number
from transitnet.analyses.graphs.subject import Subject
from transitnet.errors import UsageError

_LINK_TRIALS = 10_000_000


def reliability(
    subject: Subject, effort: Effort, survival: float, terminals: Sequence[str] | None
) -> Answer:
    """The probability that some vertices stay connected, and how much each link matters to it."""
    if not 0 <= survival <= 1:
        raise UsageError(f"--survival cannot be {survival:g}", fix="Give a probability, like 0.99.")
    ends = subject.find(terminals)
    if reason := subject.split_up(ends):
        return Answer.none(reason)
    found = algorithms.reliability(subject.graph, survival, ends, time_limit=effort.deadline)
    tiny = found.proven and survival > 0 and found.value == 0
    chance = "below 1e-300" if tiny else number(found.value)
    places = f"the {subject.counted(len(ends))}" if terminals is None else subject.some(ends)
    risk = _percent(1 - found.value)
    if not found.proven and (least := _percent(1 - (found.upper or 1))) != risk:
        risk = f"from {least} to {risk}"
    headline = (
        f"If each link is out {_percent(1 - survival)} of the time, the chance that {places} are "
        f"not all connected is {risk}"
    )
    if people := subject.affected(ends):
        headline += f". They are the nearest for {people['people']:,} people"
    exactly = f"They stay connected with probability {'' if found.proven else 'at least '}{chance}"
    if not found.proven:
        runs, connected = _simulate(subject.graph, survival, ends)
        headline += f". In random trials it was {_percent(1 - connected / runs)} (not proven exact)"
        return Answer(
            found.value,
            headline,
            details=[
                f"{exactly}, and at most {number(found.upper)}.",
                f"They stayed connected in {connected:,} of {runs:,} random trials.",
            ],
            proven=False,
            bounds=(found.lower, found.upper),
            more={"trials": runs, "connected": connected} | people,
        )
    ranked = sorted(found.witness.items(), key=lambda each: -float(f"{each[1]:.10g}"))
    edges, importance = [edge for edge, _ in ranked], np.array([value for _, value in ranked])
    details = [f"{value:10.4g}  {subject.link(edge)}" for edge, value in ranked[:MOST_LINES]]
    title = "The links that matter most: that probability with the link working, less with it out."
    return Answer(
        found.value,
        headline,
        witness=[
            {"from": start, "to": end, "importance": value}
            for (start, end), value in zip(subject.ids(edges), importance.tolist(), strict=True)
        ],
        more=people,
        details=[f"{exactly}.", title, *details]
        + [f"{'':10}  and {len(edges) - MOST_LINES:,} more"] * (len(edges) > MOST_LINES),
        layers=lambda: [subject.edge_layer("reliability", edges, importance=importance)],
        notes=("The probability is not 0, but below 1e-300: too small to hold.",) * tiny,
    )


def _percent(share: float) -> str:
    return "over 99.9%" if 0.9995 <= share < 1 else f"{100 * share:.3g}%"


def _simulate(graph: Graph, survival: float, ends: list[int]) -> tuple[int, int]:
    """The trials made, and those that left the ends connected. Bounds alone can be far apart."""
    dice, links = np.random.default_rng(0), len(graph.tail)
    runs, connected = min(max(_LINK_TRIALS // links, 100), 5000), 0
    for _ in range(runs):
        root = depth_first(graph.with_edges(dice.random(links) < survival)).root[ends]
        connected += bool((root == root[0]).all())
    return runs, connected
