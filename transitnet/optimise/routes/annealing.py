"""Simulated annealing over route plans, and breeding where there is time for many anneals.

The temperature is not set, but steered, so that the share of worse plans that are taken falls
along one curve whatever the network's size and units. A short anneal comes first: it gives an
early answer, and shows how many steps the rest of the run has room for.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import replace
from functools import partial
from operator import itemgetter

import numpy as np
from scipy.optimize import linear_sum_assignment

from transitnet.engine.blocks import run_on_threads, thread_count
from transitnet.engine.design.moves import connect
from transitnet.engine.design.paths import (
    BEST,
    CLIMBED,
    SCORE,
    UPHILL,
)
from transitnet.engine.design.plans import SHORTEST_ROUND, Plan
from transitnet.model.arrays import Floats
from transitnet.optimise.effort import Run
from transitnet.optimise.routes.chains import (
    ByPaths,
    ByStrategies,
    Chain,
    leader,
    lines_of,
    rules_of,
)
from transitnet.optimise.routes.problem import Line, Problem

_TAKEN = 0.09, 0.006
"""The share of worse plans that is taken, at the start of an anneal and at its end."""
_ROUNDS, _ROUND_SECONDS = 200, 0.1
_MEETINGS = 20
"""So often in an anneal, the chains that lag take up the leader's plan."""
_PILOT, _BY_PATHS = 0.04, 0.4
"""The shares of a run that have gone after its first anneal, and before any by strategies."""
_ENOUGH, _ROOM_TO_BREED = 6000, 400
"""Steps, as multiples of the square of the places on the routes."""
_LEAST_BROOD_STEPS, _CHILDREN_A_PARENT = 20_000, 45
_MOST_CHAINS = 8
_CONNECTING = 400
"""Visits to each route, at each temperature, before a plan that serves all stops is given up."""


def first_plan(problem: Problem, seed: int) -> list[Line] | None:
    """New routes that serve and join all stops, with no regard to cost. None if none are found."""
    luck, rules = np.random.default_rng(seed), rules_of(problem)._replace(sharing=0)
    junctions = np.flatnonzero(np.diff(rules.starts))
    routes = [*problem.start, *luck.choice(junctions, (problem.count, 1))][: problem.count]
    chain = Chain.at(problem, [problem.line(each[: problem.most]) for each in routes], [seed])
    visits = _CONNECTING * min(problem.count, 50)
    for temperature in (0.05, 0.15, 0.25, 0.4, 0.3, 0.2, 0.1):
        if not connect(rules, chain.plan, chain.marks, visits, temperature):
            return lines_of(chain.plan)[: problem.count]
    return None


def with_fleet(problem: Problem, lines: list[Line]) -> list[Line]:
    """The new routes and those that share the fleet, with headways as even as can be."""
    lines = [*lines, *problem.shared]
    vehicles = np.full(len(lines), int(problem.vehicles > 0))
    length = np.array([max(each.clock[-1], SHORTEST_ROUND) for each in lines])
    vehicles += (max(problem.vehicles - len(lines), 0) * length / length.sum()).astype(int)
    for _ in range(problem.vehicles - vehicles.sum()):
        vehicles[np.argmax(length / vehicles)] += 1
    return [replace(it, vehicles=int(own)) for it, own in zip(lines, vehicles, strict=True)]


def anneal(problem: Problem, lines: list[Line], run: Run) -> list[Line]:
    """The best plan that is found from this one, which has no gaps."""
    # The number of chains changes the answer, so a run by steps has two on any machine.
    count = 2 if run.limits.steps else min(thread_count(run.limits.threads), _MOST_CHAINS)
    chains = [Chain.at(problem, lines, [run.limits.seed, at]) for at in range(count)]
    quick, size = ByPaths(problem, chains), (max(problem.count, 2) * problem.most) ** 2
    enough = run.limits.steps or max(_ENOUGH * size, 100 * _LEAST_BROOD_STEPS)
    cold = _cool(quick, run, enough, _PILOT)
    if problem.vehicles and problem.pooled:
        _cool(quick, run, enough, _BY_PATHS)
        start = leader(chains, BEST).best
        for chain in chains:
            chain.take_up(start)
            chain.tally[BEST] = np.inf
        _cool(ByStrategies(problem, chains), run, enough, 1.0)
    elif not problem.vehicles and run.steps / _PILOT > max(
        _ROOM_TO_BREED * size, 300 * _LEAST_BROOD_STEPS
    ):
        _breed(quick, run, enough, max(size, _LEAST_BROOD_STEPS), cold)
    else:
        _cool(quick, run, enough, 1.0)
    if not problem.vehicles:
        quick.trim()
    return lines_of(leader(chains, BEST).best)[: len(lines)]


