"""A set of routes as arrays, what it must obey, and how far it is from serving every stop."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.kernel import inlined, inner
from transitnet.model.arrays import Flags, Floats, Indices, Ints

TRIAL, SAVED, SAVED_TOO = np.array([-1, -2, -3])
"""A plan's spare rows. Numba would compile a function again for each plain integer passed to it."""
NO_ROUTE = TRIAL
SHORTEST_ROUND = 1.0
"""Minutes. A route whose hops are all listed as taking no time still has a headway."""


class Rules(NamedTuple):
    """Where routes may run. Stop ``s`` has the neighbours ``far[starts[s] : starts[s + 1]]``."""

    starts: Indices
    far: Indices
    minutes: Floats
    """``(stops, stops)``: of the hop between two neighbours, the same both ways."""
    towards: Ints
    """``(stops, stops)``: from the second, the next stop on the quickest way to the first."""
    through: Flags
    """By stop: a route may go on from it."""
    part: Indices
    """By stop: the least of the stops that walks join it to."""
    fewest: int
    most: int
    """Stops on a route."""
    free: int
    """The first so many routes may change their stops."""
    sharing: int
    """The first so many share the fleet. The rest keep their frequencies."""
    held: float
    """The minutes for which a minute's running holds a vehicle, with its layover."""


class Plan(NamedTuple):
    """By route, and then three spare rows."""

    stops: Indices
    """``(routes, room)``."""
    clock: Floats
    """``(routes, room)``: minutes from the first stop."""
    size: Ints
    vehicles: Ints
    frequency: Floats
    """Departures a minute, each way. Infinite where nobody waits."""


class Marks(NamedTuple):
    """Working memory, by stop. ``place`` and ``used`` are all 0 between calls."""

    place: Ints
    used: Flags
    root: Indices
    served: Flags
    luck: Ints
    """One number: the state of the random draws."""


@inlined
def draw(marks: Marks, below: int) -> int:
    """A whole number from 0, by the top bits of a 64-bit congruential generator."""
    marks.luck[0] = state = marks.luck[0] * 6364136223846793005 + 1442695040888963407
    return ((state >> 33) & 0x7FFFFFFF) * below >> 31


@inlined
def allowance(marks: Marks, temperature: float) -> float:
    """How much worse a plan may be, and still be taken."""
    return -temperature * np.log((draw(marks, 1 << 30) + 1) / (1 << 30))


@inlined
def copy_route(source: Plan, route: int, target: Plan, row: int) -> None:
    """With its times and vehicles."""
    stops, clock = target.stops[row], target.clock[row]
    for at in range(source.size[route]):
        stops[at], clock[at] = source.stops[route, at], source.clock[route, at]
    target.size[row], target.vehicles[row] = source.size[route], source.vehicles[route]
    target.frequency[row] = source.frequency[route]


@inner
def copy_plan(source: Plan, target: Plan) -> None:
    """All but the spare rows."""
    for route in range(len(source.size) + SAVED_TOO):
        copy_route(source, route, target, route)


@inlined
def set_frequency(rules: Rules, plan: Plan, row: int) -> None:
    """From its vehicles, if it has any."""
    if plan.vehicles[row]:
        round_trip = max(2 * rules.held * plan.clock[row, plan.size[row] - 1], SHORTEST_ROUND)
        plan.frequency[row] = plan.vehicles[row] / round_trip


@inlined
def time_route(rules: Rules, plan: Plan, row: int) -> bool:
    """Set the times of new stops, and say whether a route may pass them all."""
    stops, clock, passable = plan.stops[row], plan.clock[row], True
    clock[0] = 0
    for at in range(plan.size[row] - 1):
        clock[at + 1] = clock[at] + rules.minutes[stops[at], stops[at + 1]]
        passable &= at == 0 or rules.through[stops[at]]
    set_frequency(rules, plan, row)
    return passable


@inner
def survey(rules: Rules, plan: Plan, without: int, marks: Marks) -> int:
    """Count the gaps that the other routes leave: stops not served, and parts not joined.

    It marks the stops that are ``served``, and gives each the ``root`` of its part.
    """
    root, served = marks.root, marks.served
    for stop in range(len(root)):
        root[stop], served[stop] = rules.part[stop], False
    for route in range(len(plan.size) + SAVED_TOO):
        joined = -1
        for at in range(plan.size[route] * (route != without)):
            top = plan.stops[route, at]
            served[top] = True
            while root[top] != top:
                top = root[top]
            if joined >= 0 and top != joined:
                root[max(top, joined)] = min(top, joined)
            joined = top if joined < 0 else min(top, joined)
    gaps = -1
    for stop in range(len(root)):
        root[stop] = root[root[stop]]
        gaps += (root[stop] == stop) + (not served[stop])
    return gaps


@inlined
def gaps_closed(plan: Plan, row: int, marks: Marks) -> int:
    """How many of the last survey's gaps a route closes."""
    stops, closed = plan.stops[row], -1
    for at in range(plan.size[row]):
        closed += (not marks.served[stops[at]]) + (not marks.used[marks.root[stops[at]]])
        marks.used[marks.root[stops[at]]] = True
    for at in range(plan.size[row]):
        marks.used[marks.root[stops[at]]] = False
    return closed
