"""The slower search, in which a passenger boards the first of several routes to come.

Each plan is scored in full, by the optimal strategies of Spiess and Florian (1989), for 64
destinations to a vector. So routes that share a street get the credit for it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.design.moves import undo, vary, vary_two
from transitnet.engine.design.paths import BEST, CLIMBED, SCORE, UPHILL, Travel
from transitnet.engine.design.plans import (
    NO_ROUTE,
    SAVED_TOO,
    TRIAL,
    Marks,
    Plan,
    Rules,
    allowance,
    copy_plan,
    copy_route,
    draw,
    survey,
)
from transitnet.engine.kernel import inlined, inner, kernel
from transitnet.engine.lanes import bits, everywhere, least, load, store, total, where
from transitnet.model.arrays import Floats

_SETTLED = 0.01
"""Minutes. A round that lowers no cost by as much is the last."""
_NO_WAIT = 1e4
"""Departures a minute."""
_NEVER = 1e5


class Strategies(NamedTuple):
    """Lanes by stop, for one block of destinations."""

    waiting: Floats
    """The cost to go, at the start of a wait."""
    alighted: Floats
    frequency: Floats
    """Of the routes that are worth boarding."""
    weighted: Floats
    """The sum of their frequencies x their costs."""
    cost: Floats
    """By zone."""


@inlined
def _offer_routes(travel: Travel, plan: Plan, labels: Strategies) -> None:
    """Add up, at each stop, the routes that cost less than its wait did in the last round."""
    for route in range(len(plan.size) + SAVED_TOO):
        stops, clock, size = plan.stops[route], plan.clock[route], plan.size[route]
        frequency = everywhere(labels.cost, min(plan.frequency[route], _NO_WAIT))
        for back in range(2):
            last = np.uint32(0 if back else size - 1)
            aboard = load(labels.alighted, stops[last])
            for step in range(1, size):
                at = np.uint32(step if back else size - 1 - step)
                stop, aboard, last = stops[at], aboard + abs(clock[at] - clock[last]), at
                useful = where(aboard < load(labels.waiting, stop), frequency, 0)
                store(labels.frequency, stop, load(labels.frequency, stop) + useful)
                store(labels.weighted, stop, load(labels.weighted, stop) + useful * aboard)
                aboard = least(load(labels.alighted, stop), aboard)


@inner
def _mean_cost(travel: Travel, plan: Plan, labels: Strategies) -> float:
    access, transfers, mean = travel.access, travel.transfers, 0.0
    waiting, alighted, cost = labels.waiting, labels.alighted, labels.cost
    for block in range(travel.blocks):
        for stop in range(len(waiting)):
            store(waiting, stop, _NEVER)
            store(alighted, stop, _NEVER)
        for walk in range(len(access.start)):
            if access.start[walk] // BLOCK == block:
                alighted[access.end[walk], access.start[walk] % BLOCK] = access.cost[walk]
        changed = 1
        while changed:
            changed = 0
            for stop in range(len(waiting)):
                store(labels.frequency, stop, 0)
                store(labels.weighted, stop, travel.wait)
            _offer_routes(travel, plan, labels)
            for stop in range(len(waiting)):
                held = load(waiting, stop)
                new = least(load(labels.weighted, stop) / load(labels.frequency, stop), held)
                changed |= bits(new + _SETTLED < held)
                store(waiting, stop, new)
                store(alighted, stop, least(new + travel.boarding, load(alighted, stop)))
            for walk in range(len(transfers.start)):
                walked = load(waiting, transfers.end[walk]) + (
                    transfers.cost[walk] + travel.boarding
                )
                stop = transfers.start[walk]
                store(alighted, stop, least(walked, load(alighted, stop)))
        for zone in range(len(cost)):
            store(cost, zone, _NEVER)
        for walk in range(len(access.start)):
            zone, walked = access.start[walk], load(waiting, access.end[walk]) + access.cost[walk]
            store(cost, zone, least(walked, load(cost, zone)))
        for zone in range(len(cost)):
            mean += total(load(cost, zone) * load(travel.trips, zone * travel.blocks + block))
    return mean + travel.boarding


@kernel
def anneal_strategies(
    rules: Rules,
    travel: Travel,
    plan: Plan,
    best: Plan,
    labels: Strategies,
    marks: Marks,
    tally: Floats,
    tries: int,
    temperature: float,
) -> None:
    """Try changes at random. The plan must have no gaps, and keeps none."""
    for _ in range(tries):
        route, other = draw(marks, rules.sharing), draw(marks, rules.sharing)
        if tally[SCORE] == np.inf:
            vary_two(rules, plan, route, other := route, marks)
        else:
            paired = vary_two(rules, plan, route, route if draw(marks, 3) else other, marks)
            other = other if paired else route
            if not paired:
                copy_route(plan, route, plan, SAVED_TOO)
            target = -1 if draw(marks, 8) else draw(marks, len(marks.served))
            alone = route < rules.free and not (paired and draw(marks, 2))
            if alone and vary(rules, plan, route, target, rules.sharing == 0, marks):
                copy_route(plan, TRIAL, plan, route)
            elif not paired:
                continue
        tried = np.inf if survey(rules, plan, NO_ROUTE, marks) else _mean_cost(travel, plan, labels)
        tally[UPHILL] += tally[SCORE] < tried < np.inf
        if tried > tally[SCORE] + allowance(marks, temperature):
            undo(plan, route, other)
            continue
        tally[CLIMBED] += tried > tally[SCORE]
        tally[SCORE] = tried
        if tried < tally[BEST]:
            tally[BEST] = tried
            copy_plan(plan, best)
