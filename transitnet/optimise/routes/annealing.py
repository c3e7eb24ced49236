"""Simulated annealing over route plans, with a chain on each core.

The temperature is not set, but steered, so that the share of worse plans that are taken falls
along one curve whatever the network's size and units. From time to time the chains that lag take
up the leader's plan.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from transitnet.engine.blocks import BLOCK, run_on_threads, thread_count
from transitnet.engine.design.moves import connect
from transitnet.engine.design.paths import (
    BEST,
    CLIMBED,
    SCORE,
    UPHILL,
    Labels,
    Travel,
    anneal_paths,
)
from transitnet.engine.design.plans import SAVED_TOO, SHORTEST_ROUND, Marks, Plan, Rules
from transitnet.engine.design.strategies import Strategies, anneal_strategies
from transitnet.engine.lanes import lane_rows
from transitnet.model.arrays import group_starts
from transitnet.optimise.effort import Run
from transitnet.optimise.routes.problem import Line, Problem

_TRIES = 64
"""Variants of a route at each visit: about as much work as finding the costs without it."""
_TAKEN = 0.09, 0.006
"""The share of worse plans that is taken, at the start and at the end."""
_ROUNDS = 400
_ROUND_SECONDS = 0.1
_MEETINGS = 20
_ENOUGH = 10_000
"""Steps, for each pair of places on the routes. A small problem needs no more."""
_MOST_CHAINS = 8
_CONNECTING = 400
"""Visits to each route, at each temperature, before a plan that serves all stops is given up."""


@dataclass(frozen=True, eq=False)
class _Chain:
    plan: Plan
    best: Plan
    marks: Marks
    tally: np.ndarray

    @classmethod
    def at(cls, problem: Problem, lines: list[Line], seed: list[int]) -> _Chain:
        plan, size = _plan_of(problem, lines), len(problem.through)
        luck = np.random.default_rng(seed).integers(2**63, size=16)[:1]  # its own cache line
        kinds = np.int32, bool, np.uint32, bool
        marks = Marks._make([*(np.zeros(size + 64, kind)[:size] for kind in kinds), luck])
        tally = np.array([np.inf, np.inf, *np.zeros(14)])
        return cls(plan, Plan._make(each.copy() for each in plan), marks, tally)

    def take_up(self, plan: Plan) -> None:
        for own, other in zip(self.plan, plan, strict=True):
            own[:] = other
        self.tally[SCORE] = np.inf


def first_plan(problem: Problem, seed: int) -> list[Line] | None:
    """New routes that serve and join all stops, with no regard to cost. None if none are found."""
    luck, rules = np.random.default_rng(seed), _rules(problem)._replace(sharing=0)
    junctions = np.flatnonzero(np.diff(rules.starts))
    routes = [*problem.start, *luck.choice(junctions, (problem.count, 1))][: problem.count]
    lines = [problem.line(each[: problem.most]) for each in routes]
    if len(problem.start) == problem.count and not _faults(problem, lines):
        return lines
    chain = _Chain.at(problem, lines, [seed])
    for temperature in (0.05, 0.15, 0.25, 0.4, 0.3, 0.2, 0.1):
        if not connect(rules, chain.plan, chain.marks, _CONNECTING * problem.count, temperature):
            return _lines_of(chain.plan)[: problem.count]
    return None


def _faults(problem: Problem, lines: list[Line]) -> bool:
    whole = replace(problem, minutes=problem.minutes + np.inf, fixed=(*problem.fixed, *lines))
    served = np.concatenate([each.stops for each in whole.shared + whole.fixed])
    return (
        any(len(each.stops) < problem.fewest for each in lines)
        or len(np.unique(served)) < len(problem.through)
        or bool(whole.parts(hops=True).any())
    )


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
    chains = [_Chain.at(problem, lines, [run.limits.seed, at]) for at in range(count)]
    quick = _ByPaths(problem, chains)
    if problem.vehicles and problem.pooled:
        _cool(quick, run, 0.0, 0.4)
        start = _leader(chains, BEST).best
        for chain in chains:
            chain.take_up(start)
            chain.tally[BEST] = np.inf
        _cool(_ByStrategies(problem, chains), run, 0.4, 1.0)
    else:
        _cool(quick, run, 0.0, 1.0)
    if not problem.vehicles:
        quick.trim()
    return _lines_of(_leader(chains, BEST).best)[: len(lines)]


def rehearsal(problem: Problem) -> None:
    """Call the kernels that this problem needs, for a first run to compile ahead."""
    chains = [_Chain.at(problem, [problem.line(np.zeros(1, int))] * problem.count, [0])]
    for search in (_ByPaths, _ByStrategies)[: 1 + bool(problem.vehicles and problem.pooled)]:
        search(problem, chains).advance(0, 1, 0.0)


def _cool(search: _ByPaths | _ByStrategies, run: Run, first: float, last: float) -> None:
    """Anneal while the share of the run that is spent goes from ``first`` to ``last``."""
    problem, chains = search.problem, search.chains
    enough = _ENOUGH * (max(problem.count, 2) * problem.most) ** 2 / search.slowness
    taken, tries, temperature, met, done = 0, 1.0, 0.0, 0, 0.0
    while done < 1:
        started, effort = run.deadline.elapsed, math.ceil(tries)
        run_on_threads(
            lambda at: search.advance(at, effort, temperature),  # noqa: B023
            range(len(chains)),
            run.limits.threads,
        )
        leader, steps = _leader(chains, BEST), len(chains) * effort
        taken += steps
        spent = (run.spent - first) / (last - first)
        done = spent if run.limits.steps else max(spent, taken / enough)
        run.note(
            steps * search.slowness,
            leader.tally[BEST] - problem.penalty,
            done=first + (last - first) * min(done, 1),
        )

        uphill, climbed = np.sum([chain.tally[[UPHILL, CLIMBED]] for chain in chains], axis=0)
        wanted = search.taken[0] * (search.taken[1] / search.taken[0]) ** done
        temperature = temperature or 1e-3 * leader.tally[BEST] / problem.count
        if uphill * wanted >= 3:
            temperature *= np.clip(uphill * wanted / (climbed + 0.5), 0.25, 4) ** 0.25
            for chain in chains:
                chain.tally[[UPHILL, CLIMBED]] = 0
        temperature *= 1 - 0.5 * (done > 0.97)
        if int(done * _MEETINGS) > met:
            met, ahead = int(done * _MEETINGS), _leader(chains, SCORE).plan
            for chain in chains:
                chain.take_up(ahead)

        if run.limits.steps:
            tries = run.limits.steps / (_ROUNDS * len(chains) * search.slowness)
        else:
            seconds = min(_ROUND_SECONDS, run.seconds / _ROUNDS)
            tries *= min(seconds / max(run.deadline.elapsed - started, 1e-6), 4)
            tries = min(max(tries, 1), enough / (_ROUNDS * len(chains)))


class _ByPaths:
    """The quick search, with each chain's memory."""

    slowness, taken = 1, _TAKEN

    def __init__(self, problem: Problem, chains: list[_Chain]) -> None:
        self.problem, self.chains, self._rules = problem, chains, _rules(problem)
        block = np.arange(len(problem.trips)) // BLOCK
        later = np.sign(block[:, None] - block)
        self._travel = _travel(problem, (problem.trips + problem.trips.T) * (later + 1) / 2)
        kind, scale = _ticks(problem)
        stops, zones, room = len(problem.through), len(problem.trips), chains[0].plan.stops.shape
        rows = [*(self._travel.blocks * each for each in (stops, stops, zones, zones)), room[1]]
        self._labels = [
            Labels._make(
                [lane_rows(each, kind) for each in rows]
                + [np.zeros(room, kind), scale, int(np.iinfo(kind).max)]
            )
            for _ in chains
        ]

    def advance(self, at: int, tries: int, temperature: float, price: float = 0.0) -> None:
        chain, visits = self.chains[at], -(-tries // _TRIES)
        memory = chain.plan, chain.best, self._labels[at], chain.marks, chain.tally
        anneal_paths(
            self._rules, self._travel, *memory, visits, -(-tries // visits), temperature, price
        )

    def trim(self) -> None:
        """Drop the stops that serve nobody better, by a price that is too small to trade."""
        chain, best = self.chains[0], _leader(self.chains, BEST)
        chain.take_up(best.best)
        price = 1e-7 * best.tally[BEST]
        for each in self.chains:
            each.tally[BEST] = np.inf
        self.advance(0, 20 * _TRIES * self.problem.count, 0.0, price)


class _ByStrategies:
    """The slower search. One of its tries counts as ``slowness`` steps."""

    slowness, taken = 50, (0.05, 0.005)

    def __init__(self, problem: Problem, chains: list[_Chain]) -> None:
        self.problem, self.chains, self._rules = problem, chains, _rules(problem)
        self._travel = _travel(problem, problem.trips)
        rows = [len(problem.through)] * 4 + [len(problem.trips)]
        self._labels = [Strategies._make(map(lane_rows, rows)) for _ in chains]

    def advance(self, at: int, tries: int, temperature: float) -> None:
        chain = self.chains[at]
        memory = chain.plan, chain.best, self._labels[at], chain.marks, chain.tally
        anneal_strategies(self._rules, self._travel, *memory, tries, temperature)


def _leader(chains: list[_Chain], by: int) -> _Chain:
    return min(chains, key=lambda chain: chain.tally[by])


def _ticks(problem: Problem) -> tuple[type, float]:
    """The integers that hold a journey's cost, and how many make a minute."""
    far, hops = problem.towards[0], problem.minutes[np.isfinite(problem.minutes)]
    across = max([far[np.isfinite(far)].max(), *(it.clock[-1] for it in problem.fixed)])
    walks = np.concatenate([problem.access.cost, problem.transfers.cost, [0]])
    headways = [1 / each.frequency for each in problem.fixed]
    headways += [3 * across * problem.count / problem.vehicles if problem.vehicles else 0]
    dear = 1.5 * across + 2 * walks.max() + 4 * (problem.boarding + problem.wait * max(headways))
    terms = np.concatenate([hops, walks, [problem.boarding], *(it.clock for it in problem.fixed)])
    if dear < 127 and not max(headways) and (terms == terms.round()).all():
        return np.int8, 1.0
    scale = 2**15 / (3 * dear + 1)
    return np.int16, float(math.floor(scale) or scale)


def _rules(problem: Problem) -> Rules:
    near, far = np.nonzero(np.isfinite(problem.minutes))
    return Rules(
        starts=group_starts(near, len(problem.through)).astype(np.uint32),
        far=far.astype(np.uint32),
        minutes=problem.minutes.astype(np.float32),
        towards=problem.towards[1].astype(np.int16),
        through=problem.through,
        part=problem.parts(hops=False).astype(np.uint32),
        fewest=problem.fewest,
        most=problem.most,
        free=problem.count,
        sharing=(problem.count + len(problem.shared)) * (problem.vehicles > 0),
        held=1.0 + problem.layover,
    )


def _travel(problem: Problem, trips: np.ndarray) -> Travel:
    zones, blocks = len(trips), -(-len(trips) // BLOCK)
    lanes = lane_rows(zones * blocks)
    lanes.reshape(zones, -1)[:] = np.pad(trips / trips.sum(), ((0, 0), (0, -zones % BLOCK)))
    costs = float(problem.wait), float(problem.boarding)
    return Travel(lanes, problem.access, problem.transfers, *costs, blocks)


def _plan_of(problem: Problem, lines: list[Line]) -> Plan:
    lines = [*lines, *problem.shared[len(lines) - problem.count :], *problem.fixed]
    rows, room = len(lines) - SAVED_TOO, max(3 * problem.most, *(len(it.stops) for it in lines)) + 1
    plan = Plan(
        np.zeros((rows, room), np.uint32),
        np.zeros((rows, room), np.float32),
        np.zeros(rows, np.int32),
        np.zeros(rows, np.int32),
        np.zeros(rows),
    )
    for row, line in enumerate(lines):
        plan.size[row] = size = len(line.stops)
        plan.stops[row, :size], plan.clock[row, :size] = line.stops, line.clock
        round_trip = max(2 * (1 + problem.layover) * line.clock[-1], SHORTEST_ROUND)
        plan.vehicles[row] = line.vehicles
        plan.frequency[row] = line.vehicles / round_trip or line.frequency
    return plan


def _lines_of(plan: Plan) -> list[Line]:
    return [
        Line(stops[:size].astype(np.int64), clock[:size].astype(float), int(vehicles))
        for stops, clock, size, vehicles, _ in zip(*plan, strict=True)
    ]
