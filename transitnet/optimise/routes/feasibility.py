"""Refusing a problem that has no plan, with the least change that would give it one."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from transitnet.errors import InputError, counted
from transitnet.model.arrays import Flags
from transitnet.optimise.routes.annealing import first_plan
from transitnet.optimise.routes.problem import Line, Problem


def feasible_plan(
    problem: Problem, kept: int, seed: int, label: Callable[[int], str]
) -> list[Line]:
    """Routes that serve and join every stop. ``kept`` routes count in what the user asked for."""
    _refuse_unjoinable(problem, label)
    fewest, why, longest = _fewest_routes(problem, kept)
    if problem.count >= fewest and (found := first_plan(problem, seed)) is not None:
        return found
    asked = f"{counted(problem.count + kept, 'route')} of {problem.fewest} to {problem.most} stops"
    if problem.count >= fewest:
        why = f"no way was found to serve and join every stop with {asked}"
    size = len(problem.through)
    count = _least(
        lambda count: first_plan(replace(problem, count=count), seed) is not None,
        max(fewest, problem.count + 1),
        min(size, 4 * fewest + 2 * problem.count),
    )
    most = _least(
        lambda most: first_plan(replace(problem, most=most), seed) is not None,
        max(longest, problem.most + 1),
        min(size, 4 * problem.most),
    )
    fixes = [f"--routes {count and count + kept}"] * bool(count)
    fixes += [f"--stops {problem.fewest},{most}"] * bool(most)
    fix = f"There is a plan with {', or with '.join(fixes)}."
    raise InputError(why, fix=fix if fixes else "Allow more routes, or shorter ones.")


def _least(works: Callable[[int], bool], low: int, high: int) -> int | None:
    """The least number from ``low`` to ``high`` that works, if all that are greater do too."""
    if low > high or not works(high):
        return None
    return low + bisect.bisect_left(range(low, high), True, key=works)


def _refuse_unjoinable(problem: Problem, label: Callable[[int], str]) -> None:
    part = problem.parts(hops=True)
    if part.any():
        sizes = np.bincount(part)
        main, other = np.argsort(-sizes, kind="stable")[:2]
        raise InputError(
            f"no two-way route or walk can join {label(other)} to {label(main)}: the stops lie "
            f"in {np.count_nonzero(sizes)} separate parts",
            fix="Add a link between them that is open both ways, or close one part in a scenario.",
        )
    for stop in np.flatnonzero(_needed(problem) & np.isinf(problem.minutes).all(axis=1))[:1]:
        fix = "Add a link to it that is open both ways."
        raise InputError(f"no two-way route can reach {label(stop)}", fix=fix)
    reach = int(np.isfinite(problem.towards[0]).sum(axis=1).max())
    if problem.fewest > reach:
        raise InputError(
            f"no route can have {problem.fewest} stops, since hops join at most {reach}",
            fix="Lower the first number of --stops.",
        )


def _needed(problem: Problem) -> Flags:
    """By stop: no kept route serves it."""
    needed = np.ones(len(problem.through), bool)
    for line in problem.shared + problem.fixed:
        needed[line.stops] = False
    return needed


def _fewest_routes(problem: Problem, kept: int) -> tuple[int, str, int]:
    """A bound on the new routes, why fewer cannot do, and a bound on their stops if they must."""
    needed, routes = _needed(problem), counted(problem.count + kept, "route")
    is_end = (np.isfinite(problem.minutes).sum(axis=1) == 1) | ~problem.through
    ends, stops = int((needed & is_end).sum()), int(needed.sum())
    # Without walks or other routes to join them, each route but the first repeats a stop.
    shared = int(not (kept or len(problem.transfers.start)))
    fewest = max(math.ceil(ends / 2), math.ceil((stops - shared) / (problem.most - shared)))
    if ends > 2 * problem.count:
        return fewest, f"{ends} stops can only end a route, too many for {routes}", len(needed) + 1
    why = f"{routes} of at most {problem.most} stops cannot serve and join all {len(needed):,}"
    return fewest, why, math.ceil((stops - shared) / problem.count) + shared