def rehearsal(problem: Problem) -> None:
    """Call the kernels that this problem needs, so that they compile before the clock starts."""
    chains = [Chain.at(problem, [problem.line(np.zeros(1, int))] * problem.count, [0])]
    for search in (ByPaths, ByStrategies)[: 1 + bool(problem.vehicles and problem.pooled)]:
        search(problem, chains).advance(0, 1, 0.0)


def _spent(run: Run, enough: int) -> float:
    return max(run.spent, run.steps / enough)


def _cool(search: ByPaths | ByStrategies, run: Run, enough: int, last: float) -> float:
    """Anneal until that share of the run is spent, and give the temperature at the end."""
    problem, chains, first = search.problem, search.chains, _spent(run, enough)
    most = enough * (last - first) / (_ROUNDS * len(chains) * search.slowness)
    tries, temperature, met, done = max(most, 1.0) if run.limits.steps else 1.0, 0.0, 0, 0.0
    while done < 1:
        started, effort = run.deadline.elapsed, math.ceil(tries)
        advance = partial(search.advance, tries=effort, temperature=temperature * (done < 0.98))
        run_on_threads(advance, range(len(chains)), run.limits.threads)
        best = leader(chains, BEST).tally[BEST]
        run.note(len(chains) * effort * search.slowness, best - problem.penalty, run.steps / enough)
        spent = _spent(run, enough)
        done = (spent - first) / (last - first) if spent < last else 1.0

        uphill, climbed = np.sum([chain.tally[[UPHILL, CLIMBED]] for chain in chains], axis=0)
        wanted = uphill * _TAKEN[0] * (_TAKEN[1] / _TAKEN[0]) ** done
        temperature = temperature or 5e-3 * best / problem.count
        if wanted >= 3 and done < 0.98:
            temperature *= np.clip(wanted / (climbed + 0.5), 0.25, 4) ** 0.25
            for chain in chains:
                chain.tally[[UPHILL, CLIMBED]] = 0
        if int(done * _MEETINGS) > met:
            met, ahead = int(done * _MEETINGS), leader(chains, SCORE).plan
            for chain in chains:
                chain.take_up(ahead)
        if not run.limits.steps:
            seconds = min(_ROUND_SECONDS, run.seconds * (last - first) / _ROUNDS)
            tries *= min(seconds / max(run.deadline.elapsed - started, 1e-6), 4)
            tries = max(min(tries, most), 1.0)
    return float(temperature)


def _breed(search: ByPaths, run: Run, enough: int, steps: int, cold: float) -> None:
    """Cross good plans route by route, and anneal each child briefly in place of its worse parent.

    One long anneal settles early on which route serves which corridor, and cannot change its mind.
    """
    problem, chains, luck = search.problem, search.chains, np.random.default_rng(run.limits.seed)
    size = max(round(run.steps / _PILOT / steps / _CHILDREN_A_PARENT), 2 * len(chains))
    start = leader(chains, BEST)
    best, plans = start.kept(), list[tuple[float, Plan]]()

    def rear(at: int, heats: Floats) -> None:
        chain = chains[at]
        chain.tally[BEST] = np.inf
        if not connect(search.rules, chain.plan, chain.marks, _CONNECTING, 0.05):
            for heat in heats:
                search.advance(at, steps // len(heats), heat * cold)

    while _spent(run, enough) < 1:
        founding = len(plans) < size
        couples = luck.choice(size, (0 if founding else len(chains), 2), replace=False)
        for chain, (one, other) in zip(chains, couples, strict=False):
            chain.take_up(_crossed(plans[one][1], plans[other][1], problem.count, luck))
        heats = np.geomspace(8 if founding else 1, 1 / 3, 6)
        run_on_threads(partial(rear, heats=heats), range(len(chains)), run.limits.threads)
        children = [chain.kept() for chain in chains]
        plans += children * founding
        for child, couple in zip(children, couples, strict=False):
            worse = max(couple, key=lambda at: plans[at][0])
            plans[worse] = min(plans[worse], child, key=itemgetter(0))
        best = min(best, *children, key=itemgetter(0))
        run.note(len(chains) * steps, best[0] - problem.penalty, run.steps / enough)
    start.tally[BEST] = best[0]
    for own, other in zip(start.best, best[1], strict=True):
        own[:] = other


def _crossed(one: Plan, other: Plan, count: int, luck: np.random.Generator) -> Plan:
    """The first plan, with some routes replaced by those of the other that are most like them."""
    hops = [
        [
            set(map(frozenset, itertools.pairwise(stops[:size].tolist())))
            for stops, size in zip(plan.stops[:count], plan.size, strict=False)
        ]
        for plan in (one, other)
    ]
    alike = [[len(ours & theirs) for theirs in hops[1]] for ours in hops[0]]
    match, taken = linear_sum_assignment(alike, maximize=True)[1], luck.random(count) < 0.4
    child = Plan._make(each.copy() for each in one)
    for own, theirs in zip(child, other, strict=True):
        own[:count][taken] = theirs[match[taken]]
    return child
