"""Refusing a problem that has no plan, with the least change that would give it one."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from transitnet.errors import InputError, counted
from transitnet.optimise.routes.annealing import first_plan
from transitnet.optimise.routes.problem import Line, Problem

_MOST_MORE_TRIED = 6


def feasible_plan(
    problem: Problem, kept: int, seed: int, label: Callable[[int], str]
) -> list[Line]:
    """Routes that serve and join every stop. ``kept`` routes count in what the user asked for."""
    _refuse_impossible(problem, kept, label)
    if (found := first_plan(problem, seed)) is not None:
        return found
    fix = "Allow more routes, or shorter or longer ones."
    for more in range(_MOST_MORE_TRIED):
        if first_plan(replace(problem, count=problem.count + 2**more), seed) is not None:
            fix = f"There is one with --routes {problem.count + kept + 2**more}. Or change --stops."
            break
    asked = f"{counted(problem.count + kept, 'route')} of {problem.fewest} to {problem.most} stops"
    raise InputError(f"no plan was found in which {asked} serve and join every stop", fix=fix)


def _refuse_impossible(problem: Problem, kept: int, label: Callable[[int], str]) -> None:
    part, routes = problem.parts(hops=True), problem.count + kept
    if part.any():
        sizes = np.bincount(part)
        main, other = np.argsort(-sizes, kind="stable")[:2]
        raise InputError(
            f"no two-way route or walk can join {label(other)} to {label(main)}: the stops lie "
            f"in {np.count_nonzero(sizes)} separate parts",
            fix="Add a link between them that is open both ways, or close one part in a scenario.",
        )
    needed = np.ones(len(part), bool)
    for line in problem.shared + problem.fixed:
        needed[line.stops] = False
    degree = np.isfinite(problem.minutes).sum(axis=1)
    for stop in np.flatnonzero(needed & (degree == 0))[:1]:
        fix = "Add a link to it that is open both ways."
        raise InputError(f"no two-way route can reach {label(stop)}", fix=fix)
    reach = int(np.isfinite(problem.towards[0]).sum(axis=1).max())
    if problem.fewest > reach:
        raise InputError(
            f"no route can have {problem.fewest} stops, since hops join at most {reach}",
            fix="Lower the first number of --stops.",
        )
    # Without walks or other routes to join them, each route but the first repeats a stop.
    shared, stops = int(not (kept or len(problem.transfers.start))), int(needed.sum())
    ends = int((needed & ((degree == 1) | ~problem.through)).sum())
    for_ends, for_stops = math.ceil(ends / 2), math.ceil((stops - shared) / (problem.most - shared))
    fix = f"It takes at least --routes {max(for_ends, for_stops) + kept}"
    if problem.count < for_ends:
        raise InputError(
            f"{ends} stops can only end a route, which is too many for {counted(routes, 'route')}",
            fix=f"{fix}.",
        )
    if problem.count < for_stops:
        longest = math.ceil((stops - shared) / problem.count) + shared
        raise InputError(
            f"{counted(routes, 'route')} of at most {problem.most} stops cannot serve and join "
            f"all {len(part):,}",
            fix=f"{fix}, or --stops {problem.fewest},{longest}.",
        )
