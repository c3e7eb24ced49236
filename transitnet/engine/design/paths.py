"""The quick search, in which a passenger takes one path and waits for one route at a time.

Costs are small integers, 64 zones to a vector. A *visit* to a route first finds all costs without
it. A variant of that route can then be scored alone: it is scanned once each way, and only the
zones that it brings sooner to one of its stops have their row of the matrix looked at. Routes run
both ways, so each cost serves both directions.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from transitnet.engine.blocks import BLOCK
from transitnet.engine.design.moves import undo, vary, vary_two
from transitnet.engine.design.plans import (
    SAVED_TOO,
    TRIAL,
    Marks,
    Plan,
    Rules,
    allowance,
    copy_plan,
    copy_route,
    draw,
    gaps_closed,
    survey,
)
from transitnet.engine.kernel import inlined, inner, kernel
from transitnet.engine.lanes import (
    Builder,
    Context,
    Lanes,
    Lowering,
    Type,
    Value,
    bits,
    everywhere,
    first_lane,
    least,
    load,
    store,
    total,
)
from transitnet.model.arrays import Floats, Indices, Ints

SCORE, BEST, UPHILL, CLIMBED = range(4)
"""A chain's tally: its plan's score and its best, and the worse plans that it tried and took."""


class Walks(NamedTuple):
    """A list of walks, each in one direction."""

    start: Indices
    end: Indices
    cost: Floats


class Travel(NamedTuple):
    """Who travels, and what it costs them. An array of lanes has a row for each block of zones,
    within each stop or zone."""

    trips: Floats
    """Lanes by zone. They add up to 1."""
    access: Walks
    """From a zone to a stop, and the same back."""
    transfers: Walks
    wait: float
    """The cost of waiting, at one departure a minute."""
    boarding: float
    blocks: int


class Labels(NamedTuple):
    """Costs from each zone without one route, in ``1 / scale`` minutes. All but the last two are
    lanes."""

    ready: Ints
    """By stop: to be there, and free to board."""
    alighted: Ints
    """By stop: to get off there."""
    cost: Ints
    """By zone: to get there."""
    lowered: Ints
    """The same, and lower while a variant is scored."""
    arrival: Ints
    """By stop of the variant, for one block: to get off there."""
    ticks: Ints
    """By route and place: the time of the hop that leads there."""
    scale: float
    never: int


@intrinsic
def _excess(_: object, greater: Type, lesser: Type) -> Lowering:
    """The difference of two lanes of integers, in float32."""
    floats = Lanes(types.float32)

    def emit(context: Context, builder: Builder, _: object, arguments: list[Value]) -> Value:
        return builder.sitofp(builder.sub(*arguments), context.get_value_type(floats))

    return floats(greater, lesser), emit


@inlined
def _boarding(travel: Travel, plan: Plan, row: int, labels: Labels) -> int:
    cost = travel.boarding + travel.wait / plan.frequency[row]
    return int(min(cost * labels.scale + 0.5, labels.never))


@inlined
def _tick(plan: Plan, row: int, labels: Labels) -> None:
    clock, ticks, before = plan.clock[row], labels.ticks[row], 0
    for at in range(plan.size[row]):
        now = int(clock[at] * labels.scale + 0.5)
        ticks[at], before = min(now - before, labels.never), now


@inlined
def _ride(plan: Plan, route: int, boarding: int, block: int, blocks: int, labels: Labels) -> int:
    """Carry a block's costs along a route and back. Gives the lanes that it lowered."""
    stops, ticks, size, changed = plan.stops[route], labels.ticks[route], plan.size[route], 0
    for back in range(2):
        aboard = everywhere(labels.ready, labels.never)
        for step in range(size):
            at = np.uint32(size - 1 - step if back else step)
            row = stops[at] * blocks + block
            aboard = aboard + ticks[at + back]
            ready = load(labels.ready, row)
            changed |= bits(aboard < ready)
            store(labels.alighted, row, least(aboard, load(labels.alighted, row)))
            store(labels.ready, row, least(aboard, ready))
            aboard = least(ready + boarding, aboard)
    return changed


