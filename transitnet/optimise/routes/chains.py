"""The compiled searches, each with a chain of plans for every core."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from transitnet.engine.blocks import BLOCK
from transitnet.engine.design.paths import (
    BEST,
    SCORE,
    Labels,
    Travel,
    anneal_paths,
)
from transitnet.engine.design.plans import SAVED_TOO, SHORTEST_ROUND, Marks, Plan, Rules
from transitnet.engine.design.strategies import Strategies, anneal_strategies
from transitnet.engine.lanes import lane_rows
from transitnet.model.arrays import group_starts
from transitnet.optimise.routes.problem import Line, Problem

_TRIES = 64
"""Variants of a route at each visit: about as much work as finding the costs without it."""


@dataclass(frozen=True, eq=False)
class Chain:
    """A plan that is being changed, and the best that it has been."""

    plan: Plan
    best: Plan
    marks: Marks
    tally: np.ndarray

    @classmethod
    def at(cls, problem: Problem, lines: list[Line], seed: list[int]) -> Chain:
        """With the new routes, any that share the fleet, and then those that stay."""
        plan, size = _plan_of(problem, lines), len(problem.through)
        luck = np.random.default_rng(seed).integers(2**63, size=16)[:1]  # its own cache line
        kinds = np.int32, bool, np.uint32, bool
        marks = Marks._make([*(np.zeros(size + 64, kind)[:size] for kind in kinds), luck])
        tally = np.array([np.inf, np.inf, *np.zeros(14)])
        return cls(plan, Plan._make(each.copy() for each in plan), marks, tally)

    def kept(self) -> tuple[float, Plan]:
        """The best score, and a copy of its plan."""
        return float(self.tally[BEST]), Plan._make(each.copy() for each in self.best)

    def take_up(self, plan: Plan) -> None:
        """Go on from another plan."""
        for own, other in zip(self.plan, plan, strict=True):
            own[:] = other
        self.tally[SCORE] = np.inf


class ByPaths:
    """The quick search, with each chain's memory."""

    slowness = 1

    def __init__(self, problem: Problem, chains: list[Chain]) -> None:
        self.problem, self.chains, self.rules = problem, chains, rules_of(problem)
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
        """Take some steps in one chain. ``price`` is that of a stop on a route."""
        chain, visits = self.chains[at], -(-tries // _TRIES)
        memory = chain.plan, chain.best, self._labels[at], chain.marks, chain.tally
        anneal_paths(
            self.rules, self._travel, *memory, visits, -(-tries // visits), temperature, price
        )

    def trim(self) -> None:
        """Drop the stops that serve nobody better, by a price that is too small to trade."""
        chain, best = self.chains[0], leader(self.chains, BEST)
        chain.take_up(best.best)
        price = 1e-7 * best.tally[BEST]
        for each in self.chains:
            each.tally[BEST] = np.inf
        self.advance(0, 20 * _TRIES * self.problem.count, 0.0, price)


class ByStrategies:
    """The slower search. One of its tries counts as ``slowness`` steps."""

    slowness = 50

    def __init__(self, problem: Problem, chains: list[Chain]) -> None:
        self.problem, self.chains, self.rules = problem, chains, rules_of(problem)
        self._travel = _travel(problem, problem.trips)
        rows = [len(problem.through)] * 4 + [len(problem.trips)]
        self._labels = [Strategies._make(map(lane_rows, rows)) for _ in chains]

    def advance(self, at: int, tries: int, temperature: float) -> None:
        """Take some steps in one chain."""
        chain = self.chains[at]
        memory = chain.plan, chain.best, self._labels[at], chain.marks, chain.tally
        anneal_strategies(self.rules, self._travel, *memory, tries, temperature)


def leader(chains: list[Chain], by: int) -> Chain:
    """The one whose ``SCORE``, or whose ``BEST``, is least."""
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


def rules_of(problem: Problem) -> Rules:
    """As the kernels take them."""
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


def lines_of(plan: Plan) -> list[Line]:
    """Every row, the spare ones too."""
    return [
        Line(stops[:size].astype(np.int64), clock[:size].astype(float), int(vehicles))
        for stops, clock, size, vehicles, _ in zip(*plan, strict=True)
    ]