@inner
def _settle(travel: Travel, plan: Plan, without: int, labels: Labels) -> float:
    """Fill the labels, and give the mean cost. A pair with no journey costs ``never``."""
    blocks, access, transfers = travel.blocks, travel.access, travel.transfers
    ready, alighted, cost = labels.ready, labels.alighted, labels.cost
    for row in range(len(ready)):
        store(ready, row, labels.never)
        store(alighted, row, labels.never)
    for walk in range(len(access.start)):
        zone, ticks = access.start[walk], int(access.cost[walk] * labels.scale + 0.5)
        ready[access.end[walk] * blocks + zone // BLOCK, zone % BLOCK] = ticks
    for block in range(blocks):
        changed = 1
        while changed:
            changed = 0
            for route in range(len(plan.size) + SAVED_TOO):
                if route != without:
                    boarding = _boarding(travel, plan, route, labels)
                    changed |= _ride(plan, route, boarding, block, blocks, labels)
            for walk in range(len(transfers.start)):
                ticks = int(transfers.cost[walk] * labels.scale + 0.5)
                walked = load(alighted, transfers.start[walk] * blocks + block) + ticks
                row = transfers.end[walk] * blocks + block
                changed |= bits(walked < load(ready, row))
                store(ready, row, least(walked, load(ready, row)))
    for row in range(len(cost)):
        store(cost, row, labels.never)
    for walk in range(len(access.start)):
        ticks = int(access.cost[walk] * labels.scale + 0.5)
        for block in range(blocks):
            row = access.start[walk] * blocks + block
            walked = load(alighted, access.end[walk] * blocks + block) + ticks
            store(cost, row, least(walked, load(cost, row)))
    mean, nothing = 0.0, everywhere(cost, 0)
    for row in range(len(cost)):
        store(labels.lowered, row, load(cost, row))
        mean += total(_excess(load(cost, row), nothing) * load(travel.trips, row))
    return mean / labels.scale


@inner
def _saving(travel: Travel, plan: Plan, route: int, labels: Labels) -> float:
    """How much a route lowers the mean cost, for passengers who board it once."""
    blocks, ready, arrival, lowered = travel.blocks, labels.ready, labels.arrival, labels.lowered
    stops, ticks, size = plan.stops[route], labels.ticks[route], plan.size[route]
    boarding, saved = _boarding(travel, plan, route, labels), 0.0
    _tick(plan, route, labels)
    for block in range(blocks):
        aboard, touched = everywhere(ready, labels.never), 0
        for step in range(size):
            at = np.uint32(step)
            aboard = aboard + ticks[at]
            store(arrival, at, aboard)
            aboard = least(load(ready, stops[at] * blocks + block) + boarding, aboard)
        aboard = everywhere(ready, labels.never)
        for step in range(size):
            at = np.uint32(size - 1 - step)
            row, sooner = stops[at] * blocks, least(aboard, load(arrival, at))
            store(arrival, at, sooner)
            aboard = least(load(ready, row + block) + boarding, aboard) + ticks[at]
            gainers = bits(sooner < load(labels.alighted, row + block))
            touched |= gainers
            for other in range(block + 1):
                onward, lanes = load(ready, row + other), gainers
                while lanes:
                    lane, lanes = first_lane(lanes), lanes & (lanes - 1)
                    cell = (block * BLOCK + lane) * blocks + other
                    store(lowered, cell, least(onward + arrival[at, lane], load(lowered, cell)))
        gain = everywhere(travel.trips, 0)
        for other in range(block + 1):
            lanes = touched
            while lanes:
                cell = (block * BLOCK + first_lane(lanes)) * blocks + other
                lanes, was = lanes & (lanes - 1), load(labels.cost, cell)
                gain = gain + _excess(was, load(lowered, cell)) * load(travel.trips, cell)
                store(lowered, cell, was)
        saved += total(gain)
    return saved / labels.scale


@kernel
def anneal_paths(
    rules: Rules,
    travel: Travel,
    plan: Plan,
    best: Plan,
    labels: Labels,
    marks: Marks,
    tally: Floats,
    visits: int,
    tries: int,
    temperature: float,
    length_price: float,
) -> None:
    """Visit routes at random, and try variants of each. The plan must have no gaps, and keeps none.

    ``trips`` has a pair's trips both ways in the row of the zone whose block comes last,
    since that block may have few zones.
    ``length_price`` is added to the score for each stop on a route.
    """
    for _ in range(visits):
        route = other = draw(marks, rules.free)
        if tally[SCORE] < np.inf and not draw(marks, 2 if rules.sharing else 4):
            other = draw(marks, max(rules.free, rules.sharing))
        paired = vary_two(rules, plan, route, other, marks)
        gaps, length = survey(rules, plan, route, marks), 0
        if gaps > gaps_closed(plan, route, marks):
            undo(plan, route, other)
            continue
        for each in range(len(plan.size) + SAVED_TOO):
            _tick(plan, each, labels)
            length += plan.size[each] * (each != route)
        base = _settle(travel, plan, route, labels) + length_price * length
        score = base - _saving(travel, plan, route, labels) + length_price * plan.size[route]
        bar = tally[SCORE] + allowance(marks, temperature) if paired else np.inf
        for _ in range(tries if score < bar + 4 * temperature else 0):
            target = -1 if draw(marks, 8) else draw(marks, len(marks.served))
            longest = not (rules.sharing or length_price)
            if not vary(rules, plan, route, target, longest, marks):
                continue
            if gaps and gaps > gaps_closed(plan, TRIAL, marks):
                continue
            tried = base - _saving(travel, plan, TRIAL, labels) + length_price * plan.size[TRIAL]
            tally[UPHILL] += tried > score
            if tried <= score or tried <= score + allowance(marks, temperature):
                tally[CLIMBED] += tried > score
                score = tried
                copy_route(plan, TRIAL, plan, route)
                if score < tally[BEST]:
                    tally[BEST] = score
                    copy_plan(plan, best)
        if score > bar:
            undo(plan, route, other)
            continue
        tally[SCORE] = score
        if score < tally[BEST]:
            tally[BEST] = score
            copy_plan(plan, best)
